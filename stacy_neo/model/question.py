"""A query in the terms of the graph, and what a search makes of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Junction, Poi
from stacy_neo.model.path import Walk


@dataclass(frozen=True)
class Visit:
    """One stop to make, at a POI of any of these categories."""

    categories: frozenset[str]
    dwell_s: float = 0.0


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
    admits: Callable[[Poi, float, float], bool] | None = None
    """Whether a POI may be stopped at from one moment of the trip to another. None admits all."""
    excluded: frozenset[str] = frozenset()
    """Ids of POIs that do not count."""
    deadline: float = math.inf
    """The `time.monotonic()` at which to give up."""

    def poi_for(self, visit: Visit, junction: Junction, arrive_s: float) -> Poi | None:
        """The first of the junction's POIs at which this visit can be made."""
        for poi in junction.pois:
            if (
                poi.category in visit.categories
                and poi.id not in self.excluded
                and (self.admits is None or self.admits(poi, arrive_s, arrive_s + visit.dwell_s))
            ):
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
