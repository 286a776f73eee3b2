"""The best route to places that are known to be open, or else when the first of them opens."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from zoneinfo import ZoneInfo

from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import zone_at
from stacy_neo.model.routes import Further, Route, Stop
from stacy_neo.model.slots import DAY_S
from stacy_neo.query.alternatives.asking_again import Asker
from stacy_neo.query.options import OPEN_MAX_DETOUR_S
from stacy_neo.query.reasons import described, first_opens
from stacy_neo.search.problem import OpenSpans, SearchProblem

_Kind = frozenset[str]
_Spans = Sequence[tuple[float, float]]
_ALWAYS = [(-math.inf, math.inf)]
_LOOK_AHEAD_S: tuple[float, ...] = (DAY_S, 6 * DAY_S)
"""Most places open within a day, and reading a week of every place's hours takes longer."""


def add_open_door(
    asker: Asker, has_hours: Callable[[_Kind], bool], with_times: bool, further: Further
) -> None:
    """Stops for which no place is open, or none has hours, do not keep the others from it."""
    answer = asker.answer
    if _has_open(answer, asker.kinds):
        return
    told = {stop.category for route in answer for stop in route.stops if stop.opening_hours}
    kinds = [kind for kind in asker.kinds if kind & told or has_hours(kind)]
    best = cache(partial(_best_open, asker))
    if not _has_open(answer, kinds) and not best(frozenset().union(*kinds)):
        for kind in [kind for kind in kinds if not (_has_open(answer, [kind]) or best(kind))]:
            kinds.remove(kind)
            further.notes.append(_none_is_open(asker, kind))
            if with_times:
                further.first_openings[further.notes[-1]] = _first_opening(asker, kind)
    if not _has_open(answer, kinds):
        further.open_route = best(frozenset().union(*kinds))
        if further.open_route is None:
            further.notes.append("No route finds all its stops known to be open.")


def _has_open(routes: Iterable[Route], kinds: Sequence[_Kind]) -> bool:
    categories = frozenset[str]().union(*kinds)
    return any(
        all(stop.open == "open" for stop in route.stops if stop.category in categories)
        for route in routes
    )


def _best_open(asker: Asker, categories: _Kind) -> Route | None:
    """By the measure of a ranking, or else by the sum of both costs."""

    def narrowed(problem: SearchProblem) -> SearchProblem:
        hours = OpeningTimes(asker.answer.network, problem.clock, known_only=True)
        return _with_hours(problem, categories, hours.open_spans)

    routes = asker.routes(narrowed)
    if routes and asker.answer.ranked:
        return routes[0 if asker.query.by == "detour" else -1]
    return min(routes, key=lambda route: route.travel_s + route.detour_s, default=None)


def _with_hours(problem: SearchProblem, categories: _Kind, spans_of: OpenSpans) -> SearchProblem:
    """POIs of other categories keep the times at which the query allows them."""

    def open_spans(poi: Poi, until_s: float, from_s: float = 0.0) -> _Spans:
        if poi.category in categories:
            return spans_of(poi, until_s, from_s)
        return problem.open_spans(poi, until_s, from_s) if problem.open_spans else _ALWAYS

    limit_s = OPEN_MAX_DETOUR_S if problem.max_detour_s == math.inf else problem.max_detour_s
    return replace(problem, open_spans=open_spans, max_detour_s=limit_s, pareto=False)


def _none_is_open(asker: Asker, kind: _Kind) -> str:
    query, visit = asker.query, next(each for each in asker.visits if each.categories == kind)
    place = described(visit) + (" on that part of your route" if visit.part else "")
    has_limit = query.max_detour_s is not None or query.max_extra_s is not None
    where = " within your limit" if has_limit else ""
    return f"No {place}{where} is known to be open when you would get there."


def _first_opening(asker: Asker, kind: _Kind) -> str:
    """Each search is for a place that opens before the last one found, until there is none."""
    answer = asker.answer
    info = answer.network
    clock = Clock(info.slots, answer.depart.astimezone(ZoneInfo(info.timezone)))
    hours = OpeningTimes(info, clock, known_only=True)
    first: Stop | None = None

    def opens_s(poi: Poi | Stop, before_s: float) -> float:
        spans = hours.open_spans(poi, before_s)
        return next((start_s for start_s, _ in spans if 0 < start_s < before_s), math.inf)

    def if_sooner(before_s: float, poi: Poi, _until_s: float, _from_s: float = 0.0) -> _Spans:
        return _ALWAYS if opens_s(poi, before_s) < before_s else []

    for least_s in _LOOK_AHEAD_S:
        while routes := asker.routes(
            partial(_with_hours, categories=kind, spans_of=partial(if_sooner, least_s))
        ):
            stops = (stop for route in routes for stop in route.stops if stop.category in kind)
            first = min(stops, key=partial(opens_s, before_s=least_s))
            least_s = opens_s(first, least_s)
        if first:
            said = first_opens(clock, least_s, zone_at(info, (first.lat, first.lon)))
            return f"{said}: {first.name}." if first.name else f"{said}."
    return ""
