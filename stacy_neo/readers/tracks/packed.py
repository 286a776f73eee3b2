"""The bytes of a track, out of a file or of what it is packed in."""

import base64
import bz2
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_TRACK_BYTES

_DATA_URL = re.compile(rb"data:[^,]{0,200};base64,")
_SUFFIXES = (".kml", ".gpx", ".tcx", ".fit", ".nmea", ".geojson", ".json", ".csv")


def bytes_of(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file.")
        with path.open("rb") as file:
            return _read(file, str(path))
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{str(path)!r:.80} is not the name of a file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def unpacked(data: bytes, name: str) -> bytes:
    """What a data URL, and then a gzip, bzip2 or zip archive such as a KMZ, holds."""
    if url := _DATA_URL.match(data):
        try:
            data = base64.b64decode(data[url.end() :])
        except ValueError:
            raise InputError(f"{name} is a damaged or truncated data URL.") from None
    packed = io.BytesIO(data)
    try:
        if data.startswith(b"\x1f\x8b"):
            return _read(gzip.GzipFile(fileobj=packed), name)
        if data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
            return _read(bz2.BZ2File(packed), name)
        if data.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(packed) as archive:
                return _read(archive.open(_member(archive.namelist(), name)), name)
    except InputError:
        raise
    except (EOFError, OSError, ValueError, zlib.error, zipfile.BadZipFile):
        raise InputError(f"{name} is a damaged or truncated archive.") from None
    except RuntimeError:
        raise InputError(f"{name} is locked, or packed in a rare way. Unpack it first.") from None
    return _read(packed, name)


def _read(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    data = stream.read(MAX_TRACK_BYTES + 1)
    if len(data) > MAX_TRACK_BYTES:
        raise InputError(
            f"{name} is too large for a track: the limit is {MAX_TRACK_BYTES:,} bytes."
        )
    return data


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
