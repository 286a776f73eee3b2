"""Every turn that the roads allow, with its angle and the kind of junction that it crosses."""

from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables

Flags = npt.NDArray[np.bool_]

_SIGHT_M = 15.0
"""A heading is taken over this much of a road, since its last piece may be a mere kink."""


class Crossings:
    """Turn i leads from the road in row `off[i]` onto that in row `onto[i]`, by `off`."""

    def __init__(self, tables: Tables) -> None:
        self.lines = lines = RoadLines(tables)
        ids = pd.Index(tables.junctions["id"])
        self._junctions = len(ids)
        self.tails: Indices = ids.get_indexer(pd.Index(lines.sources)).astype(np.int64)
        self.heads: Indices = ids.get_indexer(pd.Index(lines.targets)).astype(np.int64)
        self.streets = lines.streets(np.arange(len(self.tails)))
        self.public: Flags = ~(marked(tables.roads, "private") | marked(tables.roads, "ferry"))
        """The roads that bring traffic to a junction."""
        leaving = np.bincount(self.tails, minlength=len(ids))
        counts = leaving[self.heads]
        self.off: Indices = np.repeat(np.arange(len(counts)), counts)
        nth = np.arange(len(self.off)) - (counts.cumsum() - counts)[self.off]
        firsts = (leaving.cumsum() - leaving)[self.heads[self.off]]
        self.onto: Indices = np.argsort(self.tails, kind="stable")[firsts + nth]

    @cached_property
    def along_m(self) -> Floats:
        """How far each of the lines' points is from the start of its road."""
        return self.lines.along_m(np.arange(len(self.lines.points)))

    @cached_property
    def u_turns(self) -> Flags:
        same_street = self.streets[self.off] == self.streets[self.onto]
        return np.asarray(same_street & (self.off != self.onto))

    @cached_property
    def angles(self) -> Floats:
        """Degrees from straight on: up to 180 to the right, and down to -180 to the left."""
        lines = self.lines
        lengths_m = self.along_m[lines.last]
        sight_m = np.minimum(lengths_m, _SIGHT_M)
        starting = _bearings(lines.points[lines.first], self._points_at(sight_m))
        ending = _bearings(self._points_at(lengths_m - sight_m), lines.points[lines.last])
        return np.asarray((starting[self.onto] - ending[self.off] + 180) % 360 - 180)

    @cached_property
    def arms(self) -> Indices:
        """How many public streets meet at each junction."""
        return self.arms_among(self.public)

    def arms_among(self, counted: Flags) -> Indices:
        streets = np.flatnonzero(np.bincount(self.streets[counted]))
        ends = np.concatenate([self.tails[streets], self.heads[streets]])
        return np.bincount(ends, minlength=self._junctions)

    def rivals(self, ranks: Indices) -> tuple[Indices, Indices]:
        """For each road, how many other public streets at its end rank higher, and the same."""
        streets = np.flatnonzero(np.bincount(self.streets[self.public]))
        counts = np.zeros((self._junctions, ranks.max(initial=0) + 1), dtype=np.int64)
        for ends in (self.tails, self.heads):
            np.add.at(counts, (ends[streets], ranks[streets]), 1)
        own = self.heads, ranks[self.streets]
        higher = counts.sum(axis=1, keepdims=True) - counts.cumsum(axis=1)
        return higher[own], counts[own] - self.public

    def _points_at(self, along_m: Floats) -> Floats:
        """The point of each road that lies this far from its start."""
        spans_m = self.along_m[self.lines.last] + 1
        starts_m = spans_m.cumsum() - spans_m
        scale_m = self.along_m + starts_m[self.lines.road_of]
        parts = [np.interp(starts_m + along_m, scale_m, part) for part in self.lines.points.T]
        return np.column_stack(parts)


def _bearings(starts: Floats, ends: Floats) -> Floats:
    north, east = (ends - starts).T
    return np.asarray(np.degrees(np.arctan2(east * np.cos(np.radians(starts[:, 0])), north)))
