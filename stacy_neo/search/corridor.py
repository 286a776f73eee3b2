"""Guesses at the cells that a trip needs. A bad guess costs time, but changes no answer."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.model.geo import Box, distance_m
from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, Ints, least_between_s

_SAMPLES = 12
_BESIDE_M = 250.0
_SLACK = 0.05
_SLACK_S = 40.0
_MOST_OVER_BOUND = 1.4
_NEARLY_ON_THE_WAY = 1.15


def cells_along(graph: Graph, nodes: Sequence[int], best_s: Sequence[float]) -> set[int]:
    """The cells beside a path, and those that the landmarks cannot rule out as a faster way.

    `best_s` is the time to each node of the path, in the unit of the stored bounds.
    """
    picks = [*range(0, len(nodes) - 1, max(1, len(nodes) // _SAMPLES)), len(nodes) - 1]
    points = [graph.junction(nodes[pick])[1:3] for pick in picks]
    span_m = max(distance_m(points[0], points[-1]), 1.0)
    atlas = graph.atlas(Box.of(points).widened(span_m / 3 + _BESIDE_M))
    gaps_m = atlas.gaps_m(np.array(points))
    start, end = landmarks_of(graph, [nodes[0], nodes[-1]])
    trip_s = min(best_s[-1], _MOST_OVER_BOUND * least_between_s(start, end).item() + _SLACK_S)
    along_s = np.array([best_s[pick] for pick in picks]) * (trip_s / max(best_s[-1], 1e-9))
    there_s = (along_s[:, None] + gaps_m * (trip_s / span_m)).min(axis=0)
    likely = there_s + least_between_s(atlas.landmarks, end) < trip_s * (1 + _SLACK) + _SLACK_S
    likely |= gaps_m.min(axis=0) < _BESIDE_M
    return set(atlas.cells[likely].tolist())


def cells_between(graph: Graph, origin: int, destination: int) -> list[int]:
    """The cells that lie most nearly on the way."""
    ends = [graph.junction(node)[1:3] for node in (origin, destination)]
    atlas = graph.atlas(Box.of(ends).widened(distance_m(*ends) / 4))
    start, end = landmarks_of(graph, [origin, destination])
    through_s = least_between_s(start, atlas.landmarks) + least_between_s(atlas.landmarks, end)
    if (least_s := least_between_s(start, end).item()) >= NO_WAY_S:
        return []
    return list(atlas.cells[through_s < _NEARLY_ON_THE_WAY * least_s].tolist())


def landmarks_of(graph: Graph, nodes: Sequence[int]) -> Ints:
    """The potentials of these junctions, a row each."""
    cells = graph.cells([node // CELL_SIZE for node in nodes])
    return np.array([cell.landmarks[cell.row_of(n)] for cell, n in zip(cells, nodes, strict=True)])
