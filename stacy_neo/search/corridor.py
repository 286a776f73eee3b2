"""A guess at the cells that a trip needs. A bad guess costs time, never a right answer."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.model.geo import Box, distance_m
from stacy_neo.model.graph import CELL_SIZE, Graph, Ints, least_between_s

# With these, about three queries in four need no second look.
_SAMPLES = 12
_BESIDE_M = 250.0
_SLACK = 0.05
_SLACK_S = 40.0
_MOST_OVER_BOUND = 1.4


def likely_cells(graph: Graph, nodes: Sequence[int], best_s: Sequence[float]) -> set[int]:
    """The cells beside a path, and those that the landmarks cannot rule out as a faster way.

    `best_s` is the time to each node of the path, in the unit of the stored bounds.
    """
    picks = [*range(0, len(nodes) - 1, max(1, len(nodes) // _SAMPLES)), len(nodes) - 1]
    points = [graph.junction(nodes[pick])[1:3] for pick in picks]
    span_m = max(distance_m(points[0], points[-1]), 1.0)
    atlas = graph.atlas(Box.of(points).widened(span_m / 3 + _BESIDE_M))
    gaps_m = atlas.gaps_m(np.array(points))

    end = landmarks_of(graph, nodes[-1])
    least_s = least_between_s(landmarks_of(graph, nodes[0]), end).item()
    trip_s = min(best_s[-1], _MOST_OVER_BOUND * least_s + _SLACK_S)
    along_s = np.array([best_s[pick] for pick in picks]) * (trip_s / max(best_s[-1], 1e-9))
    there_s = (along_s[:, None] + gaps_m * (trip_s / span_m)).min(axis=0)
    onward_s = least_between_s(atlas.landmarks, end)
    likely = there_s + onward_s < trip_s * (1 + _SLACK) + _SLACK_S
    likely |= gaps_m.min(axis=0) < _BESIDE_M
    return {node // CELL_SIZE for node in nodes}.union(atlas.cells[likely].tolist())


def landmarks_of(graph: Graph, node: int) -> Ints:
    """A junction's potentials, as a column."""
    return graph.cells([node // CELL_SIZE])[0].landmarks[:, node % CELL_SIZE, None]
