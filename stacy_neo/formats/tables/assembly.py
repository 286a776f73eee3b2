"""From the typed rows of a user's tables, whatever held them, to a checked network."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import LAT_LON, Aliases, fold_name
from stacy_neo.formats.tables.cost_columns import with_slots_alone
from stacy_neo.formats.tables.shapes import osm_node_lists, shapes_of_lines
from stacy_neo.formats.tables.turns import TURNS_COLUMN, turns_of_column
from stacy_neo.formats.typed_rows import Kind, TypedRows
from stacy_neo.hours.conditions import AND, NOT, OR, UNLESS
from stacy_neo.hours.rules import is_readable
from stacy_neo.model.outlines import is_outline
from stacy_neo.profiles.car import CAR
from stacy_neo.roads import validation
from stacy_neo.roads.snapping import Snap, no_pois, snap_pois
from stacy_neo.tables.attributes import (
    JUNCTION_ATTRIBUTES,
    POI_ATTRIBUTES,
    ROAD_ATTRIBUTES,
    Attributes,
)
from stacy_neo.tables.compact import plain_column
from stacy_neo.tables.shared_names import AS_GIVEN, OURS, as_flags, claimed, dict_in, is_flag
from stacy_neo.tables.tables import ADDRESS_COLUMNS, ADDRESS_DEGREES, Tables, with_road_ids

_READ_AS: Mapping[str, Kind] = {"integer": "integer", "number": "number"}


def _kinds(attributes: Attributes) -> dict[str, Kind]:
    """How the columns with reserved names are read. Whether another is ours shows in its values."""
    return {
        name: _READ_AS.get(each.kind, "text")
        for name, each in attributes.items()
        if each.reserved and name != "shape"
    }


def _aliases(attributes: Attributes) -> Aliases:
    return {name: each.aliases for name, each in attributes.items() if each.aliases}


KINDS: Mapping[str, Mapping[str, Kind]] = {
    "junctions": _kinds(JUNCTION_ATTRIBUTES),
    "roads": {**_kinds(ROAD_ATTRIBUTES), **dict.fromkeys(("geometry", TURNS_COLUMN), "text")},
    "pois": _kinds(POI_ATTRIBUTES),
    "addresses": {
        **dict.fromkeys(ADDRESS_COLUMNS, "text"),
        **dict.fromkeys(ADDRESS_DEGREES, "number"),
    },
}
_ALIASES: Mapping[str, Aliases] = {
    "junctions": {**_aliases(JUNCTION_ATTRIBUTES), **LAT_LON},
    "roads": _aliases(ROAD_ATTRIBUTES),
    "pois": {**_aliases(POI_ATTRIBUTES), **LAT_LON},
    "addresses": {"number": ("housenumber", "house_number"), **LAT_LON},
}


def known_columns(table: str) -> Aliases:
    return {**_ALIASES[table], **{name: () for name in KINDS[table] if name not in _ALIASES[table]}}


def assemble(
    given: Mapping[str, TypedRows], slots: Collection[str], snap: Snap, profile: str | None = None
) -> Tables:
    """`given` has junctions and roads, and may have pois, turns and addresses.

    `slots` are the columns of the roads that `slot_columns` has found.
    """
    origins = {name: rows.origin for name, rows in given.items()}
    junctions = given["junctions"].frame
    roads = with_slots_alone(given["roads"].frame, slots, origins["roads"].name)
    validation.validate(Tables(junctions, roads, no_pois()), origins)
    junctions = junctions.astype({"id": np.int64})
    roads = _with_flags(_with_lists(roads, junctions, origins["roads"]), origins["roads"])
    tables = _with_turns(Tables(junctions, roads, no_pois(), profile=profile or CAR.name), given)
    validation.check_turns(tables, origins)
    for column in ("closed_when", "local_when"):
        _check_conditions(tables.roads, column, origins["roads"])
    if "turns" in given:
        _check_conditions(tables.turns, "when", origins["turns"])
    if "addresses" in given:
        tables = replace(tables, addresses=_addresses(given["addresses"]))
    notes = tables.notes
    if AS_GIVEN.format("local") in tables.roads and "local" not in tables.roads:
        notes += ("The roads' column local is more than yes and no, so it marks no road as local.",)
    if "pois" in given and not given["pois"].frame.empty:
        tables = _with_pois(replace(tables, notes=()), given["pois"], snap)
        notes += tables.notes + _unread_tags(tables.pois, origins["pois"].name)
    return replace(tables, notes=notes)


def _unread_tags(pois: pd.DataFrame, name: str) -> tuple[str, ...]:
    """One cell that was broken in a spreadsheet makes the whole column a user's own."""
    if "tags" in pois or AS_GIVEN.format("tags") not in pois:
        return ()
    cells = pois.set_index("id")[AS_GIVEN.format("tags")].dropna()
    broken = [id_ for id_, cell in cells.items() if dict_in(cell) is None]
    if len(broken) == len(cells):
        return ()
    cause = f"the tags of the POI {broken[0]!r} are no JSON object"
    return (f"{name}: {cause}, so the whole column is kept as text, and not as tags.",)


