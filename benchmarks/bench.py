"""What the parts of the benchmark share: the networks, the trips and the ways to ask."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import stacy_neo
from benchmarks import osrm
from benchmarks.grid import Grid, write_grid
from benchmarks.measure import Report, Series
from benchmarks.workload import Roads, Trip, trips

T = TypeVar("T")

SETTING: dict[str, Any] = {"seed": 1, "poi_density": 0.02}
PREFIX = "stacy-benchmark-"
_WEIGHED_TRIPS = 15


class Bench(ExitStack):
    def __init__(self, db: stacy_neo.Database, data_dir: Path, trip_count: int, grid: Grid) -> None:
        super().__init__()
        self.db = db
        self.data_dir = data_dir
        self.milan_file = data_dir / "milan.osm.pbf"
        self.trip_count = trip_count
        self.grid = grid
        self.report = Report()
        self._trips: dict[tuple[int, bool], list[Trip]] = {}

    def has(self, name: str) -> bool:
        return PREFIX + name in [info.name for info in self.db.networks()]

    def network(self, name: str, source: Callable[[], Any], **options: Any) -> stacy_neo.Network:
        """Imported unless an earlier run has kept it."""
        if not self.has(name):
            self.db.import_network(source(), PREFIX + name, progress=True, **options)
        return self.db.network(PREFIX + name)

    @cached_property
    def milan(self) -> stacy_neo.Network:
        return self.network("milan", lambda: self.milan_file, **SETTING)

    @cached_property
    def roads(self) -> Roads:
        return Roads(*self.milan.to_frames())

    @cached_property
    def ask_osrm(self) -> Callable[[Trip], Callable[[], osrm.Reply]] | None:
        """For the fastest stop on Milan, on the contraction hierarchy."""
        if not osrm.available():
            self.report.note(osrm.MISSING)
            return None
        engine = self.enter_context(self.enter_context(osrm.prepared(self.milan_file)).engine())
        return lambda trip: partial(engine.fastest_stop, *self.roads.ends_and_pois(trip))

    def grid_file(self, grid: Grid) -> Path:
        """Copies of Porto, written when they are first asked for."""
        if not (file := self.scratch / f"grid-{grid}.osm.pbf").exists():
            write_grid(self.data_dir / "porto.osm.pbf", grid, file)
        return file

    @cached_property
    def scratch(self) -> Path:
        return Path(self.enter_context(TemporaryDirectory(prefix=PREFIX)))

    @cached_property
    def country(self) -> stacy_neo.Network:
        """The default import of the grid."""
        return self.network(f"grid-{self.grid}", partial(self.grid_file, self.grid))

    @cached_property
    def country_roads(self) -> Roads:
        return Roads(*self.country.to_frames())

    @cached_property
    def country_osrm(self) -> osrm.Dataset | None:
        """With OSRM's overlay of cells, since contracting a large grid takes far longer."""
        if not osrm.available():
            self.report.note(osrm.MISSING)
            return None
        return self.enter_context(osrm.prepared(self.grid_file(self.grid), "MLD"))

    def trips(self, length_km: int, habit: bool) -> list[Trip]:
        if (kind := (length_km, habit)) not in self._trips:
            self._trips[kind] = trips(self.milan, self.roads, *kind, self.trip_count)
        return self._trips[kind]

    @property
    def short_trips(self) -> list[Trip]:
        """5 km, of both kinds."""
        return self.trips(5, habit=False) + self.trips(5, habit=True)


def ask(
    city: stacy_neo.Network, visit: str | Sequence[str | stacy_neo.At], trip: Trip, **options: Any
) -> Callable[[], stacy_neo.Answer]:
    return partial(city.skyline, trip.path, visit, depart=trip.depart, **options)


@contextmanager
def ask_cold(name: str, trip: Trip, **options: Any) -> Iterator[Callable[[], stacy_neo.Answer]]:
    """On a new client, which is connected but has not yet looked the network up."""
    with stacy_neo.connect() as db:
        yield lambda: ask(db.network(name), "poi", trip, **options)()


def side_by_side(
    some_trips: Sequence[T], *ways: Callable[[T], Any], weigh: Sequence[int] = ()
) -> list[Series]:
    """Time each way on each trip in turn, so that a noisy moment hits them all alike.

    A way takes a trip and gives the work to time, or a context that does. A first round is not
    timed: it fills the client's cache, which holds only the map, and warms up the server.
    """
    results = [Series() for _ in ways]
    for timed in (False, True):
        for trip in some_trips:
            for series, way in zip(results, ways, strict=True):
                with _prepared(way(trip)) as work:
                    (series if timed else Series()).time(work)
    for trip in some_trips[:: max(1, len(some_trips) // _WEIGHED_TRIPS)]:
        for index in weigh:
            with _prepared(ways[index](trip)) as work:
                results[index].weigh(work)
    return results


def compare(
    bench: Bench,
    plain: Callable[[Trip], Any],
    name: str,
    trips: Sequence[Trip],
    way: Callable[[Trip], Any],
    goal: float,
    length_km: int = 5,
) -> None:
    """Report a way's warm times, and their median as a multiple of the plain query's."""
    ours, usual = side_by_side(trips, way, plain)
    bench.report.series(f"Warm, {length_km} km, {name}", ours)
    bench.report.at_most(f"{length_km} km, {name} / plain", ours.median_s / usual.median_s, goal)


@contextmanager
def _prepared(work: Any) -> Iterator[Callable[[], Any]]:
    if hasattr(work, "__enter__"):
        with work as entered:
            yield entered
    else:
        yield work
