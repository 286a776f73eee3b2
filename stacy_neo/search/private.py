"""Opens, for one query, the private roads that its trip starts or ends behind.

A private road is closed to every search. A junction is *behind* private roads if only such roads
leave it. From a start there, the roads that lead out are opened; to an end, those that lead in. No
road into the start's estate is opened, so the trip cannot come back through it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from stacy_neo.cells.graph import Graph, junctions_at
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.edited import EditedGraph
from stacy_neo.search.nearby import cells_near

Step = tuple[int, int]
"""A node, and the id of a road that leaves it. The pieces of a cut road differ in their nodes."""

_AT_JUNCTION_M = 1.0


def behind_private(graph: Graph, nodes: Sequence[int]) -> list[int]:
    """Those of the nodes that only private roads leave."""
    behind = []
    for node, cell in zip(nodes, graph.cells([n // CELL_SIZE for n in nodes]), strict=True):
        # Every query asks this, so it reads the rows and makes no `Junction`.
        _, first, end, _, _ = cell.junctions[cell.row_of(node)].item()
        if first < end and all(cell.roads["private"][first:end].tolist()):
            behind.append(node)
    return behind


def private_steps(
    graph: Graph, starts: Sequence[int], ends: Sequence[int], cuts: Collection[int]
) -> set[Step]:
    """The private roads that a trip between these nodes may use. `cuts` holds all the graph's."""
    steps: set[Step] = set()
    if not (behind := behind_private(graph, [*starts, *ends])):
        return steps
    for nodes, leaving in ((starts, True), (ends, False)):
        frontier, seen = [node for node in nodes if node in behind], set(nodes)
        while frontier:
            found = _roads_from(graph, frontier) if leaving else _roads_to(graph, frontier, cuts)
            steps.update(found)
            further = sorted(set(found.values()) - seen)
            seen.update(further)
            frontier = behind_private(graph, further)
    return steps


def with_open(graph: Graph, steps: Iterable[Step]) -> Graph:
    """The map on which these private roads are like any other."""
    by_cell = defaultdict(list)
    for node, road in steps:
        by_cell[node // CELL_SIZE].append((node % CELL_SIZE, road))
    if not by_cell:
        return graph
    edits = {}
    for cell in graph.cells(by_cell):
        roads = cell.roads.copy()
        for row, road in by_cell[cell.number]:
            own = roads[cell.junctions["first_road"][row] : cell.junctions["end_road"][row]]
            own["private"][own["id"] == road] = False
        edits[cell.number] = replace(cell, roads=roads)
    return EditedGraph(graph, edits)


def _roads_from(graph: Graph, nodes: Sequence[int]) -> dict[Step, int]:
    """The roads that leave these nodes, each with its target."""
    junctions = zip(nodes, junctions_at(graph, nodes), strict=True)
    return {(node, road.id): road.target for node, own in junctions for road in own.roads}


def _roads_to(graph: Graph, nodes: Sequence[int], cuts: Collection[int]) -> dict[Step, int]:
    """The private roads that lead to these nodes, each with its source.

    A junction lists only the roads that leave it. But a cell's box holds its roads whole, so the
    roads that arrive are in the cells whose boxes hold the junction.
    """
    points = [(junction.lat, junction.lon) for junction in junctions_at(graph, nodes)]
    numbers = {*cells_near(graph, points, _AT_JUNCTION_M), *(node // CELL_SIZE for node in cuts)}
    found = {}
    for cell in graph.cells(numbers):
        rows = np.flatnonzero(cell.roads["private"] & np.isin(cell.roads["target"], nodes))
        sources = cell.first_node + cell.junctions["end_road"].searchsorted(rows, "right")
        for source, road in zip(sources.tolist(), cell.roads["id"][rows].tolist(), strict=True):
            found[source, road] = source
    return found
