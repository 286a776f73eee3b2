"""From a query and its path to an answer: make P*, search, and build the routes."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from stacy_neo.cells.graph import Graph
from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.legacy.missing import age_notes
from stacy_neo.model.avoidance import names_of
from stacy_neo.model.clock import Clock
from stacy_neo.model.routes import BaseAnswer, Path, Stats
from stacy_neo.query import arguments
from stacy_neo.query.arriving import plain_route, usual_departure_s
from stacy_neo.query.climb import flat_notes
from stacy_neo.query.fixed_stops import preferred_with_stops
from stacy_neo.query.local_time import run_from, run_until
from stacy_neo.query.options import Query
from stacy_neo.query.over_limits import limits_passed
from stacy_neo.query.parts import with_parts
from stacy_neo.query.paths import given_path
from stacy_neo.query.reasons import reasons_for
from stacy_neo.query.route_builder import RouteBuilder, streets_in
from stacy_neo.query.window import SPARE_S, Window
from stacy_neo.search.native.load import load_kernel
from stacy_neo.search.preferred import Preferred
from stacy_neo.search.problem import Candidate, SearchProblem, SearchResult, Solver, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline
from stacy_neo.search.walks import Walk
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View


def problem_of(
    query: Query,
    graph: Graph,
    clock: Clock,
    rules: Rules,
    preferred: Walk,
    visits: Sequence[Visit],
    started: float,
    default_limit_s: float = math.inf,
) -> SearchProblem:
    """The query in the terms of the graph."""
    hours = OpeningTimes(graph.info, clock, query.known_hours)
    return SearchProblem(
        preferred,
        clock,
        visits,
        rules=rules,
        any_order=query.any_order,
        shortcuts=query.shortcuts,
        pareto=query.skyline == "pareto",
        max_detour_s=query.detour_limit_s,
        max_extra_s=math.inf if query.max_extra_s is None else query.max_extra_s,
        open_spans=hours.open_spans if query.minds_hours else None,
        deadline=started + (default_limit_s if query.time_limit_s is None else query.time_limit_s),
    )


def solver_for(query: Query) -> Solver:
    if query.k is not None:
        from stacy_neo.search.nearest import find_nearest

        return partial(find_nearest, k=query.k, by_detour=query.by == "detour")
    if query.algorithm == "stacy":
        return find_skyline
    from stacy_neo.paper.choose import reference_solver

    return reference_solver(query.algorithm, query.local_pruning, query.global_pruning)


def answer(
    view: View,
    path: Iterable[int],
    query: Query,
    solver: Solver | None,
    default_limit_s: float,
    explains: bool = True,
) -> BaseAnswer:
    """`path` is the query's preferred path: a `Path`, or a checked list of junction ids.

    Unless it `explains`, nothing is searched to tell why the answer is empty.
    """
    load_kernel()  # which the first time takes longer than a time limit may allow
    view = view.avoiding(query.avoidance)
    work = _Answering(view, path, query, solver or solver_for(query), default_limit_s, explains)
    if query.arrive is not None:
        return run_until(view, path, query.arrive, work.by_arrival)
    return run_from(view, path, query.depart, work.on_clock)


class _Posed(NamedTuple):
    """A query on the map that one set of rules leaves, with P* as a route."""

    preferred: Preferred
    problem: SearchProblem
    plain: Candidate
    notes: list[str]
    why_none: list[str]
    """If these say why there can be no route, nothing is searched."""


@dataclass
class _Answering:
    """The work on one query. The view runs it again if the network changes meanwhile."""

    view: View
    path: Iterable[int]
    query: Query
    solve: Solver
    default_limit_s: float
    explains: bool
    started: float = field(default_factory=time.monotonic)

    @cached_property
    def dwell_s(self) -> float:
        return sum(errand.dwell_s for errand in self.query.errands)

    def by_arrival(self, graph: LazyGraph, clock: Clock) -> BaseAnswer:
        """The clock, which counts from the arrival, is set to about when the routes leave."""
        depart_s = usual_departure_s(graph, clock, self.path, self.query.errands)
        return self.on_clock(graph, clock.shifted(depart_s), -depart_s)

    def on_clock(self, graph: LazyGraph, clock: Clock, arrive_s: float | None = None) -> BaseAnswer:
        """Search until the window in which the rules are judged holds all that was found."""
        dwell_s, since = self.dwell_s, self.started
        window = Window(graph.info, clock, dwell_s + SPARE_S, Rules(avoidance=self.query.avoidance))
        while True:
            posed = self._pose(graph, clock, window.rules, arrive_s, since)
            if window.widen(posed.problem.along_s[-1] + dwell_s + SPARE_S, posed.plain.depart_s):
                continue
            edited = posed.preferred.graph
            found = SearchResult() if posed.why_none else self.solve(edited, posed.problem)
            if found.limit == "time" and since == self.started < self.view.connection.recovered_at:
                # The time went on a server that had to start again, so the limit starts anew, once.
                since = time.monotonic()
            elif not window.widen_for(found.routes, dwell_s):
                found.exact &= window.suits(found.routes, dwell_s)
                return self._answer(graph, posed, found)

    def _pose(
        self, graph: LazyGraph, clock: Clock, rules: Rules, arrive_s: float | None, since: float
    ) -> _Posed:
        path, query = self.path, self.query
        notes = list(path.notes) if isinstance(path, Path) else []
        own = rules
        if rules.avoidance and query.stop_at:  # A fixed stop may lie on any road of the path.
            given = given_path(graph, clock, rules, path)
            own = rules._replace(believed=frozenset(road.id for road in given.roads))
        preferred, fixed = preferred_with_stops(graph, clock, own, path, query.errands, notes)
        notes += limits_passed(preferred, rules)
        edited, cuts, walk = preferred
        visits = arguments.visits_of(graph, query.errands, fixed, notes)
        visits = with_parts(visits, query.errands, cuts, walk)
        why_none = arguments.why_none(graph, visits, walk.nodes)
        problem = problem_of(query, edited, clock, rules, walk, visits, since, self.default_limit_s)
        if arrive_s is not None:
            problem = replace(problem, arrive_s=arrive_s)
        return _Posed(preferred, problem, plain_route(edited, problem), notes, why_none)

    def _answer(self, graph: LazyGraph, posed: _Posed, found: SearchResult) -> BaseAnswer:
        (edited, cuts, walk), problem, plain, notes, why_none = posed
        if self.explains:
            notes += why_none or reasons_for(edited, problem, self.query, found)
        path = self.path
        moved_m, end = (path.moved_m, path._destination) if isinstance(path, Path) else ((), None)
        builder = RouteBuilder(self.view, cuts, problem.clock, plain, moved_m, walk.anchors, end)
        routes, visits = builder.routes(graph, cuts, found.routes), problem.visits
        notes += arguments.doubts(visits, routes)
        notes += arguments.unknown_to_map(graph, self.query.avoidance)
        graph.fetcher.confirm()
        fetched = graph.fetcher.tally
        work_done = (fetched.round_trips, fetched.junctions, found.labels, found.candidates)
        later: dict[str, Any] = {"routes": routes, "preferred": lambda: builder.preferred}
        return BaseAnswer(
            **later,
            exact=found.exact,
            stats=Stats(*work_done, time.monotonic() - self.started),
            depart=builder.depart_of(found.routes[0] if found.routes else plain),
            arrive=None if problem.arrive_s is None else builder.time_at_end(problem.arrive_s),
            visits=[v.place.id if v.place else ",".join(sorted(v.categories)) for v in visits],
            network=graph.info,
            _find_streets=partial(streets_in, self.view),
            notes=tuple(dict.fromkeys([*notes, *age_notes(graph.info), *flat_notes(graph.info)])),
            ranked=self.query.k is not None,
            _avoided=names_of(self.query.avoidance.kinds),
        )


def route_fifo_faults(view: View, checked: BaseAnswer) -> list[str]:
    from stacy_neo.paper.fifo import route_faults

    def work(graph: LazyGraph, clock: Clock) -> list[str]:
        return route_faults(graph, clock, checked, partial(given_path, graph, clock, Rules()))

    return view.run(checked.depart, work)
