"""Roads that are shut, for a while or for good."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point

if TYPE_CHECKING:
    from stacy_neo.model.info import NetworkInfo

_A_MONDAY = datetime.fromisoformat("2024-01-01")

Hours = tuple[int, int, int]
"""A time that comes round: its start and its length in a period, and that period, in seconds."""


@dataclass(frozen=True)
class Closure:
    """Roads that no route may use.

    Attributes:
        id: What `Network.remove_closure` takes.
        label: What was closed, in words.
        roads: The ids of the roads. Each is one direction.
        lines: The points of each of the roads, in driving order.
        start: When it begins. None: it always has.
        end: When it ends. None: never.
        hours: For a speed of 0, the time of each day or week at which it holds: the second at
            which it starts, how many seconds it lasts, and the seconds in a day or a week.
    """

    id: int
    label: str
    roads: tuple[int, ...]
    lines: tuple[tuple[Point, ...], ...] = field(default=(), repr=False)
    start: datetime | None = None
    end: datetime | None = None
    hours: Hours | None = None


def closed_roads(info: "NetworkInfo", clock: Clock, until_s: float) -> frozenset[int]:
    """The ids of the roads that are shut at any moment from the departure to `until_s`."""
    return frozenset(
        road
        for closure in info.closures
        if holds(closure, clock, until_s)
        for road in closure.roads
    )


def holds(closure: Closure, clock: Clock, until_s: float) -> bool:
    """Whether it is in force at any moment from the departure to `until_s`."""
    depart_s = clock.depart.timestamp()
    if closure.start is not None and closure.start.timestamp() > depart_s + until_s:
        return False
    if closure.end is not None and closure.end.timestamp() <= depart_s:
        return False
    return closure.hours is None or _comes_round(closure.hours, clock, until_s)


def _comes_round(hours: Hours, clock: Clock, until_s: float) -> bool:
    start_s, length_s, period_s = hours
    if until_s >= period_s:
        return True
    first, last = (clock.local_time(at_s).replace(tzinfo=None) for at_s in (0.0, until_s))
    # If the clocks go back on the way, the hour that comes twice lies within these wider ends.
    span = timedelta(seconds=until_s)
    first, last = min(first, last - span), max(last, first + span)
    since_start_s = ((first - _A_MONDAY).total_seconds() - start_s) % period_s
    return since_start_s < length_s or since_start_s + (last - first).total_seconds() >= period_s
