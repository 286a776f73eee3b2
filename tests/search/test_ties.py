"""Of routes that tie, the same one wins, whatever the nodes' numbers, the bounds and the cache."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.paper.choose import reference_solver
from stacy_neo.search.fastest import fastest_way, find_fastest_route
from stacy_neo.search.nearest import find_nearest
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline
from tests.support.brute_force import BruteForce
from tests.support.memory import MemoryGraph
from tests.support.networks import grid, random_rules
from tests.support.trials import Trial, seeds

SIDE = 14


def with_few_costs(tables, seed, choices=(10.1, 10.1, 20.2)):
    """Sums of these tie, but for their rounding. Each slot slows all roads alike."""
    rng = random.Random(seed)
    base_s = [rng.choice(choices) for _ in range(len(tables.roads))]
    costs = {
        column: [cost_s * (1 + slot / 2) for cost_s in base_s]
        for slot, column in enumerate(tables.slots.columns)
    }
    return replace(tables, roads=tables.roads.assign(**costs))


class EveryTie(BruteForce):
    def _is_beaten(self, moves):
        travel, detour = self.cost(moves)
        return any(t < travel - 1e-6 and d < detour + 1e-6 for t, d in self._found)

    def first_of(self, visits, point, shortcuts):
        """Where two routes part, a stop comes before a road, and a low id before a high one."""
        start, self._found, tied = self.preferred[0], {point}, []
        for moves in self._routes(start, visits, [], {self._state(start, [])}, shortcuts):
            if self.cost(moves) == pytest.approx(point, abs=1e-6):
                tied.append([value if kind == "road" else -math.inf for kind, value in moves])
        return min(tied)

    def fastest_ways(self, visits):
        """All that take the least time, in the same order."""
        start, self._found, ways = self.preferred[0], set(), []
        for moves in self._routes(start, visits, [], {self._state(start, [])}, True):
            order = [value if kind == "road" else -math.inf for kind, value in moves]
            ways.append((round(self.cost(moves)[0], 6), order))
            self._found.add((ways[-1][0], -math.inf))  # It beats all that are slower.
        return [order for travel_s, order in sorted(ways) if travel_s == min(ways)[0]]


class TiedTrial(Trial):
    brute_force = EveryTie


@pytest.mark.parametrize("seed", seeds(30, 240))
def test_the_winner_is_the_first_of_all_that_tie(seed):
    stops, shortcuts = [(1, False), (1, True), (2, False)][seed % 3]
    trial = TiedTrial(seed, (4, 6), 12 if stops == 1 else 7, change=with_few_costs)
    visits = [(frozenset("abc"), 45)] * stops
    solvers = [find_skyline]
    if stops == 1 and not shortcuts:
        solvers += map(reference_solver, ["paper", "baseline", "naive"])
    for solve in solvers:
        for pareto in (False, True):
            found = solve(trial.graph, trial.problem(visits, shortcuts=shortcuts, pareto=pareto))
            for route in found.routes if found.exact else ():
                assert route.tie_order() == trial.brute.first_of(visits, route[:2], shortcuts)


@pytest.mark.parametrize("seed", seeds(20, 120))
def test_the_fastest_route_is_the_first_of_all_that_are_as_fast_whatever_their_detour(seed):
    trial = TiedTrial(seed, (4, 6), 12, change=with_few_costs)
    visits = [(frozenset("abc"), 45)]
    routes = find_fastest_route(trial.graph, trial.problem(visits)).routes
    assert [route.tie_order() for route in routes] == trial.brute.fastest_ways(visits)[:1]


@pytest.fixture(scope="module", params=["even", "two costs", "turns"])
def twins(request):
    """One town twice. The second has its junctions in another order, and other, weaker bounds."""
    choices = (10.1,) if request.param == "even" else (10.1, 10.1, 20.2)
    tables = with_few_costs(grid(SIDE, poi_share=0.08), 0, choices)
    if request.param == "turns":
        tables = random_rules(tables, 0, 0.1)
        delays_s = tables.turns["cost_s"].where(lambda cost_s: cost_s == math.inf, 10.1)
        tables = replace(tables, turns=tables.turns.assign(cost_s=delays_s))
    turned = tables.junctions.assign(lat=tables.junctions["lon"], lon=-tables.junctions["lat"])
    one, other = MemoryGraph(tables), MemoryGraph(replace(tables, junctions=turned))
    scales = [scale * (0.9 - 0.1 * (slot % 2)) for slot, scale in enumerate(other.info.slot_scales)]
    delay_s = other.info.most_delay_s / 0.8
    other.info = replace(other.info, slot_scales=tuple(scales), most_delay_s=delay_s)
    assert one.node_of != other.node_of
    return one, other


def named(outcome):
    return [(r.travel_s, r.detour_s, r.junctions, r.roads, r.halts) for r in outcome.routes]


@pytest.mark.parametrize("seed", seeds(8, 60))
def test_other_nodes_and_bounds_give_the_very_same_routes(twins, seed):
    def answers(town):
        rng = random.Random(seed)
        depart = datetime(2026, 3, 3, rng.choice([0, 8, 13, 16]), tzinfo=UTC)
        clock = Clock(town.info.slots, depart - timedelta(seconds=rng.randrange(300)))
        places = [[town.node_of[id_]] for id_ in rng.sample(range(SIDE * SIDE), 3)]
        town.touched.clear()
        if (way := fastest_way(town, clock, Rules(), places)) is None:
            return []
        graph, _, walk = town.prefer(clock, way.junctions)
        a, b = Visit(frozenset("a"), rng.choice([0, 60])), Visit(frozenset("b"))
        problem = SearchProblem(walk, clock, [a])
        outcomes = [
            find_skyline(graph, problem),
            find_skyline(graph, replace(problem, pareto=True)),
            find_skyline(graph, replace(problem, shortcuts=True)),
            find_skyline(graph, replace(problem, visits=[a, b], any_order=True)),
            find_nearest(graph, problem, 4, seed % 2),
            find_fastest_route(graph, problem),
        ]
        return [way.junctions, way.roads, *map(named, outcomes)]

    one, other = twins
    assert answers(one) == answers(other)
