"""Arriving by a time, against a bisection of every route's latest departure."""

from dataclasses import replace
from itertools import islice

import pytest

from stacy_neo.paper.choose import reference_solver
from stacy_neo.search.nearest import find_nearest
from stacy_neo.search.skyline import find_skyline
from tests.support.arrivals import at_its_latest, every_route, is_allowed
from tests.support.brute_force import hull_corners, pareto_front
from tests.support.trials import Trial, seeds

MOST_ROUTES = 150


def with_equal_slots(tables, _seed):
    first, *later = (name for name in tables.roads if name.startswith("cost_"))
    return replace(tables, roads=tables.roads.assign(**dict.fromkeys(later, tables.roads[first])))


class Question:
    """A trial with an arrival, drawn anew until its routes are few enough to bisect them all."""

    def __init__(self, seed, stops=1, change=None, **shape):
        for attempt in range(seed * 100, seed * 100 + 100):
            self.trial = trial = Trial(attempt, (4, 7), 14, turns=seed % 2, change=change)
            self.visits, self.shape = trial.visits(stops), shape
            ways = list(islice(every_route(trial.brute, self.visits, **shape), MOST_ROUTES))
            if 1 < len(ways) < MOST_ROUTES:
                break
        self.arrive_s = trial.rng.choice([0, 60, 300, 900, 2400]) + trial.rng.random()
        self.routes = [at_its_latest(trial.brute, moves, self.arrive_s) for moves in ways]

    def draw_hours(self):
        """Doors that open or shut while the routes are under way."""
        rng, first_s = self.trial.rng, min(route.depart_s for route in self.routes)
        hours = {}
        for junction in sorted({junction for _, junction in self.trial.brute.pois}):
            edge_s = rng.uniform(first_s - 100, self.arrive_s + 100)
            hours[junction] = rng.choice([(edge_s, 1e6), (-1e6, edge_s), (-1e6, 1e6)])
        return hours

    def problem(self, hours=None, **options):
        pois = self.trial.tables.pois
        junctions = dict(zip(pois["id"].astype(str), pois["junction"], strict=True))
        spans = hours and (lambda poi, *_: [hours[junctions[poi.id]]])
        options |= {"arrive_s": self.arrive_s, "open_spans": spans}
        return self.trial.problem(self.visits, **self.shape, **options)

    def check(self, solve=find_skyline, **limits):
        """Returns whether the answers were said to be exact."""
        allowed, exact = [route[:2] for route in self.routes if is_allowed(route, **limits)], True
        for pareto, skyline in ((False, hull_corners), (True, pareto_front)):
            found = solve(self.trial.graph, self.problem(pareto=pareto, **limits))
            costs = [route[:2] for route in found.routes]
            if found.exact:
                assert costs == [pytest.approx(point, abs=1e-4) for point in skyline(allowed)]
            if not limits:
                assert costs[-1][0] == pytest.approx(min(allowed)[0], abs=1e-4)
            for route in found.routes:
                self.check_route(route, limits)
            exact &= found.exact
        return exact

    def check_route(self, route, limits):
        moves = [("road", road) for road in route.roads]
        for halt in reversed(route.halts):
            moves.insert(halt.position, ("stop", halt.dwell_s))
        real = at_its_latest(self.trial.brute, moves, self.arrive_s)
        ours = (*route[:2], route.travel_s - route.plain_s, route.depart_s)
        assert ours == pytest.approx(real[:4], abs=1e-4)
        there_s = [first_s for _, first_s, _ in real.stays]
        assert [halt.arrive_s for halt in route.halts] == pytest.approx(there_s, abs=1e-4)
        assert is_allowed(real, **limits)

    def check_limits(self, solve=find_skyline):
        """Returns whether the answers without doors were said to be exact."""
        rng = self.trial.rng
        extra_s = rng.choice(self.routes).extra_s + rng.choice([-1, 1])
        self.check(solve, hours=self.draw_hours(), max_detour_s=3600)
        limits = ({}, {"max_extra_s": extra_s}, {"max_detour_s": rng.uniform(0, 400)})
        return all([self.check(solve, **each) for each in limits])  # noqa: C419


SHAPES = [{}, {}, {"shortcuts": True}, {"stops": 2}, {"stops": 2, "any_order": True}]


@pytest.mark.parametrize("seed", seeds(20, 120))
def test_routes_are_real_and_just_in_time_and_exact_if_they_say_so(seed):
    Question(seed, **SHAPES[seed % 5]).check_limits()


@pytest.mark.parametrize("seed", seeds(10, 60))
def test_slots_with_equal_costs_give_an_exact_answer(seed):
    assert Question(seed, change=with_equal_slots, **SHAPES[seed % 5]).check_limits()


@pytest.mark.parametrize("seed", seeds(3, 18))
def test_the_papers_algorithms_take_an_arrival(seed):
    solve = reference_solver(("paper", "baseline", "naive")[seed % 3])
    assert Question(seed, change=with_equal_slots).check_limits(solve)
    Question(seed).check_limits(solve)


@pytest.mark.parametrize("seed", seeds(4, 24))
def test_nearest_ranks_each_poi_by_its_best_route_for_the_arrival(seed):
    question, cost = Question(seed, change=with_equal_slots), seed // 2 % 2
    problem = question.problem(max_extra_s=500)
    found = find_nearest(question.trial.graph, problem, k=100, by_detour=bool(cost))
    allowed = [route for route in question.routes if is_allowed(route, max_extra_s=500)]
    best = {}
    for route in sorted(allowed, key=lambda route: -route[cost]):
        best[route.stays[0][0]] = route[cost]
    ours = {route.junctions[route.halts[0].position]: route[cost] for route in found.routes}
    assert found.exact
    assert ours == pytest.approx(best, abs=1e-4)
