"""Checks what a caller passes, and puts it in the terms of the graph."""

import math
import operator
import warnings
from collections.abc import Iterable, Sequence, Set
from itertools import groupby, islice
from numbers import Real
from typing import Any

from stacy_neo.errors import InputError, StacyWarning, unknown_name
from stacy_neo.model import limits
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Visit
from stacy_neo.search.preferred import nearest_node, walk_through, without_loops
from stacy_neo.store.graph import LazyGraph

Place = int | Point
"""A junction id, or (lat, lon)."""


def seconds(name: str, value: Any, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {value!r}.")
    if float(value) > most:
        raise InputError(f"{name} is {float(value):,.0f} s: the limit is {most:,.0f} s.")
    return float(value)


def one_of(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise unknown_name(name, str(value), choices)
    return value


def visits_of(
    info: NetworkInfo, visit: str | Sequence[str], dwell_s: float | Sequence[float]
) -> list[Visit]:
    if isinstance(visit, Set) and len(visit) > 1:
        raise InputError("A set has no order. Give a list of stops, or 'cafe,bar' for either one.")
    names = list(visit) if isinstance(visit, Iterable) and not isinstance(visit, str) else [visit]
    if not 1 <= len(names) <= limits.MAX_STOPS:
        raise InputError(f"A query has 1 to {limits.MAX_STOPS} stops, not {len(names)}.")
    several = isinstance(dwell_s, Iterable) and not isinstance(dwell_s, str)
    dwells_s: list[Any] = list(dwell_s) if several else [dwell_s]  # type: ignore[arg-type]
    if len(dwells_s) == 1:
        dwells_s *= len(names)
    if len(dwells_s) != len(names):
        raise InputError(
            f"There are {len(dwells_s)} dwells for {len(names)} stop(s): give one, or one for each."
        )
    return [
        Visit(_categories(info, name), seconds("The dwell", dwell, limits.MAX_DWELL_S))
        for name, dwell in zip(names, dwells_s, strict=True)
    ]


def _categories(info: NetworkInfo, text: Any) -> frozenset[str]:
    if not isinstance(text, str):
        raise InputError(f"A category is text, such as 'cafe' or 'cafe,bar', not {text!r}.")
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


def point_of(place: Any) -> Point:
    try:
        lat, lon = (float(part) for part in (None if isinstance(place, str) else place))  # type: ignore[union-attr]
    except (TypeError, ValueError):
        raise InputError(f"A place is a junction id or (lat, lon), not {place!r}.") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        swapped = abs(lon) <= 90 and abs(lat) <= 180
        hint = " Are latitude and longitude swapped?" if swapped else ""
        raise InputError(f"The point {lat},{lon} is not on the globe.{hint}")
    return lat, lon


def places_of(via: Iterable[Place]) -> list[Place]:
    places = list(via) if isinstance(via, Iterable) and not isinstance(via, str) else None
    if places is None or any(isinstance(place, float) for place in places):
        raise InputError(f"`via` is a list of places, such as [(50.77, 6.08)], not {via!r}.")
    return places


def node_of(graph: LazyGraph, place: Place) -> int:
    if hasattr(place, "__len__"):
        return nearest_node(graph, point_of(place))
    return graph.nodes([_junction_id(place)])[0]


def junction_ids(path: Iterable[int]) -> list[int]:
    if isinstance(path, str) or not isinstance(path, Iterable):
        raise InputError(f"A path is a list of junction ids, not {path!r}.")
    ids = [_junction_id(each) for each in islice(path, limits.MAX_PATH_JUNCTIONS + 1)]
    if not ids:
        raise InputError("The path is empty.")
    if len(ids) > limits.MAX_PATH_JUNCTIONS:
        raise InputError(
            f"The path is too long: the limit is {limits.MAX_PATH_JUNCTIONS:,} junctions."
        )
    return ids


def _junction_id(value: Any) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        hint = " To follow points, use `match`." if isinstance(value, tuple | list) else ""
        raise InputError(f"A junction id is a whole number, not {value!r}.{hint}") from None
    if not -(2**63) <= number < 2**63:
        raise InputError(f"{number} is too large for a junction id.")
    return number


def preferred_walk(graph: LazyGraph, clock: Clock, ids: Sequence[int]) -> Walk:
    """P* from junction ids. Its gaps are found first, so that none hides in a loop."""
    walk = walk_through(graph, clock, [node for node, _ in groupby(graph.nodes(ids))])
    nodes = without_loops(walk.nodes)
    if len(nodes) == len(walk.nodes):
        return walk
    message = f"The path has a loop, which was cut out: {len(walk.nodes) - len(nodes)} roads."
    if len(nodes) == 1:
        message += " It ends where it starts, so nothing is left but that junction."
    warnings.warn(message, StacyWarning, stacklevel=2)
    return walk_through(graph, clock, nodes)
