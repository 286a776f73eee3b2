"""Tells the kind of a track from its content, and reads it."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import polyline

from stacy_neo.errors import InputError
from stacy_neo.model.coordinates import is_on_globe
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.times import parse_moment
from stacy_neo.readers.text import decode_text
from stacy_neo.readers.tracks.fixes import Segment, check_count, fixes_of_pairs, in_time_order
from stacy_neo.readers.tracks.geojson import read_geojson
from stacy_neo.readers.tracks.gpx import read_gpx, read_tcx
from stacy_neo.readers.tracks.kml import read_kml
from stacy_neo.readers.tracks.packed import bytes_of, unpacked
from stacy_neo.readers.tracks.table import read_frame, read_table
from stacy_neo.readers.tracks.timeline import choose_drive, is_timeline, read_timeline
from stacy_neo.readers.tracks.xml_tree import parse_xml

_POLYLINE_LETTERS = re.compile(r"[?-~]+")
_POLYLINE = re.compile(r"(?:[_-~]{0,6}[?-^][_-~]{0,6}[?-^])++")
_NMEA = re.compile(r"\$(?:G[A-Z]|BD)(?:RMC|GGA|GLL|GSV|GSA),")
_BINARY = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|SQLite format|.{4}ftyp|RIFF|.{6}OSMHeader", re.S)
_XML_READERS = {"gpx": read_gpx, "trainingcenterdatabase": read_tcx, "kml": read_kml}
_KINDS = (
    "A track is GPX, TCX, FIT, KML, KMZ, NMEA, GeoJSON, Google's Timeline, "
    "an encoded polyline, or points as lat,lon"
)
_UNNAMED = "The track"
_SAMPLE = 1 << 16


class _Reading(NamedTuple):
    segments: list[Segment]
    separate_drives: bool = False


def read_track(source: Any, near: Box) -> list[Point]:
    """The two or more points of one drive: the segments of `read_segments`, joined."""
    name, reading, wanted = _read(source, near)
    segments = in_time_order(reading.segments)
    if reading.separate_drives:
        segments = [choose_drive(segments, name, wanted)]
    points = [(fix.lat, fix.lon) for segment in segments for fix in segment]
    check_count(len(points), name)
    if len(points) < 2:
        raise InputError(f"{name} has {'one fix' if points else 'no fixes'}: it takes two or more.")
    return points


def read_segments(source: Any, near: Box) -> list[Segment]:
    """The segments, laps or drives of a track, in the order of their times.

    Only a string or a path can name a file; bytes are always content. A polyline does not state
    its precision: `near`, the map, decides it.
    """
    name, reading, wanted = _read(source, near)
    segments = in_time_order(reading.segments)
    return [choose_drive(segments, name, wanted)] if wanted else segments


def _read(source: Any, near: Box) -> tuple[str, _Reading, datetime | None]:
    """The name for messages, the content, and the time that is asked for in "FILE#TIME"."""
    if isinstance(source, str) and source.startswith("data:"):
        source = source.encode(errors="replace")
    if isinstance(source, bytes | bytearray | memoryview):
        return _UNNAMED, _from_bytes(bytes(source), _UNNAMED, near), None
    if isinstance(source, str) and not _names_a_file(source):
        text = source.encode(errors="replace").decode()  # JSON can hold half a letter
        return _UNNAMED, _from_text(text, _UNNAMED, near), None
    if not isinstance(source, str | os.PathLike):
        return _UNNAMED, _from_object(source, _UNNAMED, near), None
    name, wanted = os.path.expanduser(source), None  # noqa: PTH111  # pathlib's raises for an unknown user
    file, _, time = name.rpartition("#")
    if not os.path.exists(name) and os.path.isfile(file):  # noqa: PTH110, PTH113
        name, wanted = file, parse_moment(time)
    reading = _from_bytes(bytes_of(Path(name)), name, near)
    if wanted and not reading.separate_drives:
        raise InputError(f"{name} is not a Timeline export, so it has no drives to choose from.")
    return name, reading, wanted


def _names_a_file(text: str) -> bool:
    text = text.strip()
    if _POLYLINE_LETTERS.fullmatch(text):
        # Unlike Path.is_file, this takes a name that is too long for a file.
        return os.path.isfile(text) or (text.isalpha() and text.islower())  # noqa: PTH113
    return bool(text) and "\n" not in text and not re.match(r'[<"]|\{\s*"|\[\s*[\[{]', text)


def _from_bytes(data: bytes, name: str, near: Box) -> _Reading:
    data = unpacked(data, name)
    if data[8:12] == b".FIT":
        from stacy_neo.readers.tracks.fit import read_fit

        return _Reading(read_fit(data, name))
    if _BINARY.match(data):
        raise _unknown_kind(name)
    if _NMEA.search(data[:_SAMPLE].decode("latin-1")):  # loggers put raw bytes between sentences
        return _from_text(data.decode("latin-1").removeprefix("ï»¿"), name, near)
    try:
        text = decode_text(data, name)
    except InputError as error:
        if "not a text file" in str(error):
            raise _unknown_kind(name) from None
        # A track has no flag for its encoding.
        raise InputError(re.sub(r", or name its encoding.*", ".", str(error))) from None
    return _from_text(text, name, near)


def _from_text(text: str, name: str, near: Box) -> _Reading:
    content = text.strip()
    if not content:
        raise InputError(f"{name} is empty.")
    if content.startswith("<"):
        return _from_xml(text, name)
    if _NMEA.search(content, endpos=_SAMPLE) and not content.startswith("{"):
        from stacy_neo.readers.tracks.nmea import read_nmea

        return _Reading(read_nmea(text, name))
    if _POLYLINE_LETTERS.fullmatch(unwrapped := "".join(content.split())) and " " not in content:
        return _Reading([_from_polyline(unwrapped, name, near)])
    if content.startswith(("{", "[")) or re.fullmatch(r'"[?-~]+"', content):
        return _from_object(_parse_json(text, name), name, near)
    if (fixes := read_table(text, name)) is None:
        raise _unknown_kind(name)
    return _Reading([fixes])


def _from_xml(text: str, name: str) -> _Reading:
    if re.match(r"\s*<(!doctype +)?html", text, re.IGNORECASE):
        raise _unknown_kind(name, "a web page")
    root = parse_xml(text, name)
    if root.tag not in _XML_READERS:
        raise _unknown_kind(name, f"XML that starts with <{root.tag[:40]}>")
    return _Reading(_XML_READERS[root.tag](root, name))


def _parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = f"line {error.lineno}: not JSON ({error.msg})." + " Is the file truncated?" * cut
        raise InputError(f"{name}, {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is not GeoJSON.") from None


def _from_object(source: Any, name: str, near: Box) -> _Reading:
    if isinstance(source, str):
        return _Reading([_from_polyline(source, name, near)])
    if hasattr(source, "columns"):  # a DataFrame
        if (fixes := read_frame(source, name)) is not None:
            return _Reading([fixes])
        if not hasattr(source, "__geo_interface__"):
            raise InputError(f"{name} has no columns named lat and lon.")
    source = getattr(source, "__geo_interface__", source)
    if is_timeline(source):
        return _Reading(read_timeline(source, name), separate_drives=True)
    if isinstance(source, Mapping):
        if "type" not in source:
            raise _unknown_kind(name, "JSON, but not GeoJSON")
        return _Reading(read_geojson(source, name))
    if isinstance(source, Iterable):
        return _Reading([fixes_of_pairs(source, name)])
    raise InputError(f"{_KINDS}, not {source!r:.60}.")


def _from_polyline(text: str, name: str, near: Box) -> Segment:
    check_count(len(re.findall(r"[?-^]", text)) // 2, name)
    if text.isalpha() and not _POLYLINE.fullmatch(text):
        raise _unknown_kind(name)
    if not _POLYLINE.fullmatch(text):
        raise InputError(
            f"{name} is not a whole encoded polyline: {text[:20]!r}... "
            "Is it truncated, or are its backslashes doubled?"
        )
    readings = [polyline.decode(text, precision) for precision in (5, 6)]
    possible = [fixes for fixes in readings if all(map(is_on_globe, fixes))] or readings[:1]
    best = min(possible, key=lambda fixes: near.distance_m(fixes[len(fixes) // 2]))
    return fixes_of_pairs(best, name)


def _unknown_kind(name: str, seen: str = "") -> InputError:
    return InputError(f"{name} is of an unknown kind{f': {seen}' if seen else ''}. {_KINDS}.")
