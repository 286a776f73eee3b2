"""A network from three tables: CSV files in a folder, or DataFrames."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.model.slots import COST_PREFIX, Slots
from stacy_neo.model.tables import Tables
from stacy_neo.prepare import validation
from stacy_neo.prepare.snapping import Snap, check_snap, no_pois, snap_pois
from stacy_neo.readers.delimited import LAT_LON, Aliases, fold_name, open_csv
from stacy_neo.readers.manifest import Manifest, read_manifest
from stacy_neo.readers.shapes import osm_node_lists, shapes_of_lines
from stacy_neo.readers.typed_rows import Kind, TypedRows, rows_of_csv, rows_of_frame

_ALIASES: Mapping[str, Aliases] = {
    "junctions": {"id": ("junction_id", "node_id", "osmid"), **LAT_LON},
    "roads": {"source": ("from", "u"), "target": ("to", "v"), "length_m": ("length",)},
    "pois": {"junction": ("junction_id",), "category": ("amenity",), **LAT_LON},
}
_KINDS: Mapping[str, Mapping[str, Kind]] = {
    "junctions": {"id": "integer", "lat": "number", "lon": "number"},
    "roads": {
        **dict.fromkeys(("source", "target", "osm_way_id"), "integer"),
        **dict.fromkeys(("length_m", "speed_kph", "free_flow_s"), "number"),
        **dict.fromkeys(("name", "highway", "geometry", "osm_nodes"), "text"),
    },
    "pois": {
        **dict.fromkeys(("id", "category", "name", "opening_hours"), "text"),
        "junction": "integer",
        **dict.fromkeys(("lat", "lon"), "number"),
    },
}


def read_folder(folder: Path, *, snap: Snap = "road", encoding: str | None = None) -> Tables:
    """Read `junctions.csv`, `roads.csv` and, where they exist, `pois.csv` and `network.json`."""
    check_snap(snap)
    paths = _find_files(folder)
    manifest = read_manifest(folder)
    sheets = {name: _read_sheet(name, path, manifest, encoding) for name, path in paths.items()}
    return replace(
        _assemble(sheets, snap),
        timezone=manifest.timezone,
        country=manifest.country,
        traffic=manifest.traffic or Tables.traffic,
        attribution=manifest.attribution,
    )


def tables_from_frames(
    junctions: pd.DataFrame,
    roads: pd.DataFrame,
    pois: pd.DataFrame | None = None,
    *,
    snap: Snap = "road",
) -> Tables:
    """The same from DataFrames, which are left as they are."""
    check_snap(snap)
    frames = {"junctions": junctions, "roads": roads} | ({} if pois is None else {"pois": pois})
    sheets = {}
    for name, frame in frames.items():
        costs = _cost_names(getattr(frame, "columns", ()), name) if name == "roads" else {}
        kinds: dict[str, Kind] = {**_KINDS[name], **dict.fromkeys(costs.values(), "number")}
        for column in ("geometry", "osm_nodes"):  # these may hold objects
            kinds.pop(column, None)
        renamed = frame.rename(columns=costs) if costs else frame
        typed, origin = rows_of_frame(renamed, name, _known(name), kinds)
        if name != "roads":  # a GeoDataFrame's points say what lat and lon say
            typed = typed.drop(columns="geometry", errors="ignore")
        sheets[name] = TypedRows(typed, origin)
    return _assemble(sheets, snap)


def _find_files(folder: Path) -> dict[str, Path]:
    try:
        present = {path.name.lower(): path for path in sorted(folder.iterdir())}
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    found = {}
    for name in _KINDS:
        if path := present.get(f"{name}.csv") or present.get(f"{name}.csv.gz"):
            found[name] = path
        elif name != "pois":
            raise InputError(
                f"{folder} has no {name}.csv. A folder of tables has junctions.csv, roads.csv "
                "and, if there are POIs, pois.csv."
            )
    return found


def _known(name: str) -> Aliases:
    return {**_ALIASES[name], **{c: () for c in _KINDS[name] if c not in _ALIASES[name]}}


def _read_sheet(name: str, path: Path, manifest: Manifest, encoding: str | None) -> TypedRows:
    table = open_csv(path, _known(name), encoding=encoding)
    kinds = dict(_KINDS[name])
    if name == "roads":
        costs = _cost_names(table.columns, f"{path}, line {table.header_line}")
        table = replace(table, columns=[costs.get(column, column) for column in table.columns])
        kinds.update(dict.fromkeys(costs.values(), "number"))
    for column in table.columns:
        if f"{name}.{column}" in manifest.text_columns:
            kinds.setdefault(column, "text")
    max_rows = limits.MAX_JUNCTIONS if name == "junctions" else None
    return rows_of_csv(table, kinds, max_rows=max_rows)


def _cost_names(columns: Iterable[object], where: str) -> dict[str, str]:
    """The usual name of each cost column: "Cost 8:00" is "cost_0800"."""
    starts = {
        column: column.strip()[len(COST_PREFIX) :]
        for column in map(str, columns)
        if fold_name(column).startswith(COST_PREFIX)
    }
    try:
        Slots.parse(starts.values())
    except InputError as error:
        raise InputError(f"{where}: {error} Slots are columns such as cost_0800.") from None
    return {column: Slots.parse([start]).columns[0] for column, start in starts.items()}


def _assemble(sheets: Mapping[str, TypedRows], snap: Snap) -> Tables:
    junctions, roads = sheets["junctions"].frame, sheets["roads"].frame
    origins = {name: sheet.origin for name, sheet in sheets.items()}
    validation.validate(Tables(junctions, roads, no_pois()), origins)
    junctions = junctions.astype({"id": np.int64})
    roads = roads.astype({"source": np.int64, "target": np.int64})
    if "geometry" in roads:
        roads["geometry"] = shapes_of_lines(roads, junctions, origins["roads"])
        roads = roads.drop(columns="shape", errors="ignore").rename(columns={"geometry": "shape"})
    if "shape" in roads:
        origins["roads"].refuse(
            roads["shape"].notna() & ~roads["shape"].map(pd.api.types.is_list_like),
            lambda _: "the name 'shape' is reserved. Put WKT in a column named geometry.",
        )
    if "osm_nodes" in roads:
        roads["osm_nodes"] = osm_node_lists(roads, origins["roads"])
    tables = Tables(junctions, roads, no_pois())
    if "pois" not in sheets or sheets["pois"].frame.empty:
        return tables
    return _with_pois(tables, sheets["pois"], snap)


def _with_pois(tables: Tables, sheet: TypedRows, snap: Snap) -> Tables:
    """A POI that names its junction stays there. Only one that names none is snapped."""
    pois, origin = sheet
    validation.require_columns(pois, ["id", "category"], origin)
    if "junction" not in pois:
        pois = pois.assign(junction=pd.Series(pd.NA, pois.index, dtype="Int64"))
    usual = list(tables.pois.columns)
    further = [column for column in pois.columns if column not in usual]
    absent = {column: None for column in ("name", "opening_hours") if column not in pois}
    pois = pois.assign(**absent).reindex(columns=usual + further)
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
