"""Tells the kind of a list from its content, and reads it."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import NoHeaderError
from stacy_neo.formats.pois.columns import joined, places_of_csv
from stacy_neo.formats.pois.csv_files import open_list
from stacy_neo.formats.pois.headings import NAME_THEM, Named
from stacy_neo.formats.pois.json_files import read_json
from stacy_neo.formats.pois.workbooks import read_workbook
from stacy_neo.formats.pois.xml_files import NoPlacesError, read_xml
from stacy_neo.formats.text import decode_text, read_bytes
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.model import limits
from stacy_neo.parsing.guard import Intake, opened_zip

_ZIP, _OLD_EXCEL, _SHAPEFILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\0\0\x27\x0a"
_LAYERED = {b"SQLite format 3": ".gpkg", b"fgb\x03": ".fgb"}
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")
_LISTS = (".kml", ".gpx", ".geojson", ".json", ".csv", ".gpkg", ".xlsx", ".shp")
_KINDS = (
    "A list of POIs is CSV, Excel, GeoJSON, GPX, KML, KMZ, a GeoPackage, a shapefile, "
    "Google's saved places or an answer of Overpass."
)

_Members = Mapping[str, Callable[[], bytes]]
"""The files of an archive by name, each with what unpacks it."""


class Reading(NamedTuple):
    """What the user says of a file."""

    encoding: str | None
    named: Named


def read_places(path: Path, how: Reading) -> TypedRows:
    """The rows of a file of any kind, with `lat` and `lon` if the known columns give a place."""
    if path.suffix.lower() in _SHAPEFILE_PARTS[1:] and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    data = read_bytes(path)
    if data.startswith(_SHAPEFILE):
        from stacy_neo.formats.pois.layers import read_shapefile

        return read_shapefile(path.absolute(), str(path), how.encoding)
    if data.startswith(_ZIP):
        return _from_archive(data, str(path), how)
    return _from_bytes(data, str(path), how)


def _from_bytes(data: bytes, name: str, how: Reading) -> TypedRows:
    if data.startswith((_OLD_EXCEL, _ZIP)):
        return read_workbook(data, name, how.named)
    for signature, suffix in _LAYERED.items():
        if data.startswith(signature):
            from stacy_neo.formats.pois.layers import read_layers

            with tempfile.TemporaryDirectory() as scratch:
                (copy := Path(scratch, f"places{suffix}")).write_bytes(data)
                return read_layers(copy, name, None)
    text = decode_text(data, name, how.encoding)
    start = found[0] if (found := re.search(r"\S", text)) else ""
    if start in ("{", "["):
        return read_json(text, name)
    if start == "<":
        if (rows := read_xml(text, name)) is None:
            raise InputError(f"{name} is XML of an unknown kind. {_KINDS}")
        return rows
    try:
        return places_of_csv(open_list(text, name, how.named))
    except NoHeaderError as error:
        raise InputError(f"{error} {NAME_THEM} {_KINDS}" if start else str(error)) from None


def _from_archive(data: bytes, name: str, how: Reading) -> TypedRows:
    """A workbook, a KMZ, or a zip of one list or of shapefiles."""
    with opened_zip(data, name) as archive:
        intake = Intake(name, limits.MAX_FILE_BYTES)
        if not set(archive.namelist()).isdisjoint(_WORKBOOK_PARTS):
            return read_workbook(data, name, how.named)
        parts = _from_members(
            {member: partial(_unzipped, archive, member, intake) for member in archive.namelist()},
            name,
            how,
        )
    return joined(parts, name)


def _lists_among(members: list[str], name: str) -> list[str]:
    lists = [
        member
        for member in members
        if member.lower().endswith(_LISTS) and not PurePosixPath(member).name.startswith(".")
    ]
    # XML beside a list describes it.
    lists = lists or [member for member in members if member.lower().endswith(".xml")]
    if not lists:
        raise InputError(f"{name} is a zip archive with no list in it. {_KINDS}")
    # The files of a KMZ are one map. Other files may be anything.
    if len(lists) > 1 and not all(member.lower().endswith(".kml") for member in lists):
        some = ", ".join(lists[:4]) + ", ..." * (len(lists) > 4)
        raise InputError(f"{name} holds {len(lists)} files: {some}. Unpack it, and give one.")
    return lists


def _unzipped(archive: zipfile.ZipFile, member: str, intake: Intake) -> bytes:
    return intake.read(archive.open(member))


def _from_members(members: _Members, name: str, how: Reading) -> list[tuple[str, TypedRows]]:
    """In a KMZ of several files, one may only link to the others."""
    parts, refusals = [], []
    for member in _lists_among(list(members), name):
        try:
            parts.append((member, _from_member(members, member, name, how)))
        except NoPlacesError as error:
            refusals.append(error.with_traceback(None))
    if not parts:
        raise refusals[0]
    return parts


def _from_member(members: _Members, member: str, name: str, how: Reading) -> TypedRows:
    name = f"{name}, {member}"
    if not member.lower().endswith(".shp"):
        return _from_bytes(members[member](), name, how)
    from stacy_neo.formats.pois.layers import read_shapefile

    with tempfile.TemporaryDirectory() as scratch:
        for part, read in members.items():
            if part[:-4] == member[:-4] and (suffix := part[-4:].lower()) in _SHAPEFILE_PARTS:
                Path(scratch, f"places{suffix}").write_bytes(read())
        return read_shapefile(Path(scratch, "places.shp"), name, how.encoding)
