"""Driving under the running clock: partial routes, the moves that extend them, and whole routes."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from stacy_neo.model.graph import Graph, Road
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Candidate, Halt, Question, Visit
from stacy_neo.search.stages import Stages

Move = Road | Visit


class Label(NamedTuple):
    node: int
    stage: int
    time_s: float
    """Since the departure, dwell included."""
    detour_s: float
    move: Move | None
    parent: "Label | None"

    def trail(self) -> list[Move]:
        """The moves that led here."""
        label, moves = self, []
        while label.move is not None and label.parent is not None:
            moves.append(label.move)
            label = label.parent
        return moves[::-1]


class Mover:
    def __init__(self, graph: Graph, question: Question, stages: Stages) -> None:
        self.start = Label(question.preferred.nodes[0], 0, 0.0, 0.0, None, None)
        self._junction = graph.junction
        self._drive = question.clock.drive
        self._question = question
        self._stages = stages
        self._preferred = {road.id for road in question.preferred.roads}

    def extend(self, label: Label) -> list[Label]:
        """The labels one stop or one road further on."""
        node, stage_index, time_s, detour_s, _, _ = label
        stage = self._stages[stage_index]
        junction = self._junction(node)
        labels = []
        for visit, after in stage.stops if junction.pois else ():
            if self._question.poi_for(visit, junction.pois, time_s):
                labels.append(Label(node, after, time_s + visit.dwell_s, detour_s, visit, label))
        for road in junction.roads:
            along = road.id in self._preferred
            following = stage.along if along else stage.away
            if following is not None:
                end_s = self._drive(road.costs_s, time_s)
                off_s = detour_s if along else detour_s + (end_s - time_s)
                labels.append(Label(road.target, following, end_s, off_s, road, label))
        return labels

    def route_by(self, moves: Iterable[Move]) -> Candidate | None:
        """Make these moves from the start. None if a POI turns out to be shut."""
        nodes = [self.start.node]
        roads: list[Road] = []
        halts: list[Halt] = []
        time_s = detour_s = dwelt_s = 0.0
        for move in moves:
            if isinstance(move, Visit):
                poi = self._question.poi_for(move, self._junction(nodes[-1]).pois, time_s)
                if poi is None:
                    return None
                halts.append(Halt(len(roads), poi, time_s, move.dwell_s))
                time_s += move.dwell_s
                dwelt_s += move.dwell_s
                continue
            end_s = self._drive(move.costs_s, time_s)
            if move.id not in self._preferred:
                detour_s += end_s - time_s
            time_s = end_s
            nodes.append(move.target)
            roads.append(move)
        return Candidate(time_s - dwelt_s, detour_s, Walk(nodes, roads), halts)

    def route_through(self, steps: Iterable[tuple[int, int]], weight: float) -> Candidate | None:
        """The route that is at each of these (node, stage) in turn, by the cheapest roads."""
        slot = self._question.clock.slot_at(0.0)[0]
        node, stage = self.start.node, self._stages[0]
        moves: list[Move] = []
        for target, following in steps:
            least_s, best = math.inf, None
            for road in self._junction(node).roads:
                if road.target == target:
                    along = road.id in self._preferred
                    cost_s = road.costs_s[slot] * (weight if along else 1.0)
                    if (stage.along if along else stage.away) == following and cost_s < least_s:
                        least_s, best = cost_s, road
            moves.append(best or next(visit for visit, after in stage.stops if after == following))
            node, stage = target, self._stages[following]
        return self.route_by(moves)

    def route_with_no_detour(self) -> Candidate | None:
        """P* itself, stopping at the first chances, if it passes POIs for all the visits."""
        preferred, pending = self._question.preferred, list(self._question.visits)
        moves: list[Move] = []
        for position, node in enumerate(preferred.nodes):
            pois = self._junction(node).pois
            while pois and pending and self._question.poi_for(pending[0], pois, 0.0):
                moves.append(pending.pop(0))
            if not pending:
                return self.route_by([*moves, *preferred.roads[position:]])
            moves += preferred.roads[position : position + 1]
        return None
