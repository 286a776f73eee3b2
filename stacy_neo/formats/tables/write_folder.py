"""A network as a folder of tables, which reads back exactly."""

import csv
import json
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.tables.layers import write_layers
from stacy_neo.formats.tables.manifest import MANIFEST_FILE, Manifest
from stacy_neo.formats.tables.read_folder import find_files
from stacy_neo.formats.tables.write_frames import shown_pois, shown_roads, written_turns
from stacy_neo.formats.typed_rows import Column
from stacy_neo.formats.values import guard
from stacy_neo.model.tags import as_text
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.tables.compact import cells_in_use, chunks, plain_column
from stacy_neo.tables.lists import Lists, lists_in
from stacy_neo.tables.tables import ADDRESS_COLUMNS, ADDRESS_DEGREES, ADDRESS_TEXTS, Tables

_CELLS_A_BATCH = 200_000


class _Sheet(NamedTuple):
    """A table, and what turns some of its rows into those of its file."""

    frame: pd.DataFrame
    written: Callable[[pd.DataFrame, slice], pd.DataFrame] = lambda part, _: part


def write_folder(tables: Tables, folder: Path) -> None:
    """Write the CSV files, `network.json` and the layers, and leave the folder's other files alone.

    An earlier export is replaced only once all the new files are whole. In any other folder, a file
    that is in the way is the user's own, and is kept under another name.
    """
    sheets = {
        "junctions": _Sheet(tables.junctions),
        "roads": _roads_sheet(tables),
        "pois": _Sheet(_plain_pois(tables)),
    }
    text_columns = [
        f"{name}.{column}"
        for name, sheet in sheets.items()
        for column, cells in sheet.frame.items()
        if _is_text(cells)
    ]
    manifest = replace(Manifest.of(tables), text_columns=text_columns)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        sheets |= _optional_tables(tables, folder)
        with tempfile.TemporaryDirectory(prefix=".export-", dir=folder) as scratch:
            for name, sheet in sheets.items():
                _write_csv(sheet, Path(scratch, f"{name}.csv"))
            rare = ("closures", "territories")
            stated = {
                key: each for key, each in asdict(manifest).items() if each or key not in rare
            }
            content = json.dumps(stated, indent=2, ensure_ascii=False)
            Path(scratch, MANIFEST_FILE).write_text(content + "\n", encoding="utf-8")
            write_layers(tables.layers, Path(scratch))
            _move_files(Path(scratch), folder)
    except OSError as error:
        raise InputError(f"Cannot write to the folder {folder}: {error.strerror}.") from None


def _optional_tables(tables: Tables, folder: Path) -> dict[str, _Sheet]:
    """One with no rows is written only over an earlier export's, which would pass for ours."""
    earlier, sheets = find_files(folder), {}
    if len(tables.turns) or "turns" in earlier:
        sheets["turns"] = _Sheet(
            tables.turns, lambda part, _: written_turns(part).assign(roads=_spaced(part["roads"]))
        )
    header = ",".join((*ADDRESS_TEXTS, *ADDRESS_DEGREES))  # as every release has begun it
    if len(tables.addresses) or _begins_with(earlier.get("addresses"), header):
        sheets["addresses"] = _Sheet(tables.addresses.reindex(columns=ADDRESS_COLUMNS))
    return sheets


def _begins_with(path: Path | None, header: str) -> bool:
    if path is None:
        return False
    with path.open("rb") as file:
        return file.read(len(header)) == header.encode()


