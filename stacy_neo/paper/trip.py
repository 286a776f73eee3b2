"""One query in the paper's terms: partial paths, P*, and the two parts of the heuristic."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.cells.graph import Graph
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.graph import CELL_SIZE, UNREACHABLE, Poi, Road
from stacy_neo.search.nearby import cells_near
from stacy_neo.search.problem import Candidate, GaveUpError, Halt, SearchProblem
from stacy_neo.search.rules import Turning
from stacy_neo.search.walks import Walk


class PartialPath(NamedTuple):
    """A way from the start of P* to `node`: its parent, and one more road or the stop."""

    node: int
    time_s: float
    """AT, in seconds since the departure. The dwell counts."""
    travel_s: float
    """TC. The dwell does not count."""
    needs_stop: bool
    turning: Turning
    """The paper has no turns. With them, FIFO compares only paths that may go on alike."""
    move: Road | Poi | None
    parent: "PartialPath | None"

    def tie_order(self) -> list[float]:
        """As `Candidate.tie_order`."""
        moves, path = [], self
        while path.parent is not None:
            moves.append(path.move.id if isinstance(path.move, Road) else -math.inf)
            path = path.parent
        return moves[::-1]


class PaperTrip:
    """A problem with one stop, and a count of the work done for it."""

    def __init__(self, graph: Graph, problem: SearchProblem) -> None:
        self.graph = graph
        self.problem = problem
        (self.visit,) = problem.visits
        self.preferred_roads = frozenset(road[:2] for road in problem.preferred.roads)
        """Each as its id and its target, which tells the pieces of a cut road apart."""
        self.labels = 0
        self.came_too_early = False
        """Whether a POI was shut that opens later. FIFO then no longer proves the earliest best."""
        self._lb_s: dict[int, list[float]] = {}
        self.along = [
            PartialPath(problem.preferred.nodes[0], 0.0, 0.0, True, Turning(), None, None)
        ]
        """P* as far as each of its junctions: where detours start."""
        for road in problem.preferred.roads:
            self.along.append(self._drive(self.along[-1], road))
        self._top_speed_mps = _top_speed_mps(graph, problem.preferred.nodes)

    def drive(self, path: PartialPath, road: Road) -> PartialPath | None:
        """Algorithm 4, lines 5 and 6. None if the rules of the road forbid it."""
        longer = self._drive(path, road)
        return longer if longer.time_s < math.inf else None

    def _drive(self, path: PartialPath, road: Road) -> PartialPath:
        problem, is_preferred = self.problem, road[:2] in self.preferred_roads
        delay_s, turning = problem.rules.drive(path.turning, road, is_preferred)
        time_s = path.time_s + delay_s
        time_s = problem.clock.drive(road.costs_s, time_s) if time_s < math.inf else time_s
        travel_s = path.travel_s + (time_s - path.time_s)
        return PartialPath(road.target, time_s, travel_s, path.needs_stop, turning, road, path)

    def stop(self, path: PartialPath) -> PartialPath | None:
        """Algorithm 4, lines 3 and 4. None if no POI at the end of the path will do."""
        problem, pois = self.problem, self.visit.pois_at(self.graph, path.node)
        if poi := problem.poi_for(self.visit, pois, path.time_s):
            leave_s, turning = path.time_s + self.visit.dwell_s, path.turning.after_stop()
            return PartialPath(path.node, leave_s, path.travel_s, False, turning, poi, path)
        if problem.open_spans is not None:
            latest_s = min(self.along[-1].time_s + problem.max_detour_s, problem.max_travel_s)
            self.came_too_early |= bool(problem.poi_for(self.visit, pois, path.time_s, latest_s))
        return None

    def rejoin(self, path: PartialPath, position: int) -> PartialPath | None:
        """Follow P* to its end, from its junction at `position`. None if that is forbidden."""
        for road in self.problem.preferred.roads[position:]:
            if (longer := self.drive(path, road)) is None:
                return None
            path = longer
        return path

    def rejoin_delay_s(self, path: PartialPath, position: int) -> float:
        """A path that comes to the same place this much later, or more, is of no use."""
        roads = self.problem.preferred.roads[position : position + 1]
        return sum(self.problem.rules.turn(path.turning, road)[0] for road in roads)

    def route(self, last: PartialPath) -> Candidate:
        """A full path with its two costs (Definitions 3.2 and 3.3)."""
        roads, stops, detour_s, path = [], [], 0.0, last
        while (before := path.parent) is not None:
            if isinstance(path.move, Road):
                roads.append(path.move)
                if path.move[:2] not in self.preferred_roads:
                    detour_s += path.time_s - before.time_s
            elif path.move is not None:
                stops.append((len(roads), path.move, before.time_s))
            path = before
        roads.reverse()
        halts = [
            Halt(len(roads) - roads_after, 0, arrive_s, self.visit.dwell_s, poi)
            for roads_after, poi, arrive_s in stops
        ]
        walk = Walk.from_roads(path.node, roads)
        return Candidate.from_walk(self.graph, walk, last.travel_s, detour_s, halts)

    def point(self, node: int) -> Point:
        junction = self.graph.junction(node)
        return junction.lat, junction.lon

    def straight_line_s(self, node: int, goal: Point) -> float:
        """time_Euc (3.1), at the top speed that the stored costs allow."""
        return distance_m(self.point(node), goal) / self._top_speed_mps

    def lb_s(self, node: int) -> float:
        """LB (4.2.1): the least time to a POI. It is 0 for a category that has none stored."""
        cell, place = divmod(node, CELL_SIZE)
        if cell not in self._lb_s:
            stored = self.graph.info.lb_categories
            if not self.visit.categories.issubset(stored):
                return 0.0
            rows = [stored.index(category) for category in self.visit.categories]
            bounds_s = self.graph.cells([cell])[0].lb_s[:, rows].min(axis=1).tolist()
            self._lb_s[cell] = [self._usable_s(each) for each in bounds_s]
        return self._lb_s[cell][place]

    def _usable_s(self, stored_s: int) -> float:
        info = self.graph.info
        spared_s = info.most_delay_s + self.graph.leeway_s
        return (stored_s - spared_s) * min(info.slot_scales) if stored_s < UNREACHABLE else math.inf

    def check_deadline(self) -> None:
        if time.monotonic() > self.problem.deadline:
            raise GaveUpError("time")


def _top_speed_mps(graph: Graph, nodes: Sequence[int]) -> float:
    """A piece of a winding road can cover its straight line faster than any whole road does."""
    speeds_mps = [graph.info.top_speed_mps]
    cuts = {node for node in nodes if node < 0}
    near = cells_near(graph, [graph.junction(cut)[1:3] for cut in cuts], 1.0) if cuts else []
    sources = [
        cell.first_node + row for cell in graph.cells(near) for row in range(len(cell.junctions))
    ]
    for node in (*cuts, *sources):
        here = graph.junction(node)
        for road in here.roads:
            if node < 0 or road.target < 0:
                least_s = min(road.costs_s[slot] for slot in graph.slots)
                speeds_mps.append(distance_m(here[1:3], graph.junction(road.target)[1:3]) / least_s)
    return max(speeds_mps)