def _with_lists(
    roads: pd.DataFrame, junctions: pd.DataFrame, origin: validation.Origin
) -> pd.DataFrame:
    roads = roads.astype({"source": np.int64, "target": np.int64})
    if "geometry" in roads:
        roads["geometry"] = shapes_of_lines(roads, junctions, origin)
        roads = roads.drop(columns="shape", errors="ignore").rename(columns={"geometry": "shape"})
    elif "shape" in roads:
        origin.refuse(
            roads["shape"].notna() & ~roads["shape"].map(pd.api.types.is_list_like),
            lambda _: "the name 'shape' is reserved. Put WKT in a column named geometry.",
        )
    if "osm_nodes" in roads:
        roads["osm_nodes"] = osm_node_lists(roads, origin)
    return roads


def _with_flags(roads: pd.DataFrame, origin: validation.Origin) -> pd.DataFrame:
    if "no_stopping" in roads:
        given = roads["no_stopping"]
        origin.refuse(
            given.notna() & ~is_flag(given),
            lambda row: f"no_stopping is {given.iloc[row]!r}. Write yes or no.",
        )
        roads = roads.assign(no_stopping=as_flags(given))
    for column in roads.columns:
        if "local" not in roads and fold_name(column) == "local":
            marks_roads = as_flags(roads[column]) is not None
            roads = roads.rename(columns={column: "local"}) if marks_roads else roads
    return roads


def _with_turns(tables: Tables, given: Mapping[str, TypedRows]) -> Tables:
    """A table of turns wins over the turns that the roads carry."""
    origin = given["roads"].origin
    if "turns" in given and len(given["turns"].frame):
        column = OURS.format("id") if OURS.format("id") in tables.roads else "id"
        if column not in tables.roads:
            raise InputError(f"{origin.name} needs a column id, by which the turns name roads.")
        validation.check_road_ids(tables.roads[[column]].set_axis(["id"], axis=1), origin)
    tables = with_road_ids(tables)
    if "turns" in given:
        tables = replace(tables, turns=given["turns"].frame)
    elif TURNS_COLUMN in tables.roads:
        turns, notes = turns_of_column(tables.roads, origin)
        tables = replace(tables, turns=turns, notes=notes)
    return replace(tables, roads=tables.roads.drop(columns=TURNS_COLUMN, errors="ignore"))


def _check_conditions(frame: pd.DataFrame, column: str, origin: validation.Origin) -> None:
    """One that cannot be read is no fault, since a map may have it, and so its export."""

    def readable(condition: str) -> bool:
        terms = condition.removeprefix(UNLESS).replace(AND, OR).split(OR)
        return all(is_readable(term.removeprefix(NOT)) for term in terms)

    texts = (
        plain_column(frame[column].dropna()).drop_duplicates() if column in frame else pd.Series()
    )
    for row, text in zip(texts.index, texts, strict=True):
        if not readable(text):
            cause = (
                f"cannot read {column} {text!r:.80}, so it holds at all times. Write it like "
                "opening hours: 'Mo-Fr 07:00-09:00', or '2026 Mar 13-2026 Mar 20'."
            )
            warnings.warn(str(origin.error(row, cause)), StacyWarning, stacklevel=2)


def _addresses(rows: TypedRows) -> pd.DataFrame:
    addresses, origin = rows
    validation.require_values(addresses, ["lat", "lon"], origin)
    validation.check_coordinates(addresses, origin)
    addresses = addresses.reindex(columns=ADDRESS_COLUMNS)
    for outline in addresses["outline"].dropna():
        if not is_outline(outline):
            raise InputError(
                f"The outline {outline!r:.60} of an address is no polygon in WKT, longitude first."
            )
    texts = addresses.drop(columns=list(ADDRESS_DEGREES)).astype(object)
    parts = [texts.where(texts.notna(), None), addresses[list(ADDRESS_DEGREES)]]
    return pd.concat(parts, axis=1)[list(ADDRESS_COLUMNS)]


def _with_pois(tables: Tables, rows: TypedRows, snap: Snap) -> Tables:
    """A POI that names its junction stays there. Only one that names none is snapped."""
    pois, origin = rows
    validation.require_columns(pois, ["id", "category"], origin)
    if "junction" not in pois:
        pois = pois.assign(junction=pd.Series(pd.NA, pois.index, dtype="Int64"))
    usual = list(tables.pois.columns)
    further = [column for column in pois.columns if column not in usual]
    absent = {column: None for column in ("name", "opening_hours") if column not in pois}
    pois = claimed(pois.assign(**absent).reindex(columns=usual + further), POI_ATTRIBUTES)
    pois["category"] = pois["category"].str.strip().str.lower()
    validation.check_known(pois, "junction", tables.junctions, origin)
    placed = pois["junction"].notna()
    unlocated = pois["lat"].isna() | pois["lon"].isna()
    origin.refuse(~placed & unlocated, lambda _: "a POI needs a junction, or lat and lon.")
    places = tables.junctions.set_index("id").loc[pois["junction"][unlocated], ["lat", "lon"]]
    pois.loc[unlocated, ["lat", "lon"]] = places.to_numpy()
    validation.check_pois(pois, origin)
    at_junctions = pois[placed].astype({"junction": np.int64}).reset_index(drop=True)
    tables = replace(tables, pois=at_junctions)
    if placed.all():
        return tables
    return snap_pois(tables, pois[~placed].drop(columns="junction").reset_index(drop=True), snap)
