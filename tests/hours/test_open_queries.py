"""Queries that stop only at open POIs."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.query.answering import problem_of
from stacy_neo.query.options import Query
from stacy_neo.search.problem import Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline
from tests.support.brute_force import BruteForce, pareto_front
from tests.support.memory import MemoryGraph
from tests.support.networks import draw, ids, letters, random_trip


@pytest.fixture(scope="module")
def town(store):
    """A minute from a to b. The cafes x, y and z lie 1, 2 and 3 minutes off b."""
    picture = """
          x y
        a b c
          z
    """
    cafes = {"x": "08:00-18:00", "y": None, "z": "06:00-22:00"}
    pois = {at: {"category": "cafe", "opening_hours": hours} for at, hours in cafes.items()}
    roads = {"a>b>c": 60, "b-x": 60, "b-y": 120, "b-z": 180}
    return store(draw(picture, roads, pois, factors={"0000": 1}))


@pytest.mark.parametrize(
    ("depart", "wishes", "expected"),
    [
        ("12:00", {"known_hours": True}, [("abxbc", "open")]),
        ("17:48", {"open_only": True}, [("abxbc", "open")]),
        ("17:48:01", {}, [("abxbc", "closed")]),
        ("17:48:01", {"open_only": True}, [("abybc", "unknown")]),
        ("17:48:01", {"known_hours": True}, [("abzbc", "open")]),
        ("17:48:01", {"known_hours": True, "max_detour_s": 300}, []),
        ("07:58", {"known_hours": True}, [("abxbc", "open")]),
        ("07:57:59", {"known_hours": True}, [("abzbc", "open")]),
        ("03:00", {"known_hours": True}, []),
    ],
)
def test_the_nearest_cafe_that_is_open_for_the_whole_stay_wins(town, depart, wishes, expected):
    answer = town.skyline(ids("abc"), "cafe", depart=depart, dwell_s=600, **wishes)
    assert [(letters(route), route.stops[0].open) for route in answer] == expected


def test_a_route_does_not_circle_until_a_poi_opens(town):
    """Two rounds to x and back would bring it to z at 06:00."""
    assert list(town.skyline(ids("abc"), "cafe", depart="05:52", known_hours=True)) == []


def test_a_route_does_not_circle_until_a_poi_on_the_path_opens(store):
    pois = {"b": {"category": "cafe", "opening_hours": "08:00-18:00"}}
    city = store(draw("a b c\n  x", {"a>b>c": 60, "b-x": 60}, pois, factors={"0000": 1}))
    assert list(city.skyline(ids("abc"), "cafe", depart="07:58", open_only=True)) == []


def open_points(seed, opens_later):
    """(found, expected) Pareto fronts on a random network whose POIs close, or open, on the way."""
    tables, path, depart = random_trip(seed)
    rng = random.Random(seed)
    dwell_s, known_only = rng.choice([0, 60]), rng.random() < 0.5
    windows, texts = {}, []
    for category, junction in zip(tables.pois["category"], tables.pois["junction"], strict=True):
        opens = depart.replace(second=0) + timedelta(minutes=rng.randint(0, 4) * opens_later)
        closes = opens + timedelta(minutes=rng.randint(1, 8))
        window = ((opens - depart).total_seconds(), (closes - depart).total_seconds())
        known = rng.random() < 0.8
        texts.append(f"{opens:%H:%M}-{closes:%H:%M}" if known else None)
        windows[category, junction] = window if known else (0, 0 if known_only else 1e9)
    graph = MemoryGraph(replace(tables, pois=tables.pois.assign(opening_hours=texts)))
    clock = Clock(graph.info.slots, depart)
    walk = graph.prefer(clock, path).walk
    query = Query(
        path=path,
        visit="a",
        dwell_s=dwell_s,
        skyline="pareto",
        open_only=True,
        known_hours=known_only,
    )
    visits = [Visit(frozenset("a"), dwell_s)]
    problem = problem_of(query, graph, clock, Rules(), walk, visits, 0.0)
    routes = find_skyline(graph, problem).routes

    def is_open(junction, arrive_s):
        opens_s, closes_s = windows["a", junction]
        return opens_s <= arrive_s < closes_s and arrive_s + dwell_s <= closes_s

    brute, points = BruteForce(tables, path, depart), set()
    for moves in brute._routes(path[0], [({"a"}, dwell_s)], [], {brute._state(path[0], [])}, False):
        before = moves[: moves.index(("stop", dwell_s))]
        junction = brute.roads[before[-1][1]][1] if before else path[0]
        if brute.leaves_only_for_stops(moves) and is_open(junction, brute.cost(before)[0]):
            points.add(brute.cost(moves))
    for route in routes:
        halt = route.halts[0]
        assert is_open(graph.junction(route.nodes[halt.position]).id, halt.arrive_s)
    return [(route.travel_s, route.detour_s) for route in routes], pareto_front(points)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_pois_that_close_on_the_way_give_what_brute_force_gives(seed):
    found, expected = open_points(seed, opens_later=False)
    assert found == [pytest.approx(point, abs=1e-5) for point in expected]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_pois_that_open_on_the_way_are_never_met_closed(seed):
    """Brute force may dawdle along a slow road, so it can only do better."""
    found, expected = open_points(seed, opens_later=True)
    for travel_s, detour_s in found:
        assert any(t <= travel_s + 1e-5 and d <= detour_s + 1e-5 for t, d in expected)


def test_aachens_pharmacies_are_open_on_a_friday_but_not_on_christmas_day(real_city):
    city = real_city("aachen.osm.pbf")
    path = city.fastest_path((50.77, 6.06), (50.78, 6.11), depart="10:00")
    friday = city.nearest(path, "pharmacy", 10, depart="2026-12-18T10:00", known_hours=True)
    assert [route.stops[0].open for route in friday] == ["open"] * 10
    christmas = city.nearest(path, "pharmacy", 40, depart="2026-12-25T10:00")
    stops = [route.stops[0] for route in christmas]
    assert {stop.open for stop in stops if "PH off" in (stop.opening_hours or "")} == {"closed"}
