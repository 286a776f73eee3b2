"""Distances and nearest points, for many points at once. A point is a row of (lat, lon)."""

import numpy as np
import numpy.typing as npt
import shapely

from stacy_neo.model.geo import EARTH_RADIUS_M
from stacy_neo.model.graph import Floats

Indices = npt.NDArray[np.int64]

_POLAR_LAT = 89.0


def distances_m(a: Floats, b: Floats) -> Floats:
    """The great-circle distances, row by row."""
    north, east = np.sin(np.radians(b - a) / 2).T
    chord = north**2 + np.cos(np.radians(a[:, 0])) * np.cos(np.radians(b[:, 0])) * east**2
    return np.asarray(2 * EARTH_RADIUS_M * np.arcsin(np.minimum(1.0, np.sqrt(chord))))


def nearest_segments(
    points: Floats, starts: Floats, ends: Floats, reach_m: float
) -> tuple[Indices, Floats]:
    """For each point its nearest segment, or -1 if none is in reach, and the share along it.

    Of segments equally near, the first wins. A segment may be a single point.
    """
    nearest = np.full(len(points), -1, dtype=np.int64)
    shares = np.zeros(len(points))
    if not len(points) or not len(starts):
        return nearest, shares
    flat_points, flat_starts, flat_ends = _mercator(points), _mercator(starts), _mercator(ends)
    lines = shapely.linestrings(np.stack([flat_starts, flat_ends], axis=1))
    tree = shapely.STRtree(np.asarray(lines))
    found, segments = tree.query_nearest(shapely.points(flat_points))
    nearest[found] = len(starts)
    np.minimum.at(nearest, found, segments)

    along = flat_ends[nearest] - flat_starts[nearest]
    squared = (along**2).sum(axis=1)
    projected = ((flat_points - flat_starts[nearest]) * along).sum(axis=1)
    shares = np.divide(projected, squared, out=shares, where=squared > 0).clip(0, 1)
    feet = starts[nearest] + shares[:, None] * (ends[nearest] - starts[nearest])
    nearest[distances_m(points, feet) > reach_m] = -1
    return nearest, shares


def _mercator(points: Floats) -> Floats:
    """Mercator keeps angles, so what is nearest on it is nearest on the ground at any latitude."""
    lat = np.radians(points[:, 0].clip(-_POLAR_LAT, _POLAR_LAT))
    return np.column_stack([np.radians(points[:, 1]), np.arcsinh(np.tan(lat))])
