"""Ways as straight segments between nodes."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.model.graph import FIRST_MADE_ID, Floats
from stacy_neo.osm.access import DIRECTIONS
from stacy_neo.osm.arrays import IdSet, Rows, marking, rows_where, spans
from stacy_neo.osm.pieces import Pieces, Points
from stacy_neo.osm.ways import Ways
from stacy_neo.roads.components import Mask as Mask
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.splitting import unused_ids
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import chunks

_RUNS_A_CHUNK = 1 << 13


class Runs(NamedTuple):
    """Run i is the `sizes[i]` segments from `firsts[i]` on, which follow each other on one way."""

    firsts: Rows
    sizes: Rows

    @property
    def lasts(self) -> Rows:
        return np.asarray(self.firsts + self.sizes - 1)

    def numbers(self) -> Rows:
        """For each of their segments in turn, the number of its run."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)


@dataclass(frozen=True)
class Segments(Pieces):
    """Segment i joins nodes tails[i] and heads[i], along row way_rows[i] of `ways`, in order."""

    ways: pd.DataFrame
    way_rows: Rows
    osm_ids: Indices
    made_ids: Indices
    """Those of the last nodes, which are copies of barriers."""
    clipped_ways: int

    @classmethod
    def of(cls, ways: Ways, barriers: Iterable[int]) -> "Segments":
        table = ways.table
        way_rows = np.repeat(np.arange(len(table), dtype=np.int32), table["node_count"])
        known = ways.points().known()
        nodes, firsts = _numbered(ways.node_ids())
        real = (way_rows[:-1] == way_rows[1:]) & (nodes[:-1] != nodes[1:]) & known[:-1] & known[1:]
        ends = np.concatenate([nodes[:-1][real], nodes[1:][real]])

        # Each segment that meets a barrier ends at its own copy of it, so nothing leads past.
        at_barrier = np.flatnonzero(IdSet(barriers).marks(ways.node_ids()[firsts])[ends])
        copies = at_barrier[pd.Index(ends[at_barrier]).duplicated()]
        originals = np.append(firsts, firsts[ends[copies]])
        ends[copies] = len(firsts) + np.arange(len(copies))
        osm_ids = ways.node_ids()[originals]
        made_ids = unused_ids(set(osm_ids[osm_ids >= FIRST_MADE_ID].tolist()))
        tails, heads = ends.reshape(2, -1)
        return cls(
            ways=table,
            way_rows=way_rows[:-1][real],
            tails=tails,
            heads=heads,
            osm_ids=osm_ids,
            made_ids=np.fromiter(islice(made_ids, len(copies)), np.int64),
            points=Points(ways.points().steps[originals]),
            clipped_ways=len(np.unique(way_rows[~known])),
        )

    def junction_ids(self, nodes: Rows) -> Indices:
        """The id that each of these nodes has if it becomes a junction."""
        ids, first_copy = self.osm_ids[nodes], len(self.osm_ids) - len(self.made_ids)
        is_copy = nodes >= first_copy
        ids[is_copy] = self.made_ids[nodes[is_copy] - first_copy]
        return ids

    def where(self, way_mask: "pd.Series[bool]") -> Mask:
        """The segments of the ways that are marked."""
        return way_mask.to_numpy(np.bool_)[self.way_rows]

    def of_ways(self, column: str, chosen: Rows) -> "pd.Series[Any]":
        """A column of the ways, with a row for each of these segments."""
        return pd.Series(self.ways[column].array.take(self.way_rows[chosen]), copy=False)

    def of_directed_ways(self, name: str, chosen: Rows, against: Mask) -> Any:
        """The same from the forward or the backward column of a pair, as an array."""
        forward, backward = (self.ways[f"{way}_{name}"].array for way in DIRECTIONS)
        rows = self.way_rows[chosen]
        if isinstance(forward, Coded) and isinstance(backward, Coded):
            codes = np.where(against, backward.codes[rows], forward.codes[rows])
            return Coded(codes, forward.distinct)
        return np.where(against, np.asarray(backward)[rows], np.asarray(forward)[rows])

    def nodes_with(self, osm_ids: Iterable[int]) -> Mask:
        """Marks the nodes that have these ids."""
        return IdSet(osm_ids).marks(self.osm_ids)

    def nodes_of(self, chosen: Rows) -> Mask:
        """Marks the nodes at either end of these segments."""
        return marking(len(self.points), self.tails[chosen], self.heads[chosen])

    def touching(self, nodes: Mask) -> Mask:
        """The segments that have a marked node at either end."""
        return np.asarray(nodes[self.tails] | nodes[self.heads])

    def degrees(self, among: Mask | None = None) -> Rows:
        """For each node, how many of these segments meet there."""
        counts = np.zeros(len(self.points), dtype=np.int32)
        for ends in (self.tails, self.heads):
            np.add.at(counts, ends if among is None else ends[among], np.int32(1))
        return counts

    def run_lengths_m(self, runs: Runs) -> Floats:
        lengths_m = np.zeros(len(runs.firsts))
        for rows in chunks(len(lengths_m), _RUNS_A_CHUNK):
            sizes = runs.sizes[rows]
            own_m = self.lengths_m(spans(runs.firsts[rows], sizes))
            lengths_m[rows] = np.add.reduceat(own_m, sizes.cumsum() - sizes)
        return lengths_m

    def directed(self, chosen: Rows) -> tuple[Rows, Mask]:
        """For each direction that is open: its position in `chosen`, and whether it is backward."""
        kphs = (self.ways[f"{way}_kph"].to_numpy(np.float64) for way in DIRECTIONS)
        forward, backward = (rows_where((kph > 0)[self.way_rows[chosen]]) for kph in kphs)
        against = np.repeat([False, True], [len(forward), len(backward)])
        return np.append(forward, backward), against

    def arcs(self, among: Mask) -> tuple[Rows, Rows, Rows]:
        """These segments in each direction that is open: the segment, its tail and its head."""
        chosen = rows_where(among)
        rows, against = self.directed(chosen)
        return chosen[rows], *self.driven(chosen[rows], chosen[rows], against)

    def driven(self, firsts: Rows, lasts: Rows, against: Mask) -> tuple[Rows, Rows]:
        """The nodes at which a car enters and leaves each of some runs."""
        tails, heads = self.tails[firsts], self.heads[lasts]
        return np.where(against, heads, tails), np.where(against, tails, heads)

    def runs(self, among: Mask, breaks: Mask) -> Runs:
        """These segments, parted where ways meet, begin or break off, and at the marked nodes."""
        begins = (breaks | (self.degrees(among) != 2))[self.tails] | ~among
        begins[0] = True
        begins[1:] |= ~among[:-1] | (self.tails[1:] != self.heads[:-1])
        begins[1:] |= self.way_rows[1:] != self.way_rows[:-1]
        firsts = rows_where(begins)
        sizes = np.diff(firsts, append=np.int32(len(begins)))
        return Runs(firsts[among[firsts]], sizes[among[firsts]])

    def marking(self, chosen: Rows) -> Mask:
        return marking(len(self.tails), chosen)

    def count_ways(self, segments: Mask) -> int:
        return self.ways["osm_way_id"][marking(len(self.ways), self.way_rows[segments])].nunique()


def _numbered(ids: Indices) -> tuple[Rows, Rows]:
    """Each id's place among the distinct ones in rising order, and a position of each of those."""
    order = np.argsort(ids).astype(np.int32)
    ordered = ids[order]
    is_first = np.append(True, ordered[1:] != ordered[:-1])[: len(ids)]
    del ordered
    numbers = np.empty(len(ids), dtype=np.int32)
    numbers[order] = is_first.cumsum(dtype=np.int32) - 1
    return numbers, order[is_first]
