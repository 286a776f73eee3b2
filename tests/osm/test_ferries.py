"""Ferries and car trains."""

from functools import partial

import osmnx
import pytest

from stacy_neo.formats.osmnx.graph import read_graph
from stacy_neo.osm.ferries import parse_duration_s
from stacy_neo.traffic.paper_setting import paper_factors, paper_traffic
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap, links, road

NIGHT, RUSH = "2026-03-03T03:00", "2026-03-03T08:00"
SOUND = """
s-a----m---------b-t
  |    n         |
  c--------------d
"""
LAND = {"sa": {}, "bt": {}}
FERRY = {"route": "ferry", "motor_vehicle": "yes"}
WAIT_S = 300


def crossing_s(tables):
    """From a to b and back, in free flow."""
    return tables.roads["cost_0000"][tables.roads["ferry"].notna()].sum()


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *[(text, 90) for text in ("90", "1:30", "01:30:00", "PT1H30M", "1 h 30 min", "1,5 h")],
        ("00:00:30", 0.5),
        ("26:00", 1560),
        ("P1DT2H", 1560),
        ("20-30", 30),
        ("ca. 20 min", 20),
        *[(text, None) for text in ("", "0", "00:00", "soon", "5 knots", "9" * 400)],
    ],
    ids=lambda value: str(value)[:12],
)
def test_the_notations_of_a_duration(text, minutes):
    assert parse_duration_s(text) == (minutes and minutes * 60)


@pytest.mark.parametrize(
    ("tags", "takes_cars"),
    [
        ({}, True),
        ({"motorcar": "yes", "foot": "yes"}, True),
        ({"ferry": "primary", "foot": "yes"}, True),
        ({"access": "customers"}, True),
        ({"foot": "yes", "bicycle": "yes"}, False),
        ({"foot": "yes", "maxweight": "12"}, True),
        ({"foot": "yes", "cargo": "passengers;vehicle"}, True),
        ({"cargo": "passengers"}, False),
        ({"ferry": "footway"}, False),
        ({"motor_vehicle": "no"}, False),
        ({"motor_vehicle": "yes", "motorcar": "no"}, False),
    ],
    ids=str,
)
def test_which_ferries_take_cars(tmp_path, tags, takes_cars):
    ways = LAND | {"acdb": {}, "amb": {"route": "ferry"} | tags}
    roads = DrawnMap(SOUND, ways).read(tmp_path).roads
    assert (roads["ferry"].notna() & ~roads["local"]).sum() == 2 * takes_cars


@pytest.mark.parametrize(
    ("ways", "route", "expected_s"),
    [
        ({"amb": FERRY | {"duration": "00:20"}}, None, 1200 + WAIT_S),
        ({"amb": FERRY | {"duration": "20", "interval": "00:30"}}, None, 1200 + 900),
        ({"amb": FERRY | {"duration": "20", "interval": "24:00"}}, None, 1200 + 1800),
        ({"amb": FERRY}, None, 1500 / (15 / 3.6) + WAIT_S),
        ({"am": FERRY | {"duration": "5"}, "bm": FERRY | {"duration": "7"}}, None, 720 + WAIT_S),
        ({"am": {"note": "x"}, "mb": FERRY}, FERRY | {"duration": "00:20"}, 1200 + WAIT_S),
        ({"amb": {"railway": "rail", "service": "car_shuttle"}}, None, 90 + WAIT_S),
        ({"amb": {"route": "shuttle_train", "duration": "PT10M"}}, None, 600 + WAIT_S),
    ],
    ids=str,
)
def test_a_crossing_takes_its_duration_and_one_wait(tmp_path, ways, route, expected_s):
    # The route also lists a road that leads to the quay.
    relations = [([*ways, "sa"], {"type": "route"} | route)] if route else []
    tables = DrawnMap(SOUND, LAND | ways, relations=relations).read(tmp_path)
    assert crossing_s(tables) == pytest.approx(2 * expected_s, abs=0.1)
    assert road(tables, "sa")["highway"] == "residential"


