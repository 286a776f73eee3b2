"""Who may drive where, and which places are offered."""

import pytest

from stacy_neo.osm.access import Passage, node_passage, passage
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap

NIGHT, MORNING = "2026-03-03T03:00", "2026-03-03T08:00"
RUSH = "Mo-Fr 07:00-09:00"
OPEN, LOCAL, SHUT = Passage(), Passage(local=True), None


def length_m(path):
    return sum(leg.length_m for leg in path.legs)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"motor_vehicle": "destination"}, LOCAL),
        ({"access": "customers"}, LOCAL),
        ({"access": "delivery"}, SHUT),
        ({"highway": "service", "service": "driveway"}, LOCAL),
        ({"highway": "service", "service": "parking_aisle", "access": "yes"}, LOCAL),
        ({"highway": "service", "service": "emergency_access"}, SHUT),
        ({"highway": "pedestrian"}, SHUT),
        ({"highway": "pedestrian", "motor_vehicle": "destination"}, LOCAL),
        ({"highway": "construction", "construction": "primary"}, SHUT),
        ({"construction": "yes"}, SHUT),
        ({"construction": "minor"}, OPEN),
        ({"maxheight": "1.8"}, SHUT),
        ({"maxheight": "7'6\""}, OPEN),
        ({"maxheight": "default"}, OPEN),
        ({"maxwidth": "150 cm"}, SHUT),
        ({"maxweight": "1.5"}, SHUT),
        ({"smoothness": "impassable"}, SHUT),
        ({"hov": "designated"}, SHUT),
        ({"hov:lanes": "designated|yes"}, OPEN),
        ({"hov:lanes": "designated|designated"}, SHUT),
        ({"access:conditional": f"no @ ({RUSH})"}, Passage(closed_when=RUSH)),
        ({"motor_vehicle:conditional": f"destination @ {RUSH}"}, Passage(local_when=RUSH)),
        ({"oneway:conditional": f"-1 @ ({RUSH})"}, Passage(closed_when=RUSH)),
        ({"oneway:conditional": f"yes @ ({RUSH})"}, OPEN),
        ({"access:conditional": "no @ (weight>7.5)"}, OPEN),
        ({"access:conditional": "no @ snow"}, OPEN),
    ],
)
def test_the_terms_of_a_way(tags, expected):
    assert passage({"highway": "residential"} | tags, "forward") == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"barrier": "toll_booth"}, OPEN),
        ({"barrier": "jersey_barrier"}, SHUT),
        ({"barrier": "kerb"}, SHUT),
        ({"barrier": "kerb", "kerb": "lowered"}, OPEN),
        ({"barrier": "lift_gate", "access": "customers"}, LOCAL),
        ({"barrier": "height_restrictor", "maxheight": "1.9"}, SHUT),
        ({"barrier": "gate", "access": "private", "locked": "yes"}, Passage(private=True)),
        ({"barrier": "block", "access": "private"}, SHUT),
        (
            {"barrier": "gate", "locked": "yes", "opening_hours": RUSH},
            Passage(closed_when=f"not {RUSH}"),
        ),
        ({"motor_vehicle": "no"}, SHUT),
        ({"highway": "crossing", "access": "no"}, OPEN),
    ],
)
def test_the_terms_of_a_node(tags, expected):
    assert node_passage(tags) == expected


def with_a_lane(store, tmp_path, tags):
    """From s to t it is 1,000 m by the lane, on which a cafe lies, and 1,800 m round it."""
    picture = """
      c-----d
      |     |
      |     |
      |     |
    s-a--p--b-t
    """
    ways = {"sa": {}, "bt": {}, "acdb": {}, "apb": tags}
    return store(DrawnMap(picture, ways, {"p": {"amenity": "cafe"}}).write(tmp_path))


