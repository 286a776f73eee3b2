"""Small changes, as a share of the time of an import. Each time includes the wait for readers."""

import random
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

import stacy_neo
from benchmarks import osrm
from benchmarks.bench import PREFIX, SETTING, Bench, ask
from benchmarks.measure import Series
from benchmarks.scale import with_dense_pois
from stacy_neo.model.geo import Point, distance_m

_ROUNDS = 7
_SPEED_ROUNDS = 3
_FAR_M = 4000.0
_SLOT = "tue 08:00"


def changes(bench: Bench) -> None:
    report, name, imported = bench.report, PREFIX + "changes", Series()
    points = [(lat, lon) for lat, lon in bench.roads.points[bench.roads.public].tolist()]
    if bench.has("changes"):
        bench.db.drop(name)
    imported.time(partial(bench.db.import_network, bench.milan_file, name, **SETTING))
    report.series("Milan, imported by a connected client", imported)
    city = bench.db.network(name)
    for what, series in _small_changes(city, points).items():
        report.series(f"Milan, {what}", series)
        report.at_most(
            f"Milan, {what} / import, in %", 100 * series.median_s / imported.median_s, 5
        )
    _refetching(bench, city, points)
    _speeds(bench, city, imported.median_s)
    _rebuilds(bench, city, imported.median_s)
    bench.db.drop(name)


def large_changes(bench: Bench) -> None:
    """The same small changes on Milan and on the grid. Each is undone."""
    results = []
    for city, roads in (with_dense_pois(bench), (bench.milan, bench.roads)):
        rows = random.Random(1).sample(roads.public.tolist(), 100)
        results.append(_small_changes(city, [(a, b) for a, b in roads.points[rows].tolist()]))
    for what, large in results[0].items():
        bench.report.series(f"The grid, {what}", large)
        bench.report.at_most(
            f"The grid / Milan, {what}", large.median_s / results[1][what].median_s, 2
        )


def _small_changes(city: stacy_neo.Network, points: list[Point]) -> dict[str, Series]:
    """The first round is not timed, since Neo4j plans each statement when it first sees it."""
    results = {what: Series() for what in ("a closure", "a POI added", "a POI removed")}
    for number, point in enumerate(random.Random(1).sample(points, _ROUNDS + 2)):
        steps: tuple[Callable[[], object], ...] = (
            partial(city.add_closure, point=point),
            partial(city.import_pois, _poi_near(point)),
            partial(city.remove_pois, "new"),
        )
        for series, step in zip(results.values(), steps, strict=True):
            if number > _ROUNDS:
                series.weigh(step)
            else:
                (series if number else Series()).time(step)
        city.remove_closure(city.closures()[-1])
    return results


def _poi_near(point: Point) -> pd.DataFrame:
    lat, lon = point
    return pd.DataFrame([{"id": "new", "category": "poi", "lat": lat + 3e-4, "lon": lon + 4e-4}])


def _refetching(bench: Bench, city: stacy_neo.Network, points: list[Point]) -> None:
    """What a warm client fetches after a closure and a new POI far from its trip."""
    rng, shares = random.Random(2), []
    for trip in bench.short_trips[:: max(1, len(bench.short_trips) // 10)]:
        start, end, _ = bench.roads.ends_and_pois(trip)
        far = rng.choice(
            [p for p in points if min(distance_m(p, start), distance_m(p, end)) > _FAR_M]
        )
        with stacy_neo.connect() as db:
            query = ask(db.network(city.name), "poi", trip)
            cold = query().stats.junctions_fetched
            closure = city.add_closure(point=far)
            city.import_pois(_poi_near(far))
            shares.append(query().stats.junctions_fetched / cold)
        city.remove_closure(closure)
        city.remove_pois("new")
    bench.report.at_most("Fetched after a far change / cold, at worst", max(shares), 0.1)


def _speeds(bench: Bench, city: stacy_neo.Network, import_s: float) -> None:
    """Each round has another 1% of the roads, with a row for each of their OSM segments."""
    roads = city.to_frames()[1].dropna(subset="osm_nodes")
    files: list[Path] = []
    with tempfile.TemporaryDirectory() as folder:
        for what, factor, goal in (("slower", 0.5, 10), ("faster", 1.5, 30)):
            series = Series()
            for _ in range(_SPEED_ROUNDS):
                files.append(file := Path(folder, f"{len(files)}.csv"))
                _write_speeds(file, roads.sample(frac=0.01, random_state=len(files)), factor)
                series.time(partial(city.import_traffic, file, slot=_SLOT))
            label = f"Milan, 1% of the roads {what}"
            bench.report.series(label, series)
            bench.report.at_most(f"{label} / import, in %", 100 * series.median_s / import_s, goal)
        _osrm_customize(bench, files)


def _rebuilds(bench: Bench, city: stacy_neo.Network, import_s: float) -> None:
    """An update of the map and the removal of a layer, under the files of speeds."""
    steps: dict[str, Callable[[], object]] = {
        f"the map updated under {len(city.layers())} layers": partial(
            city.update_map, bench.milan_file
        ),
        "a layer removed": partial(city.remove_layer, city.layers()[0]),
    }
    for what, step in steps.items():
        series = Series()
        series.time(step)
        bench.report.series(f"Milan, {what}", series)
        bench.report.at_most(f"Milan, {what} / import", series.median_s / import_s, 2)


def _write_speeds(file: Path, roads: pd.DataFrame, factor: float) -> None:
    kph = 3.6 * factor * roads["length_m"] / roads["cost_tue_0800"]
    rows = [
        (first, second, max(1, round(speed)))
        for nodes, speed in zip(roads["osm_nodes"], kph, strict=True)
        for first, second in pairwise(nodes)
        if min(first, second) > 0  # else one is a point that OSM does not have
    ]
    np.savetxt(file, rows, "%d", ",")


def _osrm_customize(bench: Bench, files: list[Path]) -> None:
    if not osrm.available():
        bench.report.note(osrm.MISSING)
        return
    with osrm.prepared(bench.milan_file, "MLD") as data:
        series = Series([data.customize(file) for file in files[:_SPEED_ROUNDS]])
    bench.report.series("`osrm-customize` with those speeds", series)
