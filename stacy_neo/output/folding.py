"""Which routes of an answer a person would tell apart."""

from stacy_neo.model.routes import BaseAnswer, Route

NOTICEABLE_S = 15.0
"""A route must save more than this, in travel or in detour, to be a choice of its own."""

NOTICEABLE_SAME_STOPS_S = 60.0
"""Likewise for another way to the same places."""


def folded_into(answer: BaseAnswer) -> list[int | None]:
    """For each route, the index of the route that stands for it, or None if it is shown itself."""
    into: list[int | None] = [None] * len(answer)
    if answer.ranked:
        return into
    shown: list[int] = []
    # In this order, no route that is shown could stand for one that was shown before it.
    for index in sorted(range(len(answer)), key=lambda index: _precedence(answer[index])):
        route = answer[index]
        into[index] = next((own for own in shown if _stands_for(answer[own], route)), None)
        if into[index] is None:
            shown.append(index)
    return into


def _precedence(route: Route) -> tuple[int, float]:
    """A route to a shut door hides none to an open one."""
    return sum(stop.open == "closed" for stop in route.stops), route.travel_s + route.detour_s


def _stands_for(shown: Route, other: Route) -> bool:
    same_stops = {stop.id for stop in shown.stops} == {stop.id for stop in other.stops}
    saved_s = max(shown.travel_s - other.travel_s, shown.detour_s - other.detour_s)
    return saved_s <= (NOTICEABLE_SAME_STOPS_S if same_stops else NOTICEABLE_S)
