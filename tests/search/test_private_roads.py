"""A private road serves a trip that starts or ends behind it, on random small networks."""

import random
from dataclasses import replace

import numpy as np
import pytest

from stacy_neo.paper.choose import reference_solver
from stacy_neo.search.skyline import find_skyline
from tests.support.trials import Trial, seeds, spread_over_cells


def with_estates(tables, seed):
    """Some junctions have only private roads, and a few more roads are private."""
    rng, roads = random.Random(seed), tables.roads
    estate = rng.sample(list(tables.junctions["id"]), 2)
    private = roads["source"].isin(estate) | roads["target"].isin(estate[:1])
    private |= np.array([rng.random() < 0.15 for _ in private])
    tables = replace(tables, roads=roads.assign(private=private))
    return spread_over_cells(tables, seed) if seed % 5 == 0 else tables


@pytest.mark.parametrize("seed", seeds(15, 150))
def test_the_skyline_is_that_of_the_trips_own_roads(seed, kernel):
    trial = Trial(seed, (4, 6), 12, turns=seed % 2, change=with_estates)
    assert trial.check(trial.visits(1))
    trial = Trial(seed, (4, 5), 7, change=with_estates)
    trial.check(trial.visits(1), find_skyline, shortcuts=True)


@pytest.mark.parametrize("algorithm", ["paper", "baseline", "naive"])
@pytest.mark.parametrize("seed", seeds(5, 40))
def test_the_papers_algorithms_keep_out_too(seed, algorithm):
    trial = Trial(seed, (4, 6), 12, turns=seed % 2, change=with_estates)
    assert trial.check(trial.visits(1), reference_solver(algorithm))
