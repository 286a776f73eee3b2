"""Algorithm 5 (4.3.5), as a check of an answer that deletes nothing.

The paper compares any two routes that meet. But FIFO promises only that the first to come stays
first while both drive the same roads, so only a stretch that they share to the end is compared.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.routes import BaseAnswer, Path, Route
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.search.preferred import cut_at_ends
from stacy_neo.search.rules import Rules, Turning
from stacy_neo.search.walks import Walk

_TOLERANCE_S = 1e-3


class _Entry(NamedTuple):
    """When a route enters a road."""

    road: int
    junction: int
    time_s: float


class _Timetable(NamedTuple):
    number: int
    stated_end_s: float
    last_stretch: list[_Entry]
    """The roads after the last stop."""


def route_faults(
    graph: Graph, clock: Clock, answer: BaseAnswer, locate: Callable[[Path], Walk]
) -> list[str]:
    """Drive each route again: a sentence for each wrong time, and each route that overtakes."""
    if any(stop.is_fixed for route in answer for stop in route.stops):
        raise InputError("The paper's check of FIFO knows no fixed stops.")
    faults, timetables = [], []
    for number, route in enumerate(answer, 1):
        try:
            given = locate(route)
        except InputError:
            faults.append(f"Route {number} takes a road that the network does not have.")
            continue
        last_stretch, end_s = _drive(graph, clock, route, given)
        dwell_s = sum(stop.dwell_s for stop in route.stops)
        if abs(end_s - dwell_s - route.travel_s) > _TOLERANCE_S:
            faults.append(
                f"Route {number} states {route.travel_s:.3f} s of travel, "
                f"but its roads take {end_s - dwell_s:.3f} s."
            )
        timetables.append(_Timetable(number, route.travel_s + dwell_s, last_stretch))
    return [*faults, *_overtakings(timetables)]


def _drive(graph: Graph, clock: Clock, route: Route, given: Walk) -> tuple[list[_Entry], float]:
    """The roads after the last stop, and the time at the end."""
    cuts, (nodes, roads, *_) = cut_at_ends(graph, given)
    entries: list[_Entry] = []
    rules = Rules()  # those that hold at some times only forbid, and so change no time
    time_s, turning, position = 0.0, Turning(), 0
    for at, node in enumerate(nodes):
        position += at > 0 and node >= 0
        for stop in route.stops if node >= 0 else ():
            if stop.position == position:
                entries, time_s, turning = [], time_s + stop.dwell_s, turning.after_stop()
        if at < len(roads):
            delay_s, turning = rules.turn(turning, roads[at])
            time_s += delay_s if delay_s < FORBIDDEN else 0.0  # the preferred path is believed
            entries += [_Entry(roads[at].id, cuts.graph.junction(node).id, time_s)] * (node >= 0)
            time_s = clock.drive(roads[at].costs_s, time_s)
    return entries, time_s


def _overtakings(timetables: Sequence[_Timetable]) -> Iterator[str]:
    for pair in combinations(timetables, 2):  # lines 2 and 3
        winner, loser = sorted(pair, key=lambda timetable: timetable.stated_end_s)
        meeting = None
        for own, other in zip(winner.last_stretch[::-1], loser.last_stretch[::-1], strict=False):
            if own.road != other.road:  # lines 4 to 8
                break
            meeting = own, other
        if meeting and meeting[0].time_s > meeting[1].time_s + _TOLERANCE_S:  # lines 9 to 14
            yield (
                f"Route {winner.number} overtakes route {loser.number}: it comes to junction "
                f"{meeting[0].junction} later, drives the same roads, and ends sooner."
            )
