"""From an OpenStreetMap file to tables."""

import bz2
import gzip
import zlib
from collections.abc import Sequence
from pathlib import Path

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
        # An absolute path, since osmium takes "-" for standard input and "http:..." for a URL.
        file = osmium.io.File(str(path.absolute()), _format_of(path))
        with progress_bar(f"Reading {path.name}", None, " objects", progress) as bar:
            extract = Scan(file, wanted, bar.update).run()
    except InputError:
        raise
    except (OSError, EOFError, zlib.error, RuntimeError, ValueError, OverflowError) as error:
        raise _unreadable(path, error) from error
    except osmium.InvalidLocationError as error:
        raise _unreadable(path, error) from error
    return build_network(extract, str(path), snap)


def _unreadable(path: Path, error: Exception) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"Cannot read {path}: {error.strerror}.")
    return InputError(f"{path} is truncated or damaged: {str(error).rstrip('.')}.")


def _format_of(path: Path) -> str:
    """Osmium's name for the format. The content decides: browsers unpack and rename downloads."""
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
        return "pbf"
    packing = ""
    if head.startswith((b"\x1f\x8b", b"BZh")):
        packing = ".bz2" if head.startswith(b"BZh") else ".gz"
        with bz2.open(path) if packing == ".bz2" else gzip.open(path) as unpacked:
            head = unpacked.read(_HEAD_BYTES)
    text = head.replace(b"\0", b"")  # UTF-16 then reads like ASCII
    if b"<osm" not in text or b"<osmChange" in text:
        raise InputError(f"{path} is not an OpenStreetMap extract in PBF or XML.")
    return "osm" + packing
