"""On a map of many cells, working in a part of it changes no answer."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import networkx as nx
import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.search import skyline, workspace
from stacy_neo.search.fastest import fastest_way
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.tables.tables import no_turns
from tests.support.memory import MemoryGraph
from tests.support.networks import grid, random_rules

SIDE = 40


@pytest.fixture(
    scope="module",
    params=[(0.1, 0.0, 0), (0.002, 0.0, 0), (0.02, 0.6, 0), (0.02, 0.1, 0.1)],
    ids=str,
)
def town(request):
    poi_share, uneven, turns = request.param
    tables = grid(SIDE, poi_share=poi_share, uneven=uneven)
    return MemoryGraph(random_rules(tables, 0, turns) if turns else tables)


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
    graph, _, walk = town.prefer(clock, staircase(rng))
    problem = SearchProblem(
        walk,
        clock,
        [Visit(frozenset(kind), rng.choice([0, 120])) for kind in rng.choice(["a", "a", "ab"])],
        shortcuts=rng.random() < 0.3,
        pareto=rng.random() < 0.3,
        max_detour_s=rng.choice([math.inf, math.inf, 150]),
    )
    town.cells(range(town.info.cells))
    whole = skyline.find_skyline(graph, problem)
    town.touched.clear()
    town.touched_blocks.clear()
    monkeypatch.setattr(workspace, "_idle", [workspace.Workspace(512)])  # it must grow too
    assert skyline.find_skyline(graph, problem).routes == whole.routes

    with monkeypatch.context() as patch:
        patch.setattr(graph, "leeway_s", 1e5)  # which switches the stored bounds off
        unbounded = skyline.find_skyline(graph, problem)
    if whole.exact:
        assert costs(whole) == pytest.approx(costs(unbounded), abs=1e-5)
    elif problem.max_detour_s == math.inf and whole.routes:
        assert whole.routes[-1].travel_s == pytest.approx(unbounded.routes[-1].travel_s)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_fastest_way_and_the_fastest_stop_agree_with_networkx(town, seed):
    tables = town.network.tables
    if len(tables.turns):
        town = MemoryGraph(
            replace(tables, roads=tables.roads.assign(local=False), turns=no_turns())
        )
    peer = nx.from_pandas_edgelist(tables.roads, edge_attr="cost_1000", create_using=nx.DiGraph)
    origin, destination = random.Random(seed).sample(range(SIDE * SIDE), 2)
    there = nx.single_source_dijkstra_path_length(peer, origin, weight="cost_1000")
    back = nx.single_source_dijkstra_path_length(peer.reverse(), destination, weight="cost_1000")
    clock = Clock(town.info.slots, datetime(2026, 3, 3, 11, tzinfo=UTC))

    way = fastest_way(town, clock, Rules(), [[town.node_of[origin]], [town.node_of[destination]]])
    assert way.travel_s == pytest.approx(there[destination])
    walk = town.prefer(clock, way.junctions).walk

    problem = SearchProblem(walk, clock, [Visit(frozenset("a"))], shortcuts=True)
    stops = tables.pois.query("category == 'a'")["junction"]
    fastest_s = skyline.find_skyline(town, problem).routes[-1].travel_s
    assert fastest_s == pytest.approx(min(there[stop] + back[stop] for stop in stops))
