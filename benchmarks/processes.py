"""Whole commands, as a person at a shell runs them."""

import subprocess
import sys
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NamedTuple

import psutil

from benchmarks.bench import Bench, side_by_side
from benchmarks.workload import Trip

_PROCESS_TRIPS = 10


def python(*arguments: str) -> Callable[[], object]:
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, check=True, capture_output=True)


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int
    """Resident, with any child processes, as seen twenty times a second."""
    own_peak_bytes: int
    """The same without them."""


def stacy(*arguments: object, statuses: Collection[int] = (0,)) -> Usage:
    """Run the command, which must end with one of `statuses`. Only its progress is shown."""
    command = [sys.executable, "-m", "stacy_neo", *map(str, arguments)]
    started, peak_bytes, own_peak_bytes = time.perf_counter(), 0, 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        family = [parent := psutil.Process(process.pid)]
        for look in count():
            if process.poll() is not None:
                break
            with suppress(psutil.Error):
                if look % 10 == 0:  # finding the children takes long enough to slow the command
                    family = [parent, *parent.children(recursive=True)]
                alive = (each for each in family if each.is_running())
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in alive))
                own_peak_bytes = max(own_peak_bytes, parent.memory_info().rss)
            time.sleep(0.05)
    if process.returncode not in statuses:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(time.perf_counter() - started, peak_bytes, own_peak_bytes)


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
