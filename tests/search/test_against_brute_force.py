"""The search gives what trying every route gives, on random small networks."""

import math
import random

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.model.question import Question, Visit
from stacy_neo.search.nearest import find_nearest
from stacy_neo.search.preferred import walk_through
from stacy_neo.search.skyline import find_skyline
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.memory import MemoryGraph
from tests.support.networks import random_trip


class Trial:
    def __init__(self, seed, size=(4, 9), most_roads=None):
        self.rng = random.Random(seed)
        tables, path, depart = random_trip(seed, size, most_roads)
        self.brute = BruteForce(tables, path, depart)
        self.graph = MemoryGraph(tables)
        self.clock = Clock(self.graph.info.slots, depart)
        self.walk = walk_through(self.graph, self.clock, [self.graph.node_of[id_] for id_ in path])

    def visits(self, count):
        kinds = self.rng.sample(["a", "b", "c", "ab"], count)
        return [(frozenset(kind), self.rng.choice([0, 0, 45, 400])) for kind in kinds]

    def question(self, visits, **options):
        return Question(self.walk, self.clock, [Visit(*visit) for visit in visits], **options)

    def check(self, visits, **shape):
        """Returns whether the answers were said to be exact."""
        points = self.brute.points(visits, **shape)
        exact = True
        for max_detour_s in (math.inf, self.rng.uniform(0, 400)):
            allowed = [point for point in points if point[1] <= max_detour_s]
            for pareto, skyline in ((False, hull_corners), (True, pareto_front)):
                question = self.question(visits, pareto=pareto, max_detour_s=max_detour_s, **shape)
                outcome = find_skyline(self.graph, question)
                found = [(route.travel_s, route.detour_s) for route in outcome.routes]
                if outcome.exact:
                    assert found == [pytest.approx(point, abs=1e-5) for point in skyline(allowed)]
                elif max_detour_s == math.inf:
                    assert found[-1][0] == pytest.approx(min(points)[0], abs=1e-5)
                for route in outcome.routes:
                    self.check_route(route, question)
                exact &= outcome.exact
        return exact

    def check_route(self, route, question):
        """Drive it again, road by road."""
        moves, at = [], self.brute.preferred[0]
        for position in range(len(route.walk.nodes)):
            for halt in (halt for halt in route.halts if halt.position == position):
                assert (halt.poi.category, at) in self.brute.pois
                moves.append(("stop", halt.dwell_s))
            if position < len(route.walk.roads):
                source, target, _ = self.brute.roads[route.walk.roads[position].id]
                assert source == at
                moves.append(("road", route.walk.roads[position].id))
                at = target
        assert at == self.brute.preferred[-1]
        assert self.brute.cost(moves) == pytest.approx((route.travel_s, route.detour_s))
        assert question.shortcuts or self.brute.leaves_only_for_stops(moves)
        assert len(route.halts) == len(question.visits)
        if not question.any_order:
            for halt, visit in zip(route.halts, question.visits, strict=True):
                assert halt.poi.category in visit.categories
                assert halt.dwell_s == pytest.approx(visit.dwell_s)


@pytest.mark.parametrize("seed", range(150))
def test_one_detour_is_always_exact(seed):
    trial = Trial(seed)
    assert trial.check(trial.visits(1))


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


@pytest.mark.parametrize("by_detour", [True, False])
@pytest.mark.parametrize("seed", range(30))
def test_nearest_ranks_each_poi_by_its_best_route(seed, by_detour):
    trial = Trial(seed)
    visit, all_pois, best = (frozenset("ab"), 45), trial.brute.pois, []
    for poi in (poi for poi in all_pois if poi[0] in visit[0]):
        trial.brute.pois = {poi}
        if points := trial.brute.points([visit]):
            best.append(min(point[by_detour] for point in points))
    routes = find_nearest(trial.graph, trial.question([visit]), 3, by_detour).routes
    assert [route[by_detour] for route in routes] == pytest.approx(sorted(best)[:3], abs=1e-5)
    assert len({route.halts[0].poi.id for route in routes}) == len(routes)