def test_a_graph_has_the_same_ferry(tmp_path, monkeypatch):
    monkeypatch.setattr(osmnx.settings, "useful_tags_way", ["highway", "route", "duration"])
    drawn = DrawnMap(SOUND, LAND | {"amb": FERRY | {"duration": "00:20"}})
    tables = read_graph(osmnx.graph_from_xml(drawn.write(tmp_path), simplify=False))
    assert crossing_s(tables) == pytest.approx(2 * (1200 + WAIT_S), abs=2)


def test_nobody_boards_a_train_at_a_level_crossing(tmp_path):
    ways = LAND | {"amb": {"route": "shuttle_train"}, "acnm": {}}
    tables = DrawnMap(SOUND, ways, {"m": {"railway": "level_crossing"}}).read(tmp_path)
    assert links(tables, tables.roads["ferry"].notna()) == {"ab", "ba"}


@pytest.mark.parametrize("lines", [["amna"], ["am", "mn"]])
def test_a_ferry_that_leads_to_no_road_is_left_out(tmp_path, lines):
    tables = DrawnMap(SOUND, {"sa": {}} | dict.fromkeys(lines, FERRY)).read(tmp_path)
    assert links(tables) == {"sa", "as"}
    assert f"ferries that lead to no road: {len(lines)}" in tables.notes[0]


TERMINALS = """
r---s-g-a----b-h-t---u
    |   |        |
    |   k        |
    c------------d
"""


@pytest.mark.parametrize(
    ("lane", "gate", "is_open"),
    [
        ({"access": "customers"}, {}, True),
        ({"service": "parking_aisle"}, {}, True),
        ({}, {"barrier": "lift_gate", "access": "customers"}, True),
        ({"access": "private"}, {}, False),
    ],
    ids=str,
)
def test_the_lanes_to_a_ferry_are_a_way_through(tmp_path, lane, gate, is_open):
    lane = {"highway": "service"} | lane
    ways = {"rscdtu": {}, "sga": lane, "bht": lane, "ab": FERRY, "ak": {"access": "destination"}}
    tables = DrawnMap(TERMINALS, ways, dict.fromkeys("gh", gate)).read(tmp_path)
    shut = links(tables, tables.roads["local"] | tables.roads["private"].notna())
    assert (shut == {"ak", "ka"}) == is_open
    assert "no way in or out" not in "".join(tables.notes)


def test_only_the_part_of_a_lane_that_leads_to_the_quay_is_opened(tmp_path):
    ways = {"rscdtu": {}, "sgak": {"access": "customers"}, "bht": {}, "ab": FERRY}
    tables = DrawnMap(TERMINALS, ways).read(tmp_path)
    assert links(tables, tables.roads["local"]) == {"ak", "ka"}
    assert tables.notes == ()


def test_no_poi_lies_on_a_ferry(tmp_path):
    drawn = DrawnMap(SOUND, LAND | {"amb": FERRY}, {"n": {"amenity": "cafe"}})
    assert drawn.read(tmp_path).pois.empty


def test_the_wait_is_paid_on_boarding_and_there_is_no_rush_hour(store, tmp_path):
    ways = LAND | {"amb": FERRY | {"duration": "00:15"}, "mn": {}}
    city = store(DrawnMap(SOUND, ways).write(tmp_path))

    def travel_s(letters, depart=NIGHT):
        return city.fastest_path(*ids(letters), depart=depart).travel_s

    assert travel_s("ab") == travel_s("ab", RUSH) == pytest.approx(900 + WAIT_S, abs=0.1)
    assert travel_s("nb") - travel_s("nm") == pytest.approx(600 + WAIT_S, abs=0.1)
    assert travel_s("st") == pytest.approx(travel_s("sa") + travel_s("ab") + travel_s("bt"))
    names = [leg.name for leg in city.fastest_path(*ids("st"), depart=NIGHT).legs]
    assert names == [None, "the ferry", "the ferry", None]


@pytest.mark.parametrize("model", [paper_factors, partial(paper_traffic, seed=1)])
def test_the_papers_traffic_leaves_a_ferry_alone(tmp_path, model):
    drawn = DrawnMap(SOUND, LAND | {"amb": FERRY | {"duration": "00:15"}})
    tables = model(drawn.read(tmp_path))
    assert road(tables, "ab")[tables.slots.columns].tolist() == pytest.approx([900 + WAIT_S] * 6)
