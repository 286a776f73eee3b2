"""Lower bounds on travel times, from each road's least cost of the day."""

from collections.abc import Sequence
from itertools import combinations, islice
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, Floats, Ints

LANDMARKS = 8

_MOST_TICKS = UNREACHABLE // 8
"""A month. Times on an island are capped at this, which leaves room to set the islands apart."""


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

    def components(self, connection: Literal["weak", "strong"]) -> Ints:
        """For each junction the number of its component. The largest is 0."""
        merged = self.forward.copy()
        merged.sum_duplicates()
        _, labels = connected_components(merged, connection=connection)
        return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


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
    """A row a junction: its time to each landmark, and its time from each, counted down.

    No road joins two islands (weak components), so each has landmarks of its own in the same
    columns, and one search serves them all.
    """
    islands, strong = least.components("weak"), least.components("strong")
    cores = strong[_best_of_each(islands, -strong)]
    nodes = np.flatnonzero(strong == cores[islands])
    landmarks = nodes[_best_of_each(islands[nodes], plane[nodes, 0])]
    apart, columns = np.full(len(nodes), np.inf), []
    for _ in range(LANDMARKS):
        inward, outward = least.ticks_to(landmarks), least.ticks_from(landmarks)
        columns += [inward, outward]
        # Each is as far as can be from those before: a landmark helps trips that head for it.
        apart = np.minimum(apart, (inward + outward)[nodes])
        landmarks = nodes[_best_of_each(islands[nodes], apart)]
    potentials = np.column_stack(columns)
    if not islands.any():
        potentials[:, 1::2] = potentials[:, 1::2].max(axis=0) - potentials[:, 1::2]
        return potentials
    return _set_apart(potentials, islands)


def _best_of_each(groups: Ints, values: Ints | Floats) -> Ints:
    """For each group, numbered from 0, the first row with its highest value."""
    highest = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(highest, groups, values.astype(np.float64))
    rows = np.flatnonzero(values == highest[groups])
    return rows[np.unique(groups[rows], return_index=True)[1]]


def _set_apart(ticks: Ints, islands: Ints) -> Ints:
    """Potentials that also tell at once that no way leads from one island to another.

    Each island has a different half of the columns raised almost to `UNREACHABLE`. So from any
    island to any other, some potential falls by more than `NO_WAY_S`. There are 12,870 such
    halves; further islands share them, and a search finds out that they are apart.
    """
    size = ticks.shape[1]
    columns = [*range(1, size, 2), *range(0, size, 2)]
    halves = np.array(list(islice(combinations(columns, size // 2), int(islands.max()) + 1)))
    raised = np.zeros((len(halves), size), dtype=np.bool_)
    np.put_along_axis(raised, halves, True, axis=1)
    # The largest has its times from the landmarks raised, which needs no cap.
    most = np.where(islands == 0, UNREACHABLE, _MOST_TICKS)[:, None]
    potentials = np.minimum(ticks, most)
    potentials[:, 1::2] = most - potentials[:, 1::2]
    return np.asarray(potentials + raised[islands % len(raised)] * (UNREACHABLE - most))


def poi_bounds_s(least: LeastCosts, poi_nodes: Sequence[Ints]) -> Ints:
    """The paper's LB, a column a category: one backward search from all its POIs at once."""
    bounds_s = np.empty((least.forward.shape[0], len(poi_nodes)), dtype=np.int64)
    for column, nodes in enumerate(poi_nodes):
        ticks = least.ticks_to(nodes)
        bounds_s[:, column] = np.where(ticks < UNREACHABLE, ticks // TICKS_PER_S, UNREACHABLE)
    return bounds_s
