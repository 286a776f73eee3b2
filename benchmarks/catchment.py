"""A catchment of 100 sites on Milan: a trip's cost, a second worker, memory, and the choice."""

import random
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import osrm
from benchmarks.bench import Bench
from benchmarks.processes import stacy
from benchmarks.workload import trips

_SITES = 100
_TRIPS = 2000
_REPEATS = 20
"""The long file has each trip so many times."""
_ROUNDS = 3
_LIMIT_S = 120
_OFF_THE_JUNCTION = 0.0004
"""In degrees: some 40 m, so that most sites and ends lie in mid-road."""


def catchment(bench: Bench) -> None:
    sites, by_id, by_point = _workload(bench)
    rows = [
        [*_per_trip(bench, "junctions", sites, by_id), ""],
        [*_per_trip(bench, "points", sites, by_point), _osrm_ms(bench, sites, by_point)],
    ]
    header = ["Ends", "Pairs", "Catchment, ms a trip", "Path and skyline, ms", "OSRM's tables, ms"]
    bench.report.table(header, rows)
    _workers(bench, sites, by_point)
    _memory_and_choice(bench, sites, by_point)


def _workload(bench: Bench) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The sites, trips between junctions, and those of the same between points that have a way."""
    roads, rng = bench.roads, np.random.default_rng(1)

    def beside(numbers: Any) -> list[tuple[float, float]]:
        moves = rng.normal(0, _OFF_THE_JUNCTION, (len(numbers), 2))
        return list(map(tuple, (roads.points[numbers] + moves).round(6).tolist()))

    sites = pd.DataFrame(beside(rng.choice(roads.public, _SITES)), columns=["lat", "lon"])
    drawn = trips(bench.milan, roads, 5, False, _TRIPS)
    by_id = pd.DataFrame(
        [(trip.path[0], trip.path[-1], trip.depart) for trip in drawn],
        columns=["from", "to", "depart"],
    )
    by_point = by_id.assign(**{end: beside(roads.numbers(by_id[end])) for end in ("from", "to")})
    failed = bench.milan.catchment(by_point, sites, max_extra_s=0).errors["trip"]
    return sites.rename_axis("id").reset_index(), by_id, by_point.drop(index=failed)


def _per_trip(bench: Bench, ends: str, sites: pd.DataFrame, own: pd.DataFrame) -> list[str]:
    """Warm, in one thread. The catchment's time includes placing the sites and adding up."""
    city = bench.milan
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


def _workers(bench: Bench, sites: pd.DataFrame, own: pd.DataFrame) -> None:
    """The whole command, with its start and its cold caches."""
    files = bench.scratch / "trips.jsonl", bench.scratch / "sites.csv"
    _many(own).to_json(files[0], orient="records", lines=True, date_format="iso")
    sites.to_csv(files[1], index=False)
    flags = ("--sites", files[1], "--network", bench.milan.name, "--max-extra", _LIMIT_S)
    one, two = (stacy("catchment", files[0], *flags, "--workers", count) for count in (1, 2))
    bench.report.at_least("Catchment, two workers / one", one.seconds / two.seconds, 1.6)
    rows = [
        [str(count), f"{len(own) * _REPEATS / seconds:,.0f}", f"{peak_bytes / 1e6:,.0f}"]
        for count, (seconds, peak_bytes) in enumerate((one, two), 1)
    ]
    bench.report.table(["Workers", "Trips a second", "Peak MB of all processes"], rows)


def _memory_and_choice(bench: Bench, sites: pd.DataFrame, own: pd.DataFrame) -> None:
    """What the client allocates while workers search, which is all that grows with the trips."""
    rows, file = [], bench.scratch / "trips.jsonl"
    for some in (own, _many(own)):
        some.to_json(file, orient="records", lines=True, date_format="iso")
        tracemalloc.start()
        found = bench.milan.catchment(file, sites, max_extra_s=_LIMIT_S, workers=2)
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        seconds = _seconds(partial(found.choose, 10))
        sizes = (found.trips, len(found.pairs), file.stat().st_size / 1e6, peak_bytes / 1e6)
        rows.append([*(f"{size:,.0f}" for size in sizes), f"{seconds:.2f}"])
    header = ["Trips", "Pairs", "File, MB", "Client's peak, MB", "Choosing 10, s"]
    bench.report.table(header, rows)


def _many(own: pd.DataFrame) -> pd.DataFrame:
    rows = [*range(len(own))] * _REPEATS
    random.Random(1).shuffle(rows)
    return own.iloc[rows]


def _seconds(work: Callable[[], Any]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