@pytest.mark.parametrize(
    "tags", [{"access": "destination"}, {"highway": "service", "service": "drive-through"}]
)
def test_a_local_road_serves_a_stop_or_an_end_but_is_no_way_through(store, tmp_path, tags):
    city = with_a_lane(store, tmp_path, tags)
    path = city.fastest_path(*ids("st"), depart=NIGHT)
    assert length_m(path) == pytest.approx(1800, rel=0.01)
    assert city.fastest_path(*ids("sp"), depart=NIGHT).junctions == ids("sap")
    assert ids("sapbt") in [route.junctions for route in city.skyline(path, "cafe", depart=NIGHT)]


@pytest.mark.parametrize(
    ("tags", "by_night_m", "in_the_rush_m"),
    [
        ({"motor_vehicle:conditional": f"no @ ({RUSH})"}, 1000, 1800),
        ({"access:conditional": f"destination @ ({RUSH})"}, 1000, 1800),
        ({"oneway:conditional": f"-1 @ ({RUSH})"}, 1000, 1800),
        ({"access": "no", "access:conditional": f"yes @ ({RUSH})"}, 1800, 1000),
    ],
)
def test_a_road_that_is_open_at_some_times(store, tmp_path, tags, by_night_m, in_the_rush_m):
    city = with_a_lane(store, tmp_path, tags)
    # At 08:50 the window outlasts the rule: a ban still holds, and a permission does not.
    times = (NIGHT, MORNING, "2026-03-03T08:50")
    lengths_m = [length_m(city.fastest_path(*ids("st"), depart=depart)) for depart in times]
    assert lengths_m == pytest.approx([by_night_m, in_the_rush_m, 1800], rel=0.01)


def test_fuel_on_a_motorway_is_reached_by_the_lane_of_its_service_area(store, tmp_path):
    picture = """
    a-s--b-------c--t-d
    |     p--F--q     |
    e-----------------f
    """
    lane = {"highway": "service", "access": "customers", "oneway": "yes"}
    ways = {"asbctd": {"highway": "motorway"}, "bpFqc": lane, "dfea": {}}
    city = store(DrawnMap(picture, ways, {"F": {"amenity": "fuel"}}).write(tmp_path))
    (route,) = city.skyline(ids("abcd"), "fuel", depart=NIGHT)
    assert route.junctions == ids("abFcd")


def test_a_shop_is_reached_by_its_driveway_and_not_from_the_street_behind(store, tmp_path):
    picture = """
    a-----------------b
    |    1-------2    |
    |    |       |    |
    |    3---E---4    |
    |        x        |
    |        |        |
    |        |        |
    |        |        |
    c--------y--------d
    """
    driveway = {"highway": "service", "service": "driveway"}
    ways = {"ab": {}, "acy": {}, "ydb": {}, "yx": driveway, "124E31": {"shop": "supermarket"}}
    drawn = DrawnMap(picture, ways, {"E": {"entrance": "main"}}, cell_m=10)
    routes = store(drawn.write(tmp_path)).skyline(ids("ab"), "supermarket", depart=NIGHT)
    assert {route.stops[0].junction for route in routes} == {ord("x")}


@pytest.mark.parametrize(
    ("tags", "offered"),
    [
        ({"amenity": "parking"}, True),
        ({"amenity": "parking", "access": "customers"}, True),
        ({"amenity": "parking", "access": "private"}, False),
        ({"amenity": "parking", "access": "permit"}, False),
        ({"amenity": "parking", "parking": "garage_boxes"}, False),
        ({"amenity": "parking", "hgv": "designated"}, False),
        ({"amenity": "charging_station", "bicycle": "yes"}, False),
        ({"amenity": "charging_station", "bicycle": "yes", "socket:type2": "2"}, True),
        ({"amenity": "fuel", "waterway": "fuel"}, False),
        ({"amenity": "cafe", "access": "private"}, False),
        ({"amenity": "cafe", "motorcar": "no"}, True),
    ],
)
def test_only_what_the_public_can_use_by_car_is_offered(tmp_path, tags, offered):
    drawn = DrawnMap("a-p-b", {"apb": {}}, {"p": tags})
    assert len(drawn.read(tmp_path).pois) == offered
    assert len(drawn.read(tmp_path, poi_tags=["access=private"]).pois) == 1
