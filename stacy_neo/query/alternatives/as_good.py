"""Other places that cost no more than a route of the answer, as far as a person would notice."""

from dataclasses import replace
from functools import partial

from stacy_neo.model.routes import NOTICEABLE_S, Further, Route
from stacy_neo.query.alternatives.asking_again import Asker
from stacy_neo.search.problem import SearchProblem

_MOST_SEARCHES = 8
"""For each stop. Every search but the last finds a place."""


def add_as_good(asker: Asker, further: Further) -> None:
    """Search again and again, each time without the places that are already named."""
    answer = asker.answer
    # A ranking has all the places that are as good, except those that tie with its last.
    numbers = [len(answer) - 1] if answer.ranked else answer._shown()
    most_detour_s = max(answer[number].detour_s for number in numbers) + NOTICEABLE_S
    named = [*answer, *filter(None, [further.open_route])]
    for kind in asker.kinds:
        for _ in range(_MOST_SEARCHES):
            count, taken = len(named), frozenset().union(*(_ids(each, kind) for each in named))
            for route in asker.routes(partial(_without, taken, most_detour_s)):
                rivals = [number for number in numbers if _is_as_good(route, answer[number])]
                if rivals:
                    named.append(route)
                    further.as_good.append((rivals, route))
            if len(named) == count:
                break


def _without(taken: frozenset[str], most_detour_s: float, problem: SearchProblem) -> SearchProblem:
    """If any route is as good, then so is one of the Pareto skyline, but maybe no corner."""
    return replace(
        problem,
        excluded=problem.excluded | taken,
        pareto=True,
        max_detour_s=min(problem.max_detour_s, most_detour_s),
    )


def _ids(route: Route, kind: frozenset[str]) -> set[str]:
    return {stop.id for stop in route.stops if stop.category in kind}


def _is_as_good(route: Route, rival: Route) -> bool:
    return max(route.travel_s - rival.travel_s, route.detour_s - rival.detour_s) <= NOTICEABLE_S
