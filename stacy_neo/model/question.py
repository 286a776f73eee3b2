"""A query in the terms of the graph, and what a search makes of it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.path import Walk


@dataclass(frozen=True)
class Visit:
    """One stop to make, at a POI of any of these categories."""

    categories: frozenset[str]
    dwell_s: float = 0.0
    accepts: Callable[[Poi], bool] | None = None
    """Narrows the POIs down, as by their names."""


@dataclass(frozen=True)
class Question:
    preferred: Walk
    """P*. No node is in it twice."""
    clock: Clock
    visits: Sequence[Visit]
    any_order: bool = False
    shortcuts: bool = False
    pareto: bool = False
    max_detour_s: float = math.inf
    open_spans: Callable[[Poi, float], Sequence[tuple[float, float]]] | None = None
    """When a POI may be stopped at, from the departure to at least a given moment. None: always.
    With it, `max_detour_s` must be finite: anything opens if one drives for long enough."""
    excluded: frozenset[str] = frozenset()
    """Ids of POIs that do not count."""
    deadline: float = math.inf
    """The `time.monotonic()` at which to give up."""

    def poi_for(
        self, visit: Visit, pois: Iterable[Poi], arrive_s: float, or_by_s: float = 0.0
    ) -> Poi | None:
        """The first POI that serves this visit at `arrive_s`, or at some moment up to `or_by_s`."""
        latest_s = max(arrive_s, or_by_s)
        for poi in pois:
            if poi.category not in visit.categories or poi.id in self.excluded:
                continue
            if visit.accepts and not visit.accepts(poi):
                continue
            if self.open_spans is None:
                return poi
            for opens_s, closes_s in self.open_spans(poi, latest_s + visit.dwell_s):
                start_s = max(opens_s, arrive_s)
                if start_s <= latest_s and start_s < closes_s >= start_s + visit.dwell_s:
                    return poi
        return None


class Halt(NamedTuple):
    """A stop made at walk.nodes[position]."""

    position: int
    poi: Poi
    arrive_s: float
    dwell_s: float


class Candidate(NamedTuple):
    """A whole route from the start of P* to its end."""

    travel_s: float
    detour_s: float
    walk: Walk
    halts: Sequence[Halt]


@dataclass
class Outcome:
    """The skyline, least detour first, and the work that it took."""

    routes: list[Candidate] = field(default_factory=list)
    exact: bool = True
    labels: int = 0
    candidates: int = 0
    """Whole routes generated, of which the skyline is a part."""
