"""Algorithm 5 (4.3.5), as a check of an answer that deletes nothing.

The paper compares any two routes that meet. But FIFO promises only that the first to come stays
first while both drive the same roads, so only a stretch that they share to the end is compared.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Graph
from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.search.preferred import walk_through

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
    graph: Graph, clock: Clock, answer: BaseAnswer, nodes_of: Callable[[Sequence[int]], list[int]]
) -> list[str]:
    """Drive each route again: a sentence for each wrong time, and each route that overtakes."""
    preferred = walk_through(graph, clock, nodes_of(answer.preferred.junctions))
    preferred_roads = {road.id for road in preferred.roads}
    faults, timetables = [], []
    for number, route in enumerate(answer, 1):
        driven = _drive(graph, clock, route, nodes_of(route.junctions), preferred_roads)
        if driven is None:
            faults.append(f"Route {number} takes a road that the network does not have.")
            continue
        last_stretch, end_s = driven
        dwell_s = sum(stop.dwell_s for stop in route.stops)
        if abs(end_s - dwell_s - route.travel_s) > _TOLERANCE_S:
            faults.append(
                f"Route {number} states {route.travel_s:.3f} s of travel, "
                f"but its roads take {end_s - dwell_s:.3f} s."
            )
        timetables.append(_Timetable(number, route.travel_s + dwell_s, last_stretch))
    return [*faults, *_overtakings(timetables)]


def _drive(
    graph: Graph, clock: Clock, route: Route, nodes: Sequence[int], preferred_roads: set[int]
) -> tuple[list[_Entry], float] | None:
    """The roads after the last stop and the time at the end, or None if a road is missing."""
    entries: list[_Entry] = []
    time_s = 0.0
    for position, node in enumerate(nodes):
        for stop in route.stops:
            if stop.position == position:
                entries, time_s = [], time_s + stop.dwell_s
        if position == len(nodes) - 1:
            break
        ends = [
            (clock.drive(road.costs_s, time_s), road.id)
            for road in graph.junction(node).roads
            if road.target == nodes[position + 1]
            and (road.id in preferred_roads) == route.legs[position].preferred
        ]
        if not ends:
            return None
        end_s, road_id = min(ends)
        entries.append(_Entry(road_id, route.junctions[position], time_s))
        time_s = end_s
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
