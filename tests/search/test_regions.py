"""On a map of many cells, working in a part of it changes no answer."""

import math
import random
from datetime import UTC, datetime, timedelta

import networkx as nx
import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.question import Question, Visit
from stacy_neo.search import skyline
from stacy_neo.search.fastest import fastest_walk
from stacy_neo.search.preferred import walk_through
from tests.support.memory import MemoryGraph
from tests.support.networks import grid

SIDE = 40


@pytest.fixture(scope="module", params=[(0.1, 0.0), (0.002, 0.0), (0.02, 0.6)], ids=str)
def town(request):
    poi_share, uneven = request.param
    return MemoryGraph(grid(SIDE, poi_share=poi_share, uneven=uneven))


def staircase(rng):
    """Junction ids along some path that is far from the fastest."""
    path = [rng.randrange(SIDE - 15) * SIDE + rng.randrange(SIDE - 15)]
    for step in rng.sample([1, SIDE] * 14, 20):
        path.append(path[-1] + step)
    return path


def costs(outcome):
    return [cost for route in outcome.routes for cost in route[:2]]


@pytest.mark.parametrize("seed", range(24))
def test_growing_from_the_path_alone_finds_what_the_whole_map_does(town, seed, monkeypatch):
    rng = random.Random(seed)
    depart = datetime(2026, 3, 3, rng.choice([8, 13, 19]), tzinfo=UTC)
    clock = Clock(town.info.slots, depart - timedelta(seconds=rng.randrange(400)))
    walk = walk_through(town, clock, [town.node_of[id_] for id_ in staircase(rng)])
    question = Question(
        walk,
        clock,
        [Visit(frozenset(kind), rng.choice([0, 120])) for kind in rng.choice(["a", "a", "ab"])],
        shortcuts=rng.random() < 0.3,
        pareto=rng.random() < 0.3,
        max_detour_s=rng.choice([math.inf, math.inf, 150]),
    )
    outcomes = []
    for nodes in (walk.nodes, range(town.info.junctions)):
        cells = {node // CELL_SIZE for node in nodes}
        monkeypatch.setattr(skyline, "likely_cells", lambda *_, cells=cells: set(cells))
        outcomes.append(skyline.find_skyline(town, question))
    grown, whole = outcomes
    if whole.exact:
        assert costs(grown) == pytest.approx(costs(whole), abs=1e-5)
    elif question.max_detour_s == math.inf:
        assert grown.routes[-1].travel_s == pytest.approx(whole.routes[-1].travel_s)


@pytest.mark.parametrize("seed", range(8))
def test_the_fastest_way_and_the_fastest_stop_agree_with_networkx(town, seed):
    tables = town.network.tables
    peer = nx.from_pandas_edgelist(tables.roads, edge_attr="cost_1000", create_using=nx.DiGraph)
    origin, destination = random.Random(seed).sample(range(SIDE * SIDE), 2)
    there = nx.single_source_dijkstra_path_length(peer, origin, weight="cost_1000")
    back = nx.single_source_dijkstra_path_length(peer.reverse(), destination, weight="cost_1000")
    clock = Clock(town.info.slots, datetime(2026, 3, 3, 11, tzinfo=UTC))

    walk = fastest_walk(town, clock, town.node_of[origin], town.node_of[destination])
    assert walk.arrivals_s(clock)[-1] == pytest.approx(there[destination])

    question = Question(walk, clock, [Visit(frozenset("a"))], shortcuts=True)
    stops = tables.pois.query("category == 'a'")["junction"]
    fastest_s = skyline.find_skyline(town, question).routes[-1].travel_s
    assert fastest_s == pytest.approx(min(there[stop] + back[stop] for stop in stops))
