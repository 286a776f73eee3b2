"""What is fetched and kept changes the work, never the answer."""

import gc
import random
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from stacy_neo import InputError
from stacy_neo.model.slots import WEEKDAYS
from stacy_neo.store.catalog import LEASE_S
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


def along_row(row):
    return range(row * SIDE, (row + 1) * SIDE)


def fetched(city, path, depart="12:00"):
    return city.skyline(path, "a", depart="2026-03-03T" + depart).stats.junctions_fetched


@pytest.fixture(scope="module")
def trip_mb(address, town):
    """The memory that one trip across the town leaves in a cache, and what that counts."""
    fetched(town, along_row(5))
    with connect_to(address) as db:
        city = db.network(town.name)
        tracemalloc.start()
        fetched(city, along_row(5))
        gc.collect()
        full, counted = tracemalloc.get_traced_memory()[0], db._cache.size_bytes
        db._cache.forget(town.name)
        gc.collect()
        taken = full - tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    return taken / 1e6, counted / 1e6


def test_the_cache_counts_about_the_memory_that_it_takes(trip_mb):
    taken_mb, counted_mb = trip_mb
    assert 0.95 * taken_mb < counted_mb < 1.3 * taken_mb


def test_a_trip_that_is_too_large_for_the_cache_fetches_only_the_rest_again(address, town, trip_mb):
    with connect_to(address, cache_mb=0.8 * trip_mb[1]) as db:
        city = db.network(town.name)
        first, *repeats = (fetched(city, along_row(5)) for _ in range(4))
    assert max(repeats) <= 0.4 * first


def test_a_full_cache_moves_on_when_the_trips_do(address, town, trip_mb):
    with connect_to(address, cache_mb=1.7 * trip_mb[1]) as db:
        city = db.network(town.name)
        for row in (5, 30, 55, 5):
            assert fetched(city, along_row(row)) > 0
            assert fetched(city, along_row(row)) == 0


def test_a_path_of_unknown_junctions_is_refused_as_that(town):
    with pytest.raises(InputError, match="has no junction 999998"):
        town.skyline([999_998, 999_999], "a")


def test_a_query_after_a_pause_sees_a_change_and_otherwise_fetches_nothing(address, store):
    city = store(draw("s a d", {"s>a>d": 1}, {"a": "inn"}))
    with connect_to(address) as db:
        reader = db.network(city.name)
        before = reader.skyline(ids("sad"), "inn")
        time.sleep(2 * LEASE_S)
        stats = reader.skyline(ids("sad"), "inn").stats
        assert (stats.round_trips, stats.junctions_fetched) == (1, 0)
        city.remove_pois([before[0].stops[0].id])
        with pytest.raises(InputError, match="no POIs"):
            reader.skyline(ids("sad"), "inn")


def test_routes_that_are_first_read_after_a_change_are_those_that_were_found(store):
    city = store(draw("s a d", {"s>a>d": 1}, {"a": "inn"}))
    read, unread = (city.skyline(ids("sad"), "inn", depart="2026-03-03T12:00") for _ in range(2))
    city.remove_pois([read[0].stops[0].id])
    assert (unread.routes, unread.preferred) == (read.routes, read.preferred)
    assert unread.routes is unread.routes
    assert replace(unread, exact=False).routes == read.routes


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
