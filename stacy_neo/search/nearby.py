"""Which cells lie near some points."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE, Floats

_RUN = 32
"""So many points in a row share a box. One box for all would grow with the square of a trip."""
_PATH_STEP = 4


def cells_near(
    graph: Graph, points: Sequence[Point] | Floats, radius_m: float | Floats
) -> list[int]:
    """The cells that may have a road within the radius of a point, or within each one's own."""
    return list(np.flatnonzero(_gaps_past_m(graph, points, radius_m) <= 0).tolist())


def cells_near_each(graph: Graph, points: Sequence[Point], radius_m: float) -> list[list[int]]:
    """As `cells_near` for each point by itself, in one round trip."""
    runs = [points[first : first + _RUN] for first in range(0, len(points), _RUN)]
    atlases = graph.atlases([Box.of(run).widened(radius_m) for run in runs])
    return [
        sorted(atlas.cells[is_near].tolist())
        for run, atlas in zip(runs, atlases, strict=True)
        for is_near in atlas.gaps_m(np.array(run)) <= radius_m
    ]


def points_of(graph: Graph, nodes: Sequence[int]) -> Floats:
    cells = graph.cells([node // CELL_SIZE for node in nodes])
    return np.array([cell.points[cell.row_of(at)] for cell, at in zip(cells, nodes, strict=True)])


def gaps_to_m(graph: Graph, points: Floats, reach_m: float) -> Floats:
    """By cell, about how far it lies from the nearest point. Past the reach it may be infinite."""
    return _gaps_past_m(graph, points, reach_m) + reach_m


def gaps_to_path_m(graph: Graph, nodes: Sequence[int], reach_m: float) -> Floats:
    gaps_m = gaps_to_m(graph, points_of(graph, [*nodes[::_PATH_STEP], nodes[-1]]), reach_m)
    gaps_m[[*{node // CELL_SIZE for node in nodes if node >= 0}]] = 0.0
    return gaps_m


def _gaps_past_m(
    graph: Graph, points: Sequence[Point] | Floats, radius_m: float | Floats
) -> Floats:
    """By cell, how far it lies past the radius of a point. If at all, that may be overstated."""
    spots = np.asarray(points)
    radii_m = np.broadcast_to(radius_m, len(spots))[:, None]
    runs = [slice(first, first + _RUN) for first in range(0, len(spots), _RUN)]
    boxes = [Box.of(spots[run].tolist()).widened(radii_m[run].max()) for run in runs]
    gaps_m = np.full(graph.info.cells, np.inf)
    for run, atlas in zip(runs, graph.atlases(boxes), strict=True):
        own_m = (atlas.gaps_m(spots[run]) - radii_m[run]).min(axis=0)
        gaps_m[atlas.cells] = np.minimum(gaps_m[atlas.cells], own_m)
    return gaps_m