def _move_files(scratch: Path, folder: Path) -> None:
    """Move all or none: Windows refuses to replace a file that a spreadsheet has open."""
    names = sorted(path.name for path in scratch.iterdir())
    if blocked := [name for name in names if (folder / name).is_dir()]:
        raise InputError(f"Cannot write {folder / blocked[0]}: it is a folder.")
    taken = [name for name in names if (folder / name).exists()]
    kept = {} if _holds_export(folder) else {name: _spare_name(folder / name) for name in taken}
    moves = [(folder / name, kept.get(name, scratch / f"earlier-{name}")) for name in taken]
    moves += [(scratch / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
    if kept:
        renamed = ", ".join(f"{name} as {spare.name}" for name, spare in kept.items())
        message = f"The folder {folder} had files with the names of an export's. Kept {renamed}."
        warnings.warn(message, StacyWarning, stacklevel=4)


def _holds_export(folder: Path) -> bool:
    """Every export's manifest has this key. One that is written by hand seldom does."""
    manifest = folder / MANIFEST_FILE
    return manifest.is_file() and b'"text_columns"' in manifest.read_bytes()


def _spare_name(path: Path) -> Path:
    spares = (path.with_name(f"{path.name}.bak{number or ''}") for number in count())
    return next(spare for spare in spares if not os.path.lexists(spare))


def _is_text(column: Column) -> bool:
    if isinstance(column.array, Lists):
        return bool(column.notna().any())
    return pd.api.types.infer_dtype(cells_in_use(column)) == "string"


def _write_csv(sheet: _Sheet, path: Path) -> None:
    frame = sheet.frame
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for rows in chunks(len(frame), _CELLS_A_BATCH // max(1, len(frame.columns)) + 1):
            batch = sheet.written(frame.iloc[rows], rows)
            if not rows.start:
                writer.writerow(guard(str(column)) for column in batch.columns)
            writer.writerows(zip(*_columns_of(batch), strict=True))
        file.flush()
        os.fsync(file.fileno())


def _columns_of(batch: pd.DataFrame) -> Iterator[list[object]]:
    """Printing a number is most of the work, so equal slots are printed once."""
    printed: dict[bytes, list[object]] = {}
    for _, column in batch.items():
        if column.dtype == np.float64 and not column.hasnans:
            key = column.to_numpy().tobytes()
            if key not in printed:
                printed[key] = list(map(repr, column.tolist()))
            yield printed[key]
        else:
            yield _cells(plain_column(column))


def _cells(column: Column) -> list[object]:
    values = column.astype(object).where(column.notna(), None).tolist()
    if column.dtype.kind in "iufb":
        return values
    return [guard(value) if isinstance(value, str) else value for value in values]


def _plain_pois(tables: Tables) -> pd.DataFrame:
    """Where lists differ in a column's kind, it reads back as text: that of a stop's tags."""
    pois = shown_pois(tables).copy()
    for name, column in pois.items():
        kinds = set(map(type, column.dropna().tolist()))
        if len(kinds) > 1 and kinds <= {str, bool, int, float}:
            pois[name] = column.map(as_text, na_action="ignore")
    return pois


def _roads_sheet(tables: Tables) -> _Sheet:
    """The roads with their lists as text."""
    roads, lines = shown_roads(tables, with_turns=False), RoadLines(tables)
    lists = {name: lists_in(roads, name) for name in ("shape", "osm_nodes") if name in roads}
    roads = roads.assign(**lists)
    spaced = [n for n in roads.columns if n != "shape" and isinstance(roads[n].array, Lists)]

    def written(part: pd.DataFrame, rows: slice) -> pd.DataFrame:
        part = part.assign(**{name: _spaced(part[name]) for name in spaced})
        if "shape" in lists:
            texts = pd.Series(_wkt_lines(lines, rows), part.index, dtype=object)
            part = part.assign(geometry=texts.where(part["geometry"].notna()))
        return part

    return _Sheet(roads.rename(columns={"shape": "geometry"}), written)


def _spaced(lists: Column) -> Column:
    texts = [None if ids is None else " ".join(map(str, ids)) for ids in lists]
    return pd.Series(texts, lists.index, dtype=object)


def _wkt_lines(lines: RoadLines, roads: slice) -> list[str]:
    """Python's shortest exact digits: GEOS rounds to 16 places."""
    points, firsts = lines.points_of(roads)
    texts = [f"{lon} {lat}" for lat, lon in points.tolist()]
    spans = pairwise([*firsts.tolist(), len(texts)])
    return [f"LINESTRING ({', '.join(texts[first:end])})" for first, end in spans]
