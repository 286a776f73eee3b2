"""The lanes between a ferry and the streets. Mappers tag them for customers, as a car park's."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import DIRECTIONS
from stacy_neo.osm.arrays import Rows, marking
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.roads.components import component_labels

_LONGEST_LANE_M = 2000.0
_LEAST_STREETS_M = 300.0
"""A shorter stretch of open street between the lanes is still a part of the terminal."""


def open_quays(segments: Segments, extract: Extract) -> Segments:
    """Makes the shortest way to and from each quay of a public ferry a way through.

    Its local gates are opened in `extract`. Private roads and gates stay as they are.
    """
    ferry = segments.where(segments.ways["is_ferry"])
    if not ferry.any():
        return segments
    local, private = (_restricted(segments, extract, term) for term in ("local", "private"))
    quays = np.flatnonzero(segments.nodes_of(ferry & ~local & ~private))
    streets = _street_nodes(segments, ~ferry & ~local & ~private)
    # The shortest way from the streets runs on no segment between two of their nodes.
    off_street = segments.touching(~streets)
    rows, *ends = segments.arcs(~ferry & ~private & off_street)
    mouths = np.flatnonzero(streets & marking(len(streets), *ends))
    lanes, lengths_m = np.zeros(len(ferry), dtype=np.bool_), segments.lengths_m(rows)
    for tails, heads in (ends, ends[::-1]):
        before = _ways_from(mouths, quays, tails, heads, lengths_m, len(streets))
        lanes[rows[before[heads] == tails]] = True
    lanes &= local
    for node in {*segments.osm_ids[segments.nodes_of(lanes)]} & extract.gates.keys():
        extract.gates[node] = extract.gates[node]._replace(local=False)
    # Only these segments are opened, so they get their own copies of their ways' rows.
    rows, copies = np.unique(segments.way_rows[lanes], return_inverse=True)
    count = len(segments.ways)
    ways = segments.ways.iloc[np.append(np.arange(count), rows)].reset_index(drop=True)
    ways.loc[count:, [f"{way}_local" for way in DIRECTIONS]] = False
    way_rows = segments.way_rows.copy()
    way_rows[lanes] = count + copies
    return replace(segments, ways=ways, way_rows=way_rows)


def _restricted(segments: Segments, extract: Extract, term: str) -> Mask:
    """The segments that are "local" or "private", by their way or by a gate at one end."""
    gates = [node for node, gate in extract.gates.items() if getattr(gate, term)]
    forward, backward = (segments.ways[f"{way}_{term}"] for way in DIRECTIONS)
    return segments.where(forward | backward) | segments.touching(segments.nodes_with(gates))


def _street_nodes(segments: Segments, public: Mask) -> Mask:
    runs = segments.runs(public, np.zeros(len(segments.points), dtype=np.bool_))
    tails, heads = segments.tails[runs.firsts], segments.heads[runs.lasts]
    groups = component_labels(tails, heads, len(segments.points), "weak")[tails]
    is_street = ~segments.of_ways("minor", runs.firsts).to_numpy()
    sizes_m = np.bincount(groups, segments.run_lengths_m(runs) * is_street)
    streets = public.copy()
    streets[public] = np.repeat(is_street & (sizes_m[groups] >= _LEAST_STREETS_M), runs.sizes)
    return segments.nodes_of(streets)


def _ways_from(
    sources: Rows, goals: Rows, tails: Rows, heads: Rows, lengths_m: Floats, count: int
) -> Rows:
    """For each node on a shortest way from the sources to a goal, the one before. Else -1."""
    on_ways = np.full(count, -1, dtype=np.int32)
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
