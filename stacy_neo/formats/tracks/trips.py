"""Many timed trips: a fleet's tables, and track files. They wait on disk, not in memory."""

import json
import math
import os
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, tzinfo
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import LAT_LON, Aliases, CsvFile, name_columns, open_csv
from stacy_neo.formats.text import decode_text, read_text
from stacy_neo.formats.tracks.read import read_segments
from stacy_neo.formats.values import parse_number
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_TRACK_FIXES
from stacy_neo.parsing.coordinates import is_on_globe
from stacy_neo.parsing.guard import Intake, opened
from stacy_neo.parsing.times import parse_moment

_COLUMNS: Aliases = {
    "trip": ("trip_id", "tripid", "track", "track_id", "ride_id", "vehicle", "vehicle_id"),
    "time": ("timestamp", "datetime", "date_time", "time_utc", "recorded_at"),
    **LAT_LON,
    "polyline": (),
    "missing_data": (),
}
_LAYOUTS = ({"trip", "time", "lat", "lon"}, {"time", "polyline"})
_TAXI_STEP_S = 15.0
_HEAD_BYTES = 1 << 16
_BLOCK_BYTES = 1 << 20
_MAX_LINE_BYTES = 1 << 24

_Fix = tuple[str, float, float, float]
"""The trip's name within its source, Unix seconds, lat and lon."""


