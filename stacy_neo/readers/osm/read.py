"""From an OpenStreetMap file to tables."""

import bz2
import gzip
import io
import zlib
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import ParseError, iterparse

import osmium

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_FILE_BYTES
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.snapping import Snap, check_snap
from stacy_neo.progress import progress_bar
from stacy_neo.readers.osm.network import build_network
from stacy_neo.readers.osm.places import PoiFilter
from stacy_neo.readers.osm.scan import Scan

_HEAD_BYTES = 16_384
_READ_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    ParseError,
    RuntimeError,
    ValueError,
    OverflowError,
    IndexError,
    osmium.InvalidLocationError,
)


def read_osm(
    path: Path, *, poi_tags: Sequence[str] = (), snap: Snap = "road", progress: bool = False
) -> Tables:
    """The roads and POIs of a PBF or XML (plain, gz, bz2) file, with free-flow costs.

    `poi_tags` adds to `amenity` and `shop`, as "tourism" or "leisure=park".
    """
    check_snap(snap)
    wanted = PoiFilter(poi_tags)
    path = Path(path)
    try:
        file_format, head = _format_of(path)
        deleted = _deleted_in_editor(path, file_format) if b"JOSM" in head else set()
        # An absolute path, since osmium takes "-" for standard input and "http:..." for a URL.
        file = osmium.io.File(str(path.absolute()), file_format)
        with progress_bar(f"Reading {path.name}", None, " objects", progress) as bar:
            extract = Scan(file, wanted, deleted, bar.update).run()
    except InputError:
        raise
    except _READ_ERRORS as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from error
        raise InputError(f"{path} is truncated or damaged: {str(error).rstrip('.')}.") from error
    return build_network(extract, str(path), snap)


def _format_of(path: Path) -> tuple[str, bytes]:
    """Osmium's name for the format, and how the XML begins.

    The content decides, since browsers unpack and rename downloads.
    """
    size = path.stat().st_size
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_FILE_BYTES // 1024**3} GiB. "
            "Cut out a region, for example with `osmium extract`."
        )
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not head:
        raise InputError(f"{path} is empty.")
    if b"OSMHeader" in head[:32]:
        return "pbf", b""
    file_format = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(head[:2], "osm")
    with _unpacked(path, file_format) as unpacked:
        head = unpacked.read(_HEAD_BYTES)
    text = head.replace(b"\0", b"")  # UTF-16 then reads like ASCII
    if b"<osm" not in text or b"<osmChange" in text:
        raise InputError(f"{path} is not an OpenStreetMap extract in PBF or XML.")
    return file_format, text


def _unpacked(path: Path, file_format: str) -> io.BufferedIOBase:
    if file_format == "osm.gz":
        return gzip.open(path)
    return bz2.open(path) if file_format == "osm.bz2" else path.open("rb")


def _deleted_in_editor(path: Path, file_format: str) -> set[tuple[str, int]]:
    """JOSM saves what was deleted along with the rest, under a mark that osmium ignores."""
    deleted = set()
    with _unpacked(path, file_format) as file:
        for _, element in iterparse(file):
            if element.get("action") == "delete":
                deleted.add((element.tag[0], int(element.get("id", 0))))
            element.clear()
    return deleted
