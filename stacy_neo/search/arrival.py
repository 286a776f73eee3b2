"""The skyline of routes that each leave at the latest time at which they arrive in time.

A search runs forward from one departure. So this asks easier questions, and then drives each route
that they give backwards from the arrival. `docs/search.md` explains the method.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, wraps

from stacy_neo.cells.graph import Graph
from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import Poi
from stacy_neo.model.metrics import scales_by_metric
from stacy_neo.search.dominance import is_tie
from stacy_neo.search.frontier import Frontier
from stacy_neo.search.horizon import decisive_s, last_easing_s, slowest_along_s
from stacy_neo.search.latest import Countdown, at_its_latest
from stacy_neo.search.problem import Candidate, SearchProblem, SearchResult, Solver

_MOST_RELAXED_SEARCHES = 5
_MOST_DEPARTURES = 8
_MOST_SECOND_TRIES = 3
_FIRST_GUESS_EXTRA_S = 60.0
_SAME_S = 10 * EPSILON_S
"""A clock starts on a whole microsecond, and a change of slot magnifies what that is off by."""
_LIKE_DEPARTURE_S = 10.0
"""Departures that are this close give much the same routes."""


def minding_arrival(solve: Solver) -> Solver:
    """Make a skyline search from a departure take a problem with an arrival too."""

    @wraps(solve)
    def either(graph: Graph, problem: SearchProblem) -> SearchResult:
        if problem.arrive_s is None:
            return solve(graph, problem)
        return _Search(solve, graph, problem, Countdown(problem.clock, problem.arrive_s)).run()

    return either


class _Search:
    """One skyline search for an arrival. A *duration* is a route's travel and its dwells."""

    def __init__(
        self, solve: Solver, graph: Graph, problem: SearchProblem, countdown: Countdown
    ) -> None:
        self._solve, self._graph, self._problem = solve, graph, problem
        self._countdown, self._arrive_s = countdown, countdown.arrive_s
        self._dwell_s = sum(visit.dwell_s for visit in problem.visits)
        self._frontier = Frontier(problem.pareto, problem.max_detour_s)
        self._result = SearchResult(exact=False)
        self._shut: set[str] = set()
        """The POIs that were shut when some route came by."""
        self._missed_s: list[float] = []
        """The departures of those routes."""
        self._is_settled = False
        """Whether a relaxed search gave routes that all hold, though that may prove nothing."""

    def run(self) -> SearchResult:
        if (proved := self._search_relaxed()) is not None:
            return replace(self._result, routes=proved, exact=True)
        if not self._is_settled:
            self._search_departures()
        return replace(self._result, routes=self._frontier.routes)

    def _search_relaxed(self) -> list[Candidate] | None:
        """The skyline, if it can be proved.

        With the clock stopped in a slot after which no road gets faster, and with wider doors, no
        route is worse than it really is. If those found are no better either, none is missing.
        """
        problem, least_s = self._problem, self._dwell_s
        window_s = problem.along_s[-1] + self._dwell_s
        most_s = window_s + _FIRST_GUESS_EXTRA_S
        for _ in range(_MOST_RELAXED_SEARCHES):
            if self._result.limit or not (slots := self._steady_slots(window_s)):
                break
            relaxed = self._relaxed(slots, least_s, most_s)
            found, real = self._search(relaxed)
            if len(real) < len(found.routes) or not all(map(is_tie, found.routes, real)):
                fastest_s = min(found.routes[-1].travel_s + self._dwell_s, most_s)
                if not self._shut or fastest_s <= least_s + EPSILON_S:
                    break
                least_s = fastest_s
                continue
            self._is_settled |= bool(real)
            needed_s = decisive_s(relaxed, real, slots)
            # A route with less detour may also have driven P* before the time that decides.
            longest_s = needed_s + (relaxed.along_s[-1] if not real or real[0].detour_s else 0.0)
            covers_doors = longest_s <= most_s or problem.open_spans is None
            if covers_doors and self._steady_slots(max(needed_s, window_s)) == slots:
                return real if found.exact else None
            window_s, most_s = max(window_s, needed_s), max(most_s, longest_s)
        return None

    def _steady_slots(self, window_s: float) -> list[int]:
        """The slots of so long a time before the arrival, or none if traffic changes in it."""
        info, window_s = self._graph.info, max(window_s - EPSILON_S, EPSILON_S)
        spans = self._problem.clock.shifted(self._arrive_s - window_s).spans(window_s - EPSILON_S)
        slots = list(dict.fromkeys(span.slot for span in spans))
        slows = any(len({each[slot] for slot in slots}) > 1 for each in scales_by_metric(info))
        return [] if slows or last_easing_s(info, spans) else slots

    def _relaxed(self, slots: Sequence[int], least_s: float, most_s: float) -> SearchProblem:
        """The easier question, for routes whose duration is from `least_s` to `most_s`."""
        problem = self._problem
        doors = problem.open_spans and partial(self._wider_doors, least_s, most_s)
        clock = problem.clock.stopped_in(slots[0])
        relaxed = replace(problem, clock=clock, arrive_s=None, open_spans=doors)
        if problem.max_extra_s == math.inf:
            return relaxed
        # Where a route must save time, plain P* from its departure ends after the arrival.
        saved_s = max(-problem.max_extra_s - self._dwell_s, 0.0)
        later = problem.clock.shifted(self._arrive_s).spans(saved_s) if saved_s else []
        slowest_s = slowest_along_s(problem, {*slots, *(span.slot for span in later)})
        return replace(relaxed, max_extra_s=problem.max_extra_s + slowest_s - relaxed.along_s[-1])

    def _wider_doors(
        self, least_s: float, most_s: float, poi: Poi, _until_s: float, _from_s: float = 0.0
    ) -> list[tuple[float, float]]:
        """The times since a route's departure at which the POI may be open, whenever that is."""
        assert self._problem.open_spans is not None
        arrive_s, dwell_s = self._arrive_s, min(visit.dwell_s for visit in self._problem.visits)
        return [
            (
                max(opens_s - arrive_s + least_s - EPSILON_S, 0.0),
                closes_s - arrive_s + most_s if closes_s < arrive_s else math.inf,
            )
            for opens_s, closes_s in self._problem.open_spans(poi, arrive_s, arrive_s - most_s)
            if opens_s + dwell_s <= arrive_s + EPSILON_S and closes_s > arrive_s - most_s
        ]

    def _search_departures(self) -> None:
        """Search under the real clock from the departures of the best routes, until none is new."""
        problem = self._problem
        tried: list[float] = []
        # Another way may come by the same door at a better time, so none is given up at once.
        for missed_s in list(dict.fromkeys(self._missed_s))[-_MOST_SECOND_TRIES:]:
            if not self._result.limit:
                self._search(problem.leaving_at(missed_s))
        for _ in range(_MOST_DEPARTURES):
            depart_s = next(self._untried_s(tried), None)
            if depart_s is None or self._result.limit:
                return
            shut = frozenset(self._shut)
            asked = replace(problem.leaving_at(depart_s), excluded=problem.excluded | shut)
            found, _ = self._search(asked)
            tried = [*tried, depart_s] if self._shut == shut else []
            if self._is_unbeatable(depart_s) and not found.limit:
                self._result.exact = True
                return

    def _untried_s(self, tried: Sequence[float]) -> Iterator[float]:
        """First the fastest route's departure: if none is faster then, none can leave later."""
        problem, routes = self._problem, self._frontier.routes
        wanted = [(route.depart_s, _SAME_S) for route in routes[-1:]]
        wanted += [(route.depart_s, _LIKE_DEPARTURE_S) for route in routes[:-1]]
        if not routes:
            wanted.append((0.0, _LIKE_DEPARTURE_S))
            if (limit_s := min(problem.max_extra_s, problem.max_detour_s)) < math.inf:
                wanted.append((-min(limit_s, problem.along_s[-1]), _LIKE_DEPARTURE_S))
        for depart_s, close_s in wanted:
            if all(abs(depart_s - other_s) > close_s for other_s in tried):
                yield depart_s

    def _is_unbeatable(self, tried_s: float) -> bool:
        """Whether the fastest route from this departure has no detour, and is just in time.

        Doors and a limit on detour may let in a faster route at another departure.
        """
        problem, routes = self._problem, self._frontier.routes
        if problem.open_spans or problem.max_detour_s < math.inf or not routes:
            return False
        return routes[-1].detour_s == 0 and abs(routes[-1].depart_s - tried_s) <= _SAME_S

    def _search(self, asked: SearchProblem) -> tuple[SearchResult, list[Candidate]]:
        """What a forward search finds, and those of its routes that hold at their own times."""
        found, result = self._solve(self._graph, asked), self._result
        result.labels += found.labels
        result.candidates += found.candidates
        result.limit = found.limit
        real = [own for own in map(self._at_own_time, found.routes) if own]
        for route in real:
            self._frontier.add(route)
        return found, real

    def _at_own_time(self, route: Candidate) -> Candidate | None:
        """The route at its latest departure. None if a door is shut then, or a limit passed."""
        problem = self._problem
        route = at_its_latest(self._graph, problem.rules, self._countdown, route, problem.preferred)
        own = problem.leaving_at(route.depart_s)
        shut = {
            poi.id
            for _, visit, arrive_s, _, poi in route.halts
            if poi and not own.visits[visit].place
            if not own.poi_for(own.visits[visit], [poi], arrive_s - route.depart_s)
        }
        self._shut |= shut
        self._missed_s += [route.depart_s] if shut else []
        is_within = route.travel_s <= own.max_travel_s + _SAME_S
        if shut or not is_within or route.detour_s > self._frontier.max_detour_s:
            return None
        plain_s = own.along_s[-1]
        is_plain = abs(route.travel_s - plain_s) <= _SAME_S
        return route._replace(plain_s=route.travel_s if is_plain else plain_s)
