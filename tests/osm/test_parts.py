"""What an import makes of islands, scraps, and the streets behind private roads."""

import pandas as pd
import pytest

from stacy_neo import InputError
from stacy_neo.formats.tables.read_folder import read_folder
from stacy_neo.roads.snapping import snap_pois
from tests.support.osm_maps import DrawnMap, links

CAFE, PRIVATE, ONE_WAY = {"amenity": "cafe"}, {"access": "private"}, {"oneway": "yes"}
GATE = {"barrier": "gate", **PRIVATE}
MALL = {"highway": "pedestrian", "motorcar": "private"}
STRAIT = """
a---------b---------c
    w           x
    z           y
          P
       e--f--g
"""
WATERS = [
    {"wxyzw": {"natural": "water"}},
    {"wx": {"natural": "coastline"}, "yz": {"natural": "coastline"}},
    {"wx": {"waterway": "river"}},
]


def marked(tables, flag):
    return {"".join(sorted(pair)) for pair in links(tables, tables.roads[flag].isin([True]))}


def strait(tmp_path, ways, nodes=None, relations=()):
    """The short street is 112 m from the long one."""
    drawn = DrawnMap(STRAIT, {"ab": {}, "bc": {}, **ways}, nodes or {"P": CAFE}, relations, 28)
    for letters in ways.keys() - {"ef", "fg", "bf"}:
        del drawn.ways[letters]["highway"]
    return drawn, drawn.read(tmp_path)


def junction(tables):
    return chr(tables.pois["junction"].item())


@pytest.mark.parametrize("link", [{}, {"bf": ONE_WAY}, {"bf": {"oneway": "-1"}}], ids=str)
def test_a_scrap_stays_but_captures_no_poi(tmp_path, link):
    drawn, tables = strait(tmp_path, {"ef": {}, "fg": {}, **link})
    assert marked(tables, "scrap") == {"ef", "fg", *link}
    assert junction(tables) == "b"
    lat, lon = drawn.points["f"]
    own = pd.DataFrame([{"id": "mine", "category": "cafe", "lat": lat, "lon": lon}])
    assert set(snap_pois(tables, own).pois["junction"]) == {ord("b")}


@pytest.mark.parametrize("water", WATERS, ids=str)
def test_an_island_keeps_its_pois_however_narrow_the_water(tmp_path, water):
    _, tables = strait(tmp_path, {"ef": {}, "fg": {}, **water})
    assert (marked(tables, "scrap"), junction(tables)) == (set(), "f")


def test_the_water_may_be_a_multipolygon(tmp_path):
    lake = [(["wxy", "yzw"], {"type": "multipolygon", "natural": "water"})]
    _, tables = strait(tmp_path, {"ef": {}, "fg": {}, "wxy": {}, "yzw": {}}, relations=lake)
    assert junction(tables) == "f"


@pytest.mark.parametrize("water", WATERS[:2], ids=str)
def test_a_poi_on_an_island_with_no_road_is_left_out(tmp_path, water):
    _, tables = strait(tmp_path, water)
    assert tables.pois.empty
    assert "POIs across the water from any road: 1" in tables.notes[0]


ISLET = """
a---------b---------c
    w           x
       e     f
          P
       h     g
    z           y
"""
SHORE = {"wx": {"natural": "coastline"}}
ISLETS = {
    "coast": (SHORE | {"ehg": {"natural": "coastline"}, "gfe": {"natural": "coastline"}}, []),
    "place": (SHORE | {"efghe": {"place": "islet"}}, []),
    "hole": ({"wxyzw": {}, "efghe": {}}, [(["wxyzw", "efghe"], {"type": "multipolygon"})]),
}


def islet(kind, cell_m=30):
    water, relations = ISLETS[kind]
    relations = [(ways, tags | {"natural": "water"}) for ways, tags in relations]
    drawn = DrawnMap(ISLET, {"ab": {}, "bc": {}, **water}, relations=relations, cell_m=cell_m)
    for letters in water:
        del drawn.ways[letters]["highway"]
    places = [{"id": name, "category": "bar"} for name in "Pw"]
    own = pd.DataFrame(places).assign(
        lat=[drawn.points[name][0] for name in "Pw"], lon=[drawn.points[name][1] for name in "Pw"]
    )
    return drawn, own


@pytest.mark.parametrize("kind", ISLETS)
@pytest.mark.parametrize(("cell_m", "placed"), [(30, {"w"}), (10, {"P", "w"})])
def test_your_own_poi_is_not_attached_across_wide_water(tmp_path, kind, cell_m, placed):
    drawn, own = islet(kind, cell_m)
    for snap in ("road", "junction"):
        assert set(snap_pois(drawn.read(tmp_path), own, snap).pois["id"]) == placed


