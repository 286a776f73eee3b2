"""The search gives what trying every route gives, on random small networks."""

from itertools import count
from types import SimpleNamespace

import pytest

from stacy_neo.paper.choose import reference_solver
from stacy_neo.search import engine, workspace
from stacy_neo.search.nearest import find_nearest
from stacy_neo.search.skyline import find_skyline
from tests.support.trials import Trial, seeds, spread_over_cells

SHAPES = [
    (1, (4, 6), 10, {}),
    (1, (3, 4), 5, {"shortcuts": True}),
    (2, (3, 4), 5, {"any_order": True}),
]


@pytest.mark.parametrize("seed", seeds(80, 150))
def test_one_detour_is_always_exact(seed, kernel):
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
def test_other_shapes_are_right_wherever_they_say_so(stops, size, most_roads, shape, kernel):
    trials = [Trial(seed, size, most_roads) for seed in range(30)]
    exact = [trial.check(trial.visits(stops), **shape) for trial in trials]
    assert 5 <= sum(exact) < len(exact)  # both kinds of answer were put to the test


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(100, 200))
def test_one_detour_is_exact_with_turns_and_local_roads(seed, kernel):
    trial = Trial(seed, (4, 6), 10, turns=True)
    assert trial.check(trial.visits(1))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["paper", "baseline", "naive"])
@pytest.mark.parametrize("seed", seeds(20, 40))
def test_the_papers_algorithms_obey_turns(seed, algorithm):
    trial = Trial(seed, (4, 6), 10, turns=True)
    assert trial.check(trial.visits(1), reference_solver(algorithm))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stops", "shape"),
    [(1, {"shortcuts": True}), (2, {}), (2, {"shortcuts": True, "any_order": True})],
)
@pytest.mark.parametrize("tried", [24, pytest.param(40, marks=pytest.mark.extended)])
def test_other_shapes_obey_turns(stops, shape, tried, kernel):
    trials = [Trial(seed, (3, 4), 5, turns=True) for seed in range(tried)]
    assert sum(trial.check(trial.visits(stops), **shape) for trial in trials) >= 5


@pytest.mark.slow
@pytest.mark.parametrize("turns", [False, True])
@pytest.mark.parametrize("by_detour", [True, False])
@pytest.mark.parametrize("seed", seeds(20, 30))
def test_nearest_ranks_each_poi_by_its_best_route(seed, by_detour, turns, kernel):
    trial = Trial(seed, (4, 6), 10, turns=True) if turns else Trial(seed)
    visit, all_pois, best = (frozenset("ab"), 45), trial.brute.pois, []
    for poi in (poi for poi in all_pois if poi[0] in visit[0]):
        trial.brute.pois = {poi}
        if points := trial.brute.points([visit]):
            best.append(min(point[by_detour] for point in points))
    routes = find_nearest(trial.graph, trial.problem([visit]), 3, by_detour).routes
    assert [route[by_detour] for route in routes] == pytest.approx(sorted(best)[:3], abs=1e-5)
    assert len({route.halts[0].poi.id for route in routes}) == len(routes)


@pytest.mark.parametrize("seed", seeds(9, 120))
def test_on_several_cells_with_a_workspace_that_must_grow(seed, interpreted, monkeypatch):
    stops, size, most_roads, shape = SHAPES[seed % len(SHAPES)]
    trial = Trial(seed, size, most_roads, turns=seed % 2, change=spread_over_cells)
    spaces = []

    def solve(graph, problem):
        spaces.append(workspace.Workspace(8 + seed))
        monkeypatch.setattr(workspace, "_idle", spaces[-1:])
        trial.stored.touched.clear()
        return find_skyline(graph, problem)

    assert trial.check(trial.visits(stops), solve, **shape) or shape
    assert trial.stored.info.cells > 5
    assert all(space.search.capacity > 8 + seed for space in spaces)


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_a_time_limit_may_strike_at_any_point(seed, kernel, monkeypatch):
    """The clock ticks at each look. The interpreted kernel also looks within its steps."""
    stops, size, most_roads, shape = SHAPES[seed % len(SHAPES)]
    trial = Trial(seed, size, most_roads, turns=seed % 2, change=spread_over_cells)
    visits = trial.visits(stops)
    whole = find_skyline(trial.graph, trial.problem(visits, pareto=True, **shape))
    deadline = 0
    while True:
        monkeypatch.setattr(engine, "time", SimpleNamespace(monotonic=count(1).__next__))
        problem = trial.problem(visits, pareto=True, deadline=deadline, **shape)
        trial.stored.touched.clear()
        if (cut := find_skyline(trial.graph, problem)).limit is None:
            break
        assert (cut.limit, cut.exact) == ("time", False)
        for route in cut.routes:
            trial.check_route(route, problem)
        deadline += 1 + deadline // 8
    assert deadline > 2
    # The searches that were cut short have left nothing behind in the workspace.
    assert (cut.routes, cut.exact) == (whole.routes, whole.exact)
