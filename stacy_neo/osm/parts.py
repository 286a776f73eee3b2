"""Judges the parts of a map: which are scraps, and what lies behind private roads and gates."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import CLOSE_BY_M, OFF_SCRAP_M
from stacy_neo.osm.shores import Shores
from stacy_neo.osm.vehicle import MINOR_HIGHWAYS
from stacy_neo.roads.components import Mask, component_labels, cores
from stacy_neo.roads.geometry import Indices, distances_m, segments_within
from stacy_neo.roads.segments import marked

MAX_SCRAP_M = 2000.0
"""A part with more street than this is no slip."""

_BACK_STREETS = (*MINOR_HIGHWAYS, "residential", "living_street")
_MAIN_ROAD_WEIGHT = 10.0


class Arcs(NamedTuple):
    """A map's roads, or its segments, one for each direction. Nodes are numbered from 0."""

    tails: Indices
    heads: Indices
    lines: Indices
    """The two directions of a street have the same."""
    lengths_m: Floats
    highways: "pd.Series[Any]"
    """By position, as the others."""
    private: Mask
    """By their own tags."""
    node_ids: Indices

    @classmethod
    def of_roads(cls, roads: pd.DataFrame) -> "Arcs":
        ids, ends = np.unique(roads[["source", "target"]], return_inverse=True)
        tails, heads = ends.reshape(-1, 2).T
        lines, lengths_m = roads["line"].to_numpy(np.int64), roads["length_m"].to_numpy(np.float64)
        private = marked(roads, "private")
        return cls(tails, heads, lines, lengths_m, roads["highway"], private, ids)

    def parts(self) -> Indices:
        """For each node the number of its part."""
        return component_labels(self.tails, self.heads, len(self.node_ids), "strong")


def behind_private(arcs: Arcs, parts: Indices, gates: Collection[int]) -> Mask:
    """The private arcs, and those from which a car cannot get to and from their part's public
    streets but by private arcs or these gates.
    """
    # Each street ends at its own copy of a gate, so the one outside stays a public dead end.
    ends, lines = np.concatenate([arcs.tails, arcs.heads]), np.tile(arcs.lines, 2)
    at_gate = np.flatnonzero(np.isin(arcs.node_ids, list(gates))[ends])
    copies, numbers = np.unique(np.stack([ends, lines], 1)[at_gate], axis=0, return_inverse=True)
    ends[at_gate] = len(parts) + numbers.ravel()
    tails, heads = ends.reshape(2, -1)
    # An estate may have more street than the map has outside its gates, but it has no main road.
    weights_m = arcs.lengths_m * np.where(arcs.highways.isin(_BACK_STREETS), 1, _MAIN_ROAD_WEIGHT)
    public, groups = ~arcs.private, np.append(parts, parts[copies[:, 0]])
    outside = cores(tails[public], heads[public], weights_m[public], groups)
    is_inner = parts[arcs.tails] == parts[arcs.heads]
    return np.asarray(arcs.private | (is_inner & ~(outside[tails] & outside[heads])))


def in_scraps(arcs: Arcs, parts: Indices, points: Floats, shores: Shores) -> Mask:
    """The arcs of scraps, and the one-way arcs between parts, by which no car comes back.

    A scrap is a small part that lies beside one at least twice its size, with no water between.
    """
    own, is_inner = parts[arcs.tails], parts[arcs.tails] == parts[arcs.heads]
    streets = np.flatnonzero(is_inner)[np.unique(arcs.lines[is_inner], return_index=True)[1]]
    sizes_m = np.bincount(own[streets], arcs.lengths_m[streets], len(parts))
    small = streets[sizes_m[own[streets]] <= min(MAX_SCRAP_M, sizes_m.max() / 2)]
    starts, ends = points[arcs.tails], points[arcs.heads]
    sampled, samples = _samples(own[small], starts[small], ends[small])
    reach_m = np.where(has_street(arcs, parts)[sampled], CLOSE_BY_M, OFF_SCRAP_M)
    rows, hosts, feet = segments_within(samples, starts[streets], ends[streets], reach_m)
    larger = np.flatnonzero(sizes_m[own[streets[hosts]]] >= 2 * sizes_m[sampled[rows]])
    larger = larger[np.argsort(distances_m(samples[rows[larger]], feet[larger]), kind="stable")]
    nearest = larger[np.unique(rows[larger], return_index=True)[1]]
    rows, feet = rows[nearest], feet[nearest]
    return np.asarray(~is_inner | np.isin(own, sampled[rows[~shores.meet(samples[rows], feet)]]))


def _samples(parts: Indices, starts: Floats, ends: Floats) -> tuple[Indices, Floats]:
    """Some points on these lines, each with its line's part: one for every 30 m or so."""
    points, parts = np.concatenate([starts, ends, (starts + ends) / 2]), np.tile(parts, 3)
    squares = np.column_stack([parts, np.floor(points * 3000).astype(np.int64)])
    _, one_each = np.unique(squares, axis=0, return_index=True)
    return parts[one_each], points[one_each]


def has_street(arcs: Arcs, parts: Indices) -> Mask:
    """By the number of a part, whether it has more than service roads."""
    streets = ~arcs.highways.isin(MINOR_HIGHWAYS).to_numpy()
    streets &= parts[arcs.tails] == parts[arcs.heads]
    return np.bincount(parts[arcs.tails[streets]], minlength=len(parts)) > 0


def flags(marked: Mask) -> "npt.NDArray[np.object_]":
    """As a column that is null where it is not true, so that nothing is stored there."""
    return np.array([None, True])[marked.astype(np.intp)]
