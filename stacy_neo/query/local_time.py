"""A time without an offset is on the clock of its place: the start, or for an arrival the end."""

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

_USUALLY_LEAVES_WITHIN_S = 2 * 3600.0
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
                return view.run(moment, work, fetcher=graph.fetcher)
        return work(graph, clock)

    return view.run(depart, from_there)


def run_until(
    view: View, path: Iterable[int], arrive: Departure, work: Callable[[LazyGraph, Clock], T]
) -> T:
    """As `run_from`, but the clock counts from the arrival at the path's end."""

    def until_there(graph: LazyGraph, clock: Clock) -> T:
        if graph.info.territories:
            moment = parse_departure(arrive, zone_at_end(graph, path))
            clock = Clock(clock.slots, moment.astimezone(clock.depart.tzinfo))
        return work(graph, clock)

    return view.run(arrive, until_there, earlier_s=_USUALLY_LEAVES_WITHIN_S)


def zone_at_start(graph: LazyGraph, start: Start) -> ZoneInfo:
    return _zone_at(graph, start, 0)


def zone_at_end(graph: LazyGraph, path: Iterable[int]) -> ZoneInfo:
    return _zone_at(graph, path, -1)


def _zone_at(graph: LazyGraph, path: Start, end: int) -> ZoneInfo:
    point = _point_at(graph, path, end) if graph.info.territories else None
    return zone_at(graph.info, point) if point else ZoneInfo(graph.info.timezone)


def _point_at(graph: LazyGraph, path: Start, end: int) -> Point | None:
    """`end` is 0 for the first point, or -1 for the last."""
    if isinstance(path, Pin):
        return path.point
    course = path._course if isinstance(path, Path) else None
    if course and (mid_road := (course.start, course.end)[end]):
        return mid_road.point
    # The others wait, since the zone decides the slots for which their cells are fetched.
    ids = list(path)
    nodes = graph.nodes(ids[-1:] if end else ids[:1]) or graph.nodes(ids)
    return graph.junction(nodes[end])[1:3] if nodes else None
