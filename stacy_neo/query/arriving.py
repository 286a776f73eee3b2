"""When plain P* must leave to arrive by a time, and which path is P* for an arrival."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, timedelta
from typing import TypeVar
from zoneinfo import ZoneInfo

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.routes import Path
from stacy_neo.parsing.times import Departure, parse_departure
from stacy_neo.query.errands import Errand
from stacy_neo.query.fixed_stops import preferred_with_stops
from stacy_neo.query.local_time import run_until, zone_at_start
from stacy_neo.query.paths import given_path, waypoints_of
from stacy_neo.search.latest import Countdown, at_its_latest
from stacy_neo.search.preferred import cut_at_ends, without_loops
from stacy_neo.search.problem import Candidate, Halt, SearchProblem
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import Walk
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

PathT = TypeVar("PathT", bound=Path)

_GUESSES_MIN = (10, 40, 180)
_MOST_ROUNDS = 5
_SAME_DEPARTURE_S = 1e-5


def plain_route(graph: Graph, problem: SearchProblem) -> Candidate:
    """P* as a route. For an arrival it too leaves as late as it can."""
    if problem.arrive_s is None:
        return Candidate.from_walk(graph, problem.preferred, problem.along_s[-1])
    countdown = Countdown(problem.clock, problem.arrive_s)
    return _latest_along(graph, problem.rules, countdown, problem.preferred)


def usual_departure_s(
    graph: LazyGraph, clock: Clock, path: Iterable[int], errands: Sequence[Errand]
) -> float:
    """The latest departure on the path as it is given, on a clock that counts from the arrival.

    No rule of that time applies, and the dwells of stops that are not on the path come at its end.
    """
    dwell_s = sum(errand.dwell_s for errand in errands)
    before = clock.shifted(-dwell_s - 1.0)  # Its slot chooses among parallel roads.
    (edited, _, walk), _ = preferred_with_stops(graph, before, Rules(), path, errands, [])
    countdown = Countdown(clock, sum(walk.dwells_s.values()) - dwell_s)
    return round(_latest_along(edited, Rules(), countdown, walk).depart_s, 6)


def _latest_along(graph: Graph, rules: Rules, countdown: Countdown, walk: Walk) -> Candidate:
    """The walk with the dwells of the fixed stops on it, which are not among its halts."""
    halts = [Halt(position, 0, 0.0, dwell_s) for position, dwell_s in walk.dwells_s.items()]
    plain = Candidate.from_walk(graph, walk, 0.0, halts=halts)
    return at_its_latest(graph, rules, countdown, plain, walk)._replace(halts=())


def just_in_time(view: View, path: PathT, arrive: Departure) -> PathT:
    """The same path, with the departure and the travel at which it arrives by that time.

    It spends no time at its fixed stops, but turns there as a car does that has stopped.
    """

    def work(graph: LazyGraph, clock: Clock) -> PathT:
        given = given_path(graph, clock, Rules(), path)
        cuts, walk = cut_at_ends(graph, given, waypoints_of(graph, path, given), ())
        walk = without_loops(Rules(), walk)  # It takes the rest of a road on which it turns back.
        stops = [each._replace(dwell_s=0.0) for each in walk.anchors if each.is_stop]
        walk = walk._replace(anchors=stops)
        depart_s = _latest_along(cuts.graph, Rules(), Countdown(clock, 0.0), walk).depart_s
        depart = clock.no_later_than(depart_s).astimezone(zone_at_start(graph, path))
        return replace(path, depart=depart, travel_s=-depart_s)

    return run_until(view, path, arrive, work)


def path_for(
    view: View, depart: Departure, arrive: Departure | None, path_at: Callable[[Departure], Path]
) -> Path:
    """What `path_at` gives for the departure, or for the one at which that path is just in time.

    No fastest path takes longer than the one before it would. So the departure only gets later,
    unless a closure begins or ends then.
    """
    if arrive is None:
        return path_at(depart)
    tried = [just_in_time(view, _first_guess(view, arrive, path_at), arrive)]
    for _ in range(_MOST_ROUNDS):
        tried.append(just_in_time(view, path_at(tried[-1].depart or arrive), arrive))
        if abs(tried[-1].travel_s - tried[-2].travel_s) <= _SAME_DEPARTURE_S:
            return tried[-1]
    # Two paths take turns, since a road opens between their departures. The slower avoids it.
    return max(tried[-2:], key=lambda path: path.travel_s)


def _first_guess(view: View, arrive: Departure, path_at: Callable[[Departure], Path]) -> Path:
    """A way that is closed for a guess that leaves too late may be open for one that is in time."""
    zone = ZoneInfo(view.current().timezone)
    moment = parse_departure(arrive, zone, "arrival").astimezone(UTC)
    *guesses, earliest = (moment - timedelta(minutes=minutes) for minutes in _GUESSES_MIN)
    for depart in guesses:
        with suppress(InputError):
            return path_at(depart)
    return path_at(earliest)
