"""The fastest way through places or with a stop: the label search, with time as its one cost."""

import math
from collections.abc import Sequence
from itertools import pairwise

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import EPSILON_S, Clock
from stacy_neo.model.graph import NO_WAY_S, least_between_s
from stacy_neo.model.slots import DAY_S
from stacy_neo.search.corridor import cells_along, cells_between, landmarks_of
from stacy_neo.search.engine import Engine
from stacy_neo.search.horizon import Horizon
from stacy_neo.search.problem import Candidate, GaveUpError, SearchProblem, SearchResult
from stacy_neo.search.rules import Rules
from stacy_neo.search.stages import Stages, stages_for_way, stages_of
from stacy_neo.search.visits import Stops, VisitTables, way_tables

_USUALLY_OVER_BOUND = 1.5
_FIRST_GUESS_EXTRA_S = 60.0
_SPARE_S = 10.0


def fastest_way(
    graph: Graph, clock: Clock, rules: Rules, places: Sequence[Sequence[int]], stops: int = 0
) -> Candidate | None:
    """The way through one node of each place, or None. Its halts are the places between its ends.

    The last `stops` of those are fixed stops, and the others vias. Each kind is taken in turn.
    """
    starts, *inner, goals = places
    vias = len(inner) - stops
    legs = list(pairwise(nodes[0] for nodes in places))
    firsts = landmarks_of(graph, [nodes[0] for nodes in places])
    legs_s = least_between_s(firsts[:-1], firsts[1:])
    scale = graph.info.slot_scales[clock.slot_at(0.0)[0]]
    stages = stages_for_way(vias, stops)
    visits = way_tables(graph, inner[:vias], inner[vias:], goals)
    guess_s = float(legs_s[legs_s < NO_WAY_S].sum()) * scale * _USUALLY_OVER_BOUND
    guess_s = min(guess_s, DAY_S)  # The bounds may have been edited by hand.
    with Engine(graph, clock, rules, math.inf) as engine:
        engine.set_trip(starts, goals, stages)
        try:
            return engine.attempt(
                lambda: _fastest(engine, graph, clock, stages, visits, guess_s),
                lambda: [cell for leg in legs for cell in cells_between(graph, *leg)],
            )
        except GaveUpError:
            raise InputError("The way is too long to search in one go. Give fewer vias.") from None


def find_fastest_route(graph: Graph, problem: SearchProblem) -> SearchResult:
    """The fastest route over all roads that makes the one visit: the paper's TDOR (4.2.3).

    P* gives the two ends, and says which part of the route is detour. The problem must have no
    opening hours, since with those it can pay to come later.
    """
    (visit,), clock, nodes = problem.visits, problem.clock, problem.preferred.nodes
    if visit.nodes:
        raise InputError("For the fastest way with a fixed stop, give `fastest_path` a `stop_at`.")
    stages = stages_of((0,), (visit.dwell_s,), any_order=False, shortcuts=True)
    stops = Stops(graph, problem)
    guess_s = problem.along_s[-1] + visit.dwell_s + _FIRST_GUESS_EXTRA_S
    scale = graph.info.slot_scales[clock.slot_at(0.0)[0]]
    with Engine(graph, clock, problem.rules, problem.deadline) as engine:
        engine.set_trip(nodes[:1], nodes[-1:], stages)
        engine.set_preferred(problem.preferred, problem.delays_s)
        try:
            found = engine.attempt(
                lambda: _fastest(engine, graph, clock, stages, stops.tables(math.inf, 0), guess_s),
                lambda: cells_along(graph, nodes, [time_s / scale for time_s in problem.along_s]),
                stops,
            )
        except GaveUpError as error:
            return SearchResult([], False, engine.work, limit=error.limit)
    routes = [found.with_pois(graph, problem)] if found else []
    return SearchResult(routes, True, engine.work, len(routes))


def _fastest(
    engine: Engine, graph: Graph, clock: Clock, stages: Stages, visits: VisitTables, guess_s: float
) -> Candidate | None:
    """Search up to a horizon that is guessed, and again if the route ends after it."""
    needed_s = guess_s
    # The bounds of a relaxed search are of little use unless it takes account of every place.
    relaxed_limit_s = math.inf if len(stages.pending[0]) == len(visits.visits) else 0.0
    while True:
        horizon = Horizon(graph.info, clock, needed_s, stages.dwells_ahead_s)
        engine.set_horizon(horizon, visits)
        engine.prepare_bounds(0, 1.0, relaxed_limit_s, _SPARE_S)
        engine.begin_labels(1, None)
        if (found := engine.next_route()) is None:
            return None
        if (needed_s := found.travel_s + stages.dwells_ahead_s[0]) <= horizon.end_s:
            return _first_of_ties(engine, found)
        engine.check_cells()


def _first_of_ties(engine: Engine, found: Candidate) -> Candidate:
    most_s = found.travel_s + EPSILON_S
    while engine.next_route(most_s):
        pass
    return next((route for route in engine.routes_in_order() if route.travel_s <= most_s), found)
