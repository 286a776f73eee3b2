"""The fastest way between two junctions: time-dependent A*, steered by the landmarks."""

import heapq
import math

from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Box, distance_m
from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, Graph, Road, least_between_s
from stacy_neo.model.path import Walk
from stacy_neo.search.corridor import landmarks_of


class _AtBest:
    """What is left of a trip, as one road that is slowed no more than every road is."""

    def __init__(self, scales: tuple[float, ...]) -> None:
        self.scales = scales
        self.best_s = 0.0

    def __getitem__(self, slot: int, /) -> float:
        return self.best_s * self.scales[slot]


def fastest_walk(
    graph: Graph, clock: Clock, origin: int, destination: int, start_s: float = 0.0
) -> Walk | None:
    """None if there is no way."""
    _fetch_between(graph, origin, destination)
    end = landmarks_of(graph, destination)
    bounds_s: dict[int, list[float]] = {}
    rest = _AtBest(graph.info.slot_scales)
    reached: dict[int, tuple[float, int, Road | None]] = {origin: (start_s, origin, None)}
    queue = [(start_s, origin, start_s)]
    while queue:
        _, node, time_s = heapq.heappop(queue)
        if node == destination:
            return _walk_to(destination, reached)
        if time_s > reached[node][0]:
            continue
        for road in graph.junction(node).roads:
            arrive_s = clock.drive(road.costs_s, time_s)
            if arrive_s >= reached.get(road.target, (math.inf,))[0]:
                continue
            reached[road.target] = arrive_s, node, road
            cell, place = divmod(road.target, CELL_SIZE)
            if cell not in bounds_s:
                graph.junction(road.target)  # brings the likely next cells too
                bounds_s[cell] = least_between_s(graph.cells([cell])[0].landmarks, end).tolist()
            rest.best_s = bounds_s[cell][place]
            if rest.best_s < NO_WAY_S:
                heapq.heappush(queue, (clock.drive(rest, arrive_s), road.target, arrive_s))
    return None


def _fetch_between(graph: Graph, origin: int, destination: int) -> None:
    """Bring the cells that lie most nearly on the way, in one round trip."""
    first, last = graph.cells([origin // CELL_SIZE, destination // CELL_SIZE])
    ends = [tuple(first.points[origin % CELL_SIZE]), tuple(last.points[destination % CELL_SIZE])]
    atlas = graph.atlas(Box.of(ends).widened(distance_m(*ends) / 4))
    start, end = landmarks_of(graph, origin), landmarks_of(graph, destination)
    through_s = least_between_s(start, atlas.landmarks) + least_between_s(atlas.landmarks, end)
    if (least_s := least_between_s(start, end).item()) < NO_WAY_S:
        graph.cells(atlas.cells[through_s < 1.1 * least_s].tolist())


def _walk_to(node: int, reached: dict[int, tuple[float, int, Road | None]]) -> Walk:
    nodes, roads = [node], []
    while (road := reached[node][2]) is not None:
        node = reached[node][1]
        nodes.append(node)
        roads.append(road)
    return Walk(nodes[::-1], roads[::-1])
