"""Partial routes under the running clock, and the moves that extend them."""

from typing import NamedTuple

from stacy_neo.model.graph import Graph, Poi, Road
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Candidate, Halt, Question
from stacy_neo.search.stages import Stage


class Label(NamedTuple):
    node: int
    stage: int
    time_s: float
    """Since the departure, dwell included."""
    detour_s: float
    move: Road | Poi | None
    parent: "Label | None"


class Mover:
    def __init__(self, graph: Graph, question: Question, stages: list[Stage]) -> None:
        self.start = Label(question.preferred.nodes[0], 0, 0.0, 0.0, None, None)
        self._junction = graph.junction
        self._question = question
        self._stages = stages
        self._preferred = {road.id for road in question.preferred.roads}
        self._first_slot, self._first_slot_end_s = question.clock.slot_at(0.0)

    def moves(self, label: Label, only_to: int | None = None) -> list[Label]:
        """The labels one stop or one road further on; if `only_to` is given, those at that node."""
        node, stage_index, time_s, detour_s, _, _ = label
        stage = self._stages[stage_index]
        junction = self._junction(node)
        labels = []
        if junction.pois and only_to in (None, node):
            for visit, after in stage.stops:
                if poi := self._question.poi_for(visit, junction.pois, time_s):
                    labels.append(Label(node, after, time_s + visit.dwell_s, detour_s, poi, label))
        for road in junction.roads:
            road_id, target, costs_s = road
            if only_to is not None and target != only_to:
                continue
            along = road_id in self._preferred
            following = stage.along if along else stage.away
            if following is None:
                continue
            end_s = time_s + costs_s[self._first_slot]
            if end_s > self._first_slot_end_s:
                end_s = self._question.clock.drive(costs_s, time_s)
            off_s = detour_s if along else detour_s + (end_s - time_s)
            labels.append(Label(target, following, end_s, off_s, road, label))
        return labels

    def follow(self, steps: list[tuple[int, int]], weight: float) -> Candidate | None:
        """Drive through these (node, stage) pairs. None if a POI turns out to be shut."""
        label = self.start
        for node, stage in steps:
            choices = [each for each in self.moves(label, node) if each.stage == stage]
            if not choices:
                return None
            label = choices[0]
            if len(choices) > 1:
                label = min(choices, key=lambda at: weight * at.time_s + (1 - weight) * at.detour_s)
        return self.route_to(label)

    def route_to(self, last: Label) -> Candidate:
        trail = [last]
        while trail[-1].parent is not None:
            trail.append(trail[-1].parent)
        nodes, roads, halts = [self.start.node], [], []
        for node, stage, _, _, move, parent in reversed(trail):
            if isinstance(move, Road):
                nodes.append(node)
                roads.append(move)
            elif move is not None and parent is not None:
                dwell_s = self._stages[stage].dwelt_s - self._stages[parent.stage].dwelt_s
                halts.append(Halt(len(roads), move, parent.time_s, dwell_s))
        travel_s = last.time_s - self._stages[last.stage].dwelt_s
        return Candidate(travel_s, last.detour_s, Walk(nodes, roads), halts)
