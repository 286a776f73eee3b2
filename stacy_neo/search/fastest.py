"""The fastest way through some places: the label search, with time as its one cost."""

import math
from collections.abc import Sequence
from itertools import pairwise

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import EPSILON_S, Clock
from stacy_neo.model.graph import NO_WAY_S, least_between_s
from stacy_neo.model.slots import DAY_S
from stacy_neo.search.corridor import cells_between, landmarks_of
from stacy_neo.search.engine import Engine
from stacy_neo.search.horizon import Horizon
from stacy_neo.search.problem import Candidate, GaveUpError
from stacy_neo.search.rules import Rules
from stacy_neo.search.stages import stages_for_vias
from stacy_neo.search.visits import vias_of

_USUALLY_OVER_BOUND = 1.5
_SPARE_S = 10.0


def fastest_way(
    graph: Graph, clock: Clock, rules: Rules, places: Sequence[Sequence[int]]
) -> Candidate | None:
    """Through one node of each place in turn. The vias are its stops. None if there is no way."""
    starts, *vias, goals = places
    legs = list(pairwise(nodes[0] for nodes in places))
    firsts = landmarks_of(graph, [nodes[0] for nodes in places])
    legs_s = least_between_s(firsts[:-1], firsts[1:])
    scale = graph.info.slot_scales[clock.slot_at(0.0)[0]]
    stages, visits = stages_for_vias(len(vias)), vias_of(graph, vias, goals)

    def run() -> Candidate | None:
        needed_s = float(legs_s[legs_s < NO_WAY_S].sum()) * scale * _USUALLY_OVER_BOUND
        needed_s = min(needed_s, DAY_S)  # it is a guess, from bounds that may have been edited
        while True:
            horizon = Horizon(graph.info, clock, needed_s, stages.dwells_ahead_s)
            horizon.last_easing_s = 0.0  # with one cost, sooner is always better
            engine.set_horizon(horizon, visits)
            engine.prepare_bounds(0, 1.0, math.inf if len(vias) < 2 else 0.0, _SPARE_S)
            engine.begin_labels(1, math.inf)
            if (found := engine.next_route()) is None:
                return None
            if (needed_s := found.travel_s) <= horizon.end_s:
                return _first_of_ties(engine, found)
            engine.check_cells()

    with Engine(graph, clock, rules, math.inf) as engine:
        engine.set_trip(starts, goals, stages)
        try:
            return engine.attempt(
                run, lambda: [c for leg in legs for c in cells_between(graph, *leg)]
            )
        except GaveUpError:
            raise InputError("The way is too long to search in one go. Give fewer vias.") from None


def _first_of_ties(engine: Engine, found: Candidate) -> Candidate:
    most_s = found.travel_s + EPSILON_S
    while engine.next_route(most_s):
        pass
    return next((route for route in engine.routes_in_order() if route.travel_s <= most_s), found)
