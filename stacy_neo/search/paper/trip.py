"""One query in the paper's terms: partial paths, P*, and the two parts of the heuristic."""

import math
import time
from typing import NamedTuple

from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.graph import CELL_SIZE, UNREACHABLE, Graph, Poi, Road
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Candidate, Halt, Question


class GaveUpError(Exception):
    """The search has run out of time or room. What it has found so far still stands."""


class PartialPath(NamedTuple):
    """A way from the start of P* to `node`: its parent, and one more road or the stop."""

    node: int
    time_s: float
    """AT, in seconds since the departure. The dwell counts."""
    travel_s: float
    """TC. The dwell does not count."""
    needs_stop: bool
    move: Road | Poi | None
    parent: "PartialPath | None"


class PaperTrip:
    """A question with one stop, and a count of the work done for it."""

    def __init__(self, graph: Graph, question: Question) -> None:
        self.graph = graph
        self.question = question
        (self.visit,) = question.visits
        self.preferred_roads = frozenset(road.id for road in question.preferred.roads)
        self.labels = 0
        self.came_too_early = False
        """Whether a POI was shut that opens later. FIFO then no longer proves the earliest best."""
        self._lb_s: dict[int, list[float]] = {}
        self.along = [PartialPath(question.preferred.nodes[0], 0.0, 0.0, True, None, None)]
        """P* as far as each of its junctions: where detours start."""
        for road in question.preferred.roads:
            self.along.append(self.drive(self.along[-1], road))

    def drive(self, path: PartialPath, road: Road) -> PartialPath:
        """Algorithm 4, lines 5 and 6."""
        time_s = self.question.clock.drive(road.costs_s, path.time_s)
        travel_s = path.travel_s + (time_s - path.time_s)
        return PartialPath(road.target, time_s, travel_s, path.needs_stop, road, path)

    def stop(self, path: PartialPath) -> PartialPath | None:
        """Algorithm 4, lines 3 and 4. None if no POI at the end of the path will do."""
        question, pois = self.question, self.graph.junction(path.node).pois
        if poi := question.poi_for(self.visit, pois, path.time_s):
            leave_s = path.time_s + self.visit.dwell_s
            return PartialPath(path.node, leave_s, path.travel_s, False, poi, path)
        if question.open_spans is not None:
            latest_s = self.along[-1].time_s + question.max_detour_s
            self.came_too_early |= bool(question.poi_for(self.visit, pois, path.time_s, latest_s))
        return None

    def rejoin(self, path: PartialPath, position: int) -> PartialPath:
        """Follow P* to its end, from its junction at `position`."""
        for road in self.question.preferred.roads[position:]:
            path = self.drive(path, road)
        return path

    def route(self, last: PartialPath) -> Candidate:
        """A full path with its two costs (Definitions 3.2 and 3.3)."""
        roads, stops, detour_s, path = [], [], 0.0, last
        while (before := path.parent) is not None:
            if isinstance(path.move, Road):
                roads.append(path.move)
                if path.move.id not in self.preferred_roads:
                    detour_s += path.time_s - before.time_s
            elif path.move is not None:
                stops.append((len(roads), path.move, before.time_s))
            path = before
        roads.reverse()
        halts = [
            Halt(len(roads) - roads_after, poi, arrive_s, self.visit.dwell_s)
            for roads_after, poi, arrive_s in stops
        ]
        walk = Walk([path.node, *(road.target for road in roads)], roads)
        return Candidate(last.travel_s, detour_s, walk, halts)

    def point(self, node: int) -> Point:
        junction = self.graph.junction(node)
        return junction.lat, junction.lon

    def straight_line_s(self, node: int, goal: Point) -> float:
        """time_Euc (3.1), at the top speed that the stored costs allow."""
        return distance_m(self.point(node), goal) / self.graph.info.top_speed_mps

    def lb_s(self, node: int) -> float:
        """LB (4.2.1): the least time to a POI. It is 0 for a category that has none stored."""
        cell, place = divmod(node, CELL_SIZE)
        if cell not in self._lb_s:
            stored = self.graph.info.lb_categories
            if not self.visit.categories.issubset(stored):
                return 0.0
            rows = [stored.index(category) for category in self.visit.categories]
            bounds_s = self.graph.cells([cell])[0].lb_s[rows].min(axis=0).tolist()
            self._lb_s[cell] = [each if each < UNREACHABLE else math.inf for each in bounds_s]
        return self._lb_s[cell][place]

    def check_deadline(self) -> None:
        if time.monotonic() > self.question.deadline:
            raise GaveUpError
