"""From a path as users hold it to the roads of the network as it is now."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby, product

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.path import Course, MidRoad
from stacy_neo.model.routes import Path
from stacy_neo.search.anchors import Passed
from stacy_neo.search.ends import Spot, spots_within
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import Walk, walk_through
from stacy_neo.store.reading.graph import LazyGraph

_SAME_POINT_M = 1.0
_REDRAWN_M = 20.0
"""A newer map may have moved a waypoint's road this far."""


def given_path(graph: LazyGraph, clock: Clock, rules: Rules, path: Iterable[int]) -> Walk:
    """The walk of a `Path` or of junction ids. Gaps are refused here, before loops are cut out."""
    course = path._course if isinstance(path, Path) else None
    return locate(graph, clock, rules, list(path), course)


def node_of(graph: LazyGraph, junction: int) -> int:
    if nodes := graph.nodes([junction]):
        return nodes[0]
    raise InputError(f"Junction {junction} has gone, with the POI that it was made for.")


def waypoints_of(graph: LazyGraph, path: Path, given: Walk) -> list[Passed]:
    """Where the vias and stops that the path was made for lie on its walk."""
    if not path._waypoints:
        return []
    driven = {road.id for road in given.roads}

    def spots(place: int | Point) -> Sequence[Spot | int]:
        if isinstance(place, int):
            return graph.nodes([place])
        near = spots_within(graph, place, _REDRAWN_M)
        return [spot for spot in near if spot.street.road in driven][:1]

    return [Passed(waypoint, spots(waypoint.place)) for waypoint in path._waypoints]


def locate(
    graph: LazyGraph, clock: Clock, rules: Rules, ids: Sequence[int], course: Course | None
) -> Walk:
    if course is None or len(course.roads) != len(ids) - 1:
        return _through(graph, clock, rules, graph.nodes(ids))
    if course.revision == graph.info.revision:
        whole = walk_through(graph, clock, rules, graph.nodes(ids), course.roads)
        return whole._replace(start=course.start, end=course.end)
    inner = graph.nodes(ids[bool(course.start) : len(ids) - bool(course.end)])
    if not course.start and not course.end:
        return _through(graph, clock, rules, inner, course.roads)
    return _between_points(graph, clock, rules, inner, course)


def _through(
    graph: Graph, clock: Clock, rules: Rules, nodes: Sequence[int], known: Sequence[int] = ()
) -> Walk:
    if not nodes:
        raise InputError("The path's junctions have gone, with the POIs that they were made for.")
    return walk_through(graph, clock, rules, [node for node, _ in groupby(nodes)], known)


def _between_points(
    graph: Graph, clock: Clock, rules: Rules, inner: Sequence[int], course: Course
) -> Walk:
    """The network has changed, and a POI may have cut the roads on which the path has its ends."""
    found: list[Walk] = []
    ends = [_spots(graph, end) for end in (course.start, course.end)]
    for start, end in product(*ends):
        first, last = (spot.street[1:3] if spot else () for spot in (start, end))
        if start and end and not inner and start.street == end.street and start.share <= end.share:
            last = ()
        with suppress(InputError):
            whole = _through(graph, clock, rules, [*first, *inner, *last], course.roads)
            if path := _with_ends(whole, start, end):
                found.append(path)
    if not found:
        raise InputError("The path no longer fits the network, which has changed. Find it anew.")
    return min(found, key=lambda path: (len(path.roads), path.roads[0].id != course.roads[0]))


def _spots(graph: Graph, end: MidRoad | None) -> Sequence[Spot | None]:
    return spots_within(graph, end.point, _SAME_POINT_M) if end else [None]


def _with_ends(whole: Walk, start: Spot | None, end: Spot | None) -> Walk | None:
    """None if the spots are not on its first and last road, or leave nothing of one to drive."""
    if not whole.roads:
        return None
    if start and (start.street.road != whole.roads[0].id or start.share == 1):
        return None
    if end and (end.street.road != whole.roads[-1].id or end.share == 0):
        return None
    first, last = (
        MidRoad(s.share, s.point) if s and 0 < s.share < 1 else None for s in (start, end)
    )
    return whole._replace(start=first, end=last)
