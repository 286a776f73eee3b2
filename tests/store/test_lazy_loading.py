"""What is fetched and kept changes the work, never the answer."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from stacy_neo.model.slots import WEEKDAYS
from stacy_neo.store.reading.cache import Cache, Entry, Revision
from tests.support.memory import MemoryGraph
from tests.support.neo4j import connect_to
from tests.support.networks import draw, grid, ids

SIDE = 60


@pytest.fixture(scope="module")
def town(store):
    return store(grid(SIDE, uneven=0.2))


@pytest.fixture(scope="module")
def trips():
    rng = random.Random(1)
    corners = [rng.randrange(SIDE - 8) * SIDE + rng.randrange(SIDE - 8) for _ in range(12)]
    return [
        ([*range(at, at + 8), *range(at + 8, at + 8 * SIDE, SIDE)], rng.choice(["12:00", "18:58"]))
        for at in corners
    ]


def routes(city, trip):
    return city.skyline(trip[0], "a", depart="2026-03-03T" + trip[1]).routes


def test_a_cold_query_fetches_a_part_and_a_warm_one_nothing(address, town, trips):
    with connect_to(address) as db:
        city = db.network(town.name)
        cold, warm = (city.skyline(trips[0][0], "a", depart="12:00").stats for _ in range(2))
    assert 0 < cold.junctions_fetched < SIDE * SIDE / 2
    assert warm.junctions_fetched == 0
    assert warm.round_trips <= 1


@pytest.mark.parametrize("cache_mb", [0, 0.3, 256])
def test_threads_that_share_any_cache_get_the_same_routes(address, town, trips, cache_mb):
    expected = [routes(town, trip) for trip in trips]
    assert all(expected)
    with connect_to(address, cache_mb=cache_mb) as db, ThreadPoolExecutor(6) as pool:
        city = db.network(town.name)
        assert list(pool.map(lambda trip: routes(city, trip), trips * 2)) == expected * 2


def test_exported_tables_import_to_the_same_routes(store, town, trips, tmp_path):
    town.export(tmp_path / "town")
    again = store(tmp_path / "town")
    assert [routes(again, trip) for trip in trips] == [routes(town, trip) for trip in trips]


def filled_cache(budget_bytes):
    graph, cache = MemoryGraph(grid(14)), Cache(budget_bytes)
    cache.follow(Revision(graph.info, None, 0.0, 0.0), None)

    def put(slots, number):
        cache.put(graph.info, slots, number, Entry(*graph.cells([number]), 10, {100 + number: 0}))

    return graph.info, cache, put


def test_the_cache_forgets_what_was_used_longest_ago():
    info, cache, put = filled_cache(budget_bytes=25)
    put("day", 0)
    put("day", 1)
    cache.get(info, "day", [0])
    put("day", 2)
    assert list(cache.get(info, "day", [0, 1, 2])) == [0, 2]
    assert (cache.size_bytes, cache.nodes(info, [100, 101])) == (20, [0, None])


def test_the_cache_knows_the_junctions_of_a_cell_that_it_still_holds_for_other_slots():
    info, cache, put = filled_cache(budget_bytes=25)
    put("day", 0)
    put("night", 0)
    put("night", 1)
    assert not cache.get(info, "day", [0])
    assert cache.nodes(info, [100]) == [0]


def test_a_category_with_no_stored_lb_is_answered(store):
    tables = grid(12, poi_share=0.3)
    tables.pois["category"] = [f"kind{number % 40}" for number in range(len(tables.pois))]
    city = store(tables)
    rare = next(name for name in city.info.categories if name not in city.info.lb_categories)
    tables = replace(tables, pois=tables.pois[tables.pois["category"] == rare])
    answers = [
        each.skyline(range(12), rare, depart="2026-03-03T12:00") for each in (city, store(tables))
    ]
    assert answers[0].routes == answers[1].routes != []


@pytest.mark.parametrize(
    ("depart", "dwell_h", "first_hour", "second_hour"),
    [
        ("2026-03-02T00:10", 0, 0, 0),
        ("2026-03-04T13:10", 20, 61, 81),  # outlasts the slots that are fetched first
        ("2026-03-02T23:10", 1, 23, 24),
        ("2026-03-08T23:10", 1, 167, 0),  # from Sunday into Monday
    ],
)
def test_a_week_of_hours_is_fetched_as_the_trip_needs_it(
    store, depart, dwell_h, first_hour, second_hour
):
    slots = [f"{day}_{hour:02}00" for day in WEEKDAYS for hour in range(24)]
    factors = {slot: 100 + hour for hour, slot in enumerate(slots)}
    city = store(draw("s a d", {"s>a>d": 1}, {"a": "inn"}, factors))
    (route,) = city.skyline(ids("sad"), "inn", depart=depart, dwell_s=dwell_h * 3600)
    assert route.travel_s == pytest.approx(200 + first_hour + second_hour)
