"""Milan's queries on the grid of copies of Porto, with POIs as dense as Milan's."""

import gc
import random
import tracemalloc
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import pandas as pd

import stacy_neo
from benchmarks.bench import SETTING, Bench, ask_cold, side_by_side
from benchmarks.country import long_trips
from benchmarks.workload import MIDNIGHT, Roads, trips

_CACHE_QUERIES = 500
_CACHE_MB = 16


def scale(bench: Bench) -> None:
    city, roads = with_dense_pois(bench)
    count = bench.trip_count
    far = [trip for habit in (False, True) for trip in trips(city, roads, 5, habit, count)]
    large, milan = side_by_side(
        list(zip(far, bench.short_trips, strict=True)),
        lambda pair: ask_cold(city.name, pair[0]),
        lambda pair: ask_cold(bench.milan.name, pair[1]),
        weigh=(0, 1),
    )
    bench.report.series("Cold, 5 km, the grid", large)
    bench.report.at_most("Cold time, the grid / Milan", large.median_s / milan.median_s, 1.5)
    bench.report.at_most("Cold memory, the grid / Milan", large.peak_mb / milan.peak_mb, 1.5)
    long_trips(bench, "poi")


def with_dense_pois(bench: Bench) -> tuple[stacy_neo.Network, Roads]:
    """The grid, to whose own POIs the first call adds the category "poi"."""
    city = bench.country
    if "poi" not in city.info.categories:
        roads = bench.country_roads
        count = round(SETTING["poi_density"] * len(roads.public))
        rows = random.Random(SETTING["seed"]).sample(roads.public.tolist(), count)
        pois = pd.DataFrame(roads.points[rows], columns=["lat", "lon"])
        city.import_pois(pois.assign(id=range(count)), category="poi", snap="junction")
        del bench.country_roads
    return city, bench.country_roads


def cache(bench: Bench) -> None:
    """Short trips all over the grid, with every allocation of the client traced."""
    large, roads = with_dense_pois(bench)
    most_mb, fetched = 0.0, 0
    with stacy_neo.connect(cache_mb=_CACHE_MB) as db:
        city = db.network(large.name)
        for number, (origin, destination, depart) in enumerate(_errands(roads)):
            path = city.fastest_path(origin, destination, depart=depart)
            fetched += city.skyline(path, "poi", depart=depart).stats.junctions_fetched
            if number == 0:  # all modules are loaded by now
                tracemalloc.start()
            if number % 25 == 24:
                gc.collect()
                most_mb = max(most_mb, tracemalloc.get_traced_memory()[0] / 1e6)
        tracemalloc.stop()
    bench.report.note(
        f"Over {number + 1:,} queries that fetched {fetched:,} junctions, a client with a "
        f"cache of {_CACHE_MB} MB held at most {most_mb:.0f} MB between queries."
    )
    bench.report.at_most("Memory held / the cache's budget", most_mb / _CACHE_MB, 1)


def _errands(roads: Roads) -> Iterator[Any]:
    """Trips of up to 2 km. They go through 100 districts in turn, as a day's users might."""
    rng, districts = random.Random(1), 100
    plane, ids = roads.plane[roads.public], roads.ids[roads.public]
    for middle in rng.sample(range(len(ids)), districts):
        near = ids[(abs(plane - plane[middle]) < 700).all(axis=1)].tolist()
        for _ in range(_CACHE_QUERIES // districts if len(near) > 1 else 0):
            yield *rng.sample(near, 2), MIDNIGHT + timedelta(seconds=rng.randrange(86_400))
