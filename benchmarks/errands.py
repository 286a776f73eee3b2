"""A query with each of an errand's options, against the plain query on the same trip."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

import stacy_neo
from benchmarks.bench import Bench, ask, ask_cold, compare, side_by_side
from benchmarks.workload import Trip
from stacy_neo.model.geo import Point

_HALF, _TENTH = "price<1.8", "price<1.64"
_CACHE_MB = 512


def errands(bench: Bench) -> None:
    """Each POI has a price, drawn evenly from 1.60 to 2.00."""

    def with_prices() -> object:
        junctions, roads, pois = bench.milan.to_frames()
        prices = np.random.default_rng(1).uniform(1.6, 2.0, len(pois)).round(3)
        return junctions, roads, pois.assign(price=prices)

    name = bench.network("milan-prices", with_prices).name
    # The long trips of a whole day nearly fill the default cache. A part of a trip also needs the
    # shapes of its roads, with which the queries would no longer be warm.
    city = bench.enter_context(stacy_neo.connect(cache_mb=_CACHE_MB)).network(name)
    for length_km in (5, 15):
        trips = bench.trips(length_km, habit=False) + bench.trips(length_km, habit=True)
        for option, way, goal in _ways(bench, city):
            compare(bench, partial(ask, city, "poi"), option, trips, way, goal, length_km)
    filtered, plain = side_by_side(
        bench.short_trips[::5], *(partial(ask_cold, name, where=w) for w in (_HALF, None))
    )
    bench.report.series("Cold, 5 km, a filter", filtered)
    bench.report.series("Cold, 5 km, no filter", plain)


def _ways(bench: Bench, city: stacy_neo.Network) -> list[tuple[str, Callable[[Trip], Any], float]]:
    plain = partial(ask, city, "poi")

    def with_fixed_stop(place_on: Callable[[Trip], int | Point], trip: Trip) -> Any:
        return ask(city, [stacy_neo.At(place_on(trip)), "poi"], trip, dwell_s=[120, 0])

    def junction_on(trip: Trip) -> int:
        return trip.path[len(trip.path) // 3]

    def point_on(trip: Trip) -> Point:
        ends = bench.roads.numbers(trip.path[len(trip.path) // 3 :][:2])
        lat, lon = bench.roads.points[ends].mean(axis=0).tolist()
        return lat, lon

    def arriving(trip: Trip) -> Any:
        arrive = trip.depart + timedelta(seconds=round(trip.travel_s))
        return partial(city.skyline, trip.path, "poi", arrive=arrive)

    return [
        ("a filter that half meet", partial(plain, where=_HALF), 1.5),
        ("a filter that a tenth meet", partial(plain, where=_TENTH), 1.5),
        ("near the end", partial(plain, near="end"), 1.5),
        ("between 40% and 60%", partial(plain, between="40%..60%"), 1.5),
        ("a fixed stop at a junction", partial(with_fixed_stop, junction_on), 2.5),
        ("a fixed stop in mid-road", partial(with_fixed_stop, point_on), 2.5),
        ("arriving by a time", arriving, 4),
        ("at most a minute added", partial(plain, max_extra_s=60), 1.5),
    ]
