"""OpenStreetMap files as people have them."""

import bz2
import gzip
import re

import osmium
import pytest
from pandas.testing import assert_frame_equal

from stacy_neo.errors import InputError
from stacy_neo.osm.read import read_osm
from tests.support.osm_maps import DrawnMap, links

TOWN = DrawnMap(
    "A-----B--C\n   1  |\n      D",
    {"ABC": {"name": "Große Straße"}, "BD": {}},
    {"1": {"amenity": "cafe", "name": "Café"}},
)
XML = TOWN.xml().encode()


def read_bytes(folder, name, content):
    (folder / name).write_bytes(content)
    return read_osm(folder / name)


def pbf(folder):
    with osmium.SimpleWriter(str(folder / "made.osm.pbf")) as writer:
        osmium.apply(str(TOWN.write(folder)), writer)
    return (folder / "made.osm.pbf").read_bytes()


SAVED = {
    "town.osm.pbf": pbf,
    "TOWN.OSM.GZ": lambda _: gzip.compress(XML),
    "town.osm.bz2": lambda _: bz2.compress(XML),
    "unpacked.osm.gz": lambda _: XML,
    "map": lambda _: b"\xef\xbb\xbf" + XML,
    "utf16.xml": lambda _: TOWN.xml().replace("UTF-8", "UTF-16").encode("utf-16"),
    "ways-first.osm": lambda _: TOWN.xml(ways_first=True).encode(),
    "joined.osm": lambda _: re.sub(rb"(<way.*</way>\n)", rb"\1\1", XML),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_gives_the_same_tables(tmp_path, name):
    found, clean = read_bytes(tmp_path, name, SAVED[name](tmp_path)), TOWN.read(tmp_path)
    for table in ("junctions", "roads", "pois"):
        assert_frame_equal(getattr(found, table), getattr(clean, table))


def test_an_editors_file_has_negative_ids_and_deleted_objects(tmp_path):
    text = re.sub(r'(id|ref)="', r'\1="-', TOWN.xml()).replace("<osm", '<osm generator="JOSM"')
    for gone in ('<way id="-1002"', f'<node id="-{ord("1")}"'):
        text = text.replace(gone, gone + ' action="delete"')
    tables = read_bytes(tmp_path, "draft.osm", text.encode())
    assert links(tables) == {"AC", "CA"}
    assert tables.pois.empty


BAD = {
    "empty.osm.pbf": (lambda _: b"", "is empty"),
    "page.osm": (lambda _: b"<html>Not found</html>", "not an OpenStreetMap extract"),
    "changes.osm": (lambda _: b"<osmChange/>", "not an OpenStreetMap extract"),
    "cut.osm": (lambda _: XML[:-40], "truncated"),
    "cut.osm.gz": (lambda _: gzip.compress(XML)[:-20], "truncated"),
    "cut.osm.bz2": (lambda _: bz2.compress(XML)[:-20], "truncated"),
    "cut.osm.pbf": (lambda folder: pbf(folder)[:-20], "truncated"),
    "latitude.osm": (lambda _: XML.replace(b'lat="60.0"', b'lat="north"'), "damaged"),
    "paths.osm": (lambda _: XML.replace(b"residential", b"path"), "no road that a car may use"),
    "no-nodes.osm": (lambda _: re.sub(rb"<node.*\n", b"", XML), "lacks the nodes"),
    "ramps.osm": (lambda _: XML.replace(b"residential", b"motorway"), "somewhere and back"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_named_with_the_cause(tmp_path, name):
    content, cause = BAD[name]
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read_bytes(tmp_path, name, content(tmp_path))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*absent\.osm"):
        read_osm(tmp_path / "absent.osm")
