"""Puts what a caller passes in the terms of the graph."""

from collections.abc import Sequence
from itertools import groupby

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.model.clock import Clock
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.path import Walk
from stacy_neo.model.places import Pin
from stacy_neo.model.query import Errand
from stacy_neo.model.question import Visit
from stacy_neo.search.preferred import nearest_node, walk_through, without_loops
from stacy_neo.store.graph import LazyGraph


def visits_of(info: NetworkInfo, errands: Sequence[Errand], notes: list[str]) -> list[Visit]:
    return [Visit(_categories(info, errand.category), errand.dwell_s) for errand in errands]


def _categories(info: NetworkInfo, text: str) -> frozenset[str]:
    if not info.categories:
        raise InputError(
            f"Network {info.name!r} has no POIs. Add some with `stacy pois import` (import_pois)."
        )
    whole = text.strip().lower()
    parts = [whole] if whole in info.categories else [part.strip() for part in whole.split(",")]
    parts = [part for part in parts if part] or [whole]
    for part in parts:
        if part not in info.categories:
            raise unknown_name("category", part, info.categories)
    return frozenset(parts)


def node_of(graph: LazyGraph, place: int | Pin) -> int:
    return nearest_node(graph, place.point) if isinstance(place, Pin) else graph.nodes([place])[0]


def preferred_walk(graph: LazyGraph, clock: Clock, ids: Sequence[int], notes: list[str]) -> Walk:
    """P* from junction ids. Its gaps are found first, so that none hides in a loop."""
    walk = walk_through(graph, clock, [node for node, _ in groupby(graph.nodes(ids))])
    nodes = without_loops(walk.nodes)
    if len(nodes) == len(walk.nodes):
        return walk
    message = f"The path has a loop, which was cut out: {len(walk.nodes) - len(nodes)} roads."
    if len(nodes) == 1:
        message += " It ends where it starts, so nothing is left but that junction."
    notes.append(message)
    return walk_through(graph, clock, nodes)
