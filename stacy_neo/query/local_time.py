"""A time without an offset is on the clock of its place: a departure on that of the start."""

from collections.abc import Callable, Iterable
from typing import TypeVar
from zoneinfo import ZoneInfo

from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.info import zone_at
from stacy_neo.model.places import Pin
from stacy_neo.model.routes import Path
from stacy_neo.parsing.times import Departure, parse_departure
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

T = TypeVar("T")

Start = Pin | Iterable[int]
"""Where a trip starts, or its whole path."""

_SAME_MOMENT_S = 60
"""Two readings of "now" differ by less than this, and the clocks of two zones by more."""


def run_from(
    view: View, start: Start, depart: Departure, work: Callable[[LazyGraph, Clock], T]
) -> T:
    """As `View.run`. The clock shows the network's time, in which its slots are."""

    def from_there(graph: LazyGraph, clock: Clock) -> T:
        if graph.info.territories:
            moment = parse_departure(depart, zone_at_start(graph, start))
            if abs(moment.timestamp() - clock.depart.timestamp()) > _SAME_MOMENT_S:
                return view.run(moment, work)
        return work(graph, clock)

    return view.run(depart, from_there)


def zone_at_start(graph: LazyGraph, start: Start) -> ZoneInfo:
    point = _first_point(graph, start) if graph.info.territories else None
    return zone_at(graph.info, point) if point else ZoneInfo(graph.info.timezone)


def _first_point(graph: LazyGraph, start: Start) -> Point | None:
    if isinstance(start, Pin):
        return start.point
    if isinstance(start, Path) and start._course and start._course.start:
        return start._course.start.point
    # The query needs all of these junctions next, so one round trip serves both.
    junctions = map(graph.junction, graph.nodes(list(start)))
    return next(((each.lat, each.lon) for each in junctions), None)
