"""Where a stop lies: how far along the preferred path, and on which side of the route."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from stacy_neo.cells.drawing import pieces_of, project
from stacy_neo.cells.line import Line
from stacy_neo.model.geo import METRES_PER_DEGREE, Point
from stacy_neo.model.routes import Leg, Path, Side

_LEAST_ASIDE_M = 0.5
_LEAST_ANGLE = math.radians(3)
"""A place that is less far off the line of the road lies on it, or straight ahead."""
_LEAST_PIECE_M = 0.05


class Ruler:
    """Measures along a path, whose shape it fetches on first use."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _line(self) -> Line:
        return Line(self._path.legs)

    def along_m(self, point: Point) -> float:
        return self._line.along_m([point])[0]


def side_of(
    point: Point,
    find_legs: Callable[[], Sequence[Leg]],
    junctions: Sequence[int],
    position: int,
    mid_road: Point | None,
) -> Side | None:
    """The side for a car that comes to `junctions[position]`, or stops before it in mid-road."""
    if position == 0:
        return None
    legs = find_legs()
    if len(legs) == len(junctions) - 1:
        arriving = legs[position - 1 : position]
    else:  # An update has joined some of the roads.
        arriving = [leg for leg in legs if leg.target == junctions[position]][:1]
    pieces = pieces_of(arriving)
    pieces = pieces[:, pieces[4] > _LEAST_PIECE_M]
    if not pieces.size:
        return None
    lat, lon, north, east = pieces[:4, project(mid_road, pieces)[0].argmin() if mid_road else -1]
    lat, lon = mid_road or (lat + north, lon + east)
    squeeze = math.cos(math.radians(lat))
    y, x, east = point[0] - lat, (point[1] - lon) * squeeze, east * squeeze
    left = (east * y - north * x) / math.hypot(north, east)
    if abs(left) < max(_LEAST_ASIDE_M / METRES_PER_DEGREE, _LEAST_ANGLE * math.hypot(y, x)):
        return None
    return "left" if left > 0 else "right"
