"""Whole commands, as a person at a shell runs them."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, side_by_side
from benchmarks.measure import Series
from benchmarks.workload import Trip

_PROCESS_TRIPS = 20
_BATCH_ROWS = 6000


def python(*arguments: str) -> Callable[[], object]:
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, check=True, capture_output=True)


def command(bench: Bench) -> None:
    def query(trip: Trip) -> Callable[[], object]:
        path, depart = ",".join(map(str, trip.path)), trip.depart.isoformat()
        flags = [
            "--network",
            bench.milan.name,
            "--path",
            path,
            "--visit",
            "poi",
            "--depart",
            depart,
        ]
        return python("-m", "stacy_neo", "query", *flags)

    trips = bench.short_trips[:: max(1, len(bench.short_trips) // _PROCESS_TRIPS)]
    ours, driver = side_by_side(trips, query, lambda _: python("-c", "import neo4j"), weigh=())
    bench.report.series("`stacy query`, 5 km", ours)
    bench.report.series("`import neo4j`", driver)
    bench.report.at_most("`stacy query` / `import neo4j`", ours.median_s / driver.median_s, 1.3)


def batch(bench: Bench) -> None:
    """Start-up and the filling of each worker's cache count too."""
    trips = bench.short_trips + bench.trips(15, habit=False) + bench.trips(15, habit=True)
    lines = [
        json.dumps({"path": trip.path, "visit": "poi", "depart": trip.depart.isoformat()})
        for trip in (trips[row * 7 % len(trips)] for row in range(_BATCH_ROWS))
    ]
    runs = {"1": Series(), "2": Series()}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "queries.jsonl")
        file.write_text("\n".join(lines), encoding="utf-8")
        for workers, series in runs.items():
            flags = ["--network", bench.milan.name, "--workers", workers]
            series.time(python("-m", "stacy_neo", "batch", str(file), *flags))
    one, two = (_BATCH_ROWS / series.median_s for series in runs.values())
    bench.report.note(
        f"`stacy batch` on {_BATCH_ROWS:,} queries of all four kinds: {one:.0f} a second with one "
        f"worker, {two:.0f} with two."
    )
    bench.report.at_least("Batch, two workers / one", two / one, 1.6)
