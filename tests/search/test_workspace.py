"""The workspace grows as a search needs it to, up to its cap, and no table is ever overrun."""

import random
from datetime import UTC, datetime

import numpy as np
import pytest

from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.search import engine, workspace
from stacy_neo.search.fastest import fastest_way
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline
from tests.support.memory import MemoryGraph
from tests.support.networks import draw, grid, ids, random_rules
from tests.support.trials import seeds

SIDE = 12
BEFORE_THE_RUSH = datetime(2026, 3, 3, 7, 58, tzinfo=UTC)


@pytest.fixture(scope="module")
def town():
    return MemoryGraph(random_rules(grid(SIDE, poi_share=0.02, uneven=0.6), 0, 0.2))


def trip(town, visits, **options):
    clock = Clock(town.info.slots, BEFORE_THE_RUSH)
    path = [*range(SIDE), *range(2 * SIDE - 1, SIDE * SIDE, SIDE)]
    graph, _, walk = town.prefer(clock, path)
    return graph, SearchProblem(walk, clock, [Visit(frozenset(v), 60) for v in visits], **options)


@pytest.mark.parametrize("seed", seeds(2, 24))
def test_whichever_table_fills_up_the_answer_is_the_same(town, seed, monkeypatch):
    rng = random.Random(seed)
    graph, problem = trip(town, rng.choice(["a", "b", "ab"]), pareto=seed % 2, shortcuts=seed % 3)
    expected = find_skyline(graph, problem)
    monkeypatch.setattr(engine, "load_kernel", lambda: None)
    monkeypatch.setattr(workspace, "_idle", [workspace.Workspace(rng.randrange(200, 800))])
    assert find_skyline(graph, problem).routes == expected.routes != []


@pytest.mark.parametrize("cause", ["the cap", "the system"])
def test_a_search_that_may_have_no_more_memory_says_so(town, kernel, cause, monkeypatch):
    def refuse(*_):
        raise OSError("Cannot allocate memory")

    graph, problem = trip(town, "ab", pareto=True)
    spaces = [workspace.Workspace(300), workspace.Workspace(300)]
    monkeypatch.setattr(workspace, "_idle", [*spaces])
    if cause == "the cap":
        monkeypatch.setattr(workspace, "MOST_CAPACITY", 500)
    else:
        monkeypatch.setattr(workspace, "_reserve", refuse)
    found = find_skyline(graph, problem)
    assert (found.limit, found.exact) == ("memory", False)
    with pytest.raises(InputError, match="too long"):
        fastest_way(town, problem.clock, Rules(), [[node] for node in range(0, SIDE * SIDE, 11)])
    assert max(space.search.capacity for space in spaces) <= 500


def test_the_cap_is_the_one_that_the_manual_states():
    space = workspace.Workspace(1024)
    small = sum(table.nbytes for table in space.tables.values())
    assert space.grow()
    row_bytes = (sum(table.nbytes for table in space.tables.values()) - small) / (3 * 1024)
    assert row_bytes * workspace.MOST_CAPACITY <= 3.2e9


def test_the_kernel_itself_stops_at_a_cost_that_is_not_finite(kernel):
    """A client refuses such a cell as it fetches it. This one is changed after that."""
    town = MemoryGraph(draw("a b c", {"a>b>c": 10, "a>c": 50}, factors={"0000": 1}))
    clock, places = Clock(town.info.slots, BEFORE_THE_RUSH), [town.node_of[n] for n in ids("ac")]
    (cell,) = town.cells([0])
    cell.costs_s[cell.roads["target"] == town.node_of[ord("b")]] = np.inf
    with pytest.raises(InputError, match="edited by hand"):
        fastest_way(town, clock, Rules(), [places[:1], places[1:]])


def test_the_interpreted_kernel_checks_its_indices(town, interpreted, monkeypatch):
    space = workspace.Workspace(4096)
    space.point(states=space.tables["states"][:5])
    monkeypatch.setattr(workspace, "_idle", [space])
    with pytest.raises(IndexError, match="row 5 of 5"):
        find_skyline(*trip(town, "a"))
