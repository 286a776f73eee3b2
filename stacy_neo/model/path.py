"""A way through the graph."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Road


class Walk(NamedTuple):
    """Nodes and the roads between them: roads[i] leads from nodes[i] to nodes[i + 1]."""

    nodes: Sequence[int]
    roads: Sequence[Road]

    def arrivals_s(self, clock: Clock, start_s: float = 0.0) -> list[float]:
        """When each node is reached, with no stop."""
        times_s = [start_s]
        for road in self.roads:
            times_s.append(clock.drive(road.costs_s, times_s[-1]))
        return times_s
