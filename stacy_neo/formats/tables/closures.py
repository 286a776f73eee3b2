"""The closures of an export, on roads that may have been edited since."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Point
from stacy_neo.tables.tables import Tables

_Ends = tuple[float, ...]


def with_closures(tables: Tables, items: Iterable[Any]) -> Tables:
    """`items` are from `Closure.as_json`. A road's ends tell whether its id is still its own."""
    closures = [Closure.from_json(item) for item in items]
    if not closures:
        return tables
    places = tables.junctions.set_index("id")[["lat", "lon"]]
    ends = (places.loc[tables.roads[end]].to_numpy().tolist() for end in ("source", "target"))
    roads_between: dict[_Ends, list[int]] = defaultdict(list)
    for road, first, last in zip(tables.roads["id"].tolist(), *ends, strict=True):
        roads_between[_rounded(first, last)].append(road)
    ids = set(tables.roads["id"].tolist())

    def now(road: int, line: tuple[Point, ...]) -> list[int]:
        found = roads_between[_rounded(line[0], line[-1])] if line else []
        return [road] if road in (found if line else ids) else found

    kept, notes = [], list(tables.notes)
    for closure in closures:
        lines = closure.lines[: len(closure.roads)]
        earlier = enumerate(zip_longest(closure.roads, lines))
        pairs = [(at, new) for at, (road, line) in earlier for new in now(road, line)]
        if closure.roads and not pairs:
            notes.append(f"Left out closure {closure.id}, {closure.label}: its roads are gone.")
            continue
        parallel: dict[str, Any] = {
            name: tuple(values[at] for at, _ in pairs if at < len(values))
            for name, values in (("lines", lines), ("segments", closure.segments))
        }
        parallel["lines"] += closure.lines[len(closure.roads) :]  # those that have no road
        kept.append(replace(closure, roads=tuple(new for _, new in pairs), **parallel))
    return replace(tables, closures=tuple(kept), notes=tuple(notes))


def _rounded(first: Iterable[float], last: Iterable[float]) -> _Ends:
    """To the digits that a graph keeps."""
    return tuple(round(degrees, 7) for degrees in (*first, *last))
