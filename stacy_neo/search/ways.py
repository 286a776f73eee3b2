"""A way through the graph, in the forms that searches keep it."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.cells.graph import Graph, junctions_at
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Road


class Walk(NamedTuple):
    """roads[i] leads from nodes[i] to nodes[i + 1], after a wait of delays_s[i]."""

    nodes: Sequence[int]
    roads: Sequence[Road]
    delays_s: Sequence[float]

    def arrivals_s(self, clock: Clock) -> list[float]:
        """When each node is reached, with no stop."""
        (slot, end_s), time_s = clock.slot_at(0.0), 0.0
        steps = list(zip(self.roads, self.delays_s, strict=True))
        times_s = [
            0.0,
            *[time_s := time_s + delay_s + road.costs_s[slot] for road, delay_s in steps],
        ]
        if time_s <= end_s:  # as for most trips
            return times_s
        time_s, drive = 0.0, clock.drive
        return [0.0, *[time_s := drive(road.costs_s, time_s + delay_s) for road, delay_s in steps]]


class Trace(NamedTuple):
    """A way in plain numbers: its nodes, their junction ids, and the ids of the roads between."""

    nodes: list[int]
    junctions: list[int]
    roads: list[int]

    @classmethod
    def of(cls, graph: Graph, nodes: Sequence[int], roads: Sequence[Road]) -> "Trace":
        ids = [junction.id for junction in junctions_at(graph, nodes)]
        return cls(list(nodes), ids, [road.id for road in roads])

    def find_roads(self, graph: Graph) -> list[Road]:
        return [
            next(road for road in graph.junction(node).roads if road.id == id_)
            for node, id_ in zip(self.nodes, self.roads, strict=False)
        ]
