"""From what a user gives to P*: points to junctions, and junctions to roads."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.graph import CELL_SIZE, FIRST_MADE_ID, Graph, Junction, Road
from stacy_neo.model.path import Walk
from stacy_neo.search.nearby import cells_near

MAX_SNAP_M = 2000.0


def nearest_node(graph: Graph, point: Point) -> int:
    """The junction nearest to a point, which must be on the map."""
    node = _nearest_within_reach(graph, point)
    if node is not None:
        return node
    info = graph.info
    outside_km = info.box.distance_m(point) / 1000
    far = f"{outside_km:,.0f} km outside" if outside_km > 2 else "over 2 km from any junction of"
    message = f"The point {point[0]},{point[1]} is {far} the map {info.name!r}."
    if abs(point[1]) <= 90 and _nearest_within_reach(graph, (point[1], point[0])) is not None:
        message += f" Are latitude and longitude swapped? Try {point[1]},{point[0]}."
    raise InputError(message)


def _nearest_within_reach(graph: Graph, point: Point) -> int | None:
    if graph.info.box.distance_m(point) > MAX_SNAP_M:
        return None
    for radius_m in (100.0, 500.0, MAX_SNAP_M):
        gaps = [
            (distance_m(point, (lat, lon)), node)
            for cell in graph.cells(cells_near(graph, [point], radius_m))
            for node, (lat, lon) in enumerate(cell.points.tolist(), cell.first_node)
        ]
        if gaps and (nearest := min(gaps))[0] <= radius_m:
            return nearest[1]
    return None


def walk_through(graph: Graph, clock: Clock, nodes: Sequence[int]) -> Walk:
    """The roads between these nodes. Of parallel ones, the fastest at the time."""
    graph.cells({node // CELL_SIZE for node in nodes})
    roads: list[Road] = []
    time_s = 0.0
    for source, target in pairwise(nodes):
        best_s, best = math.inf, None
        for road in graph.junction(source).roads:
            if road.target == target and (end_s := clock.drive(road.costs_s, time_s)) < best_s:
                best_s, best = end_s, road
        if best is not None:
            roads.append(best)
            time_s = best_s
            continue
        ways = _ways_past_made_junctions(graph, source, target)
        timed = [(Walk((), way).arrivals_s(clock, time_s)[-1], way) for way in ways]
        if not timed:
            raise _gap(graph, source, target)
        time_s, way = min(timed)
        roads += way
    return Walk([nodes[0], *(road.target for road in roads)], roads)


def _ways_past_made_junctions(graph: Graph, source: int, target: int) -> Iterator[list[Road]]:
    """A path that a user has saved still holds after a new POI has cut one of its roads in two."""
    ways = [[road] for road in graph.junction(source).roads]
    seen = {source}
    for way in ways:  # grows as it is walked
        node = way[-1].target
        if node == target:
            yield way
        elif node not in seen and _is_made(junction := graph.junction(node)):
            seen.add(node)
            ways += [[*way, road] for road in junction.roads]


def _is_made(junction: Junction) -> bool:
    return FIRST_MADE_ID <= junction.id < 2 * FIRST_MADE_ID and len(junction.roads) <= 2


def _gap(graph: Graph, source: int, target: int) -> InputError:
    here, there = graph.junction(source), graph.junction(target)
    message = f"The path has a gap: no road leads from junction {here.id} to junction {there.id}."
    if any(road.target == source for road in there.roads):
        message += " The road between them is one-way, the other way."
    return InputError(message)


def without_loops(nodes: Sequence[int]) -> list[int]:
    """Where a node comes twice, what lies between is cut out."""
    if len(set(nodes)) == len(nodes):
        return list(nodes)
    kept: dict[int, None] = {}
    for node in nodes:
        if node in kept:
            while kept.popitem()[0] != node:
                pass
        kept[node] = None
    return list(kept)
