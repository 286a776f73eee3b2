"""The roads under the routes, as the page's script reads them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from stacy_neo.model.geo import Box, Point, distance_m
from stacy_neo.model.graph import Street

MAX_STREETS = 20_000
"""Past this many, the least important roads are left out."""

UNITS_PER_DEGREE = 100_000  # about a metre

SQUARE_DEGREES = 0.02
"""The side of the squares in which roads are fetched."""
OVERVIEW_DEGREES = 0.2
"""The same for a wide view, which gets only the main roads."""

_SHORT_TRIP_M = 5000.0
_MARGIN_M = 1200.0
_RANKS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1, "service": 3}
_RANKS |= dict.fromkeys(("footway", "path", "steps", "corridor", "platform", "bridleway"), 3)
_RANKS |= {"ferry": 4, "shuttle_train": 4}
_USUAL_RANK = 2

Line = tuple[Point, ...]


class Stroke(NamedTuple):
    """Roads of one name that follow each other."""

    rank: int
    """0 for main roads, up to 3 for service roads and footpaths. Ferries are 4."""
    name: str
    steps: list[int]
    """Latitudes and longitudes in turn, each less the one before: a third of the text."""


def streets_within(boxes: Iterable[Box], streets_in: Callable[[Box], list[Street]]) -> list[Street]:
    return [each for box in boxes for each in streets_in(box) if box.overlaps(Box.of(each.points))]


def background(streets: Iterable[Street], most: int | None = None) -> list[Stroke]:
    one_way_each = {
        min(tuple(street.points), tuple(street.points[::-1])): (_rank(street), street.name or "")
        for street in streets
    }
    alike = defaultdict(list)
    by_rank = sorted(one_way_each.items(), key=lambda item: item[1][0])
    for line, kind in by_rank[: most or MAX_STREETS]:
        alike[kind].append(line)
    return [Stroke(*kind, steps_of(line)) for kind in alike for line in _joined(alike[kind])]


def square(row: int, column: int, degrees: float) -> Box:
    return Box(*(number * degrees for number in (row, column, row + 1, column + 1)))


def surroundings(points: Sequence[Point], halts: Sequence[Point]) -> list[Box]:
    """All around a short trip. A long one gets a corridor, or it would fetch the whole city.

    The boxes nearest to a halt come first, so that their side streets are the last to be left out.
    """
    box = Box.of(points)
    across_m = distance_m((box.south, box.west), (box.north, box.east))
    if across_m <= _SHORT_TRIP_M:
        return [box.widened(max(across_m / 2, _MARGIN_M))]
    squares = defaultdict(list)
    for lat, lon in points:
        squares[lat // SQUARE_DEGREES, lon // SQUARE_DEGREES].append((lat, lon))
    boxes = [Box.of(part).widened(_MARGIN_M) for part in squares.values()]
    return sorted(boxes, key=lambda each: min(map(each.distance_m, halts)))


def _rank(street: Street) -> int:
    return _RANKS.get((street.highway or "").removesuffix("_link"), _USUAL_RANK)


def _joined(lines: list[Line]) -> Iterator[list[Point]]:
    """End to end, which makes room for the street's name."""
    by_end = defaultdict(list)
    for line in lines:
        by_end[line[0]].append(line)
        by_end[line[-1]].append(line)
    left = set(lines)
    for line in filter(left.__contains__, lines):
        left.remove(line)
        chain = list(line)
        for _ in ("onwards", "back"):
            while more := next(filter(left.__contains__, by_end[chain[-1]]), None):
                left.remove(more)
                chain += more[1:] if more[0] == chain[-1] else more[-2::-1]
            chain.reverse()
        yield chain


def steps_of(line: Iterable[Point]) -> list[int]:
    units = [round(degrees * UNITS_PER_DEGREE) for point in line for degrees in point]
    return [now - before for now, before in zip(units, [0, 0, *units], strict=False)]
