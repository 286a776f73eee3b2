"""The search gives what trying every route gives, on random small networks."""

import math
import random
from itertools import groupby

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.model.problem import SearchProblem, Visit
from stacy_neo.search.nearest import find_nearest
from stacy_neo.search.paper.choose import reference_solver
from stacy_neo.search.skyline import find_skyline
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.memory import MemoryGraph
from tests.support.networks import random_rules, random_trip


class Trial:
    def __init__(self, seed, size=(4, 9), most_roads=None, turns=False):
        self.rng = random.Random(seed)
        tables, path, depart = random_trip(seed, size, most_roads)
        if turns:
            tables = random_rules(tables, seed)
            for _ in range(self.rng.choice([0, 0, 4])):  # it may come to a junction twice
                path += self.rng.choices(
                    [*tables.roads.query("source == @path[-1]")["target"], path[-1]]
                )
            path = [junction for junction, _ in groupby(path)]
        stored = MemoryGraph(tables)
        self.clock = Clock(stored.info.slots, depart)
        self.graph, _, self.walk = stored.prefer(self.clock, path)
        roads = [road.id for road in self.walk.roads] if turns else None
        path = [stored.junction(node).id for node in self.walk.nodes]
        self.brute = BruteForce(tables, path, depart, roads)
        assert self.walk.arrivals_s(self.clock)[-1] == pytest.approx(self.brute.preferred_s)

    def visits(self, count):
        kinds = self.rng.sample(["a", "b", "c", "ab"], count)
        return [(frozenset(kind), self.rng.choice([0, 0, 45, 400])) for kind in kinds]

    def problem(self, visits, **options):
        return SearchProblem(self.walk, self.clock, [Visit(*visit) for visit in visits], **options)

    def check(self, visits, solve=find_skyline, **shape):
        """Returns whether the answers were said to be exact."""
        points = self.brute.points(visits, **shape)
        exact = True
        for max_detour_s in (math.inf, self.rng.uniform(0, 400)):
            allowed = [point for point in points if point[1] <= max_detour_s]
            for pareto, skyline in ((False, hull_corners), (True, pareto_front)):
                problem = self.problem(visits, pareto=pareto, max_detour_s=max_detour_s, **shape)
                outcome = solve(self.graph, problem)
                found = [(route.travel_s, route.detour_s) for route in outcome.routes]
                if outcome.exact:
                    assert found == [pytest.approx(point, abs=1e-5) for point in skyline(allowed)]
                elif max_detour_s == math.inf:
                    assert bool(found) == bool(points)
                if found and max_detour_s == math.inf:
                    assert found[-1][0] == pytest.approx(min(points)[0], abs=1e-5)
                for route in outcome.routes:
                    self.check_route(route, problem)
                exact &= outcome.exact
        return exact

    def check_route(self, route, problem):
        """Drive it again, road by road."""
        moves, at = [], self.brute.preferred[0]
        for position in range(len(route.trace.nodes)):
            for halt in (halt for halt in route.halts if halt.position == position):
                assert (halt.poi.category, at) in self.brute.pois
                moves.append(("stop", halt.dwell_s))
            if position < len(route.trace.roads):
                source, target, _ = self.brute.roads[route.trace.roads[position]]
                assert source == at
                moves.append(("road", route.trace.roads[position]))
                at = target
        assert at == self.brute.preferred[-1]
        assert self.brute.cost(moves) == pytest.approx((route.travel_s, route.detour_s))
        assert problem.shortcuts or self.brute.leaves_only_for_stops(moves)
        assert problem.shortcuts or self.brute.follows_in_order(moves)
        assert not self.brute.cuts_through(moves)
        assert len(route.halts) == len(problem.visits)
        if not problem.any_order:
            for halt, visit in zip(route.halts, problem.visits, strict=True):
                assert halt.poi.category in visit.categories
                assert halt.dwell_s == pytest.approx(visit.dwell_s)


@pytest.mark.parametrize("seed", range(80))
def test_one_detour_is_always_exact(seed):
    trial = Trial(seed)
    assert trial.check(trial.visits(1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stops", "size", "most_roads", "shape"),
    [
        (1, (4, 8), 16, {"shortcuts": True}),
        (2, (4, 6), 7, {}),
        (2, (4, 6), 7, {"any_order": True}),
        (2, (4, 6), 7, {"shortcuts": True, "any_order": True}),
        (3, (3, 4), 4, {}),
    ],
)
def test_other_shapes_are_right_wherever_they_say_so(stops, size, most_roads, shape):
    trials = [Trial(seed, size, most_roads) for seed in range(30)]
    exact = [trial.check(trial.visits(stops), **shape) for trial in trials]
    assert 5 <= sum(exact) < len(exact)  # both kinds of answer were put to the test


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100))
def test_one_detour_is_exact_with_turns_and_local_roads(seed):
    trial = Trial(seed, (4, 6), 10, turns=True)
    assert trial.check(trial.visits(1))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["paper", "baseline", "naive"])
@pytest.mark.parametrize("seed", range(20))
def test_the_papers_algorithms_obey_turns(seed, algorithm):
    trial = Trial(seed, (4, 6), 10, turns=True)
    assert trial.check(trial.visits(1), reference_solver(algorithm))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stops", "shape"),
    [(1, {"shortcuts": True}), (2, {}), (2, {"shortcuts": True, "any_order": True})],
)
def test_other_shapes_obey_turns(stops, shape):
    trials = [Trial(seed, (3, 4), 5, turns=True) for seed in range(24)]
    assert sum(trial.check(trial.visits(stops), **shape) for trial in trials) >= 5


@pytest.mark.slow
@pytest.mark.parametrize("turns", [False, True])
@pytest.mark.parametrize("by_detour", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_nearest_ranks_each_poi_by_its_best_route(seed, by_detour, turns):
    trial = Trial(seed, (4, 6), 10, turns=True) if turns else Trial(seed)
    visit, all_pois, best = (frozenset("ab"), 45), trial.brute.pois, []
    for poi in (poi for poi in all_pois if poi[0] in visit[0]):
        trial.brute.pois = {poi}
        if points := trial.brute.points([visit]):
            best.append(min(point[by_detour] for point in points))
    routes = find_nearest(trial.graph, trial.problem([visit]), 3, by_detour).routes
    assert [route[by_detour] for route in routes] == pytest.approx(sorted(best)[:3], abs=1e-5)
    assert len({route.halts[0].poi.id for route in routes}) == len(routes)
