"""A query in the terms of the graph, and what a search makes of it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress
from typing import Literal, NamedTuple, Protocol

from stacy_neo.cells.graph import Graph, junctions_at
from stacy_neo.cells.selection import Accepts
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE, Poi
from stacy_neo.model.tags import NO_TAGS
from stacy_neo.search.part import Part
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import Walk, arrivals_s

Limit = Literal["time", "memory", "effort"]
"""What a search can run out of. Its effort is limited only while a stop opens far too late."""


class OpenSpans(Protocol):
    """When a POI may be stopped at, from `from_s` to at least `until_s`."""

    def __call__(
        self, poi: Poi, until_s: float, from_s: float = 0.0, /
    ) -> Sequence[tuple[float, float]]: ...


class GaveUpError(Exception):
    """The search has reached a limit. What it has found so far still stands."""

    def __init__(self, limit: Limit) -> None:
        self.limit = limit


@dataclass(frozen=True)
class Visit:
    """One stop to make, at a POI of any of these categories, or else at one of `nodes`."""

    categories: frozenset[str]
    dwell_s: float = 0.0
    accepts: Accepts | None = None
    """Narrows the POIs down by their fields and tags."""
    part: Part | None = None
    """Narrows them down to those beside a part of P*."""
    nodes: tuple[int, ...] = ()
    """For a fixed stop, where it can be made. Hours and filters do not apply to it."""
    place: Poi | None = None
    """What stands for a fixed stop in an answer."""
    is_via: bool = False
    """Whether the car only passes one of the nodes."""

    def pois_at(self, graph: Graph, node: int) -> list[Poi]:
        """Those of a junction's POIs that the visit's categories, filter and part leave."""
        pois = [poi for poi in graph.junction(node).pois if poi.category in self.categories]
        if pois and self.accepts:
            tags = graph.tags((node // CELL_SIZE, poi.category) for poi in pois)
            pairs = zip(pois, tags, strict=True)
            pois = [poi for poi, own in pairs if self.accepts(poi, own.get(poi.id, NO_TAGS))]
        return list(compress(pois, self.part.holds(pois))) if self.part else pois


@dataclass(frozen=True)
class SearchProblem:
    """All that a search is asked: the path, the departure, the stops and the options."""

    preferred: Walk
    """P*. It makes no forbidden turn and uses no closed road."""
    clock: Clock
    visits: Sequence[Visit]
    any_order: bool = False
    shortcuts: bool = False
    pareto: bool = False
    max_detour_s: float = math.inf
    max_extra_s: float = math.inf
    open_spans: OpenSpans | None = None
    """None if a POI may always be stopped at.
    With it, `max_detour_s` must be finite: anything opens if one drives for long enough."""
    excluded: frozenset[str] = frozenset()
    """Ids of POIs that do not count."""
    deadline: float = math.inf
    """The `time.monotonic()` at which to give up."""
    rules: Rules = field(default_factory=Rules)
    arrive_s: float | None = None
    """When every route must end. Each then leaves at its own time, before or after the clock's."""

    def leaving_at(self, depart_s: float) -> "SearchProblem":
        """The same question for this one departure, from which its times then count."""
        spans = self.open_spans and partial(_spans_since, self.open_spans, depart_s)
        return replace(self, clock=self.clock.shifted(depart_s), open_spans=spans, arrive_s=None)

    @cached_property
    def delays_s(self) -> list[float]:
        """The turn delay before each road of P*, which makes the fixed stops that lie on it."""
        return self.rules.delays_s(self.preferred.roads, self.preferred.dwells_s)

    @property
    def least_delays_s(self) -> list[float]:
        """The same, but no more than a route pays that makes a fixed stop at another time."""
        if not self.preferred.anchors:
            return self.delays_s
        return list(map(min, self.delays_s, self.rules.delays_s(self.preferred.roads)))

    @cached_property
    def along_s(self) -> list[float]:
        """How long plain P* drives to each of its junctions. Its fixed stops move the clock."""
        return arrivals_s(self.clock, self.preferred.roads, self.delays_s, self.preferred.dwells_s)

    @property
    def max_travel_s(self) -> float:
        return self.along_s[-1] + self.max_extra_s

    @property
    def has_one_detour(self) -> bool:
        return len(self.visits) == 1 and not self.shortcuts

    def dwell_before_s(self, number: int) -> tuple[float, float]:
        """The least and the most time spent at other stops before the visit at this place."""
        dwells_s = [visit.dwell_s for visit in self.visits]
        if self.any_order:
            return 0.0, sum(dwells_s) - dwells_s[number]
        return sum(dwells_s[:number]), sum(dwells_s[:number])

    def start_times_s(self, visit: Visit, poi: Poi, until_s: float) -> list[tuple[float, float]]:
        """The first and the last moment of each time at which the visit can begin at this POI."""
        if poi.id in self.excluded:
            return []
        if self.open_spans is None:
            return [(0.0, math.inf)]
        # A stay may end at closing time, but not begin then.
        times_s = (
            (opens_s, min(closes_s - visit.dwell_s, math.nextafter(closes_s, 0.0)))
            for opens_s, closes_s in self.open_spans(poi, until_s + visit.dwell_s)
        )
        return [(first_s, last_s) for first_s, last_s in times_s if first_s <= last_s]

    def poi_for(
        self, visit: Visit, pois: Iterable[Poi], arrive_s: float, or_by_s: float = 0.0
    ) -> Poi | None:
        """The first POI that serves this visit at `arrive_s`, or at some moment up to `or_by_s`."""
        latest_s = max(arrive_s, or_by_s)
        for poi in pois:
            for first_s, last_s in self.start_times_s(visit, poi, latest_s):
                if first_s <= latest_s and arrive_s <= last_s:
                    return poi
        return None


