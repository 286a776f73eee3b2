"""The POIs that a filter keeps, in the cells that have been looked at so far."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.records import Array
from stacy_neo.model.graph import Approaches, Ints, Poi
from stacy_neo.model.tags import FrozenTags

Accepts = Callable[[Poi, FrozenTags], bool]
"""A filter. Its verdicts outlast the query, so it must depend on nothing but its arguments, be
hashable, and equal another only if the two always agree."""


class PlacedPoi(NamedTuple):
    node: int
    poi: Poi
    approaches: Approaches
    """Those of its junction."""


class Selection(NamedTuple):
    """It never changes. Its POIs are in order of their nodes."""

    looked_at: Array
    """By cell, whether it has been."""
    pois: Array
    """Of objects."""
    nodes: Ints
    approaches: Mapping[int, Approaches]
    """By node."""

    @classmethod
    def empty(cls, cells: int) -> "Selection":
        return cls(np.zeros(cells, bool), np.empty(0, object), np.empty(0, np.int64), {})

    def extended(self, cells: Ints, kept: Iterable[PlacedPoi]) -> "Selection":
        """With the POIs that are kept in these further cells."""
        looked_at, kept = self.looked_at.copy(), list(kept)
        looked_at[cells] = True
        pois = np.append(self.pois, np.fromiter((each.poi for each in kept), object, len(kept)))
        nodes = np.append(self.nodes, np.array([each.node for each in kept], np.int64))
        approaches = {**self.approaches, **{each.node: each.approaches for each in kept}}
        order = nodes.argsort(kind="stable")
        return Selection(looked_at, pois[order], nodes[order], approaches)
