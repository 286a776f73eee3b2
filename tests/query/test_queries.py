"""The arguments of a query, and what is said when they are wrong."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.neo4j import connect_to
from tests.support.networks import PAPER_FACTORS, draw, ids, letters

TOWN = """
       c    k
    s  a    b   d   x
            m
"""
ROADS = {"s-a-b-d": 100, "a-c": 30, "b-k": 50, "b-m": 20, "d>x": 10}
POIS = {"c": "cafe", "k": "pharmacy", "m": "atm"}
PATH = ids("sabd")


@pytest.fixture(scope="module")
def town(store):
    tables = draw(TOWN, ROADS, POIS, timezone="Europe/Berlin")
    tables.junctions["lat"] += 50
    tables.pois["lat"] += 50
    return store(tables)


def stops(route):
    return [stop.id for stop in route.stops]


def test_a_comma_means_either_category(town):
    (route,) = town.skyline(PATH, "Cafe, atm", depart="03:00")
    assert (stops(route), route.detour_s, letters(route.junctions)) == (["m"], 40, "sabmbd")


def test_several_stops_keep_their_order_unless_told(town):
    ask = {"depart": "2026-03-03T03:00", "dwell_s": [60, 600]}
    (ordered,) = town.skyline(PATH, ["atm", "cafe"], **ask)
    (free,) = town.skyline(PATH, ["atm", "cafe"], any_order=True, **ask)
    assert (letters(ordered.junctions), ordered.travel_s, ordered.detour_s) == (
        "sabmbacabd",
        600,
        200,
    )
    assert (stops(free), free.travel_s, free.detour_s) == (["c", "m"], 400, 100)
    assert [f"{stop.arrive:%X}" for stop in free.stops] == ["03:02:10", "03:14:40"]
    assert f"{free.arrive:%X}" == "03:17:40"


def test_the_greatest_detour_is_inclusive(town):
    assert len(town.skyline(PATH, "cafe", depart="03:00", max_detour_s=60)) == 1
    assert len(town.skyline(PATH, "cafe", depart="03:00", max_detour_s=59.9)) == 0


def test_nearest_lists_different_pois_best_first(town):
    answer = town.nearest(PATH, "cafe,atm,pharmacy", k=5, depart="03:00")
    assert [(*stops(route), route.detour_s) for route in answer] == [
        ("m", 40),
        ("c", 60),
        ("k", 100),
    ]


def test_numbers_may_come_from_a_dataframe(town, address):
    one, two = np.array([1, 2])
    with connect_to(address, cache_mb=100 * one) as db:
        own = db.network(town.name)
        assert len(own.nearest(PATH, "cafe,atm,pharmacy", two)) == 2
        assert len(own.sweep(PATH, "cafe", start="08:00", end="08:20", step_s=600 * one)) == 3
        assert own.search("cafe", one) == own.search("cafe", 1)


def test_a_path_of_one_junction_goes_out_and_back(town):
    (route,) = town.skyline(ids("a"), "cafe", depart="03:00")
    assert (letters(route.junctions), route.detour_s, route.extra_s) == ("aca", 60, 60)


def test_a_departure_with_an_offset_is_converted(town):
    (route,) = town.skyline(PATH, "cafe", depart=datetime(2026, 7, 1, 6, 30, tzinfo=UTC))
    assert route.travel_s == pytest.approx(360 * PAPER_FACTORS["0800"])
    assert route.stops[0].arrive.isoformat().startswith("2026-07-01T08:33:4")


def test_points_and_ids_both_name_places(town):
    path = town.fastest_path((49.9982, 0.0036), ord("d"), depart="03:00")
    assert (letters(path), path.travel_s) == ("sabd", 300)
    assert letters(town.fastest_path(ord("s"), ord("d"), via=[ord("c")])) == "sacabd"


def test_a_loop_is_cut_out_with_a_warning(town):
    with pytest.warns(StacyWarning, match="loop"):
        answer = town.skyline(ids("sacabd"), "cafe", depart="03:00")
    assert (answer.preferred.junctions, answer[0].detour_s) == (PATH, 60)


def test_a_time_limit_gives_an_answer_that_is_not_exact(town):
    assert not town.skyline(PATH, "cafe", depart="03:00", time_limit_s=0).exact
    assert town.skyline(PATH, "cafe", depart="03:00", time_limit_s=600).exact


def test_a_saved_path_and_an_old_answer_outlive_a_poi_that_cuts_their_road(store):
    city = store(draw("s     d", {"s-d": 60}, {"d": "atm"}))
    before = city.skyline(ids("sd"), "atm", depart="03:00")
    city.import_pois(pd.DataFrame({"lat": [0.0001], "lon": [0.0027]}), category="cafe")
    (route,) = city.skyline(ids("sd"), "cafe", depart="03:00")
    assert (len(route.junctions), route.travel_s, route.detour_s) == (3, pytest.approx(60), 0)
    assert [leg.length_m for leg in before[0].legs] == [pytest.approx(600)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"visit": {"cafe", "atm"}}, "A set has no order"),
        ({"visit": "caffe"}, "Unknown category 'caffe'. Did you mean 'cafe'"),
        ({"visit": ["cafe"] * 5}, "1 to 4 stops"),
        ({"visit": 7}, "A category is text"),
        ({"path": ids("sbd")}, f"from junction {ord('s')} to junction {ord('b')}"),
        ({"path": ids("xd")}, "one-way"),
        ({"path": [1, 2]}, "no junction 1"),
        ({"path": []}, "empty"),
        ({"path": [(50.0, 0.0)]}, "use `match`"),
        ({"path": [2**70]}, "too large"),
        ({"path": range(10**9)}, "limit is 50,000"),
        ({"depart": "25:00"}, "departure '25:00'"),
        ({"depart": "2026-03-03"}, "departure"),
        ({"dwell_s": -1}, "dwell must be"),
        ({"dwell_s": float("nan")}, "dwell must be"),
        ({"dwell_s": 1e9}, "limit is 86,400"),
        ({"dwell_s": [1, 2]}, "2 dwells for 1 stop"),
        ({"max_detour_s": "5min"}, "number of seconds"),
        ({"max_detour_s": 1e9}, "limit is 86,400"),
        ({"skyline": "paretto"}, "Did you mean 'pareto'"),
        ({"algorithm": "astar"}, "Unknown algorithm"),
    ],
)
def test_a_wrong_argument_is_named(town, change, message):
    with pytest.raises(InputError, match=message):
        town.skyline(**{"path": PATH, "visit": "cafe", "depart": "03:00"} | change)


@pytest.mark.parametrize(
    ("origin", "message"),
    [
        ((0.0036, 49.9982), "km outside the map .* swapped[?] Try 49.9982,0.0036"),
        ((40.0, 10.0), r"km outside the map '[^']*'\.$"),
        ((100.0, 10.0), "not on the globe"),
        ("here", "neither LAT,LON"),
        (ord("x"), "No roads lead from"),
    ],
)
def test_a_wrong_place_is_named(town, origin, message):
    with pytest.raises(InputError, match=message):
        town.fastest_path(origin, ord("d"))


def test_a_lone_point_is_no_list_of_vias(town):
    with pytest.raises(InputError, match="`via` is a list of places"):
        town.fastest_path(ord("s"), ord("d"), via=(50.0, 0.001))


def test_a_network_without_pois_says_how_to_add_them(store):
    tables = draw(TOWN, ROADS, POIS)
    with pytest.raises(InputError, match="stacy pois import"):
        store((tables.junctions, tables.roads)).skyline(PATH, "cafe")


def test_modelled_brings_back_the_papers_factors(store):
    city = store(draw(TOWN, ROADS, POIS))
    city.apply_profile({"00:00": 5})
    city.apply_profile("modelled")
    assert city.fastest_path(ord("s"), ord("d"), depart="08:30").travel_s == pytest.approx(510)


def test_an_unknown_network_lists_the_near_matches(db, town):
    with pytest.raises(InputError, match=f"Did you mean '{town.name}'"):
        db.network(town.name + "x")
