"""Straight pieces of road, and which of them lie near some places."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.model.graph import Floats
from stacy_neo.osm.arrays import IdSet, Rows, rows_where
from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.tables.compact import chunks

_STEPS_A_DEGREE = 1e7
_NOWHERE = np.iinfo(np.int32).max
_SHORT_M = 100.0
_PIECES_A_STRIP, _MOST_STRIPS = 20_000, 32


class Points:
    """Rows of latitude and longitude, held in OSM's whole steps. Indexing gives degrees."""

    def __init__(self, steps: Rows) -> None:
        self.steps = steps

    @classmethod
    def of(cls, degrees: Floats) -> "Points":
        return cls(np.nan_to_num(np.rint(degrees * _STEPS_A_DEGREE), nan=_NOWHERE).astype(np.int32))

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, rows: Any) -> Floats:
        return np.asarray(self.steps.take(rows, axis=0) / _STEPS_A_DEGREE)

    def known(self) -> Mask:
        """Marks those that were not NaN. The others have no meaning."""
        return np.asarray(self.steps[:, 0] != _NOWHERE)


@dataclass(frozen=True)
class Pieces:
    """Piece i joins the nodes tails[i] and heads[i]."""

    tails: Rows
    heads: Rows
    points: Points | Floats

    def ends(self, chosen: Rows) -> tuple[Floats, Floats]:
        """The first and the last point of each of these pieces."""
        return self.points[self.tails[chosen]], self.points[self.heads[chosen]]

    def lines(self, chosen: Rows) -> Floats:
        """The same as a pair of points for each."""
        return self.points[np.column_stack([self.tails[chosen], self.heads[chosen]])]

    def lengths_m(self, chosen: Rows) -> Floats:
        return np.concatenate([distances_m(*self.ends(chosen[c])) for c in chunks(len(chosen))])

    def around(self, places: Floats, among: Mask, reach_m: float) -> Iterator[tuple[Indices, Rows]]:
        """The places by strips of the map, each with at least the marked pieces in reach of them.

        Both come as rows in rising order. A strip with no place or no piece is left out.
        """
        if not len(places) or not among.any():
            return
        reach = 1.05 * reach_m / METRES_PER_DEGREE
        chosen, lows, highs = self._near(places, rows_where(among), reach)
        count = min(len(chosen) // _PIECES_A_STRIP + 1, _MOST_STRIPS)
        edges = np.sort(lows)[np.arange(1, count) * len(chosen) // count]
        strips = edges.searchsorted(places[:, 0])
        for strip in np.unique(strips).tolist():
            asked = np.flatnonzero(strips == strip)
            lats = places[asked, 0]
            own = chosen[(highs >= lats.min() - reach) & (lows <= lats.max() + reach)]
            if len(own):
                yield asked, own

    def _near(self, places: Floats, chosen: Rows, reach: float) -> tuple[Rows, Rows, Rows]:
        """Those that may be within so many degrees of latitude, and the latitudes that they span.

        A short piece in reach of a place begins in that place's square, or in one next to it.
        """
        shrink = np.cos(np.radians(min(np.abs(places[:, 0]).max() + reach, 90.0)))
        short = np.array([1.0, 1 / shrink]) * _SHORT_M / METRES_PER_DEGREE
        size = short + np.array([1.0, 1 / shrink]) * reach

        def squares(points: Floats) -> Indices:
            north, east = np.floor(points / size).astype(np.int64).T
            return np.asarray((north << 32) + east)

        shifts = [(north << 32) + east for north, east in product((-1, 0, 1), repeat=2)]
        wanted, parts = IdSet(np.add.outer(np.unique(squares(places)), shifts).ravel()), []
        for rows in chunks(len(chosen)):
            starts, ends = self.ends(chosen[rows])
            is_long = np.abs(starts - ends) > short
            near = wanted.marks(squares(starts)) | is_long[:, 0] | is_long[:, 1]
            lats = starts[near, 0].astype(np.float32), ends[near, 0].astype(np.float32)
            parts.append((chosen[rows][near], np.minimum(*lats), np.maximum(*lats)))
        found, lows, highs = map(np.concatenate, zip(*parts, strict=True))
        return found, lows, highs
