"""Distances and nearest points, for many points at once. A point is a row of (lat, lon)."""

from collections.abc import Iterator

import numpy as np
import numpy.typing as npt
import shapely
from scipy.spatial import KDTree

from stacy_neo.model.geo import EARTH_RADIUS_M
from stacy_neo.model.graph import Floats
from stacy_neo.tables.compact import chunks

Indices = npt.NDArray[np.int64]

_POLAR_LAT = 89.0
_MOST_BOXES = 10_000
"""A tree of shapes takes some 300 bytes for each, so it holds only a part of a map."""
_GROUPS_A_ROW = 512
_GROUP_SPACING = 32.0  # over twice the map's diagonal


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
    nearest, shares = np.full(len(points), -1, dtype=np.int64), np.zeros(len(points))
    for asked, own in groups_in_reach(points, starts, ends, reach_m):
        found, shares[asked] = _nearest(*map(_mercator, (points[asked], starts[own], ends[own])))
        rows = own[found]
        feet = starts[rows] + shares[asked, None] * (ends[rows] - starts[rows])
        nearest[asked] = np.where(distances_m(points[asked], feet) > reach_m, -1, rows)
    return nearest, shares


def groups_in_reach(
    points: Floats, corners: Floats, opposite: Floats, reach_m: float
) -> Iterator[tuple[Indices, Indices]]:
    """Groups of points that lie together, each with at least the boxes in reach of one of them.

    A box has two corners. Both come as rows in rising order. A point is in one group, or, if no
    box is near, perhaps in none.
    """
    if not len(points) or not len(corners):
        return
    if np.isinf(reach_m) or not np.isfinite(points).all():
        yield np.arange(len(points)), np.arange(len(corners))
        return
    flat = _mercator(points)
    # A tenth more, since the map's scale changes within that reach.
    reach = 1.1 * reach_m / EARTH_RADIUS_M * np.cosh(np.abs(flat[:, 1]).max())
    tree, parts = KDTree(flat), []
    for rows in chunks(len(corners)):
        one, other = _mercator(corners[rows]), _mercator(opposite[rows])
        middles, halves = (one + other) / 2, np.abs(one - other) / 2 + reach
        near = tree.query(middles, p=np.inf)[0] <= halves.max(axis=1)
        parts.append((np.flatnonzero(near) + rows.start, middles[near], halves[near]))
    boxes, middles, halves = map(np.concatenate, zip(*parts, strict=True))
    del parts
    waiting = [(np.arange(len(points)), np.arange(len(boxes)))]
    while waiting:
        asked, own = waiting.pop()
        axis = int(np.ptp(flat[asked], axis=0).argmax())
        if len(own) > _MOST_BOXES and np.ptp(flat[asked, axis]) > reach:
            for half in np.array_split(asked[flat[asked, axis].argsort()], 2):
                low, high = flat[half, axis].min(), flat[half, axis].max()
                gaps = np.abs(middles[own, axis] - (low + high) / 2) - (high - low) / 2
                waiting.append((np.sort(half), own[gaps <= halves[own, axis]]))
        elif len(own):
            yield asked, boxes[own]


def best_segments(
    points: Floats, starts: Floats, ends: Floats, handicaps_m: Floats, reach_m: float
) -> tuple[Indices, Floats]:
    """As `nearest_segments`, but each segment in reach counts as farther by its handicap."""
    best, best_shares = np.full(len(points), -1), np.zeros(len(points))
    least_m = np.full(len(points), np.inf)
    for handicap_m in np.unique(handicaps_m).tolist():
        own, asked = np.flatnonzero(handicaps_m == handicap_m), np.flatnonzero(least_m > handicap_m)
        found, shares = nearest_segments(points[asked], starts[own], ends[own], reach_m)
        rows = own[found]
        feet = starts[rows] + shares[:, None] * (ends[rows] - starts[rows])
        gaps_m = distances_m(points[asked], feet) + handicap_m
        better = (found >= 0) & (gaps_m < least_m[asked])
        at = asked[better]
        best[at], best_shares[at], least_m[at] = rows[better], shares[better], gaps_m[better]
    return best, best_shares


