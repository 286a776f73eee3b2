"""The lanes between a ferry and the streets. Mappers tag them for customers, as a car park's."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import DIRECTIONS
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.roads.components import component_labels
from stacy_neo.roads.geometry import Indices

_LONGEST_LANE_M = 2000.0
_LEAST_STREETS_M = 300.0
"""A shorter stretch of open street between the lanes is still a part of the terminal."""


def open_quays(segments: Segments, extract: Extract) -> Segments:
    """Makes the shortest way to and from each quay of a public ferry a way through.

    Its local gates are opened in `extract`. Private roads and gates stay as they are.
    """
    ferry = segments.where(segments.ways["ferry"])
    if not ferry.any():
        return segments
    local, private = (_restricted(segments, extract, term) for term in ("local", "private"))
    quays = np.union1d(*_ends(segments, ferry & ~local & ~private))
    streets = _street_nodes(segments, ~ferry & ~local & ~private)
    arcs = segments.arcs(~ferry & ~private)
    lanes = np.zeros(len(ferry), dtype=np.bool_)
    for tails, heads in ((arcs.tails, arcs.heads), (arcs.heads, arcs.tails)):
        before = _ways_from(streets, quays, tails, heads, arcs.lengths_m, len(segments.points))
        lanes[arcs.lines[before[heads] == tails]] = True
    lanes &= local
    for node in {*segments.osm_ids[np.append(*_ends(segments, lanes))]} & extract.gates.keys():
        extract.gates[node] = extract.gates[node]._replace(local=False)
    # Only these segments are opened, so they get their own copies of their ways' rows.
    rows, copies = np.unique(segments.way_rows[lanes], return_inverse=True)
    opened = segments.ways.iloc[rows].assign(**{f"{way}_local": False for way in DIRECTIONS})
    way_rows = segments.way_rows.copy()
    way_rows[lanes] = len(segments.ways) + copies
    ways = pd.concat([segments.ways, opened], ignore_index=True)
    return replace(segments, ways=ways, way_rows=way_rows)


def _ends(segments: Segments, among: Mask) -> tuple[Indices, Indices]:
    return segments.tails[among], segments.heads[among]


def _restricted(segments: Segments, extract: Extract, term: str) -> Mask:
    """The segments that are "local" or "private", by their way or by a gate at one end."""
    gates = [node for node, gate in extract.gates.items() if getattr(gate, term)]
    is_gate = np.isin(segments.osm_ids, gates)
    tagged = segments.ways[[f"{way}_{term}" for way in DIRECTIONS]].isin([True]).any(axis="columns")
    return np.asarray(segments.where(tagged) | is_gate[segments.tails] | is_gate[segments.heads])


def _street_nodes(segments: Segments, public: Mask) -> Indices:
    groups = component_labels(*_ends(segments, public), len(segments.points), "weak")
    streets = public & ~segments.where(segments.ways["minor"])
    sizes_m = np.bincount(groups[segments.tails[streets]], segments.lengths_m[streets], len(groups))
    nodes = np.union1d(*_ends(segments, streets))
    return np.asarray(nodes[sizes_m[groups[nodes]] >= _LEAST_STREETS_M])


def _ways_from(
    sources: Indices, goals: Indices, tails: Indices, heads: Indices, lengths_m: Floats, count: int
) -> Indices:
    """For each node on a shortest way from the sources to a goal, the one before. Else -1."""
    on_ways = np.full(count, -1)
    if not len(sources):
        return on_ways
    graph = csr_array((lengths_m + 1, (tails, heads)), shape=(count, count))
    _, before, _ = dijkstra(
        graph, indices=sources, return_predecessors=True, limit=_LONGEST_LANE_M, min_only=True
    )
    while len(goals := goals[before[goals] >= 0]):
        on_ways[goals] = before[goals]
        goals = on_ways[goals]
    return on_ways
