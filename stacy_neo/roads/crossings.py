"""Every turn that the roads allow, with its angle and the kind of junction that it crosses."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import numpy.typing as npt

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import marked
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.tables import Tables

Flags = npt.NDArray[np.bool_]

_SIGHT_M = 15.0
"""A heading is taken over this much of a road, since its last piece may be a mere kink."""


class Crossings:
    """Turn i leads from the road in row `off[i]` onto that in row `onto[i]`, by `off`."""

    def __init__(self, tables: Tables) -> None:
        self.lines = lines = RoadLines(tables)
        self._junctions = len(tables.junctions)
        self.tails, self.heads = lines.tails, lines.heads
        self.streets = lines.streets(np.arange(len(self.tails))).astype(np.int32)
        self.public: Flags = ~(marked(tables.roads, "private") | marked(tables.roads, "ferry"))
        """The roads that bring traffic to a junction."""
        leaving = np.bincount(self.tails, minlength=self._junctions).astype(np.int32)
        firsts = leaving.cumsum(dtype=np.int32) - leaving
        by_tail = np.argsort(self.tails, kind="stable").astype(np.int32)
        counts = leaving[self.heads]
        self._first_turn = counts.cumsum() - counts
        self._nth_leaving = np.empty_like(by_tail)
        self._nth_leaving[by_tail] = np.arange(len(by_tail)) - firsts[self.tails[by_tail]]
        self.off = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        self.onto = np.empty_like(self.off)
        for turns in chunks(len(self.off)):
            off = self.off[turns]
            nth = np.arange(turns.start, turns.stop) - self._first_turn[off]
            self.onto[turns] = by_tail[firsts[self.heads[off]] + nth]

    def turns_between(self, off: Indices, onto: Indices) -> Indices:
        """The turn from each row onto the other; -1 if either row is -1, or they do not join."""
        joins = (off >= 0) & (onto >= 0) & (self.heads[off] == self.tails[onto])
        return np.where(joins, self._first_turn[off] + self._nth_leaving[onto], -1)

    @cached_property
    def u_turns(self) -> Flags:
        same_street = self.streets[self.off] == self.streets[self.onto]
        return np.asarray(same_street & (self.off != self.onto))

    def angles(self) -> Iterator[tuple[slice, Floats]]:
        """For some turns at a time, the degrees from straight on: 180 to the right to -180."""
        starting, ending = self._headings()
        for turns in chunks(len(self.off)):
            yield turns, (starting[self.onto[turns]] - ending[self.off[turns]] + 180) % 360 - 180

    @cached_property
    def arms(self) -> Indices:
        """How many public streets meet at each junction."""
        return self.arms_among(self.public)

    def arms_among(self, counted: Flags) -> Indices:
        streets = np.flatnonzero(np.bincount(self.streets[counted]))
        ends = np.concatenate([self.tails[streets], self.heads[streets]])
        return np.bincount(ends, minlength=self._junctions)

    def rivals(self, ranks: npt.NDArray[np.int8]) -> tuple[Indices, Indices]:
        """For each road, how many other public streets at its end rank higher, and the same."""
        streets = np.flatnonzero(np.bincount(self.streets[self.public]))
        counts = np.zeros((self._junctions, ranks.max(initial=0) + 1), dtype=np.int32)
        for ends in (self.tails, self.heads):
            np.add.at(counts, (ends[streets], ranks[streets]), np.int32(1))
        own = self.heads, ranks[self.streets]
        equal = counts[own] - self.public
        up_to = counts.cumsum(axis=1, out=counts)
        return up_to[self.heads, -1] - up_to[own], equal

    def _headings(self) -> Floats:
        """The bearings with which the roads start, and those with which they end."""
        lines = self.lines
        lengths_m = lines.lengths_m()
        # The roads lie on one scale with a metre between them, so that one interpolation serves.
        starts_m = (lengths_m + 1).cumsum() - (lengths_m + 1)
        headings = np.empty((2, len(lengths_m)))
        for roads in chunks(len(lengths_m)) if len(lengths_m) else ():
            points, firsts = lines.points_of(roads)
            sizes = np.diff(firsts, append=len(points))
            scale_m = lines.along_m(lines.numbers_of(roads)) + np.repeat(starts_m[roads], sizes)
            sight_m = np.minimum(lengths_m[roads], _SIGHT_M)
            after_start, before_end = (
                np.column_stack(
                    [np.interp(starts_m[roads] + m, scale_m, each) for each in points.T]
                )
                for m in (sight_m, lengths_m[roads] - sight_m)
            )
            headings[0, roads] = _bearings(points[firsts], after_start)
            headings[1, roads] = _bearings(before_end, points[firsts + sizes - 1])
        return headings


def _bearings(starts: Floats, ends: Floats) -> Floats:
    north, east = (ends - starts).T
    return np.asarray(np.degrees(np.arctan2(east * np.cos(np.radians(starts[:, 0])), north)))
