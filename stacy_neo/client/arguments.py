"""Puts what a caller passes in the terms of the graph."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from stacy_neo.errors import InputError
from stacy_neo.model.categories import categories_of
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.path import Walk
from stacy_neo.model.places import Pin
from stacy_neo.model.query import Errand
from stacy_neo.model.question import Visit
from stacy_neo.model.spelling import has_name
from stacy_neo.search.preferred import nearest_node, walk_through, without_loops
from stacy_neo.store.graph import LazyGraph


def visits_of(info: NetworkInfo, errands: Sequence[Errand], notes: list[str]) -> list[Visit]:
    """How the words were taken is added to `notes`."""
    if not info.categories:
        raise InputError(
            f"Network {info.name!r} has no POIs. Add some with `stacy pois import` (import_pois)."
        )
    return [
        Visit(
            categories_of(errand.category, info.categories, notes),
            errand.dwell_s,
            accepts=None if errand.name is None else partial(_is_named, errand.name),
        )
        for errand in errands
    ]


def _is_named(name: str, poi: Poi) -> bool:
    return has_name(name, poi.name) or has_name(name, poi.brand)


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
