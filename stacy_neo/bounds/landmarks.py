"""Lower bounds on travel times, from each road's least cost of the day."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, Floats, Ints

LANDMARKS = 8


class LeastCosts:
    """The network with each road at its best, in whole ticks so that sums are exact."""

    def __init__(self, junctions: int, sources: Ints, targets: Ints, least_s: Floats) -> None:
        ticks = np.floor(least_s * TICKS_PER_S)
        self.forward = _adjacency(junctions, sources, targets, ticks)
        self.backward = _adjacency(junctions, targets, sources, ticks)

    def ticks_to(self, nodes: Ints) -> Ints:
        """From every junction to the nearest of these."""
        return _distances(self.backward, nodes)

    def ticks_from(self, nodes: Ints) -> Ints:
        return _distances(self.forward, nodes)

    def largest_component(self) -> Ints:
        merged = self.forward.copy()
        merged.sum_duplicates()
        _, components = connected_components(merged, connection="strong")
        return np.flatnonzero(components == np.bincount(components).argmax())


def _adjacency(size: int, tails: Ints, heads: Ints, ticks: Floats) -> csr_array:
    # Built by hand, since the usual constructor adds up parallel roads.
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(size + 1)).astype(np.int32)
    return csr_array((ticks[order], heads[order].astype(np.int32), starts), shape=(size, size))


def _distances(graph: csr_array, origins: Ints) -> Ints:
    if not len(origins):
        return np.full(graph.shape[0], UNREACHABLE, dtype=np.int64)
    ticks = dijkstra(graph, indices=origins, min_only=True)
    return np.asarray(np.minimum(ticks, UNREACHABLE), dtype=np.int64)


def landmark_potentials(least: LeastCosts, plane: Floats) -> Ints:
    """A row a junction: its time to each landmark, and its time from each, counted down."""
    nodes, columns = least.largest_component(), []
    landmark, apart = nodes[[plane[nodes, 0].argmax()]], np.full(len(nodes), np.inf)
    for _ in range(LANDMARKS):
        inward, outward = least.ticks_to(landmark), least.ticks_from(landmark)
        columns += [inward, outward.max() - outward]
        # Each is as far as can be from those before: a landmark helps trips that head for it.
        apart = np.minimum(apart, (inward + outward)[nodes])
        landmark = nodes[[apart.argmax()]]
    return np.column_stack(columns)


def poi_bounds_s(least: LeastCosts, poi_nodes: Sequence[Ints]) -> Ints:
    """The paper's LB, a column a category: one backward search from all its POIs at once."""
    bounds_s = np.empty((least.forward.shape[0], len(poi_nodes)), dtype=np.int64)
    for column, nodes in enumerate(poi_nodes):
        ticks = least.ticks_to(nodes)
        bounds_s[:, column] = np.where(ticks < UNREACHABLE, ticks // TICKS_PER_S, UNREACHABLE)
    return bounds_s
