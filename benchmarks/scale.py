"""A generated network far larger than Milan."""

import functools
import gc
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

import psutil

import stacy_neo
from benchmarks.bench import PREFIX, SETTING, Bench, ask_cold, side_by_side
from benchmarks.generate import road_like
from benchmarks.workload import MIDNIGHT, Roads, trips
from stacy_neo.formats.tables.read_folder import tables_from_frames
from stacy_neo.formats.tables.write_folder import write_folder
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.paper_setting import paper_traffic, random_pois

_MILLION = 1_010_000
_CACHE_QUERIES = 500
_CACHE_MB = 16


def scale(bench: Bench) -> None:
    city, roads = million(bench)
    count = bench.trip_count
    far = [trip for habit in (False, True) for trip in trips(city, roads, 5, habit, count)]
    large, milan = side_by_side(
        list(zip(far, bench.short_trips, strict=True)),
        lambda pair: ask_cold(city.name, pair[0]),
        lambda pair: ask_cold(bench.milan.name, pair[1]),
        weigh=(0, 1),
    )
    bench.report.series("Cold, 5 km, a million", large)
    bench.report.at_most("Cold time, a million / Milan", large.median_s / milan.median_s, 1.5)
    bench.report.at_most("Cold memory, a million / Milan", large.peak_mb / milan.peak_mb, 1.5)


@functools.cache
def million(bench: Bench) -> tuple[stacy_neo.Network, Roads]:
    """A network of a million junctions, with the paper's costs and no turns."""
    seed, density = SETTING["seed"], SETTING["poi_density"]
    tables = random_pois(
        paper_traffic(tables_from_frames(*road_like(_MILLION)), seed), density, seed
    )
    if not bench.has("million"):
        _import(bench, tables, PREFIX + "million")
    return bench.db.network(PREFIX + "million"), Roads(tables.junctions, tables.roads, tables.pois)


def _import(bench: Bench, tables: Tables, name: str) -> None:
    """`stacy import` of a folder of tables, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        write_folder(tables, Path(folder))
        command = [sys.executable, "-m", "stacy_neo", "import", folder, "--network", name]
        started, peak_mb = time.perf_counter(), 0.0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak_mb = max(peak_mb, psutil.Process(process.pid).memory_info().rss / 1e6)
                time.sleep(0.05)
        seconds = time.perf_counter() - started
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    junctions = len(tables.junctions)
    bench.report.note(
        f"Importing {junctions:,} junctions and {len(tables.roads):,} roads: {seconds:,.0f} s, "
        f"and {peak_mb:,.0f} MB in the client."
    )


def cache(bench: Bench) -> None:
    """Short trips all over the largest network, with every allocation of the client traced."""
    name = million(bench)[0].name
    most_mb, fetched = 0.0, 0
    with stacy_neo.connect(cache_mb=_CACHE_MB) as db:
        city = db.network(name)
        for number, (origin, destination, depart) in enumerate(_errands(city)):
            path = city.fastest_path(origin, destination, depart=depart)
            fetched += city.skyline(path, "poi", depart=depart).stats.junctions_fetched
            if number == 0:  # all modules are loaded by now
                tracemalloc.start()
            if number % 25 == 24:
                gc.collect()
                most_mb = max(most_mb, tracemalloc.get_traced_memory()[0] / 1e6)
        tracemalloc.stop()
    bench.report.note(
        f"Over {_CACHE_QUERIES:,} queries that fetched {fetched:,} junctions, a client with a "
        f"cache of {_CACHE_MB} MB held at most {most_mb:.0f} MB between queries."
    )
    bench.report.at_most("Memory held / the cache's budget", most_mb / _CACHE_MB, 1)


def _errands(city: stacy_neo.Network) -> Iterator[Any]:
    """Trips of up to 2 km. They go through 100 districts in turn, as a day's users might."""
    rng, box = random.Random(1), city.info.box
    side = 10
    for number in range(_CACHE_QUERIES):
        row, column = divmod(number * side * side // _CACHE_QUERIES, side)
        lat = box.south + (box.north - box.south) * (row + rng.random()) / side
        lon = box.west + (box.east - box.west) * (column + rng.random()) / side
        away = lat + rng.uniform(-0.01, 0.01), lon + rng.uniform(-0.01, 0.01)
        yield (lat, lon), away, MIDNIGHT + timedelta(seconds=rng.randrange(86_400))
