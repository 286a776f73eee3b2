"""The paper's LB: the least time from each junction to a POI of a category."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, Floats, Ints


def poi_bounds_s(
    junctions: int, sources: Ints, targets: Ints, least_s: Floats, poi_nodes: Sequence[Ints]
) -> Ints:
    """A column a category: one backward search from all its POIs at once."""
    # Built by hand, since the usual constructor adds up parallel roads.
    order = np.argsort(targets, kind="stable")
    starts = np.searchsorted(targets[order], np.arange(junctions + 1)).astype(np.int32)
    ticks = np.floor(least_s[order] * TICKS_PER_S)  # whole numbers, so that sums are exact
    backward = csr_array((ticks, sources[order].astype(np.int32), starts), (junctions, junctions))
    bounds_s = np.full((junctions, len(poi_nodes)), UNREACHABLE, dtype=np.int32)
    for column, nodes in enumerate(poi_nodes):
        if len(nodes):
            ticks = dijkstra(backward, indices=nodes, min_only=True)
            has_way = ticks < UNREACHABLE
            bounds_s[has_way, column] = ticks[has_way] // TICKS_PER_S
    return bounds_s
