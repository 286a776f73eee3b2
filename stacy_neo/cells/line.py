"""A path as it is drawn, and how far along it a point lies."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from stacy_neo.cells.drawing import Drawn
from stacy_neo.model.geo import METRES_PER_DEGREE, Point
from stacy_neo.model.graph import Floats, Ints

_RUN = 8
"""So many straight pieces in a row are ruled out together, by a circle around them."""
_AS_NEAR = 1e-4 / METRES_PER_DEGREE
"""Points of the line whose distances differ by less are equally near."""
_MOST_PAIRS = 1_000_000


class Line:
    """Streets in driving order. Each counts with its `length_m`, however long it is drawn."""

    def __init__(self, streets: Sequence[Drawn]) -> None:
        self.length_m: float = sum(street.length_m for street in streets)
        self._known_m: dict[Point, float] = {}
        self._pieces = _pieces_of(streets) if self.length_m else np.zeros((6, 1, _RUN))
        lat, lon, north, east = self._pieces[:4]
        self._middles = lat[:, _RUN // 2], lon[:, _RUN // 2]
        lat, lon = lat - self._middles[0][:, None], lon - self._middles[1][:, None]
        # In degrees. None is longer than one of latitude, so the circle holds the run anywhere.
        ends = np.maximum(lat * lat + lon * lon, (lat + north) ** 2 + (lon + east) ** 2)
        self._radii = np.sqrt(ends.max(axis=1)) + 2 * _AS_NEAR

    def along_m(self, points: Sequence[Point]) -> list[float]:
        """How far along the line its nearest point to each lies, the first if there are several."""
        known_m = self._known_m
        new = [point for point in points if point not in known_m]
        step = max(1, _MOST_PAIRS // len(self._radii) // _RUN)
        for first in range(0, len(new), step):
            some = new[first : first + step]
            known_m.update(zip(some, self._locate_m(*_columns(some)).tolist(), strict=True))
        return [known_m[point] for point in points]

    def _locate_m(self, lat: Floats, lon: Floats) -> Floats:
        squeeze = np.cos(np.radians(lat))
        y, x = lat[:, None] - self._middles[0], (lon[:, None] - self._middles[1]) * squeeze[:, None]
        gaps = np.sqrt(y * y + x * x)
        # A row for each point and each run that may hold its nearest piece.
        owners, runs = np.nonzero(gaps - self._radii <= gaps.min(axis=1)[:, None])
        from_lat, from_lon, north, east, from_m, length_m = self._pieces[:, runs]
        squeeze = squeeze[owners, None]
        y, x = lat[owners, None] - from_lat, (lon[owners, None] - from_lon) * squeeze
        east *= squeeze
        shares = ((y * north + x * east) / (north * north + east * east + 1e-30)).clip(0.0, 1.0)
        y -= shares * north
        x -= shares * east
        gaps = np.sqrt(y * y + x * x)
        firsts = owners.searchsorted(np.arange(len(lat))) * _RUN
        is_nearest = gaps <= np.minimum.reduceat(gaps.ravel(), firsts)[owners, None] + _AS_NEAR
        places_m = np.where(is_nearest, from_m + shares * length_m, self.length_m)
        return np.minimum.reduceat(places_m.ravel(), firsts).clip(max=self.length_m)


def _columns(points: Sequence[Point]) -> Floats:
    return np.fromiter(chain.from_iterable(points), float, 2 * len(points)).reshape(-1, 2).T


def _pieces_of(streets: Sequence[Drawn]) -> Floats:
    """[lat, lon, north, east, along_m or length_m; run; piece]. The last piece fills up its run."""
    shapes = [street.points for street in streets]
    lat, lon = _columns([*chain.from_iterable(shapes)])
    counts = np.fromiter(map(len, shapes), np.int64, len(shapes)) - 1
    owners: Ints = np.repeat(np.arange(len(shapes)), counts)
    at = np.arange(len(owners)) + owners
    north, east = lat[at + 1] - lat[at], lon[at + 1] - lon[at]
    drawn = np.hypot(north, east * np.cos(np.radians(lat[at]))) + 1e-30
    scales = np.array([street.length_m for street in streets]) / np.bincount(owners, drawn)
    lengths_m = drawn * scales[owners]
    pieces = np.array([lat[at], lon[at], north, east, lengths_m.cumsum() - lengths_m, lengths_m])
    filled = np.arange(-(-len(at) // _RUN) * _RUN)
    return pieces.take(filled, axis=1, mode="clip").reshape(6, -1, _RUN)
