"""The bytes of a track, out of a file or of what it is packed in."""

import base64
import io
import re
from pathlib import Path, PurePosixPath

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_TRACK_BYTES
from stacy_neo.parsing.guard import Intake, archive_errors, opened, opened_zip, unpacking

_DATA_URL = re.compile(rb"data:[^,]{0,200};base64,")
_SUFFIXES = (".kml", ".gpx", ".tcx", ".fit", ".nmea", ".geojson", ".json", ".csv")


def unpacked(source: Path | bytes, name: str) -> bytes:
    """What a file or a data URL, and then a gzip, bzip2 or zip archive such as a KMZ, holds."""
    if isinstance(source, Path):
        with opened(source) as stream:
            data = Intake(name, MAX_TRACK_BYTES).read(stream)
        if _DATA_URL.match(data):
            return unpacked(data, name)
    else:
        with archive_errors(name):
            stream = unpacking(io.BytesIO(_without_url(source, name)))
            data = Intake(name, MAX_TRACK_BYTES).read(stream)
    if not data.startswith(b"PK\x03\x04"):
        return data
    with opened_zip(data, name) as archive:
        return Intake(name, MAX_TRACK_BYTES).read(archive.open(_member(archive.namelist(), name)))


def _without_url(data: bytes, name: str) -> bytes:
    url = _DATA_URL.match(data)
    try:
        return base64.b64decode(data[url.end() :]) if url else data
    except ValueError:
        raise InputError(f"{name} is a damaged or truncated data URL.") from None


def _member(members: list[str], name: str) -> str:
    if "doc.kml" in members:
        return "doc.kml"
    if "xl/workbook.xml" in members or "content.xml" in members:
        raise InputError(f"{name} is a workbook. Save the sheet as CSV.")
    tracks = [
        member
        for member in members
        if member.lower().endswith(_SUFFIXES) and not PurePosixPath(member).name.startswith(".")
    ]
    if len(tracks) != 1:
        held = f"{len(tracks)} tracks. Unpack it, and give one" if tracks else "no track in it"
        raise InputError(f"{name} is a zip archive with {held}.")
    return tracks[0]