def _spans_since(
    open_spans: OpenSpans, depart_s: float, poi: Poi, until_s: float, from_s: float = 0.0
) -> list[tuple[float, float]]:
    spans = open_spans(poi, depart_s + until_s, depart_s + from_s)
    return [(opens_s - depart_s, closes_s - depart_s) for opens_s, closes_s in spans]


class Halt(NamedTuple):
    """A stop or a via, at `nodes[position]` of its route."""

    position: int
    visit: int
    """Its number among the visits or the vias."""
    arrive_s: float
    dwell_s: float = 0.0
    poi: Poi | None = None
    """The kernel knows only junctions, so `with_pois` fills in this and the dwell."""


class Candidate(NamedTuple):
    """A whole route with its two costs. It is plain numbers, so it keeps no cell in memory."""

    travel_s: float
    detour_s: float
    nodes: list[int]
    junctions: list[int]
    """The junction id of each node."""
    roads: list[int]
    """The id of the road from each node to the next."""
    halts: Sequence[Halt] = ()
    depart_s: float = 0.0
    """When it leaves, on the problem's clock like the times of its halts."""
    plain_s: float | None = None
    """What plain P* takes from then, if the route has a departure of its own."""

    @classmethod
    def from_walk(
        cls,
        graph: Graph,
        walk: Walk,
        travel_s: float,
        detour_s: float = 0.0,
        halts: Sequence[Halt] = (),
    ) -> "Candidate":
        junctions = [junction.id for junction in junctions_at(graph, walk.nodes)]
        roads = [road.id for road in walk.roads]
        return cls(travel_s, detour_s, list(walk.nodes), junctions, roads, halts)

    def with_pois(self, graph: Graph, problem: SearchProblem) -> "Candidate":
        """The same route, with the POI and the dwell of each stop."""
        halts = []
        for position, number, arrive_s, _, _ in self.halts:
            visit = problem.visits[number]
            pois = visit.pois_at(graph, self.nodes[position])
            poi = visit.place or problem.poi_for(visit, pois, arrive_s)
            halts.append(Halt(position, number, arrive_s, visit.dwell_s, poi))
        return self._replace(halts=halts)

    @property
    def pois(self) -> list[Poi]:
        return [halt.poi for halt in self.halts if halt.poi]

    def tie_order(self) -> list[float]:
        """Of routes that tie, the least wins: where they part, it stops, or takes the lower id."""
        moves: list[float] = list(self.roads)
        for halt in reversed(self.halts):
            moves.insert(halt.position, -math.inf)
        return moves


@dataclass
class SearchResult:
    """The skyline, least detour first, and the work that it took."""

    routes: list[Candidate] = field(default_factory=list)
    exact: bool = True
    labels: int = 0
    candidates: int = 0
    """Whole routes generated, of which the skyline is a part."""
    limit: Limit | None = None
    """The limit that cut the search short, if any."""


Solver = Callable[[Graph, SearchProblem], SearchResult]
