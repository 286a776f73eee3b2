"""The paper's algorithms against brute force and the main search, on small networks."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from types import SimpleNamespace

import pytest

from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.paper import pruned
from stacy_neo.paper.choose import reference_solver
from stacy_neo.paper.pairs import detour_pairs
from stacy_neo.paper.trip import PaperTrip
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.skyline import find_skyline
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.memory import MemoryGraph
from tests.support.networks import draw, grid, ids, random_trip
from tests.support.trials import limits_on

ALGORITHMS = ("paper", "baseline", "naive")
SOLVERS = {name: reference_solver(name) for name in ALGORITHMS} | {
    "no local pruning": reference_solver("paper", False, True),
    "no global pruning": reference_solver("paper", True, False),
    "no pruning": reference_solver("paper", False, False),
}
MORNING = datetime(2026, 3, 3, 7, 59, tzinfo=UTC)


def ask(tables, path, depart, categories, dwell_s=0):
    graph = MemoryGraph(tables)
    clock = Clock(graph.info.slots, depart)
    walk = graph.prefer(clock, path).walk
    return graph, SearchProblem(walk, clock, [Visit(frozenset(categories), dwell_s)])


def random_question(seed):
    rng = random.Random(seed)
    trip = random_trip(seed)
    visit = rng.choice(["a", "b", "ab"]), rng.choice([0, 45, 400])
    return rng, BruteForce(*trip), visit, *ask(*trip, *visit)


def costs(outcome):
    return [(route.travel_s, route.detour_s) for route in outcome.routes]


def close_to(points):
    return [pytest.approx(point, abs=1e-5) for point in points]


def moves_of(route):
    moves = [("road", road) for road in route.roads]
    (halt,) = route.halts
    moves.insert(halt.position, ("stop", halt.dwell_s))
    return moves


@pytest.fixture(scope="module")
def town():
    """A winding path through a grid whose traffic changes on the way."""
    path = [25, 26, 27, 39, 51, 63, 64, 65, 53, 41, 42, 43]
    return ask(grid(12, seed=3, uneven=0.5), path, MORNING, "a", 60)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [*range(40), *(pytest.param(seed, marks=pytest.mark.extended) for seed in range(40, 80))],
)
def test_all_algorithms_and_switches_give_the_skyline_of_brute_force(seed):
    rng, brute, visit, graph, plain = random_question(seed)
    points = brute.points([visit])
    for limits, allowed in limits_on(points, brute.preferred_s, rng):
        for pareto, skyline in ((False, hull_corners), (True, pareto_front)):
            problem = replace(plain, pareto=pareto, **limits)
            assert costs(find_skyline(graph, problem)) == close_to(skyline(allowed))
            for name, solve in SOLVERS.items():
                outcome = solve(graph, problem)
                assert outcome.exact
                assert costs(outcome) == close_to(skyline(allowed)), name
                assert outcome.candidates >= len(outcome.routes)
                for route in outcome.routes:
                    assert brute.cost(moves_of(route)) == pytest.approx(route[:2])
                    assert brute.leaves_only_for_stops(moves_of(route))
                    pois = graph.junction(route.nodes[route.halts[0].position]).pois
                    assert route.halts[0].poi in pois


@pytest.mark.parametrize("seed", range(25))
def test_excluded_and_closing_pois_count_as_in_the_main_search(seed):
    rng, _, _, graph, problem = random_question(seed)
    pois = sorted(graph.network.tables.pois["id"])
    closes_s = {poi: rng.uniform(0, 900) for poi in pois}
    problem = replace(
        problem,
        excluded=frozenset(rng.sample(pois, 1)),
        open_spans=lambda poi, _: [(0.0, closes_s[poi.id])],
        max_detour_s=3600,
    )
    for name, solve in SOLVERS.items():
        outcome = solve(graph, problem)
        assert outcome.exact
        assert costs(outcome) == close_to(costs(find_skyline(graph, problem))), name


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_poi_that_opens_after_the_earliest_arrival_makes_the_answer_inexact(algorithm):
    tables = draw("s a d", {"s>a>d": 100}, {"a": "a", "d": "a"}, {"0000": 1})
    graph, problem = ask(tables, ids("sad"), MORNING, "a")
    problem = replace(problem, open_spans=lambda *_: [(150.0, math.inf)], max_detour_s=600)
    outcome = SOLVERS[algorithm](graph, problem)
    assert [route.halts[0].poi.id for route in outcome.routes] == ["d"]
    assert not outcome.exact


@pytest.mark.slow
def test_each_pruning_saves_work_and_changes_nothing(town):
    outcomes = {name: solve(*town) for name, solve in SOLVERS.items()}
    expected = costs(find_skyline(*town))
    assert len(expected) > 1
    assert all(costs(outcome) == close_to(expected) for outcome in outcomes.values())
    labels = {name: outcome.labels for name, outcome in outcomes.items()}
    assert labels["paper"] < labels["no local pruning"] < labels["no pruning"]
    assert labels["paper"] < labels["no global pruning"] < labels["no pruning"]
    # Without the global bound, the one queue does the work of the baseline's many.
    assert labels["no global pruning"] == labels["baseline"] < labels["naive"]


@pytest.mark.slow
def test_a_category_with_no_stored_lb_is_found_all_the_same(town):
    expected = SOLVERS["paper"](*town)
    graph = SimpleNamespace(
        info=replace(town[0].info, lb_categories=()),
        **{name: getattr(town[0], name) for name in ("cells", "junction", "atlases")},
    )
    outcome = SOLVERS["paper"](graph, town[1])
    assert costs(outcome) == close_to(costs(expected))
    assert outcome.labels > expected.labels


def test_no_search_is_run_toward_a_junction_that_only_the_path_enters():
    picture = """
       p
    s  a  b  d
          x
    """
    tables = draw(picture, {"s>a>b>d": 100, "a-p": 10, "s>x>d": 200}, {"p": "a"})
    pairs = detour_pairs(PaperTrip(*ask(tables, ids("sabd"), MORNING, "a")))
    assert [leave for leave, rejoin in pairs if rejoin == 1] == [1]
    assert (0, 3) in pairs


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_at_the_deadline_the_routes_so_far_are_returned(algorithm, town, monkeypatch):
    """The clock ticks once at each look, so the deadline falls at a known point of the work."""
    graph, problem = town
    whole = SOLVERS[algorithm](graph, problem)
    clock = SimpleNamespace(monotonic=count().__next__)
    monkeypatch.setattr("stacy_neo.paper.trip.time", clock)
    cut = SOLVERS[algorithm](graph, replace(problem, deadline=0.8 * whole.labels))
    assert cut.routes
    assert not cut.exact
    assert cut.labels < whole.labels


def test_the_one_queue_gives_up_before_it_fills_the_memory(town, monkeypatch):
    monkeypatch.setattr(pruned, "MAX_ARRIVALS", 500)
    assert not SOLVERS["paper"](*town).exact


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_shortcuts_and_several_stops_are_left_to_the_main_search(algorithm, town):
    graph, problem = town
    with pytest.raises(InputError, match="Only the algorithm 'stacy' takes shortcuts"):
        SOLVERS[algorithm](graph, replace(problem, shortcuts=True))
    with pytest.raises(InputError, match="Only the algorithm 'stacy' makes several stops"):
        SOLVERS[algorithm](graph, replace(problem, visits=problem.visits * 2))


def test_queries_that_would_never_end_are_refused_with_their_size():
    tables = grid(40, poi_share=0.1)
    graph, problem = ask(tables, range(40), MORNING, "a")
    with pytest.raises(InputError, match=r"256,000 searches \(1,600 pairs .* 160 POIs\)"):
        SOLVERS["naive"](graph, problem)
    snake = [row * 40 + (39 - n if row % 2 else n) for row in range(30) for n in range(40)]
    with pytest.raises(InputError, match="1,200 junctions has 1,440,000 pairs"):
        SOLVERS["paper"](*ask(tables, snake, MORNING, "a"))
