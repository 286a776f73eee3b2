"""Queries on real cities, against the peers and against each other."""

import time
import warnings
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

import stacy_neo
from benchmarks.bench import PAPER_SETTING, Bench, ask, ask_cold, side_by_side
from benchmarks.matching import taxi_trips
from benchmarks.measure import Series
from benchmarks.peers import Peers
from benchmarks.workload import MIDNIGHT, Roads, Trip
from stacy_neo.model.slots import WEEK_S, Slots
from stacy_neo.store.catalog import LEASE_S

_BASELINE_TRIPS = 6
_BASELINE_LIMIT_S = 20
_PAUSED_TRIPS = 30


def warm(bench: Bench) -> None:
    report, peers = bench.report, bench.peers
    for length_km in (5, 15):
        for kind in ("fastest", "habit"):
            name = f"{length_km} km {kind}"
            trips = bench.trips(length_km, habit=kind == "habit")
            ours, scipy = side_by_side(trips, partial(ask, bench.milan), peers.scipy)
            (networkx,) = side_by_side(trips, peers.networkx, weigh=())
            for who, series in (("Warm", ours), ("SciPy", scipy), ("NetworkX", networkx)):
                report.series(f"{who}, {name}", series)
            if name == "15 km habit":
                report.at_most(f"Warm, {name} / NetworkX", ours.median_s / networkx.median_s, 0.3)
                report.at_most("Its 95th percentile / NetworkX", ours.p95_s / networkx.median_s, 3)
            else:
                target = 1.0 if length_km == 5 else 1.5
                report.at_most(f"Warm, {name} / SciPy", ours.median_s / scipy.median_s, target)


def paused(bench: Bench) -> None:
    """A client that has been idle for longer than its lease asks Neo4j whether the map changed."""

    def after_a_pause(way: Callable[[Trip], Any], trip: Trip) -> Any:
        work = way(trip)
        time.sleep(LEASE_S)
        return work

    trips = bench.short_trips[:: max(1, len(bench.short_trips) // _PAUSED_TRIPS)]
    ways = (partial(after_a_pause, way) for way in (partial(ask, bench.milan), bench.peers.scipy))
    ours, scipy = side_by_side(trips, *ways, weigh=())
    bench.report.series("Warm, 5 km, after a pause", ours)
    bench.report.series("SciPy, 5 km, after a pause", scipy)
    bench.report.at_most("Warm, 5 km, after a pause / SciPy", ours.median_s / scipy.median_s, 1)


def cold(bench: Bench) -> None:
    report, city = bench.report, bench.milan
    ours, networkx = side_by_side(
        bench.short_trips, partial(ask_cold, city.name), bench.peers.networkx
    )
    report.series("Cold, 5 km", ours)
    report.series("NetworkX, 5 km", networkx)
    report.at_most("Cold, 5 km / NetworkX", ours.median_s / networkx.median_s, 0.75)
    report.at_most(
        "Its round trips, with the network's look-up", ours.median_of("round_trips") + 1, 6
    )
    share = ours.median_of("junctions_fetched") / city.info.junctions
    report.at_most("Its junctions fetched, in %", 100 * share, 10)


def shapes(bench: Bench) -> None:
    """Shortcuts and two stops. The second category lies on another 2% of the junctions."""

    def with_second_category() -> object:
        junctions, roads, pois = bench.milan.to_frames()
        others = junctions.sample(len(pois), random_state=2)
        more = pois.assign(category="other", junction=others["id"].to_numpy())
        columns = ["id", "category", "junction"]
        return junctions, roads, pd.concat([pois[columns], more[columns]])

    city = bench.network("milan-two", with_second_category)
    ways = {
        "shortcuts": partial(ask, city, shortcuts=True),
        "two stops": partial(ask, city, visit=["poi", "other"]),
        "two stops in any order": partial(ask, city, visit=["poi", "other"], any_order=True),
    }
    plain, *others = side_by_side(
        bench.short_trips, partial(ask, city), *ways.values(), weigh=(1, 2, 3)
    )
    for name, series in zip(ways, others, strict=True):
        bench.report.series(f"Warm, 5 km, {name}", series)
        bench.report.at_most(f"With {name} / plain", series.median_s / plain.median_s, 10)


def week(bench: Bench) -> None:
    """Each road varies by up to 5% in each hour, so that no two slots are alike."""

    def hourly() -> object:
        junctions, roads, pois = bench.milan.to_frames()
        day, hours = bench.roads.slots, Slots(tuple(range(0, WEEK_S, 3600)), WEEK_S)
        costs_s = roads[[day.columns[day.index_at(start)] for start in hours.starts_s]]
        noise = np.random.default_rng(1).uniform(1, 1.05, costs_s.shape)
        weekly = (costs_s * noise).set_axis(hours.columns, axis="columns")
        return junctions, roads.drop(columns=day.columns).join(weekly), pois

    names = bench.network("milan-week", hourly).name, bench.milan.name
    many, six = side_by_side(bench.short_trips, *(partial(ask_cold, name) for name in names))
    bench.report.series("Cold, 5 km, 168 slots", many)
    bench.report.at_most("Cold, a week of hours / six slots", many.median_s / six.median_s, 1.5)


def baseline(bench: Bench) -> None:
    """It is slow, so it gets few trips and a time limit. Where it finishes, it must agree."""
    trips = bench.short_trips[:: len(bench.short_trips) // _BASELINE_TRIPS][:_BASELINE_TRIPS]
    (ours,) = side_by_side(trips, partial(ask, bench.milan), weigh=())
    slow = Series()
    for trip, answer in zip(trips, ours.answers, strict=True):
        ask(bench.milan, trip, algorithm="baseline", time_limit_s=2)()  # fills the cache
        slow.time(ask(bench.milan, trip, algorithm="baseline", time_limit_s=_BASELINE_LIMIT_S))
        if slow.answers[-1].exact:
            costs = [
                [(r.travel_s, r.detour_s) for r in each] for each in (answer, slow.answers[-1])
            ]
            np.testing.assert_allclose(costs[0], costs[1], atol=1e-4)
    cut_off = sum(not answer.exact for answer in slow.answers)
    bench.report.series("Baseline, 5 km", slow)
    bench.report.at_least("Baseline / warm, 5 km", slow.median_s / ours.median_s, 1000)
    bench.report.note(
        f"The baseline was stopped at {_BASELINE_LIMIT_S} s on {cut_off} of its {len(trips)} "
        "trips, which count with that time."
    )


def taxis(bench: Bench) -> None:
    """Paths that people really drove, at the local time of day at which they did."""
    city = bench.network("porto", lambda: bench.data_dir / "porto.osm.pbf", **PAPER_SETTING)
    trips = []
    with warnings.catch_warnings(action="ignore", category=stacy_neo.StacyWarning):
        for taxi in taxi_trips(bench.data_dir):
            try:
                path = city.match(taxi.points, depart=taxi.depart)
            except stacy_neo.InputError:
                continue
            local = taxi.depart.astimezone(ZoneInfo(city.info.timezone))
            trips.append(Trip(path.junctions, datetime.combine(MIDNIGHT, local.time())))
    peers = Peers(Roads(*city.to_frames()))
    names = ("Warm", "SciPy", "Cold", "NetworkX")
    results = side_by_side(trips, partial(ask, city), peers.scipy)
    results += side_by_side(trips, partial(ask_cold, city.name), peers.networkx)
    for name, series in zip(names, results, strict=True):
        bench.report.series(f"{name}, Porto taxis", series)
