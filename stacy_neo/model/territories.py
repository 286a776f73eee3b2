"""The parts of a network that lie in another time zone, country or region than most of it."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import Floats

_RING = re.compile(r"\(([^()]+)\)")


class Territory(NamedTuple):
    """Where one clock and one calendar of holidays hold."""

    timezone: str
    country: str | None
    region: str | None
    outline: str = ""
    """A multipolygon as WKT, longitude first. The network's own territory has none: it is all
    that lies in no other."""

    @classmethod
    def named(cls, name: str, outline: str) -> "Territory":
        timezone, _, code = name.partition(" ")
        return cls(timezone, code[:2] or None, code if "-" in code else None, outline)

    @property
    def name(self) -> str:
        """Such as "Europe/Madrid ES-CT". No two territories of a network have the same."""
        return " ".join(filter(None, (self.timezone, self.region or self.country)))

    @property
    def box(self) -> Box:
        return _edges(self.outline)[0]

    def holds(self, point: Point) -> bool:
        """A point is inside if a line from it to the east crosses an odd number of edges."""
        lat, lon = point
        box, (lon_a, lat_a, lon_b, lat_b) = _edges(self.outline)
        if not (box.south <= lat <= box.north and box.west <= lon <= box.east):
            return False
        met = np.flatnonzero((lat_a > lat) != (lat_b > lat))
        shares = (lat - lat_a[met]) / (lat_b[met] - lat_a[met])
        return bool(np.count_nonzero(lon_a[met] + shares * (lon_b[met] - lon_a[met]) > lon) % 2)


@lru_cache(maxsize=512)
def _edges(outline: str) -> tuple[Box, Floats]:
    """Its box, and a column for each edge. Queries read outlines without Shapely, which is big."""
    rings = [
        np.fromstring(ring.replace(",", " "), sep=" ").reshape(-1, 2)
        for ring in _RING.findall(outline)
    ]
    edges = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
    (west, south), (east, north) = edges[:, :2].min(0).tolist(), edges[:, :2].max(0).tolist()
    return Box(south, west, north, east), np.ascontiguousarray(edges.T)
