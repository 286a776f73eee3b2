"""Points and boxes on the globe, in degrees."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

EARTH_RADIUS_M = 6_371_009.0
METRES_PER_DEGREE = EARTH_RADIUS_M * math.pi / 180

Point = tuple[float, float]
"""(latitude, longitude)"""


def distance_m(a: Point, b: Point) -> float:
    """The great-circle distance."""
    lat_a, lat_b = math.radians(a[0]), math.radians(b[0])
    north = math.sin((lat_b - lat_a) / 2)
    east = math.sin(math.radians(b[1] - a[1]) / 2)
    chord = north * north + math.cos(lat_a) * math.cos(lat_b) * east * east
    return 2 * EARTH_RADIUS_M * math.asin(min(1.0, math.sqrt(chord)))


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    @classmethod
    def of(cls, points: Iterable[Sequence[float]]) -> "Box":
        lats, lons = zip(*points, strict=True)
        return cls(min(lats), min(lons), max(lats), max(lons))

    def widened(self, margin_m: float) -> "Box":
        tall = margin_m / METRES_PER_DEGREE
        poleward = min(89.0, max(abs(self.south), abs(self.north)))
        wide = tall / math.cos(math.radians(poleward))
        return Box(self.south - tall, self.west - wide, self.north + tall, self.east + wide)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.south <= other.north
            and other.south <= self.north
            and self.west <= other.east
            and other.west <= self.east
        )

    def distance_m(self, point: Point) -> float:
        """How far `point` lies outside the box; 0 inside it."""
        lat = min(max(point[0], self.south), self.north)
        lon = min(max(point[1], self.west), self.east)
        return distance_m(point, (lat, lon))
