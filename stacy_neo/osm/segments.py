"""Ways as straight segments between nodes, and which of them make the network."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.osm.extract import Extract
from stacy_neo.roads.components import largest_strong_component
from stacy_neo.roads.geometry import Indices, distances_m, nearest_segments
from stacy_neo.roads.splitting import unused_ids

Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True)
class Segments:
    """Segment i joins nodes tails[i] and heads[i], along row way_rows[i] of `ways`, in order."""

    ways: pd.DataFrame
    way_rows: Indices
    tails: Indices
    heads: Indices
    lengths_m: Floats
    junction_ids: Indices
    """The id that each node has if it becomes a junction."""
    osm_ids: Indices
    points: Floats
    clipped_ways: int

    @classmethod
    def of(cls, extract: Extract) -> "Segments":
        ways = extract.ways.table()
        way_rows = np.repeat(np.arange(len(ways)), ways["node_count"].to_numpy(np.int64))
        way_nodes = np.asarray(extract.nodes).reshape(-1, 3)
        osm_ids, first_seen, nodes = np.unique(
            way_nodes[:, 0].astype(np.int64), return_index=True, return_inverse=True
        )
        points = way_nodes[first_seen][:, [2, 1]]
        known = ~np.isnan(points[nodes, 0])
        real = (way_rows[:-1] == way_rows[1:]) & (nodes[:-1] != nodes[1:]) & known[:-1] & known[1:]
        ends = np.concatenate([nodes[:-1][real], nodes[1:][real]])

        # Each segment that meets a barrier ends at its own copy of it, so nothing leads past.
        at_barrier = np.flatnonzero(np.isin(osm_ids[ends], list(extract.barriers)))
        copies = at_barrier[pd.Index(ends[at_barrier]).duplicated()]
        originals = np.concatenate([np.arange(len(osm_ids)), ends[copies]])
        ends[copies] = len(osm_ids) + np.arange(len(copies))
        made_ids = np.fromiter(islice(unused_ids(set(osm_ids.tolist())), len(copies)), np.int64)

        points = points[originals]
        tails, heads = ends.reshape(2, -1)
        return cls(
            ways=ways,
            way_rows=way_rows[:-1][real],
            tails=tails,
            heads=heads,
            lengths_m=distances_m(points[tails], points[heads]),
            junction_ids=np.concatenate([osm_ids, made_ids]),
            osm_ids=osm_ids[originals],
            points=points,
            clipped_ways=len(np.unique(way_rows[~known])),
        )

    def where(self, way_mask: "pd.Series[bool]") -> Mask:
        """The segments of the ways that are marked."""
        return way_mask.to_numpy(np.bool_)[self.way_rows]

    def nearest(self, places: Floats, among: Mask, reach_m: float) -> tuple[Indices, Floats]:
        """For each place the nearest of these segments, or -1, and the nearest point on it."""
        chosen = np.flatnonzero(among)
        if not len(chosen):
            return np.full(len(places), -1), places.copy()
        starts, ends = self.points[self.tails[chosen]], self.points[self.heads[chosen]]
        found, shares = nearest_segments(places, starts, ends, reach_m)
        feet = starts[found] + shares[:, None] * (ends[found] - starts[found])
        return np.where(found >= 0, chosen[found], -1), feet

    def count_ways(self, segments: Mask) -> int:
        return len(np.unique(self.way_rows[segments]))


def connected_part(segments: Segments, among: Mask) -> Mask:
    """The segments of the largest part in which a car gets from anywhere to anywhere."""
    forward = among & segments.where(segments.ways["forward_kph"] > 0)
    backward = among & segments.where(segments.ways["backward_kph"] > 0)
    inside = largest_strong_component(
        np.concatenate([segments.tails[forward], segments.heads[backward]]),
        np.concatenate([segments.heads[forward], segments.tails[backward]]),
        np.concatenate([segments.lengths_m[forward], segments.lengths_m[backward]]),
        len(segments.points),
    )
    return among & inside[segments.tails] & inside[segments.heads]