class Trips:
    """Each trip is an array of rows of (Unix seconds, lat, lon). Close it after use."""

    def __init__(self, zone: tzinfo, near: Box, encoding: str | None) -> None:
        self._zone, self._near, self._encoding = zone, near, encoding
        # A fleet's log is often in the order of time. SQLite sorts it by trip in a temporary file.
        self._db = sqlite3.connect("")
        self._db.execute("CREATE TABLE fix (source, trip, time, lat, lon)")
        self._sources = 0

    def add(self, source: Any) -> None:
        """A file, a folder of files, a DataFrame, a track's content, or several of these."""
        if isinstance(source, str | os.PathLike) and os.path.isdir(os.path.expanduser(source)):  # noqa: PTH111, PTH112
            source = sorted(Path(source).expanduser().glob("[!.]*"))
        if isinstance(source, Iterable) and not isinstance(
            source, str | bytes | Mapping | pd.DataFrame
        ):
            for each in source:
                if isinstance(each, int | float):
                    raise InputError("Bare points have no times. Give files or a DataFrame.")
                self.add(each)
            return
        self._sources += 1
        rows = ((self._sources, *fix) for fix in self._fixes(source))
        try:
            self._db.executemany("INSERT INTO fix VALUES (?, ?, ?, ?, ?)", rows)
        except sqlite3.OperationalError as error:
            raise InputError(f"Cannot keep the trips in a temporary file: {error}.") from None

    def count(self) -> int:
        query = "SELECT count(*) FROM (SELECT DISTINCT source, trip FROM fix)"
        return int(self._db.execute(query).fetchone()[0])

    def __iter__(self) -> Iterator[Floats]:
        """A vehicle's endless log comes in parts."""
        rows = self._db.execute("SELECT * FROM fix ORDER BY source, trip, time")
        for _, fixes in groupby(rows, itemgetter(0, 1)):
            for _, part in groupby(enumerate(fixes), lambda pair: pair[0] // MAX_TRACK_FIXES):
                yield np.array([fix[2:] for _, fix in part], dtype=np.float64)

    def close(self) -> None:
        self._db.close()

    def _fixes(self, source: Any) -> Iterator[_Fix]:
        if isinstance(source, pd.DataFrame):
            columns = name_columns([str(name) for name in source.columns], _COLUMNS, "The table")
            if _is_fleet(columns):
                return self._of_records(_frame_records(source, columns))
        elif isinstance(source, str | os.PathLike) and os.path.isfile(os.path.expanduser(source)):  # noqa: PTH111, PTH113
            path = Path(source).expanduser()
            if _has_fleet_header(path):
                return self._of_records(_file_records(path, self._encoding))
        return self._of_track(source)

    def _of_track(self, source: Any) -> Iterator[_Fix]:
        timed = [
            (str(number), self._seconds(fix.time), fix.lat, fix.lon)
            for number, segment in enumerate(read_segments(source, self._near, self._zone))
            for fix in segment
            if fix.time is not None
        ]
        if not timed:
            name = source if isinstance(source, str | os.PathLike) else "A track"
            raise InputError(
                f"{str(name)[:200]} has no times. Learning needs a time for each fix, "
                "as in a recorded GPX file or a CSV of trip,time,lat,lon."
            )
        return iter(timed)

    def _of_records(self, records: Iterable[tuple[str, dict[str, str]]]) -> Iterator[_Fix]:
        for where, record in records:
            try:
                if "lat" in record and "lon" in record and "trip" in record:
                    yield from self._of_fix_row(record)
                elif record.get("missing_data", "").lower() != "true":  # or its times are wrong
                    start_s = self._seconds(parse_moment(record["time"]))
                    for step, (lat, lon) in enumerate(_taxi_points(record["polyline"])):
                        yield where, start_s + step * _TAXI_STEP_S, lat, lon
            except InputError as error:
                raise InputError(f"{where}: {error}") from None

    def _of_fix_row(self, record: dict[str, str]) -> Iterator[_Fix]:
        """A logger that has no fix leaves the place empty."""
        lat, lon = (_degrees(record, column) for column in ("lat", "lon"))
        if not math.isnan(lat + lon):
            yield record["trip"], self._seconds(parse_moment(record["time"])), *_place(lat, lon)

    def _seconds(self, time: datetime) -> float:
        return (time if time.tzinfo else time.replace(tzinfo=self._zone)).timestamp()


def _degrees(record: dict[str, str], column: str) -> float:
    try:  # no coordinate has thousands, so a comma in it is a decimal comma
        return parse_number(record[column], "," in record[column])
    except ValueError as error:
        raise InputError(f"{column} {record[column]!r:.40} {error}.") from None


def _place(lat: float, lon: float) -> tuple[float, float]:
    if not is_on_globe((lat, lon)):
        raise InputError(f"latitude {lat}, longitude {lon} is no place. Give degrees, in WGS 84.")
    return lat, lon


def _taxi_points(polyline: str) -> list[tuple[float, float]]:
    try:
        return [_place(float(lat), float(lon)) for lon, lat in json.loads(polyline or "[]")]
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise InputError(f"the polyline {polyline!r:.40} is not a list of [lon, lat].") from None


def _is_fleet(columns: Iterable[str]) -> bool:
    return any(layout.issubset(columns) for layout in _LAYOUTS)


def _frame_records(frame: pd.DataFrame, columns: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    known = [place for place, name in enumerate(columns) if name in _COLUMNS]
    for number, row in enumerate(frame.iloc[:, known].itertuples(index=False), 1):
        texts = ("" if pd.isna(cell) is True else str(cell) for cell in row)
        yield (
            f"The table, row {number}",
            {columns[at]: text for at, text in zip(known, texts, strict=True)},
        )


def _has_fleet_header(path: Path) -> bool:
    try:
        head = next(_blocks(path), b"")[:_HEAD_BYTES].replace(b"\0", b"")
        return _is_fleet(open_csv(path, _COLUMNS, text=head.decode("ascii", "ignore")).columns)
    except InputError:
        return False


def _file_records(path: Path, encoding: str | None) -> Iterator[tuple[str, dict[str, str]]]:
    blocks = _blocks(path)
    first = next(blocks)
    if b"\0" in first:  # UTF-16 cannot be cut at a byte; spreadsheets write it, and those are small
        texts: Iterable[str] = [read_text(path, encoding)]
    else:
        texts = (decode_text(block, str(path), encoding) for block in chain([first], blocks))
    table: CsvFile | None = None
    lines_before = 0
    for text in texts:
        table = (
            replace(table, text=text, header_line=0)
            if table
            else open_csv(path, _COLUMNS, text=text)
        )
        for row in table.rows():
            line = lines_before + row.line
            yield f"{path}, line {line}", table.record(row._replace(line=line))
        lines_before += text.count("\n")


def _blocks(path: Path) -> Iterator[bytes]:
    """Whole lines of a plain, gzip or bzip2 file."""
    rest = b""
    with opened(path) as stream:
        for block in Intake(str(path)).blocks(stream, _BLOCK_BYTES):
            end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -1) + 1
            if end:
                yield rest + block[:end]
                rest = b""
            if len(rest := rest + block[end:]) > _MAX_LINE_BYTES:
                raise InputError(f"{path} has a line of over {_MAX_LINE_BYTES:,} bytes.")
    if rest:
        yield rest
