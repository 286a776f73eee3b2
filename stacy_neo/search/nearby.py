"""Which cells lie near some points."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE, Floats

_SAMPLES = 12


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


def gaps_to_path_m(graph: Graph, nodes: Sequence[int], reach_m: float) -> Floats:
    """By cell, about how far it lies from the path. Past the reach that may be infinite."""
    picks = [*nodes[:: len(nodes) // _SAMPLES + 1], nodes[-1]]
    points = [graph.junction(node)[1:3] for node in picks]
    atlas = graph.atlas(Box.of(points).widened(reach_m))
    gaps_m = np.full(graph.info.cells, np.inf)
    gaps_m[atlas.cells] = atlas.gaps_m(np.array(points)).min(axis=0)
    gaps_m[[*{node // CELL_SIZE for node in nodes if node >= 0}]] = 0.0
    return gaps_m
