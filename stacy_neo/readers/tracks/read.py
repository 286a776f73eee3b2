"""Tells the form of a track from its content, and reads it."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import polyline

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.limits import MAX_TRACK_BYTES
from stacy_neo.readers.delimited import Aliases, name_columns, open_table
from stacy_neo.readers.text import read_text
from stacy_neo.readers.tracks.fixes import check_count, fix_of, fixes_of_pairs, is_on_globe
from stacy_neo.readers.tracks.geojson import read_geojson
from stacy_neo.readers.tracks.gpx import read_gpx
from stacy_neo.readers.values import parse_number

_COLUMNS: Aliases = {"lat": ("latitude", "y"), "lon": ("longitude", "lng", "long", "x")}
_POLYLINE_LETTERS = re.compile(r"[?-~]+")
_POLYLINE = re.compile(r"(?:[_-~]{0,6}[?-^][_-~]{0,6}[?-^])++")
_FORMS = "GPX, GeoJSON, an encoded polyline, or points as lat,lon"
_UNNAMED = "The track"


def read_track(source: Any, near: Box) -> list[Point]:
    """Two fixes or more. A polyline does not state its precision: `near`, the map, decides it."""
    name = _UNNAMED
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _names_a_file(source)):
        name = os.path.expanduser(source)  # noqa: PTH111  # pathlib's raises for an unknown user
        fixes = _from_text(_text_of(Path(name)), name, near)
    elif isinstance(source, str):
        fixes = _from_text(source, name, near)
    else:
        fixes = _from_object(source, name, near)
    if len(fixes) < 2:
        raise InputError(f"{name} has {'one fix' if fixes else 'no fixes'}: it takes two or more.")
    return fixes


def _names_a_file(text: str) -> bool:
    text = text.strip()
    if _POLYLINE_LETTERS.fullmatch(text):
        # Unlike Path.is_file, this takes a name that is too long for a file.
        return os.path.isfile(text) or (text.isalpha() and text.islower())  # noqa: PTH113
    return bool(text) and "\n" not in text and not re.match(r'[<"]|\{\s*"|\[\s*\[', text)


def _text_of(path: Path) -> str:
    if os.path.isfile(path) and path.stat().st_size > MAX_TRACK_BYTES:  # noqa: PTH113
        raise InputError(
            f"{path} is too large for a track: the limit is {MAX_TRACK_BYTES:,} bytes."
        )
    try:
        return read_text(path)
    except InputError as error:  # a track has no flag for its encoding
        raise InputError(re.sub(r", or name its encoding.*", ".", str(error))) from None


def _from_text(text: str, name: str, near: Box) -> list[Point]:
    content = text.strip()
    if not content:
        raise InputError(f"{name} is empty.")
    if content.startswith("<"):
        return read_gpx(text, name)
    if _POLYLINE_LETTERS.fullmatch(unwrapped := "".join(content.split())) and " " not in content:
        return _from_polyline(unwrapped, name, near)
    if content.startswith(("{", "[")) or re.fullmatch(r'"[?-~]+"', content):
        return _from_object(_parse_json(text, name), name, near)
    return _from_table(text, name)


def _parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}: not JSON ({error.msg}). Is the file truncated?"
        raise InputError(f"{name}, {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is not GeoJSON.") from None


def _from_object(source: Any, name: str, near: Box) -> list[Point]:
    if isinstance(source, str):
        return _from_polyline(source, name, near)
    if hasattr(source, "columns"):  # a DataFrame
        columns = name_columns([str(column) for column in source.columns], _COLUMNS, name)
        if "lat" in columns and "lon" in columns:
            chosen = source.iloc[:, [columns.index("lat"), columns.index("lon")]]
            return fixes_of_pairs(chosen.itertuples(index=False), name)
        if not hasattr(source, "__geo_interface__"):
            raise InputError(f"{name} has no columns named lat and lon.")
    source = getattr(source, "__geo_interface__", source)
    if isinstance(source, Mapping):
        return read_geojson(source, name)
    if isinstance(source, Iterable) and not isinstance(source, bytes):
        return fixes_of_pairs(source, name)
    raise InputError(f"A track is {_FORMS}, not {source!r:.60}.")


def _from_polyline(text: str, name: str, near: Box) -> list[Point]:
    check_count(len(re.findall(r"[?-^]", text)) // 2, name)
    if not _POLYLINE.fullmatch(text):
        raise InputError(
            f"{name} is not a whole encoded polyline: {text[:20]!r}... "
            "Is it truncated, or are its backslashes doubled?"
        )
    readings = [polyline.decode(text, precision) for precision in (5, 6)]
    possible = [fixes for fixes in readings if all(map(is_on_globe, fixes))] or readings[:1]
    best = min(possible, key=lambda fixes: near.distance_m(fixes[len(fixes) // 2]))
    return fixes_of_pairs(best, name)


def _from_table(text: str, name: str) -> list[Point]:
    try:
        table = open_table(Path(name), _COLUMNS, headerless=("lat", "lon"), text=text)
    except InputError as error:
        raise InputError(f"{error} A track is {_FORMS}.") from None
    if "lat" not in table.columns or "lon" not in table.columns:
        raise table.error(table.header_line, "the header must name both lat and lon.")
    fixes = []
    for row in table.rows():
        record, degrees = table.record(row), []
        for column in ("lat", "lon"):
            try:  # no coordinate has thousands, so a comma in it is a decimal comma
                degrees.append(parse_number(record[column], "," in record[column]))
            except ValueError as error:
                raise table.error(row.line, f"{column} {record[column]!r:.40} {error}.") from None
        fixes.append(fix_of(degrees[0], degrees[1], f"{name}, line {row.line}"))
        check_count(len(fixes), name)
    return fixes
