"""Which parts of a graph hang together. Nodes are numbered from 0.

A *part* is a strongly connected component: a car gets from anywhere in it to anywhere.
"""

from typing import Literal

import numpy as np
import numpy.typing as npt
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices

Mask = npt.NDArray[np.bool_]


def component_labels(
    sources: Indices, targets: Indices, node_count: int, connection: Literal["weak", "strong"]
) -> Indices:
    """For each node, a number that it shares with the rest of its component."""
    _, labels = connected_components(_matrix(sources, targets, node_count), connection=connection)
    return labels.astype(np.int64)


def cores(sources: Indices, targets: Indices, lengths_m: Floats, groups: Indices) -> Mask:
    """In each group of nodes, marks the strongly connected component that has the most road.

    `groups` has a number for each node. A group with no way there and back has no mark.
    """
    labels = component_labels(sources, targets, len(groups), "strong")
    inner = labels[sources] == labels[targets]
    # The added metre lets a component win whose roads all have no length.
    road_m = np.bincount(labels[sources[inner]], lengths_m[inner] + 1, len(groups))[labels]
    nodes = np.flatnonzero(road_m)
    nodes = nodes[np.lexsort((labels[nodes], -road_m[nodes]))]
    _, firsts = np.unique(groups[nodes], return_index=True)
    return np.isin(labels, labels[nodes[firsts]])


def on_ways_between(sources: Indices, targets: Indices, anchors: Mask) -> Mask:
    """Marks the roads that lie on some way from one of the marked nodes to one of them."""
    if not anchors.any():
        return np.zeros(len(sources), dtype=np.bool_)
    links, origins = _matrix(sources, targets, len(anchors)), np.flatnonzero(anchors)
    after, before = (dijkstra(each, indices=origins, min_only=True) for each in (links, links.T))
    return np.asarray(np.isfinite(after[sources] + before[targets]))


def _matrix(sources: Indices, targets: Indices, node_count: int) -> csr_array:
    links = coo_array((np.ones(len(sources)), (sources, targets)), shape=(node_count, node_count))
    return links.tocsr()
