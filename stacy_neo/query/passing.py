"""The sites that one trip passes within its limits, with what a stop at each costs."""

import copy
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model.clock import TIE_S, Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.routes import Path
from stacy_neo.query.answering import problem_of
from stacy_neo.query.arriving import usual_departure_s
from stacy_neo.query.fixed_stops import preferred_with_stops
from stacy_neo.query.local_time import run_from, run_until
from stacy_neo.query.options import Query
from stacy_neo.query.window import SPARE_S, Window
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.native.load import load_kernel
from stacy_neo.search.problem import Candidate, GaveUpError, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.sites import Sites, find_site_routes
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

SitesOn = Callable[[str], Sites]
"""The sites as they lie on the revision with this name."""


class Passing(NamedTuple):
    """A stop at one site, and the roads from the trip's start to there."""

    site: int
    extra_s: float
    detour_s: float
    roads: list[int]
    cells: list[int]
    """That of each road, in which its shape is found."""


class Passings(NamedTuple):
    ends: tuple[Point, Point]
    found: list[Passing]
    notes: list[str]


def passings(view: View, path: Iterable[int], query: Query, sites_on: SitesOn) -> Passings:
    """The query's one visit gives the dwell, and its `by` says which route to a site counts.

    With an arrival, the trip leaves when P* with that dwell is just in time.
    """
    load_kernel()
    view, work = view.avoiding(query.avoidance), partial(_passings, path, query, sites_on)

    def by_arrival(graph: LazyGraph, clock: Clock) -> Passings:
        depart_s = usual_departure_s(graph, clock, path, query.errands)
        return work(graph, clock.shifted(depart_s))

    try:
        if query.arrive is not None:
            return run_until(view, path, query.arrive, by_arrival)
        return run_from(view, path, query.depart, work)
    except GaveUpError as error:
        longer = ", or a longer time limit" * (error.limit == "time")
        raise InputError(
            f"The search ran out of {error.limit}. Take less added time or detour{longer}."
        ) from None


def _passings(
    path: Iterable[int], query: Query, sites_on: SitesOn, graph: LazyGraph, clock: Clock
) -> Passings:
    """A route that outlasts the window is sought again in a wider one, as a query's would be."""
    sites, dwell_s = sites_on(graph.info.revision), query.errands[0].dwell_s
    visits, started = [Visit(frozenset(), dwell_s)], time.monotonic()
    window = Window(graph.info, clock, dwell_s + SPARE_S, Rules(avoidance=query.avoidance))
    found: list[Passing] = []
    late: dict[int, Candidate] | None = None
    while True:
        rules, notes = window.rules, list(path.notes) if isinstance(path, Path) else []
        (edited, cuts, walk), _ = preferred_with_stops(graph, clock, rules, path, (), notes)
        problem = problem_of(query, edited, clock, rules, walk, visits, started, TIME_LIMIT_S)
        if window.widen((plain_s := problem.along_s[-1]) + dwell_s + SPARE_S):
            continue
        routes = find_site_routes(edited, cuts, problem, sites, query.by == "detour", late)
        late = {at: it for at, it in routes.items() if copy.copy(window).widen_for([it], dwell_s)}
        found += [_passing(cuts, sites, at, routes[at], plain_s) for at in routes.keys() - late]
        if not late:
            start, end = (edited.junction(walk.nodes[at])[1:3] for at in (0, -1))
            return Passings((start, end), sorted(found), notes)
        window.widen_for([min(late.values(), key=lambda route: route.travel_s)], dwell_s)


def _passing(cuts: Cuts, sites: Sites, site: int, route: Candidate, plain_s: float) -> Passing:
    steps = list(zip(route.nodes, route.roads[: route.halts[0].position], strict=False))
    if (kerb := sites.kerbs[site][0]).road is not None:  # The car has driven a part of its street.
        steps.append((kerb.node, kerb.road))
    roads = [road for _, road in steps]
    cells = [(cuts.streets[road].source if at < 0 else at) // CELL_SIZE for at, road in steps]
    extra_s = route.travel_s - plain_s
    extra_s = extra_s if abs(extra_s) > TIE_S else 0.0  # The sums differ by rounding.
    return Passing(site, extra_s, route.detour_s, roads, cells)
