"""Imports, against OSRM's preparation of the same file, and the memory of work on a whole map."""

import os
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import stacy_neo
from benchmarks import osrm
from benchmarks.bench import PREFIX, Bench
from benchmarks.grid import Grid
from benchmarks.measure import Series
from benchmarks.processes import Usage, python, stacy
from stacy_neo.local_neo4j.home import Home, bytes_in
from stacy_neo.local_neo4j.local import LocalServer

_ROUNDS = 2
_ONE_COPY = Grid(1, 1)


def importing(bench: Bench) -> None:
    """Ours is the whole process of a plain `stacy import`, with turns, POIs and addresses."""
    name, ours, theirs = PREFIX + "import", Series(), Series()
    source = str(bench.milan_file)
    for _ in range(_ROUNDS):
        ours.time(python("-m", "stacy_neo", "import", source, "--network", name, "--replace"))
        bench.db.drop(name)
        if osrm.available():
            with osrm.prepared(bench.milan_file, "MLD") as data:
                theirs.times_s.append(sum(data.steps_s.values()))
    bench.report.series("`stacy import` of Milan", ours)
    if theirs.times_s:
        bench.report.series("OSRM's extract, partition and customize", theirs)
        bench.report.at_most("Import / OSRM's", ours.median_s / theirs.median_s, 1)
    else:
        bench.report.note(osrm.MISSING)


def large_import(bench: Bench) -> None:
    """A plain `stacy import` of the grid. The parts after it query that network."""

    def import_anew(grid: Grid, name: str) -> Usage:
        if bench.has(name.removeprefix(PREFIX)):
            bench.db.drop(name)
        return stacy("import", bench.grid_file(grid), "--network", name)

    ours = _against_one_copy(bench, "import", import_anew)
    if not os.environ.get("NEO4J_URI"):
        folders = Home().store, Home().neo4j / "data" / "transactions"
        store_mb, logs_mb = (bytes_in(folder) / 1e6 for folder in folders)
        bench.report.note(
            f"After that the whole store had {store_mb:,.0f} MB, and its logs {logs_mb:,.0f} MB."
        )
    if data := bench.country_osrm:
        theirs_s = sum(data.steps_s.values())
        bench.report.series("OSRM's extract, partition and customize of it", Series([theirs_s]))
        bench.report.at_most("Import of the grid / OSRM's", ours.seconds / theirs_s, 2)
    stored = _stored_bytes(bench.grid_file(_ONE_COPY), bench.scratch / "home")
    bench.report.note(f"A new store grows by {stored:,.0f} bytes a junction of one copy.")


def large_rewrites(bench: Bench) -> None:
    def update(grid: Grid, name: str) -> Usage:
        return stacy("update", bench.grid_file(grid), "--network", name)

    def export(_: Grid, name: str) -> Usage:
        usage = stacy("export", folder := bench.scratch / "export", "--network", name)
        shutil.rmtree(folder)
        return usage

    for grid in (_ONE_COPY, bench.grid):
        bench.network(f"grid-{grid}", partial(bench.grid_file, grid))
    _against_one_copy(bench, "update", update)
    _against_one_copy(bench, "refresh", lambda _, name: stacy("refresh", "--network", name))
    _against_one_copy(bench, "export", export)


def _against_one_copy(bench: Bench, command: str, run: Callable[[Grid, str], Usage]) -> Usage:
    """The difference leaves out what any map needs, such as Python and its libraries."""
    names = {grid: f"{PREFIX}grid-{grid}" for grid in (_ONE_COPY, bench.grid)}
    usages = [run(grid, name) for grid, name in names.items()]
    junctions = [bench.db.network(name).info.junctions for name in names.values()]
    for grid, usage in zip(names, usages, strict=True):
        series = Series([usage.seconds], peaks_mb=[usage.peak_bytes / 1e6])
        bench.report.series(f"`stacy {command}` of the grid {grid}", series)
    if bench.grid != _ONE_COPY:
        each = (usages[1].peak_bytes - usages[0].peak_bytes) / (junctions[1] - junctions[0])
        bench.report.at_most(f"`stacy {command}`, bytes of memory a further junction", each, 1000)
    return usages[-1]


def _stored_bytes(file: Path, folder: Path) -> float:
    """On a server of its own: Neo4j fills old gaps first, and writes all out only when it stops."""
    server = LocalServer(folder)
    try:
        address = server.start()
        empty = bytes_in(server.home.store)
        with stacy_neo.connect(
            address.uri, username=address.username, password=address.password, database="neo4j"
        ) as db:
            junctions = db.import_network(file, "stored").network.junctions
    finally:
        server.stop()
    return (bytes_in(server.home.store) - empty) / junctions
