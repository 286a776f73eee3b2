"""Which roads a drawn map gives, in which direction and at what speed."""

import pytest

from tests.support.osm_maps import DrawnMap, links, road

BLOCK = """
A-x-B
|   |
C---D
"""
BOTH, FORWARD, BACKWARD, CLOSED = {"AB", "BA"}, {"AB"}, {"BA"}, set()


def block(tags, nodes=None):
    return DrawnMap(BLOCK, {"AxB": tags, "AC": {}, "CD": {}, "DB": {}}, nodes)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, BOTH),
        ({"oneway": "yes"}, FORWARD),
        ({"oneway": "-1"}, BACKWARD),
        ({"oneway": "reversible"}, CLOSED),
        ({"oneway": "alternating"}, BOTH),
        ({"oneway": "no", "oneway:motor_vehicle": "yes"}, FORWARD),
        ({"highway": "motorway"}, FORWARD),
        ({"highway": "motorway", "oneway": "no"}, BOTH),
        ({"junction": "roundabout"}, FORWARD),
        ({"junction": "circular"}, FORWARD),
        ({"motor_vehicle:forward": "no"}, BACKWARD),
        ({"highway": "footway"}, CLOSED),
        ({"highway": "construction"}, CLOSED),
        ({"area": "yes"}, CLOSED),
        ({"access": "private"}, BOTH),
        ({"access": "customers"}, BOTH),
        ({"access": "destination"}, BOTH),
        ({"access": "no", "motorcar": "yes"}, BOTH),
        ({"access": "yes", "vehicle": "no"}, CLOSED),
        ({"vehicle": "no", "motor_vehicle": "yes"}, BOTH),
        ({"motor_vehicle": "yes", "motorcar": "no"}, CLOSED),
        ({"motor_vehicle": "agricultural;forestry"}, CLOSED),
        ({"access": "no", "motorcar": "unknown"}, CLOSED),
    ],
)
def test_direction_and_access(tmp_path, tags, expected):
    assert links(block(tags).read(tmp_path)) & BOTH == expected


@pytest.mark.parametrize(
    ("tags", "passable"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "bollard", "motorcar": "yes"}, True),
        ({"barrier": "gate"}, True),
        ({"barrier": "gate", "locked": "yes"}, False),
        ({"barrier": "lift_gate", "access": "no"}, False),
        ({"barrier": "toll_booth"}, True),
    ],
    ids=str,
)
def test_a_barrier_leaves_two_dead_ends(tmp_path, tags, passable):
    found = links(block({}, {"x": tags}).read(tmp_path)) - {"AC", "CA", "CD", "DC", "DB", "BD"}
    assert found in ([BOTH] if passable else [{"Ax", "xA", "B*", "*B"}, {"A*", "*A", "Bx", "xB"}])


@pytest.mark.parametrize(
    ("maxspeed", "kph"),
    [
        ("70", 70),
        ("70 km/h", 70),
        ("7,5", 7.5),
        ("30 mph", 48.28),
        ("10 knots", 18.52),
        ("walk", 7),
        ("none", 130),
        ("signals", 60),
        ("0", 60),
        ("-20", 60),
        ("5000", 60),
        ("70;50", 50),
        ("70,50", 50),
        ("signals|80", 80),
        ("DE:rural", 100),
        ("FR:rural", 80),
        ("IT:urban", 50),
        ("DE:zone30", 30),
        ("DE:zone:20", 20),
        ("GB:nsl_single", 96.56),
    ],
)
def test_speed_limits_on_a_road_whose_default_is_60(tmp_path, maxspeed, kph):
    found = road(block({"highway": "primary", "maxspeed": maxspeed}).read(tmp_path), "AB")
    assert found["speed_kph"] == pytest.approx(kph, abs=0.01)
    assert found["cost_0000"] == pytest.approx(400 / (kph / 3.6), rel=1e-3)


def test_each_direction_has_its_own_limit(tmp_path):
    tables = block({"maxspeed": "50", "maxspeed:backward": "20"}).read(tmp_path)
    assert [road(tables, way)["speed_kph"] for way in ("AB", "BA")] == [50, 20]


