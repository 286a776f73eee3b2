"""The fastest route with a stop is the fastest of all that brute force finds."""

import pytest

from stacy_neo.search.fastest import find_fastest_route
from tests.support.trials import Trial, seeds, spread_over_cells


def check(trial):
    visits = trial.visits(1)
    problem = trial.problem(visits, shortcuts=True)
    trial.stored.touched.clear()
    found = find_fastest_route(trial.graph, problem)
    fastest_s = [travel_s for travel_s, _ in sorted(trial.brute.points(visits, shortcuts=True))[:1]]
    assert found.exact
    assert [route.travel_s for route in found.routes] == pytest.approx(fastest_s, abs=1e-5)
    for route in found.routes:
        trial.check_route(route, problem)


@pytest.mark.parametrize("seed", seeds(25, 150))
def test_with_a_dwell_and_slots_that_end_on_the_way(seed, kernel):
    check(Trial(seed))


@pytest.mark.parametrize("seed", seeds(15, 100))
def test_with_turns_and_local_roads_on_cells_that_are_not_yet_fetched(seed, kernel):
    check(Trial(seed, (3, 4), 5, turns=True, change=spread_over_cells))
