"""Several extracts make the network that the whole map does."""

import random
import re
from itertools import permutations

import pytest

from stacy_neo.osm.read import read_osm
from tests.support.extracts import assert_same_map, cut_out, part_of, write_elements
from tests.support.osm_maps import DrawnMap, junction_point, links, road

TOWN = DrawnMap(
    """
A--a--B--b--C--c--D
|  1  |  pq | 2   |
|     |  sr |     |
E--e--F--f--G--g--H
""",
    {
        "AaBbCcD": {"name": "High Street, =@% é", "highway": "primary"},
        "HgGfFeE": {"name": "Low Street"},
        **{street: {} for street in ("AE", "BF", "CG", "DH")},
        "pqrsp": {"building": "yes"},
    },
    {
        "1": {"amenity": "cafe", "name": "West"},
        "2": {"amenity": "cafe", "addr:street": "High Street", "addr:housenumber": "2"},
    },
    relations=[(["pqrsp"], {"type": "multipolygon", "shop": "bakery"})],
    signs=[
        ("BF", "B", "AaBbCcD", {"restriction": "no_u_turn"}),
        ("AE", "AaBbCcD", "DH", {"restriction": "no_u_turn"}),
        ("DH", "H", "HgGfFeE", {"restriction": "no_right_turn"}),
    ],
)
FORMATS = ("osm.pbf", "osm", "osm.gz", "osm.bz2", "json")


def lon_of(letter):
    return TOWN.points[letter][1]


def between(west, east):
    return lambda node: lon_of(west) <= node["lon"] <= lon_of(east)


def edited(elements, kind, id_, **changes):
    return [e | changes if (e["type"], e["id"]) == (kind, id_) else e for e in elements]


def versioned(elements):
    return [each | {"version": 3} for each in elements]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    tables = TOWN.read(tmp_path_factory.mktemp("whole"))
    assert sorted(tables.pois["category"]) == ["bakery", "cafe", "cafe"]
    assert (tables.turns["cost_s"] == float("inf")).any()
    return tables


@pytest.mark.parametrize("with_versions", [False, True])
@pytest.mark.parametrize(
    ("edge", "strips"),
    [
        ("whole ways", ("Ab", "qD")),
        ("loose ends", ("Ab", "qD")),
        ("loose ends", ("Aa", "Bb", "qD")),
        ("whole ways", ("AC", "BD")),
        ("cut ways", ("AC", "BD")),
        ("cut ways", ("AB", "BC", "CD")),
    ],
)
def test_strips_make_the_whole_map_in_any_order_and_format(
    tmp_path, whole, edge, strips, with_versions
):
    elements = versioned(TOWN.elements()) if with_versions else TOWN.elements()
    chance = random.Random(f"{edge}{strips}{with_versions}")
    files = [
        write_elements(
            part_of(elements, between(*strip), edge), tmp_path / f"{n}.{chance.choice(FORMATS)}"
        )
        for n, strip in enumerate(strips)
    ]
    chance.shuffle(files)
    for order in (files, files[::-1]):
        assert_same_map(read_osm(order), whole)


def test_the_same_file_twice_or_a_part_beside_the_whole_adds_nothing(tmp_path, whole):
    file = TOWN.write(tmp_path)
    unsorted = write_elements(TOWN.elements()[::-1], tmp_path / "unsorted.osm")
    part = write_elements(
        part_of(TOWN.elements(), between("B", "C"), "cut ways"), tmp_path / "p.pbf"
    )
    for files in ([file, file], [unsorted, file], [part, file]):
        assert_same_map(read_osm(files), whole)


@pytest.mark.parametrize("with_versions", [False, True])
def test_a_way_that_neither_extract_follows_over_the_edge_keeps_both_its_ends(
    tmp_path, with_versions
):
    rings = DrawnMap(
        "A--B--C--D\n|  |  |  |\nE--F--G--H", {"ABCD": {}, "AEFB": {}, "CGHD": {}, "FG": {}}
    )
    elements = versioned(rings.elements()) if with_versions else rings.elements()
    halves = [
        part_of(elements, lambda node, names=names: chr(node["id"]) in names, "cut ways")
        for names in ("ABEFG", "CDFGH")
    ]
    found = links(
        read_osm([write_elements(e, tmp_path / f"{n}.pbf") for n, e in enumerate(halves)])
    )
    assert {"AB", "CD"} <= found
    assert "BC" not in found


def test_the_newest_version_of_each_object_holds_whichever_file_has_it(tmp_path):
    old = versioned(TOWN.elements())
    one_way = {"version": 4, "tags": {"highway": "residential", "oneway": "yes"}}
    moved = {"version": 4, "lat": TOWN.points["H"][0] - 0.0005}
    files = [
        write_elements(edited(old, "way", TOWN.way_ids["BF"], **one_way), tmp_path / "a.osm"),
        write_elements(edited(old, "node", ord("H"), **moved), tmp_path / "b.pbf", "2020-01-01"),
        write_elements(edited(old, "node", ord("1"), version=4, tags={}), tmp_path / "c.json"),
    ]
    for order in list(permutations(files))[::2]:
        tables = read_osm(order)
        assert links(tables) & {"BF", "FB"} == {"BF"}
        assert junction_point(tables, ord("H"))[0] == pytest.approx(moved["lat"])
        assert "West" not in set(tables.pois["name"])