def test_a_road_keeps_its_shape_nodes_and_name(tmp_path):
    name = 'Rue "20%20%" = a,b <é> 路 🚗'
    drawn = DrawnMap("A-x\n  y-B-C", {"AxyB": {"name": name}, "BC": {"ref": "N 7"}})
    tables = drawn.read(tmp_path)
    back = road(tables, "BA")
    assert links(tables) == {"AB", "BA", "BC", "CB"}
    assert back["shape"] == [*drawn.points["y"], *drawn.points["x"]]
    assert back["osm_nodes"] == list(b"ByxA")
    assert back["length_m"] == pytest.approx(500, abs=0.1)
    assert (back["name"], back["osm_way_id"]) == (name, drawn.way_ids["AxyB"])
    assert road(tables, "BC")["ref"] == "N 7"
    assert road(tables, "BC").isna()["name"]


def test_ways_meet_only_at_a_shared_node(tmp_path):
    drawing = """
      C F
    A-x-+-B
      D-E
    """
    tables = DrawnMap(drawing, {"AxB": {}, "CxDEF": {}}).read(tmp_path)
    assert links(tables) == {"Ax", "xA", "xB", "Bx", "Cx", "xC", "xF", "Fx"}


def test_a_ring_gets_a_second_junction(tmp_path):
    tables = DrawnMap("A-B-x\n  z-y", {"AB": {}, "BxyzB": {"oneway": "yes"}}).read(tmp_path)
    assert links(tables) == {"AB", "BA", "By", "yB"}


def test_nodes_in_one_place_still_cost_time(tmp_path):
    drawn = DrawnMap("A-BC", {"AB": {}, "BBC": {}})
    drawn.points["C"] = drawn.points["B"]
    assert 0 < road(drawn.read(tmp_path), "BC")["cost_0000"] < 0.01


def test_one_summary_counts_what_was_skipped(tmp_path):
    drawn = DrawnMap(
        "A--B--C-D   E-F",
        {"AB": {}, "BCZ": {}, "CD": {"oneway": "yes"}, "EF": {}, "DE": {"highway": "path"}},
        relations=[(["AB", "BCZ"], {"type": "restriction", "restriction": "no_u_turn"})],
    )
    tables = drawn.read(tmp_path)
    assert links(tables) == {"AB", "BA", "BC", "CB", "EF", "FE"}
    (note,) = tables.notes
    assert "ways with no way in or out: 1" in note
    assert "cut short by the edge of the extract: 1" in note
    assert "not for cars or not public: 1" in note
    assert "broken turn restrictions: 1" in note


def test_no_road_bridges_a_missing_node(tmp_path):
    tables = DrawnMap("A-B---C-D", {"ABZCD": {}, "DA": {}}).read(tmp_path)
    assert links(tables) == {"AB", "BA", "CD", "DC", "AD", "DA"}


YARDS = """
A---B---C---D
    |   |
    E   F
    1
"""


def test_a_service_road_is_kept_only_for_a_poi(tmp_path):
    service = {"highway": "service"}
    ways = {"ABCD": {}, "BE": service, "CF": service}
    drawn = DrawnMap(YARDS, ways, {"1": {"amenity": "fuel"}}, cell_m=20)
    tables = drawn.read(tmp_path)
    assert links(tables) == {"AB", "BA", "BD", "DB", "BE", "EB"}
    assert tables.pois["junction"].tolist() == [ord("E")]


@pytest.mark.parametrize(
    "tags",
    [{"service": "parking_aisle"}, {"service": "driveway"}, {"access": "customers"}],
    ids=str,
)
def test_a_poi_opens_no_private_short_cut(tmp_path, tags):
    ways = {"ABCD": {}, "BEFC": {"highway": "service"} | tags}
    drawn = DrawnMap(YARDS, ways, {"E": {"amenity": "fuel"}})
    tables = drawn.read(tmp_path)
    assert links(tables, tables.roads["local"]) == {"BE", "EB", "EC", "CE"}
    assert tables.pois["junction"].tolist() == [ord("E")]