def test_a_stored_network_and_its_export_know_their_islets(store, tmp_path):
    drawn, own = islet("coast")
    city = store(drawn.write(tmp_path))
    city.import_pois(own)
    city.export(tmp_path / "backup")
    for each in (city, store(tmp_path / "backup")):
        with pytest.raises(InputError, match="across water"):
            each.import_pois(own[:1])
        assert each.to_frames()[2]["id"].tolist() == ["w"]


@pytest.mark.parametrize(("cell_m", "expected"), [(55, "b"), (70, "h")])
@pytest.mark.parametrize("way", [{"gh": {}}, {"bh": MALL}], ids=str)
def test_a_poi_within_a_walk_of_a_street_is_reached_from_it(tmp_path, way, cell_m, expected):
    ways = {"ab": {}, "bc": {}} | way
    picture = "a------b------c\n         g\n\n\n       h"
    assert junction(DrawnMap(picture, ways, {"h": CAFE}, cell_m=cell_m).read(tmp_path)) == expected


def test_a_poi_on_a_boat_is_reached_from_the_quay(tmp_path):
    assert junction(strait(tmp_path, {"wxgew": {"natural": "water"}})[1]) == "b"


def test_a_poi_may_lie_on_both_a_road_and_a_shore(tmp_path):
    assert junction(strait(tmp_path, {"wbxw": {"natural": "water"}}, {"b": CAFE})[1]) == "b"


def test_a_poi_takes_the_road_on_its_own_shore_though_another_is_nearer(tmp_path):
    picture = "a---b---c\n w     x\n z     y\n    P\n\n\n\n\n e--f--g"
    ways = {"ab": {}, "bc": {}, "ef": {}, "fg": {}, "wxyzw": {"natural": "water"}}
    drawn = DrawnMap(picture, ways, {"P": CAFE}, cell_m=20)
    del drawn.ways["wxyzw"]["highway"]
    assert junction(drawn.read(tmp_path)) == "f"


ESTATE = """
a----b----c
     g
     h

  i  j  k
"""


@pytest.mark.parametrize(
    ("entry", "nodes", "private"),
    [({}, {"g": GATE}, {"gh", "hj", "ij", "jk"}), (PRIVATE, {}, {"bh", "hj", "ij", "jk"})],
    ids=["gate", "road"],
)
def test_what_lies_behind_a_private_entry_is_private(tmp_path, entry, nodes, private):
    ways = {"abc": {"highway": "tertiary"}, "bgh": entry, "hj": {}, "ijk": {}}
    tables = DrawnMap(ESTATE, ways, nodes).read(tmp_path)
    assert marked(tables, "private") == private
    assert marked(tables, "scrap") == set()


@pytest.mark.parametrize("highway", ["service", "unclassified"])
def test_a_shop_is_not_reached_by_the_private_lane_beside_it(tmp_path, highway):
    ways = {"ab": {}, "bc": {}, "bgh": {"highway": highway, **PRIVATE}}
    assert junction(DrawnMap(ESTATE, ways, {"h": CAFE}, cell_m=35).read(tmp_path)) == "b"


def test_a_long_private_drive_stays_though_another_street_runs_beside_it(tmp_path):
    picture = "a--b-c\n     |\n     |\n   h |\n     d"
    ways = {"abc": {}, "cd": {}, "bh": {"highway": "service", "service": "driveway", **PRIVATE}}
    assert marked(DrawnMap(picture, ways, cell_m=35).read(tmp_path), "private") == {"bh"}


def test_a_street_keeps_its_public_way_in_though_a_private_one_is_shorter(tmp_path):
    picture = "a--b------c\n   e-f----d"
    ways = {"abc": {}, "be": PRIVATE, "ef": {}, "cdf": {"highway": "service"}}
    assert marked(DrawnMap(picture, ways, cell_m=20).read(tmp_path), "private") == {"be"}


def test_a_street_keeps_its_way_back_though_a_shorter_one_leads_into_a_trap(tmp_path):
    picture = "a--b------c\n   e-f----d\n     g-h"
    ways = {"abc": {}, "be": ONE_WAY, "ef": {}, "fg": ONE_WAY, "gh": {}}
    tables = DrawnMap(picture, ways | {"cdf": {"highway": "service"}}, cell_m=20).read(tmp_path)
    assert "fc" in links(tables)
    assert marked(tables, "scrap") == {"fg", "gh"}


def test_a_table_may_mark_its_roads_with_yes(tmp_path):
    files = {
        "junctions": "id,lat,lon\n1,50,6\n2,50,6.01\n3,50.0003,6\n4,50.0003,6.01",
        "roads": "source,target,length_m,cost_0000,private\n1,2,700,70,\n3,4,700,70,yes",
        "pois": "id,category,lat,lon\na,atm,50.0003,6",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    tables = read_folder(tmp_path)
    assert tables.roads["private"].isin([True]).tolist() == [False, True]
    assert tables.pois["junction"].tolist() == [1]
