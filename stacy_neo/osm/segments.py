"""Ways as straight segments between nodes."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import DIRECTIONS
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.parts import Arcs
from stacy_neo.roads.components import Mask as Mask
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.roads.splitting import unused_ids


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

    def arcs(self, among: Mask) -> Arcs:
        """These segments in each direction that is open. An arc's line is its segment."""
        forward, backward = (
            np.flatnonzero(among & self.where(self.ways[f"{way}_kph"] > 0)) for way in DIRECTIONS
        )
        lines = np.append(forward, backward)
        private = [self.where(self.ways[f"{way}_private"].isin([True])) for way in DIRECTIONS]
        return Arcs(
            np.append(self.tails[forward], self.heads[backward]),
            np.append(self.heads[forward], self.tails[backward]),
            lines,
            self.lengths_m[lines],
            self.ways["highway"].astype("category").iloc[self.way_rows[lines]],
            np.append(private[0][forward], private[1][backward]),
            self.junction_ids,
        )

    def marking(self, chosen: Indices) -> Mask:
        return np.bincount(chosen, minlength=len(self.tails)) > 0

    def count_ways(self, segments: Mask) -> int:
        return self.ways["osm_way_id"].iloc[np.unique(self.way_rows[segments])].nunique()
