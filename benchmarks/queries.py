"""Queries on Milan against OSRM, which finds only the one fastest stop."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.bench import Bench, ask, ask_cold, side_by_side
from benchmarks.measure import Series
from benchmarks.workload import Trip, into_next_slot

_BASELINE_TRIPS = 2
_BASELINE_LIMIT_S = 10
_PAUSE_S = 1.0
_PAUSED_TRIPS = 20


def warm(bench: Bench) -> None:
    long_habits = bench.trips(15, habit=True)
    late_habits = into_next_slot(bench.milan, long_habits)
    for name, trips, skyline, goal in (
        ("5 km fastest", bench.trips(5, habit=False), "linear", 0.2),
        ("5 km habit", bench.trips(5, habit=True), "linear", 0.2),
        ("15 km fastest", bench.trips(15, habit=False), "linear", 0.2),
        ("15 km habit", long_habits, "linear", 0.3),
        ("15 km habit, into the next slot", late_habits, "linear", 0.5),
        ("15 km habit, Pareto", long_habits, "pareto", 1),
    ):
        way = partial(ask, bench.milan, "poi", skyline=skyline)
        ours, osrm = _against_osrm(bench, f"Warm, {name}", trips, way, goal)
        if name == "15 km habit" and osrm:
            bench.report.at_most("Its 95th percentile / OSRM", ours.p95_s / osrm.median_s, 1)


def paused(bench: Bench) -> None:
    """A client that has been idle for longer than its lease asks Neo4j whether the map changed."""

    def after_a_pause(trip: Trip) -> Any:
        time.sleep(_PAUSE_S)
        return ask(bench.milan, "poi", trip)

    trips = bench.short_trips[:: max(1, len(bench.short_trips) // _PAUSED_TRIPS)]
    _against_osrm(bench, "After a pause, 5 km", trips, after_a_pause, 0.5)


def cold(bench: Bench) -> None:
    city = bench.milan
    ours, _ = _against_osrm(bench, "Cold, 5 km", bench.short_trips, partial(ask_cold, city.name), 4)
    share = ours.median_of("junctions_fetched") / city.info.junctions
    bench.report.at_most("Its junctions fetched, in %", 100 * share, 10)


def _against_osrm(
    bench: Bench, name: str, trips: list[Trip], way: Callable[[Trip], Any], goal: float
) -> tuple[Series, Series | None]:
    peer = bench.ask_osrm
    ours, *osrm = side_by_side(trips, way, *([peer] if peer else []))
    bench.report.series(name, ours)
    if not osrm:
        return ours, None
    bench.report.series("OSRM, on those trips", osrm[0])
    bench.report.at_most(f"{name} / OSRM", ours.median_s / osrm[0].median_s, goal)
    return ours, osrm[0]


def baseline(bench: Bench) -> None:
    """It is slow, so it gets few trips and a time limit. Where it finishes, it must agree."""
    trips = bench.short_trips[:: len(bench.short_trips) // _BASELINE_TRIPS][:_BASELINE_TRIPS]
    plain = partial(ask, bench.milan, "poi")
    (ours,) = side_by_side(trips, plain)
    slow = Series()
    for trip, answer in zip(trips, ours.answers, strict=True):
        plain(trip, algorithm="baseline", time_limit_s=2)()  # fills the cache
        slow.time(plain(trip, algorithm="baseline", time_limit_s=_BASELINE_LIMIT_S))
        if slow.answers[-1].exact:
            costs = [
                [(r.travel_s, r.detour_s) for r in each] for each in (answer, slow.answers[-1])
            ]
            np.testing.assert_allclose(costs[0], costs[1], atol=1e-4)
    cut_off = sum(not answer.exact for answer in slow.answers)
    bench.report.series("The paper's baseline, 5 km", slow)
    bench.report.at_least("The paper's baseline / warm", slow.median_s / ours.median_s, 1000)
    bench.report.note(
        f"The baseline was stopped at {_BASELINE_LIMIT_S} s on {cut_off} of its {len(trips)} "
        "trips, which count with that time."
    )
