"""When the clocks are reset, a slot follows another than usual, and traffic may ease by that."""

from zoneinfo import ZoneInfo

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.parsing.times import parse_departure
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.skyline import find_skyline
from tests.support.memory import MemoryGraph
from tests.support.networks import tables_of


@pytest.mark.parametrize(
    ("slots", "jam_s", "depart"),
    [
        (["0000", "0200", "0300"], [1000, 100, 100], "2026-03-28T01:53:10"),  # an ordinary night
        (["0000", "0200", "0300"], [1000, 100, 100], "2026-03-29T01:53:10"),
        (["0000", "0200", "0230"], [100, 100, 1000], "2026-10-25T02:53:10"),
    ],
)
def test_the_route_that_leaves_later_and_misses_the_jam_is_kept(slots, jam_s, depart):
    """The jam on 4-5 ends 410 s after the departure, just as the route by way of 2 gets there."""
    steady = [(1, 2, 300), (2, 3, 300), (1, 4, 100), (2, 4, 110), (5, 3, 10)]
    roads = [(source, target, [cost_s] * 3) for source, target, cost_s in steady] + [(4, 5, jam_s)]
    points = {junction: (50, 6 + junction / 1000) for junction in range(1, 6)}
    graph = MemoryGraph(
        tables_of(points, roads, [{"id": "p", "category": "a", "junction": 5}], slots)
    )
    clock = Clock(graph.info.slots, parse_departure(depart, ZoneInfo("Europe/Berlin")))
    walk = graph.prefer(clock, (1, 2, 3)).walk

    outcome = find_skyline(graph, SearchProblem(walk, clock, [Visit(frozenset("a"))]))

    assert [route[:2] for route in outcome.routes] == [
        pytest.approx((520, 220)),
        pytest.approx((489, 489)),
    ]
