"""A catchment of 100 sites on Milan: what a trip costs, a second worker, and memory."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import stacy_neo
from benchmarks import osrm
from benchmarks.bench import Bench
from benchmarks.processes import Usage, stacy
from benchmarks.workload import trips

_SITES = 100
_TRIPS = 2000
_COPIES = 20
"""The long file has so many trips around each of those."""
_ROUNDS = 3
_LIMIT_S = 120
_NEARBY = 0.0004
"""In degrees: some 40 m, so that most sites and ends lie in mid-road."""
_CACHE_MB = 2000
"""It holds the city at all times of the day, so that neither side fetches."""


def catchment(bench: Bench) -> None:
    roads, rng = bench.roads, np.random.default_rng(1)

    def beside(numbers: Any) -> Any:
        moves = rng.normal(0, _NEARBY, (len(numbers), 2))
        return list(map(tuple, (roads.points[numbers] + moves).round(6).tolist()))

    def at_points(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(**{end: beside(roads.numbers(rows[end])) for end in ("from", "to")})

    sites = pd.DataFrame(beside(rng.choice(roads.public, _SITES)), columns=["lat", "lon"])
    drawn = trips(bench.milan, roads, 5, False, _TRIPS)
    ends = [(trip.path[0], trip.path[-1], trip.depart) for trip in drawn]
    by_id = pd.DataFrame(ends, columns=["from", "to", "depart"])
    by_point = at_points(by_id)
    with stacy_neo.connect(cache_mb=_CACHE_MB) as db:
        city = db.network(bench.milan.name)
        lost = city.catchment(by_point, sites, max_extra_s=0).errors["trip"]
        by_point = by_point.drop(index=list(lost))
        rows = [
            [*_per_trip(bench, city, "junctions", sites, by_id), ""],
            [*_per_trip(bench, city, "points", sites, by_point), _osrm_ms(bench, sites, by_point)],
        ]
    header = ["Ends", "Pairs", "Catchment, ms a trip", "Path and skyline, ms", "OSRM's tables, ms"]
    bench.report.table(header, rows)
    many = at_points(by_id.sample(frac=_COPIES, replace=True, random_state=1))
    _commands(bench, sites, many.assign(depart=rng.choice(by_id["depart"], len(many))))


def _per_trip(
    bench: Bench, city: stacy_neo.Network, ends: str, sites: pd.DataFrame, own: pd.DataFrame
) -> list[str]:
    """Warm, in one thread. The catchment's time includes placing the sites and adding up."""
    ours = partial(city.catchment, own, sites, max_extra_s=_LIMIT_S)

    def plain() -> None:
        for start, end, depart in own.itertuples(index=False):
            city.skyline(city.fastest_path(start, end, depart=depart), "poi", depart=depart)

    rounds = [[_seconds(way) for way in (ours, plain)] for _ in range(1 + _ROUNDS)]
    ours_s, plain_s = np.median(rounds[1:], axis=0) / len(own)
    bench.report.at_most(f"Catchment / path and skyline, between {ends}", ours_s / plain_s, 3)
    return [ends, f"{len(ours().pairs):,}", f"{ours_s * 1000:.1f}", f"{plain_s * 1000:.1f}"]


def _osrm_ms(bench: Bench, sites: pd.DataFrame, own: pd.DataFrame) -> str:
    """From the start to all sites, and from all sites to the end."""
    if not osrm.available():
        bench.report.note(osrm.MISSING)
        return ""
    points = list(zip(sites["lat"], sites["lon"], strict=True))
    with osrm.prepared(bench.milan_file) as dataset, dataset.engine() as engine:
        ends = zip(own["from"], own["to"], strict=True)
        times_s = [engine.fastest_stop(start, end, points).elapsed_s for start, end in ends]
    return f"{np.mean(times_s) * 1000:.1f}"


def _commands(bench: Bench, sites: pd.DataFrame, many: pd.DataFrame) -> None:
    """Whole commands, with their start and their cold caches. A few of the trips have no way."""
    trips_file, sites_file = bench.scratch / "trips.jsonl", bench.scratch / "sites.csv"
    sites.to_csv(sites_file, index=False)
    flags = ("--sites", sites_file, "--network", bench.milan.name, "--max-extra", _LIMIT_S)
    rows = []

    def run(count: int, workers: int) -> Usage:
        many[:count].to_json(trips_file, orient="records", lines=True, date_format="iso")
        used = stacy("catchment", trips_file, *flags, "--workers", workers, statuses=(0, 2))
        sizes = (count / used.seconds, used.own_peak_bytes / 1e6, used.peak_bytes / 1e6)
        rows.append([f"{number:,.0f}" for number in (count, workers, *sizes)])
        return used

    run(_TRIPS, 2)
    one, two = run(len(many), 1), run(len(many), 2)
    bench.report.at_least("Catchment, two workers / one", one.seconds / two.seconds, 1.6)
    header = ["Trips", "Workers", "Trips a second", "Client's peak, MB", "With the workers, MB"]
    bench.report.table(header, rows)


def _seconds(work: Callable[[], Any]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
