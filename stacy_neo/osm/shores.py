"""The edges of water, which tell an island from a street that a slip has cut off."""

from array import array
from collections.abc import Iterable

import numpy as np
import shapely

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import Tags
from stacy_neo.osm.arrays import marking, rows_where
from stacy_neo.osm.features import Feature
from stacy_neo.osm.pieces import Pieces, Points
from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.tables.compact import chunks

SHORE_TAGS = {
    "natural": ("water", "coastline"),
    "waterway": ("riverbank", "dock", "river", "canal", "tidal_channel"),
    "place": ("island", "islet"),
}

_NARROWEST_M = 25.0
"""Narrower water mostly has a footbridge."""
_BANK, _RIVER, _END = range(3)
"""What begins at a point of an outline."""


def is_shore(tags: Tags) -> bool:
    """Whether a way or an area outlines water or an island, or is a river in the open."""
    if SHORE_TAGS.keys().isdisjoint(tags):  # most objects, and much faster
        return False
    is_water = any(tags.get(key) in values for key, values in SHORE_TAGS.items())
    return is_water and tags.get("tunnel", "no") == "no" and tags.get("covered", "no") == "no"


class Shores:
    """Its methods judge straight lines, each from a row of `starts` to one of `ends`."""

    def __init__(self, features: Iterable[Feature]) -> None:
        steps, kinds = array("i"), bytearray()
        for feature in features:
            is_river = feature.tags.get("waterway") in ("river", "canal", "tidal_channel")
            for outline in filter(None, feature.outlines):
                steps.frombytes(Points.of(np.reshape(outline, (-1, 3))[:, :0:-1]).steps.tobytes())
                kinds += bytes([_RIVER if is_river else _BANK] * (len(outline) // 3 - 1) + [_END])
        points = Points(np.asarray(steps).reshape(-1, 2))
        known, begun = points.known(), np.frombuffer(kinds, np.uint8)
        tails = rows_where((begun[:-1] != _END) & known[:-1] & known[1:])
        self._pieces, self._is_bank = Pieces(tails, tails + 1, points), begun[tails] == _BANK

    def meet(self, starts: Floats, ends: Floats) -> Mask:
        """Marks the lines that meet any shore or river."""
        return marking(len(starts), self._crossings(starts, ends)[0])

    def cross_water(self, starts: Floats, ends: Floats) -> Mask:
        """Marks the lines that go from land to land over wide water. One from a boat does not."""
        rows, pieces = self._crossings(starts, ends)
        rows, pieces = rows[self._is_bank[pieces]], pieces[self._is_bank[pieces]]
        lines = shapely.linestrings(np.stack([starts[rows], ends[rows]], axis=1))
        banks = shapely.linestrings(self._pieces.lines(pieces))
        met = shapely.get_point(shapely.shortest_line(lines, banks), 0)
        along_m = distances_m(starts[rows], shapely.get_coordinates(met))
        over = np.zeros(len(starts), dtype=np.bool_)
        order = np.argsort(rows, kind="stable")
        crossing, firsts = np.unique(rows[order], return_index=True)
        for row, own_m in zip(crossing, np.split(along_m[order], firsts)[1:], strict=True):
            # An island and its lake often share one outline.
            banks_m = np.unique(own_m.round(1))
            over[row] = len(banks_m) % 2 == 0 and np.ptp(banks_m) >= _NARROWEST_M
        return over

    def _crossings(self, starts: Floats, ends: Floats) -> tuple[Indices, Indices]:
        """Each line and piece of shore that meet."""
        found = [np.zeros((2, 0), dtype=np.int64)]
        longest_m = distances_m(starts, ends).max(initial=0)
        for asked, own in self._pieces.around(starts, np.ones_like(self._is_bank), longest_m):
            tree = shapely.STRtree(np.asarray(shapely.linestrings(self._pieces.lines(own))))
            for part in (asked[each] for each in chunks(len(asked))):
                lines = shapely.linestrings(np.stack([starts[part], ends[part]], axis=1))
                rows, pieces = tree.query(np.asarray(lines), "intersects")
                found.append(np.stack([part[rows], own[pieces]]))
        rows, pieces = np.concatenate(found, axis=1)
        return rows, pieces
