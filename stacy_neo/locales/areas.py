"""The geometry of territories. Points are rows of longitude and latitude."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.graph import Floats, Ints
from stacy_neo.model.territories import Territory

Area: TypeAlias = BaseGeometry

_MARGIN_DEGREES = 0.05
"""Roads bend out beyond their junctions, and POIs and the ends of trips lie beside the roads."""
_GRID_DEGREES = 0.1
_LEAST_SHARE = 0.1
_FINEST_DEGREES = 0.0001
_MOST_CORNERS = 20_000
"""A client reads all outlines with the network's description, so they are simplified to this."""


def spread(points: Floats, most: int | None = None) -> Floats:
    """The distinct points, or about `most` of them: the same in whatever order the rows are."""
    distinct = np.unique(points @ (1, 1j))
    chosen = distinct[:: len(distinct) // most + 1] if most else distinct
    return np.column_stack([chosen.real, chosen.imag])


def frame_of(points: Floats) -> Area:
    low, high = points.min(axis=0) - _MARGIN_DEGREES, points.max(axis=0) + _MARGIN_DEGREES
    return shapely.MultiPoint([low, high]).envelope


def clusters_of(points: Floats) -> list[Area]:
    """An area around each group of points that lies some 20 km or more from all the others."""
    corners = spread(np.floor(points / _GRID_DEGREES)) * _GRID_DEGREES
    low, high = corners - _MARGIN_DEGREES * 1.1, corners + _GRID_DEGREES + _MARGIN_DEGREES * 1.1
    return list(shapely.get_parts(shapely.union_all(shapely.box(*low.T, *high.T))))


def polygons_of(shape: BaseGeometry) -> Area:
    """Without the lines and points that cutting one area by another leaves."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def nearest_areas(area: Area, points: Floats, labels: Sequence[str]) -> dict[str, Area]:
    """The area divided by the label of the nearest point, with the commonest label first.

    A rare label is taken for a mistake.
    """
    counts = Counter(sorted(labels)).most_common()
    common = [label for label, count in counts if count > _LEAST_SHARE * len(labels)]
    if len(common) < 2:
        return dict.fromkeys(common, area)
    kept = np.isin(labels, common)
    seeds = np.asarray(shapely.points(points[kept]))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=area))
    cell, seed = shapely.STRtree(seeds).query_nearest(cells, all_matches=False)
    owners = np.asarray(labels)[kept][seed]
    return {
        label: polygons_of(
            shapely.union_all(shapely.make_valid(cells[cell[owners == label]])) & area
        )
        for label in common
    }


def outlines_of(areas: Sequence[Area]) -> list[str]:
    """As WKT, to about 10 m if they are small enough. One that vanishes at that is ""."""
    tolerance = _FINEST_DEGREES
    simple = shapely.simplify(areas, tolerance)
    while shapely.get_num_coordinates(simple).sum() > _MOST_CORNERS and tolerance < _GRID_DEGREES:
        tolerance *= 1.5
        simple = shapely.simplify(areas, tolerance)
    shapes = map(polygons_of, simple)
    return ["" if shape.is_empty else shapely.to_wkt(shape, 5) for shape in shapes]


def territory_numbers(territories: Sequence[Territory], points: Floats) -> Ints:
    """`model.info.territory_at` for many points: each one's place in the list, or -1."""
    numbers = np.full(len(points), -1)
    for number in reversed(range(len(territories))):
        numbers[shapely.contains_xy(shapely.from_wkt(territories[number].outline), points)] = number
    return numbers
