"""Long trips across the grid of copies of Porto."""

import random
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from itertools import islice

import numpy as np
from scipy.sparse.csgraph import dijkstra

import stacy_neo
from benchmarks import osrm
from benchmarks.bench import Bench, ask
from benchmarks.measure import Series
from benchmarks.workload import MIDNIGHT, Roads, Trip
from stacy_neo.model.geo import distance_m

_LENGTH_M = 190_000
_TRIPS = 5
_REPEATS = 3
_HOURS = {"night": 2, "midday": 11, "rush hour": 8}
_UNDER_THE_PATH = """
MATCH (j:Junction {revision: $revision}) WHERE j.id IN $ids
WITH DISTINCT j.cell AS cell
MATCH (j:Junction {revision: $revision, cell: cell})
RETURN count(j)
"""


def country(bench: Bench) -> None:
    """A stop for fuel, at the map's own stations."""
    long_trips(bench, "fuel")


def long_trips(bench: Bench, visit: str) -> None:
    city, roads = bench.country, bench.country_roads.with_pois(visit)
    bench.report.note(f"The grid {bench.grid} has {city.info.junctions:,} junctions.")
    engine = bench.enter_context(data.engine()) if (data := bench.country_osrm) else None
    for when, hour in _HOURS.items():
        trips = list(islice(_trips(city, roads, hour), _TRIPS))
        name = f"{_length_m(city) / 1000:.0f} km, {visit}, {when}"
        cold, again, peer, fastest = _measure(bench, engine, roads, visit, trips)
        for what, series in (("cold", cold), ("again", again), ("its fastest path, cold", fastest)):
            bench.report.series(f"{name}, {what}", series)
        under = np.median([_under_the_path(bench, trip) for trip in trips])
        most = max(answer.stats.junctions_fetched for answer in cold.answers)
        inexact = sum(not answer.exact for answer in cold.answers)
        bench.report.note(
            f"{name}: the cells under the path hold {under:,.0f} junctions, the worst trip fetched "
            f"{most:,}, and {inexact} of {len(trips)} cold answers were not exact."
        )
        bench.report.at_most(f"{name}, fetched", cold.median_of("junctions_fetched"), 35_000)
        refetched = max(answer.stats.junctions_fetched for answer in again.answers)
        bench.report.at_most(f"{name}, fetched again, at worst", refetched, 0)
        if peer.times_s:
            bench.report.series("OSRM, on those trips", peer)
            bench.report.at_most(f"{name}, again / OSRM", again.median_s / peer.median_s, 3)
            # That is 0.88 s where OSRM takes 20 ms.
            bench.report.at_most(f"{name}, cold / OSRM", cold.median_s / peer.median_s, 44)


def _measure(
    bench: Bench, engine: osrm.Engine | None, roads: Roads, visit: str, trips: Sequence[Trip]
) -> list[Series]:
    """Each trip gets a new client with the default cache."""
    name = bench.country.name
    cold, again, peer, fastest = results = [Series() for _ in range(4)]

    def skyline(db: stacy_neo.Database, trip: Trip) -> object:
        return ask(db.network(name), visit, trip)()

    def path(db: stacy_neo.Database, trip: Trip) -> object:
        return db.network(name).fastest_path(trip.path[0], trip.path[-1], depart=trip.depart)

    for trip in trips:
        skyline(bench.db, trip)  # warms up the server
        with stacy_neo.connect() as db:
            cold.time(partial(skyline, db, trip))
            for _ in range(_REPEATS):
                again.time(partial(skyline, db, trip))
                if engine:
                    peer.time(partial(engine.fastest_stop, *roads.ends_and_pois(trip)))
        with stacy_neo.connect() as db:
            fastest.time(partial(path, db, trip))
    return results


def _length_m(city: stacy_neo.Network) -> float:
    """Less on a grid that has no room for it."""
    box = city.info.box
    return min(_LENGTH_M, 0.95 * distance_m((box.south, box.west), (box.north, box.east)))


def _trips(city: stacy_neo.Network, roads: Roads, hour: int) -> Iterator[Trip]:
    """Fastest paths of that length, within 5%. The shortest way between their ends is shorter."""
    rng, length_m, depart = random.Random(1), _length_m(city), MIDNIGHT + timedelta(hours=hour)
    while True:
        origin = rng.choice(roads.public)
        shortest_m = dijkstra(roads.lengths_m, indices=[origin], limit=0.95 * length_m)[0]
        ends = np.flatnonzero(np.isfinite(shortest_m) & (shortest_m > 0.8 * length_m))
        if len(ends):
            first, last = roads.ids[[origin, rng.choice(ends.tolist())]].tolist()
            path = city.fastest_path(first, last, depart=depart)
            if abs(path.length_m / length_m - 1) <= 0.05:
                yield Trip(path.junctions, depart, path.travel_s)


def _under_the_path(bench: Bench, trip: Trip) -> int:
    given = {"revision": bench.country.info.stored_revision, "ids": list(trip.path)}
    return int(bench.db.cypher(_UNDER_THE_PATH, given).to_numpy()[0, 0])