def test_without_versions_the_newer_file_holds(tmp_path):
    tags = {"highway": "service", "name": "New"}
    newer = edited(TOWN.elements(), "way", TOWN.way_ids["HgGfFeE"], tags=tags)
    files = [
        write_elements(TOWN.elements(), tmp_path / "old.pbf", "2024-05-01"),
        write_elements(newer, tmp_path / "new.pbf", "2026-01-01"),
    ]
    assert [road(read_osm(order), "EF")["name"] for order in permutations(files)] == ["New"] * 2


def test_a_newer_answer_of_overpass_holds_but_its_bare_nodes_lose_no_tags(tmp_path):
    bare = [each | {"tags": {}} if each["type"] == "node" else each for each in TOWN.elements()]
    tags = {"highway": "residential", "name": "New"}
    patch = edited(bare, "way", TOWN.way_ids["HgGfFeE"], tags=tags)
    files = [
        write_elements(versioned(TOWN.elements()), tmp_path / "old.pbf", "2024-05-01"),
        write_elements(patch, tmp_path / "new.json", "2026-01-01"),
    ]
    for tables in map(read_osm, permutations(files)):
        assert road(tables, "EF")["name"] == "New"
        assert "West" in set(tables.pois["name"])


def test_two_editors_files_do_not_mean_the_same_by_a_negative_id(tmp_path):
    files = [TOWN.write(tmp_path)]
    for start, north in (("A", 0.002), ("D", 0.003)):
        lat, lon = TOWN.points[start]
        tags = {"highway": "residential", "name": f"From {start}"}
        drafts = [
            {"type": "node", "id": -1, "lat": lat + north, "lon": lon},
            {"type": "way", "id": -1, "nodes": [ord(start), -1], "tags": tags},
        ]
        files.append(write_elements(drafts, tmp_path / f"{start}.osm"))
    lengths_m = read_osm(files).roads.groupby("name")["length_m"].max()
    assert lengths_m[["From A", "From D"]].tolist() == pytest.approx([222.4, 333.6], abs=0.5)


def test_what_an_editor_has_deleted_stays_deleted(tmp_path):
    way = f'<way id="{TOWN.way_ids["CG"]}"'
    (tmp_path / "edit.osm").write_text(TOWN.xml().replace(way, way + ' action="delete"'), "utf-8")
    for order in permutations([TOWN.write(tmp_path), tmp_path / "edit.osm"]):
        assert links(read_osm(order)) & {"BF", "CG"} == {"BF"}


def test_what_an_editor_has_changed_holds_over_the_same_version(tmp_path):
    old, id_ = versioned(TOWN.elements()), TOWN.way_ids["HgGfFeE"]
    extract = write_elements(old, tmp_path / "city.pbf", "2026-01-01")
    edit = write_elements(edited(old, "way", id_, tags={"highway": "primary"}), tmp_path / "e.osm")
    way = f'<way id="{id_}"'
    edit.write_text(edit.read_text("utf-8").replace(way, way + ' action="modify"'), "utf-8")
    for order in permutations([extract, edit]):
        assert road(read_osm(order), "EF")["highway"] == "primary"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cut.osm", TOWN.xml()[:900], "truncated or damaged"),
        ("empty.osm.pbf", "", "is empty"),
        ("city.graphml", "<graphml/>", "Only OSM files can be joined"),
        ("absent.osm", None, "no file or folder"),
    ],
)
def test_the_file_at_fault_is_named(stacy, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_text(content, "utf-8")
    status, _, errors = stacy("import", TOWN.write(tmp_path), tmp_path / name, "--network", "none")
    assert status == 2
    assert re.search(cause, errors)
    assert name in errors
    assert "drawn.osm" not in errors.splitlines()[-1]


def test_merged_halves_answer_as_the_whole_does(stacy, db, store, new_name, tmp_path):
    halves = [
        write_elements(part_of(TOWN.elements(), between(*strip), "loose ends"), tmp_path / name)
        for strip, name in (("qD", "east.osm.pbf"), ("Ab", "west.osm.gz"))
    ]
    assert stacy("import", *halves, "--network", name := new_name())[0] == 0

    def answers(city):
        for start, end in ("AH", "HA", "DE"):
            path = city.fastest_path(ord(start), ord(end), depart="2026-03-03T08:00")
            for route in city.skyline(path, "cafe", depart="2026-03-03T08:00"):
                yield route.junctions, route.travel_s, route.detour_s

    assert list(answers(db.network(name))) == list(answers(store(TOWN.write(tmp_path)))) != []


@pytest.mark.extended
def test_halves_of_a_real_map_make_the_whole(data_dir, tmp_path):
    source = data_dir / "andorra.osm.pbf"
    west, east = (1.50, 42.49, 1.53, 42.52), (1.53, 42.49, 1.56, 42.52)
    files = [
        cut_out(source, box, tmp_path / name)
        for box, name in ((east, "e.osm"), (west, "w.pbf"), (west[:2] + east[2:], "whole.pbf"))
    ]
    assert_same_map(read_osm(files[:2]), read_osm(files[2]))
