"""A network from a folder of CSV files."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import CsvFile, NoHeaderError, fold_name, open_csv
from stacy_neo.formats.tables.assembly import KINDS, assemble, known_columns
from stacy_neo.formats.tables.cost_columns import slot_columns
from stacy_neo.formats.tables.layers import read_layers
from stacy_neo.formats.tables.manifest import Manifest, read_manifest
from stacy_neo.formats.tables.shapes import node_lists, point_lists
from stacy_neo.formats.tables.turns import TURN_ALIASES, TURN_KINDS, turns_of_rows
from stacy_neo.formats.typed_rows import Kind, TypedRows, rows_of_csv
from stacy_neo.model import limits
from stacy_neo.model.heights import HEIGHTS, HEIGHTS_AT
from stacy_neo.profiles.profile import Profile
from stacy_neo.roads.snapping import Snap, check_snap
from stacy_neo.tables.compact import compact
from stacy_neo.tables.lists import Lists
from stacy_neo.tables.shared_names import OURS, as_number_lists
from stacy_neo.tables.tables import Tables, no_turns


def read_folder(
    folder: Path,
    *,
    snap: Snap = "road",
    encoding: str | None = None,
    profile: Profile | None = None,
) -> Tables:
    """Read `junctions.csv` and `roads.csv`, and the optional files that stand beside them."""
    check_snap(snap)
    paths = find_files(folder)
    for name in ("junctions", "roads"):
        if name not in paths:
            raise InputError(
                f"{folder} has no {name}.csv. A folder of tables has junctions.csv and roads.csv, "
                "and may have pois.csv and turns.csv."
            )
    manifest = read_manifest(folder).for_profile(profile, str(folder))
    given, notes = {}, []
    for name in sorted(paths.keys() & {"junctions", "pois"}):
        is_pois = name == "pois"
        file = open_csv(
            paths[name], known_columns(name), encoding=encoding, repeats=is_pois, long=True
        )
        kinds, max_rows = _kinds(name, file, manifest), None if is_pois else limits.MAX_JUNCTIONS
        given[name] = rows_of_csv(file, kinds, nameless=is_pois, max_rows=max_rows)
    if "turns" in paths:
        given["turns"] = _read_turns(paths["turns"], encoding)
    if "addresses" in paths:
        if addresses := _read_addresses(paths["addresses"], encoding):
            given["addresses"] = addresses
        else:
            notes.append(f"Left out {paths['addresses'].name}: no street or name, lat and lon.")
    has_turns = "turns" in given and len(given["turns"].frame) > 0
    given["roads"], slots = _read_roads(paths["roads"], manifest, has_turns, encoding)
    tables = manifest.applied_to(assemble(given, slots, snap, manifest.profile))
    return replace(tables, layers=read_layers(folder), notes=(*tables.notes, *notes))


def find_files(folder: Path) -> dict[str, Path]:
    """The file of each table that the folder has."""
    try:
        present = {path.name.lower(): path for path in sorted(folder.iterdir())}
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    return {
        name: path
        for name in (*KINDS, "turns")
        if (path := present.get(f"{name}.csv") or present.get(f"{name}.csv.gz"))
    }


def _kinds(name: str, file: CsvFile, manifest: Manifest) -> dict[str, Kind]:
    texts = [column for column in file.columns if f"{name}.{column}" in manifest.text_columns]
    return {**dict.fromkeys(texts, "text"), **KINDS[name]}


def _read_roads(
    path: Path, manifest: Manifest, has_turns: bool, encoding: str | None
) -> tuple[TypedRows, list[str]]:
    """The roads, and their slots."""
    file = open_csv(path, known_columns("roads"), encoding=encoding, long=True)
    names = slot_columns(file.columns, f"{path}, line {file.header_line}", manifest.slots)
    slots = list(names.values())
    kinds: dict[str, Kind] = {**_kinds("roads", file, manifest), **dict.fromkeys(slots, "number")}
    if has_turns:
        folded = {fold_name(column): column for column in file.columns}
        for name in (OURS.format("id"), "id"):
            if name in folded:
                names[name if name in file.columns else folded[name]] = name
                kinds[name] = "integer"
                break
    file = replace(file, columns=[names.get(column, column) for column in file.columns])
    return rows_of_csv(file, kinds, pack=_packed_roads), slots


def _packed_roads(rows: TypedRows) -> pd.DataFrame:
    roads, origin = rows
    readers = {"geometry": point_lists, "osm_nodes": node_lists}
    lists = {name: read(roads[name], origin) for name, read in readers.items() if name in roads}
    for name in roads.columns.intersection([HEIGHTS, HEIGHTS_AT]):
        if (numbers := as_number_lists(roads[name])) is not None:
            lists[name] = Lists.of(numbers)
    return compact(roads.assign(**lists))


def _read_turns(path: Path, encoding: str | None) -> TypedRows:
    file = open_csv(path, TURN_ALIASES, encoding=encoding, long=True)
    rows = rows_of_csv(
        file, TURN_KINDS, others=False, pack=lambda part: turns_of_rows(part, file.decimal_comma)
    )
    return rows._replace(frame=no_turns()) if rows.frame.empty else rows


def _read_addresses(path: Path, encoding: str | None) -> TypedRows | None:
    """None for a file of this name that the user keeps there for something else."""
    try:
        file = open_csv(path, known_columns("addresses"), encoding=encoding, long=True)
    except NoHeaderError:
        return None
    if not {"lat", "lon"} <= set(file.columns) or {"street", "name"}.isdisjoint(file.columns):
        return None
    return rows_of_csv(file, KINDS["addresses"], others=False)
