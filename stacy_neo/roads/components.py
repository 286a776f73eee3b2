"""Which parts of a graph hang together. Nodes are numbered from 0."""

from typing import Literal

import numpy as np
import numpy.typing as npt
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices


def component_labels(
    sources: Indices, targets: Indices, node_count: int, connection: Literal["weak", "strong"]
) -> Indices:
    """For each node, a number that it shares with the rest of its component."""
    links = coo_array((np.ones(len(sources)), (sources, targets)), shape=(node_count, node_count))
    _, labels = connected_components(links.tocsr(), connection=connection)
    return labels.astype(np.int64)


def largest_strong_component(
    sources: Indices, targets: Indices, lengths_m: Floats, node_count: int
) -> npt.NDArray[np.bool_]:
    """Marks the nodes of the strongly connected part that has the most road; none if none has."""
    labels = component_labels(sources, targets, node_count, "strong")
    inner = labels[sources] == labels[targets]
    if not inner.any():
        return np.zeros(node_count, dtype=np.bool_)
    # The added metre lets a part win whose roads all have no length.
    road_m = np.bincount(labels[sources[inner]], weights=lengths_m[inner] + 1)
    return np.asarray(labels == road_m.argmax())
