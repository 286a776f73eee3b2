"""Whole commands, as a person at a shell runs them."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

from benchmarks.bench import Bench, side_by_side
from benchmarks.workload import Trip

_PROCESS_TRIPS = 10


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
    ours, driver = side_by_side(trips, query, lambda _: python("-c", "import neo4j"))
    bench.report.series("`stacy query`, 5 km", ours)
    bench.report.series("`import neo4j`", driver)
    bench.report.at_most("`stacy query` / `import neo4j`", ours.median_s / driver.median_s, 1.3)