def segments_within(
    points: Floats, starts: Floats, ends: Floats, reach_m: float | Floats
) -> tuple[Indices, Indices, Floats]:
    """For each point and segment within reach: their rows, and the segment's nearest point."""
    if not len(points) or not len(starts):
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 2))
    flat, flat_starts, flat_ends = _mercator(points), _mercator(starts), _mercator(ends)
    reach = (
        reach_m / EARTH_RADIUS_M / np.cos(np.radians(points[:, 0].clip(-_POLAR_LAT, _POLAR_LAT)))
    )
    rows, found = _tree_of(flat_starts, flat_ends).query(shapely.points(flat), "dwithin", reach)
    shares = _shares(flat[rows], flat_starts[found], flat_ends[found])
    return rows, found, starts[found] + shares[:, None] * (ends[found] - starts[found])


def nearest_on_own_lines(
    points: Floats, point_groups: Indices, lines: Floats, line_groups: Indices
) -> Floats:
    """For each point the nearest one on a line of its group, or NaN if the group has no line.

    A line is a pair of points. Groups are numbered from 0, and -1 is none.
    """
    feet = np.full(points.shape, np.nan)
    asked = np.flatnonzero(np.isin(point_groups, line_groups))
    if not len(asked):
        return feet
    # Each group gets its own copy of the globe, so that one search serves all.
    starts, ends = _mercator(lines[:, 0]), _mercator(lines[:, 1])
    flat_points = _mercator(points[asked])
    for flat, groups in (
        (starts, line_groups),
        (ends, line_groups),
        (flat_points, point_groups[asked]),
    ):
        flat += np.column_stack(np.divmod(groups, _GROUPS_A_ROW)) * _GROUP_SPACING
    nearest, shares = _nearest(flat_points, starts, ends)
    feet[asked] = lines[nearest, 0] + shares[:, None] * (lines[nearest, 1] - lines[nearest, 0])
    return feet


def far_from_lines(points: Floats, lines: Floats, reach_m: float) -> npt.NDArray[np.bool_]:
    """Marks the points with no line in reach, to within 1%. A line is a pair of points."""
    if not len(points) or not len(lines):
        return np.ones(len(points), dtype=np.bool_)
    # Dots along the lines are found many times faster than the lines themselves.
    counts = np.ceil(distances_m(lines[:, 0], lines[:, 1]) * 4 / reach_m).astype(np.int64) + 1
    line_of = np.repeat(np.arange(len(lines)), counts)
    within = np.arange(len(line_of)) - (counts.cumsum() - counts)[line_of]
    shares = within / np.maximum(counts - 1, 1)[line_of]
    dots = lines[line_of, 0] + shares[:, None] * (lines[line_of, 1] - lines[line_of, 0])
    tree = KDTree(_mercator(dots), balanced_tree=False, compact_nodes=False)
    _, nearest = tree.query(_mercator(points))
    return distances_m(points, dots[nearest]) > reach_m


def _nearest(points: Floats, starts: Floats, ends: Floats) -> tuple[Indices, Floats]:
    """On a plane."""
    found, segments = _tree_of(starts, ends).query_nearest(shapely.points(points))
    nearest = np.full(len(points), -1, dtype=np.int64)
    nearest[found] = len(starts)
    np.minimum.at(nearest, found, segments)
    return nearest, _shares(points, starts[nearest], ends[nearest])


def _tree_of(starts: Floats, ends: Floats) -> shapely.STRtree:
    return shapely.STRtree(np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1))))


def _shares(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Row by row, how far along the segment it comes nearest to the point. On a plane."""
    along = ends - starts
    squared = (along**2).sum(axis=1)
    projected = ((points - starts) * along).sum(axis=1)
    shares = np.divide(projected, squared, out=np.zeros(len(points)), where=squared > 0)
    return np.asarray(shares.clip(0, 1))


def _mercator(points: Floats) -> Floats:
    """Mercator keeps angles, so what is nearest on it is nearest on the ground at any latitude."""
    lat = np.radians(points[:, 0].clip(-_POLAR_LAT, _POLAR_LAT))
    return np.column_stack([np.radians(points[:, 1]), np.arcsinh(np.tan(lat))])
