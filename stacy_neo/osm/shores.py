"""The edges of water, which tell an island from a street that a slip has cut off."""

from collections.abc import Sequence

import numpy as np
import shapely

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import Tags
from stacy_neo.osm.features import Feature
from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices, distances_m

SHORE_TAGS = {
    "natural": ("water", "coastline"),
    "waterway": ("riverbank", "dock", "river", "canal", "tidal_channel"),
    "place": ("island", "islet"),
}

_NARROWEST_M = 25.0
"""Narrower water mostly has a footbridge."""


def is_shore(tags: Tags) -> bool:
    """Whether a way or an area outlines water or an island, or is a river in the open."""
    if SHORE_TAGS.keys().isdisjoint(tags):  # most objects, and much faster
        return False
    is_water = any(tags.get(key) in values for key, values in SHORE_TAGS.items())
    return is_water and tags.get("tunnel", "no") == "no" and tags.get("covered", "no") == "no"


class Shores:
    """Its methods judge straight lines, each from a row of `starts` to one of `ends`."""

    def __init__(self, features: Sequence[Feature]) -> None:
        pieces, is_bank = [np.empty((0, 2, 2))], [np.empty(0, np.bool_)]
        for feature in features:
            is_river = feature.tags.get("waterway") in ("river", "canal", "tidal_channel")
            for outline in feature.outlines:
                points = np.reshape(outline, (-1, 3))[:, [2, 1]]
                own = np.stack([points[:-1], points[1:]], axis=1)
                pieces.append(own[~np.isnan(own).any(axis=(1, 2))])
                is_bank.append(np.full(len(pieces[-1]), not is_river))
        self._is_bank = np.concatenate(is_bank)
        self._tree = shapely.STRtree(np.asarray(shapely.linestrings(np.concatenate(pieces))))

    def meet(self, starts: Floats, ends: Floats) -> Mask:
        """Marks the lines that meet any shore or river."""
        return np.isin(np.arange(len(starts)), self._crossings(starts, ends)[0])

    def cross_water(self, starts: Floats, ends: Floats) -> Mask:
        """Marks the lines that go from land to land over wide water. One from a boat does not."""
        rows, pieces = self._crossings(starts, ends)
        rows, pieces = rows[self._is_bank[pieces]], pieces[self._is_bank[pieces]]
        lines = shapely.linestrings(np.stack([starts[rows], ends[rows]], axis=1))
        met = shapely.get_point(shapely.shortest_line(lines, self._tree.geometries[pieces]), 0)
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
        lines = np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)))
        rows, pieces = self._tree.query(lines, "intersects")
        return rows, pieces
