"""Which cells lie near some points."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE, Floats, Ints


def cells_near(
    graph: Graph, points: Sequence[Point] | Floats, radius_m: float | Floats
) -> list[int]:
    """The cells that may have a road within the radius of a point, or within each one's own."""
    spots = np.asarray(points)
    radii_m = np.broadcast_to(radius_m, len(spots))[:, None]
    atlas = graph.atlas(Box.of(spots.tolist()).widened(radii_m.max()))
    near = np.zeros(len(atlas.cells), dtype=bool)
    for first in range(0, len(spots), 256):  # keeps the table of gaps small
        some = slice(first, first + 256)
        near |= (atlas.gaps_m(spots[some]) <= radii_m[some]).any(axis=0)
    return list(atlas.cells[near].tolist())


def cells_around(graph: Graph, nodes: Sequence[int], reach_m: float) -> Ints:
    """The cells of a path, and about those that lie within reach of it."""
    firsts = {node // CELL_SIZE: node for node in reversed(nodes)}
    marks = [graph.junction(node)[1:3] for node in (nodes[-1], *firsts.values())]
    own = [number for number in firsts if number >= 0]
    return np.array([*{*own, *cells_near(graph, marks, reach_m)}], np.int64)
