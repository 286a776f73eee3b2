"""The STACY query. `docs/search.md` explains the method.

1. Guess a region of the map.
2. With the clock stopped, find the best way through it for each weighting that matters, and drive
   those ways under the real clock. Grow the region while something outside might be better.
3. If those routes do not meet their lower bounds, as when a slot ends on the way, let the label
   search find the rest.
"""

import math

import numpy as np

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import Floats, Graph, Ints
from stacy_neo.model.question import Candidate, Outcome, Question
from stacy_neo.search.corridor import likely_cells
from stacy_neo.search.expansion import Expansion
from stacy_neo.search.frontier import Frontier
from stacy_neo.search.layers import Layers
from stacy_neo.search.region import Region
from stacy_neo.search.trip import Trip

_MAX_WEIGHTS = 24
_USUAL_DETOUR_S = 45.0
_REACH_M_PER_S = 12.0
_MAX_REACH_M = 2000.0


def find_skyline(graph: Graph, question: Question) -> Outcome:
    trip = Trip(graph, question)
    try:
        _Search(trip).run()
        exact = trip.is_proved()
    except TimeoutError:
        exact = False
    return Outcome(trip.frontier.routes, exact, trip.labels, trip.frontier.candidates)


class _Search:
    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        # Unlike the frontier it keeps routes with too much detour: they still sharpen the bounds.
        self._hull = Frontier()
        best_s = [along_s / trip.least_pace for along_s in trip.along_s]
        self._cells = likely_cells(trip.graph, trip.question.preferred.nodes, best_s)
        self._lay_out()

    def run(self) -> None:
        trip = self._trip
        self._found(trip.mover.route_with_no_detour())
        while True:
            least_s = self._probe_hull()
            weights = sorted(least_s)
            if least_s[1.0] < math.inf:
                outlook = trip.outlook(trip.mover.start, [least_s[weight] for weight in weights])
                if trip.frontier.promise(weights)(*outlook):
                    self._expand(weights)
            needed_s = trip.horizon_needed_s()
            if needed_s <= trip.horizon_s:
                return
            trip.set_horizon(needed_s)
            self._lay_out()

    def _found(self, route: Candidate | None) -> None:
        self._trip.frontier.add(route)
        self._hull.add(route)

    def _lay_out(self) -> None:
        trip = self._trip
        self._layers = Layers(trip, Region(trip.graph, self._cells, trip.slots))

    def _grow(self, exits: Ints, reach_m: Floats) -> None:
        self._cells |= self._layers.region.cells_beyond(exits, np.minimum(reach_m, _MAX_REACH_M))
        self._lay_out()

    def _probe_hull(self) -> dict[float, float]:
        """The least static cost at both ends of the hull and wherever two of its corners tie."""
        most_detour_s = self._trip.question.max_detour_s + EPSILON_S
        least_s = {0.0: 0.0}
        if self._hull.least_s(0.0) > 0:
            least_s[0.0] = self._probe(0.0, most_detour_s / self._trip.least_pace)
        if least_s[0.0] == math.inf:
            return {0.0: math.inf, 1.0: math.inf}
        least_s[1.0] = self._probe(1.0)
        while len(least_s) < _MAX_WEIGHTS:
            untried = [weight for weight in self._hull.tie_weights() if weight not in least_s]
            if not untried:
                break
            least_s[untried[-1]] = self._probe(untried[-1])
        return least_s

    def _probe(self, weight: float, ceiling_s: float = math.inf) -> float:
        """The least static cost in the network, or infinity if that is over the ceiling.

        The route that has this cost joins the frontier.
        """
        trip = self._trip
        known_s = self._hull.least_s(weight) / trip.least_pace
        limit_s = min(ceiling_s, known_s if self._hull.routes else _USUAL_DETOUR_S)
        while True:
            trip.check_time()
            probe = self._layers.probe(weight, limit_s)
            trip.labels += probe.states_reached
            if probe.cost_s == math.inf and limit_s < ceiling_s:
                limit_s = ceiling_s
                continue
            if probe.cost_s < known_s - EPSILON_S / 10:
                self._found(trip.mover.route_through(probe.steps(), weight))
            least_exit_s = probe.exit_costs_s.min(initial=math.inf)
            if least_exit_s == math.inf or least_exit_s > ceiling_s:
                return probe.cost_s
            known_s, limit_s = probe.cost_s, min(probe.cost_s, ceiling_s)
            # The more an exit might save, the further beyond it the search is likely to get.
            savings_s = min(limit_s, 1.5 * least_exit_s + _USUAL_DETOUR_S) - probe.exit_costs_s
            self._grow(probe.exits[savings_s >= 0], savings_s[savings_s >= 0] * _REACH_M_PER_S)

    def _expand(self, weights: list[float]) -> None:
        reach_m = 500.0
        while len(exits := Expansion(self._trip, self._layers, weights).run()):
            self._grow(exits, np.full(len(exits), reach_m))
            reach_m *= 2
