"""The pairs (ds, dd) between which a detour may run, as positions on P*."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from stacy_neo.errors import InputError
from stacy_neo.model.geo import distance_m
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.paper.trip import PaperTrip
from stacy_neo.search.nearby import cells_near

MAX_PAIRED_JUNCTIONS = 1000
_POCKET_M = 300.0


def detour_pairs(trip: PaperTrip) -> list[tuple[int, int]]:
    """Every (leave, rejoin), also with rejoin behind leave, which 5.2.1 leaves out.

    Many a junction can be entered only by P*, or from a dead end. A search for it would comb the
    whole city before it gave up, so pairs that plainly have no detour are dropped here.
    """
    nodes = trip.problem.preferred.nodes
    if len(nodes) > MAX_PAIRED_JUNCTIONS:
        raise InputError(
            f"A path of {len(nodes):,} junctions has {len(nodes) ** 2:,} pairs of them. The "
            f"paper's algorithms take {MAX_PAIRED_JUNCTIONS:,} junctions at most: use 'stacy'."
        )
    sources = _sources_near_path(trip)
    pockets = [_pocket(trip, sources, node) for node in nodes]
    return [
        (leave, rejoin)
        for leave, node in enumerate(nodes)
        for rejoin, pocket in enumerate(pockets)
        if pocket is None or node in pocket
    ]


def _sources_near_path(trip: PaperTrip) -> dict[int, list[int]]:
    """Where the roads into each node come from, those of P* aside. Complete only near P*."""
    points = [trip.point(path.node) for path in trip.along]
    sources = defaultdict(list)
    cuts = {path.node // CELL_SIZE for path in trip.along if path.node < 0}
    for cell in trip.graph.cells([*cells_near(trip.graph, points, 1.1 * _POCKET_M), *cuts]):
        counts = cell.junctions["end_road"] - cell.junctions["first_road"]
        nodes = np.repeat(np.arange(len(counts)) + cell.first_node, counts).tolist()
        for source, road in zip(nodes, cell.roads[["id", "target"]].tolist(), strict=True):
            if road not in trip.preferred_roads:
                sources[road[1]].append(source)
    return sources


def _pocket(trip: PaperTrip, sources: Mapping[int, Sequence[int]], goal: int) -> set[int] | None:
    """All nodes from which a detour can reach `goal`, or None if some of them lie far from it."""
    pocket, waiting, middle = {goal}, [goal], trip.point(goal)
    while waiting:
        for source in sources.get(waiting.pop(), ()):
            if source not in pocket:
                if distance_m(trip.point(source), middle) > _POCKET_M:
                    return None
                pocket.add(source)
                waiting.append(source)
    return pocket
