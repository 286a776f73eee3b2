"""Folding, on made-up costs for the routes of the town in conftest.py."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from stacy_neo.output.folding import folded_into
from stacy_neo.output.table import answer_table


@pytest.fixture
def answer_of(ask):
    """From (travel, detour, POI) or (travel, detour, POI, state of its hours)."""
    answer = ask()

    def route(travel_s, detour_s, poi, state="open"):
        stop = replace(answer[0].stops[0], id=poi, name=poi, open=state)
        costs = {"travel_s": travel_s, "detour_s": detour_s, "extra_s": travel_s - 240}
        return replace(answer[0], stops=[stop], **costs)

    return lambda *rows: replace(answer, routes=[route(*row) for row in rows])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(300, 60, "a"), (296, 65, "b")], [None, 0]),
        ([(300, 60, "a"), (297, 260, "b")], [None, 0]),
        ([(500, 60, "a"), (300, 63, "b")], [1, None]),
        ([(300, 60, "a"), (270, 150, "b")], [None, None]),
        ([(300, 60, "a"), (270, 150, "a")], [None, 0]),
        ([(400, 60, "a"), (270, 250, "a")], [None, None]),
        ([(300, 60, "a", "closed"), (296, 65, "b")], [1, None]),
        ([(300, 60, "a", "closed"), (297, 260, "b")], [None, None]),
    ],
)
def test_a_route_is_folded_into_one_that_is_as_good_to_a_person(answer_of, rows, expected):
    assert folded_into(answer_of(*rows)) == expected


def test_the_shown_routes_all_differ_and_no_fold_hides_much(answer_of):
    rng = random.Random(1)
    for _ in range(200):
        travels, detours = (sorted(rng.uniform(0, 200) for _ in range(8)) for _ in range(2))
        answer = answer_of(*zip(travels[::-1], detours, rng.choices("abcde", k=8), strict=True))
        pairs = list(zip(answer, folded_into(answer), strict=True))
        for a, b in permutations([route for route, into in pairs if into is None], 2):
            assert min(abs(a.travel_s - b.travel_s), abs(a.detour_s - b.detour_s)) > 15
        for route, into in pairs:
            shown = route if into is None else answer[into]
            assert shown.travel_s <= route.travel_s + 60 and shown.detour_s <= route.detour_s + 60


def test_the_table_counts_the_folded_and_can_show_all_while_json_keeps_them(answer_of):
    answer = answer_of((300, 60, "Ann"), (296, 65, "Bob"), (250, 200, "Cy"))
    assert str(answer).startswith("2 routes") and "One more route is nearly" in str(answer)
    assert "Bob" not in str(answer) and "\n3  Cy" in str(answer)
    whole = answer_table(answer, all_routes=True)
    assert whole.startswith("3 routes") and "\n2  Bob" in whole and "folded" not in whole
    assert len(answer.to_dict()["routes"]) == 3
