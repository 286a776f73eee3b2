"""Why an answer is empty or cut short, in words for a driver."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import tzinfo
from functools import partial

from stacy_neo.cells.graph import Graph
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import zone_at
from stacy_neo.model.routes import Remark
from stacy_neo.model.slots import DAY_S
from stacy_neo.parsing.categories import any_in_words
from stacy_neo.query.options import Query
from stacy_neo.query.parts import bare_parts
from stacy_neo.query.right_place.wanted import Wanted
from stacy_neo.search.narrowing import Narrowing
from stacy_neo.search.obstacles import in_the_way
from stacy_neo.search.private import behind_private
from stacy_neo.search.problem import Limit, SearchProblem, SearchResult, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline, route_under

_FEW_PLACES = 16
_CUT_SHORT: dict[Limit, str] = {
    "time": "The search reached its time limit",
    "memory": "The search reached its memory limit",
    "effort": "The search gave up",
}


def reasons_for(
    graph: Graph, problem: SearchProblem, query: Query, found: SearchResult
) -> list[str]:
    """The notes on a search's result. There is at least one if it is empty."""
    if found.routes and not found.limit:
        return []
    places = [described(visit) for visit in problem.visits]
    if not found.routes and (bare := bare_parts(graph, problem, query.errands, places)):
        return bare
    shut = [] if found.routes else list(_shut_stops(graph, problem, places, query.known_hours))
    if found.limit is None or (found.limit == "effort" and shut):
        return [Remark(note) for note in shut or _out_of_reach(graph, problem, places)]
    outcome = ", so there may be better routes." if found.routes else " before it found a route."
    note = _CUT_SHORT[found.limit] + outcome
    # Only a limit that the user has not set is worth a warning.
    is_expected = found.limit == "time" and query.time_limit_s is not None
    return [*map(Remark, shut), Remark(note) if is_expected else note]


def described(visit: Visit) -> str:
    """Such as "cafe or bar named 'Blue Door'"."""
    if visit.place:
        return f"stop at {visit.place.name}"
    if isinstance(visit.accepts, Wanted):
        return str(visit.accepts)
    return any_in_words(visit.categories)


def first_opens(clock: Clock, opens_s: float, zone: tzinfo) -> str:
    """Such as "The first opens on Monday at 08:00", on the clock of that place's zone."""
    depart, opens = (clock.local_time(at_s).astimezone(zone) for at_s in (0.0, opens_s))
    day = "" if opens.date() == depart.date() else f" on {opens:%A}"
    return f"The first opens{day} at {opens:%H:%M}"


def _shut_stops(
    graph: Graph, problem: SearchProblem, places: Sequence[str], known_hours: bool
) -> Iterator[str]:
    """A note for each stop that is shut everywhere while the plain trip could come by."""
    if problem.open_spans is None:
        return
    state = "known to be open" if known_hours else "open"
    for number, (visit, place) in enumerate(zip(problem.visits, places, strict=True)):
        if visit.place:
            continue
        soonest_s, dwelt_s = problem.dwell_before_s(number)
        latest_s = dwelt_s + problem.along_s[-1]
        first_s, poi = _first_start(graph, problem, number, soonest_s, latest_s)
        if first_s <= latest_s:
            continue
        stay = f" for a stay of {_duration(visit.dwell_s)}" if visit.dwell_s else ""
        note = f"No {place} is {state}{stay} when you would get there."
        if poi is not None:
            zone = zone_at(graph.info, (poi.lat, poi.lon))
            note += f" {first_opens(problem.clock, first_s, zone)}."
        yield note


def _first_start(
    graph: Graph, problem: SearchProblem, number: int, soonest_s: float, enough_s: float
) -> tuple[float, Poi | None]:
    """When and where the visit can first begin, in six days. Any time up to `enough_s` will do."""
    least_s, place, until_s = math.inf, None, soonest_s + 6 * DAY_S
    for poi in Narrowing(graph, problem, number).pois:
        times_s = problem.start_times_s(problem.visits[number], poi, min(least_s, until_s))
        for first_s, last_s in times_s:
            if last_s >= soonest_s and first_s <= until_s and first_s < least_s:
                least_s, place = first_s, poi
        if least_s <= enough_s:
            break
    return least_s, place


def _out_of_reach(graph: Graph, problem: SearchProblem, places: Sequence[str]) -> list[str]:
    """Tries each stop alone and with no regard to its hours, to find the one that is at fault."""
    within, has_hours = _within(problem), problem.open_spans is not None
    is_plain = len(problem.visits) == 1 and not has_hours
    notes = []
    for visit, place in zip(problem.visits, places, strict=True):
        alone = replace(problem, visits=[visit], open_spans=None, pareto=False)
        if problem.preferred.anchors:  # P* may make a turn that is allowed only after a stop.
            alone = replace(alone, shortcuts=True)
        if not is_plain and ((found := find_skyline(graph, alone)).routes or found.limit):
            continue
        find = partial(route_under, graph, alone)
        if obstacle := in_the_way(graph, problem.rules, find, problem.preferred):
            notes.append(f"No {place} can be reached{within}: the way there has {obstacle}.")
        elif problem.rules.are_timed and find(Rules()):
            notes.append(f"No {place} can be reached{within}: the way is closed at that time.")
        elif not visit.place and _has_private_place(graph, alone):
            notes.append(
                f"No {place} can be reached{within}: a private road or gate is in the way."
            )
        elif within:
            notes.append(f"No {place} can be reached{within}.")
        else:
            which = "the" if visit.place else "any"
            notes.append(f"No road leads from your route to {which} {place} and back to it.")
    if notes:
        return notes
    if len(places) == 1:
        return [f"No {places[0]} that can be reached{within} is open when you would get there."]
    order = "" if problem.any_order else " in this order"
    hours = " during their opening hours" if has_hours else ""
    return [f"No route{within} makes all these stops{order}{hours}."]


def _within(problem: SearchProblem) -> str:
    """Such as " with a detour of at most 5 min and at most 2 min added"."""
    detour_s, extra_s, limits = problem.max_detour_s, problem.max_extra_s, []
    if detour_s < math.inf:
        limits.append(f"a detour of at most {_duration(detour_s)}")
    if extra_s < 0:
        limits.append(f"at least {_duration(-extra_s)} saved")
    elif extra_s < math.inf:
        limits.append(f"at most {_duration(extra_s)} added" if extra_s else "no time added")
    return f" with {' and '.join(limits)}" if limits else ""


def _has_private_place(graph: Graph, problem: SearchProblem) -> bool:
    """Whether the one visit has few POIs, and one of them lies behind private roads."""
    left = Narrowing(graph, problem, 0)
    if len(left.nodes) > _FEW_PLACES or not behind_private(graph, left.nodes.tolist()):
        return False
    left.look_everywhere()
    return len(left.nodes) <= _FEW_PLACES


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 60 else f"{round(seconds / 60, 1):g} min"
