"""No query searches without bound, and an empty answer says why."""

import csv
import json
import math
import warnings
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest

from stacy_neo import StacyWarning
from stacy_neo.query import planner
from stacy_neo.search import workspace
from tests.support.networks import draw, grid, ids

PATH = ids("abcd")
MORNING = "2026-03-03T09:40"
OUT_OF_TIME = "The search reached its time limit before it found a route."


@pytest.fixture(scope="module")
def town(store):
    picture = """
          x y
        a b c d
        u v w z
    """
    pois = {
        "x": {"category": "bar", "opening_hours": "18:00-23:00"},
        "y": {"category": "bank", "opening_hours": "09:00-10:00"},
        "a": {"category": "bakery", "opening_hours": "06:00-10:00"},
        "w": {"category": "cafe", "opening_hours": "09:00-09:50"},
        "v": {"category": "car_wash", "opening_hours": "We 08:00-12:00"},
        "d": "atm",
        "z": "fuel",
    }
    roads = {"a>b>c>d": 60, "b-x": 60, "c-y": 60, "c-w": 600, "b-v": 60, "d>z": 60, "u>a": 60}
    return store(draw(picture, roads, pois, factors={"0000": 1}))


@pytest.mark.parametrize(
    ("visit", "options", "note"),
    [
        ("fuel", {}, "No road leads from your route to any fuel and back to it."),
        (["bank", "fuel"], {}, "No road leads from your route to any fuel and back to it."),
        ("cafe", {"max_detour_s": 300}, "No cafe can be reached with a detour of at most 5 min."),
        (
            "bar",
            {"name": "X", "max_detour_s": 30, "algorithm": "paper"},
            "No bar named 'X' can be reached with a detour of at most 30 s.",
        ),
        ("cafe", {"max_extra_s": 300}, "No cafe can be reached with at most 5 min added."),
        ("atm", {"max_extra_s": -30}, "No atm can be reached with at least 30 s saved."),
        (
            ["bakery", "bar"],
            {"max_extra_s": 0, "max_detour_s": 600},
            "No bar can be reached with a detour of at most 10 min and no time added.",
        ),
        (["atm", "bakery"], {}, "No route makes all these stops in this order."),
        (
            ["bar", "bank"],
            {"max_detour_s": 150, "any_order": True},
            "No route with a detour of at most 2.5 min makes all these stops.",
        ),
        (
            ["bakery", "bar"],
            {"open_only": True},
            "No bar is open when you would get there. The first opens at 18:00.",
        ),
        (
            "car_wash",
            {"open_only": True},
            "No car wash is open when you would get there. The first opens on Wednesday at 08:00.",
        ),
        ("atm", {"known_hours": True}, "No atm is known to be open when you would get there."),
        (
            ["bakery", "bank"],
            {"open_only": True, "dwell_s": 900},
            "No bank is open for a stay of 15 min when you would get there. "
            "The first opens on Wednesday at 09:00.",
        ),
        (
            ["bakery", "bank"],
            {"open_only": True, "dwell_s": 900, "any_order": True},
            "No route with a detour of at most 60 min makes all these stops during their opening "
            "hours.",
        ),
        (
            "cafe",
            {"open_only": True},
            "No cafe that can be reached with a detour of at most 60 min is open when you would "
            "get there.",
        ),
        ("bar", {"time_limit_s": 0}, OUT_OF_TIME),
    ],
)
def test_an_empty_answer_names_its_cause_and_does_not_warn(town, visit, options, note):
    with warnings.catch_warnings(action="error", category=StacyWarning):
        answer = town.skyline(PATH, visit, depart=MORNING, **options)
    assert (answer.routes, answer.notes) == ([], (note,))


def test_the_csv_of_a_batch_has_the_cause_too(town, stacy, tmp_path):
    rows = tmp_path / "rows.jsonl"
    rows.write_text(json.dumps({"path": PATH, "visit": "fuel"}))
    status, output, _ = stacy("batch", rows, "--network", town.name, "--format", "csv")
    (row,) = csv.DictReader(output.splitlines())
    assert status == 0
    assert row["warnings"] == "No road leads from your route to any fuel and back to it."


def test_a_closure_is_named_as_the_cause(store):
    tables = draw("  x\na b c", {"a>b>c": 60, "b-x": 60}, {"x": "bar"})
    city = store(tables)
    city.add_closure(point=tables.junctions[["lat", "lon"]].iloc[[0, 2]].mean().tolist())
    notes = city.nearest(ids("abc"), "bar", depart=MORNING).notes
    assert notes == ("No bar can be reached: the way is closed at that time.",)


def test_every_kind_of_query_has_a_time_limit_unless_it_is_lifted(town, monkeypatch):
    monkeypatch.setattr(planner, "TIME_LIMIT_S", 0)
    for ask in (
        lambda: town.skyline(PATH, "bar"),
        lambda: town.skyline(PATH, "bar", algorithm="baseline"),
        lambda: town.nearest(PATH, "bar"),
        lambda: town.fastest_route(PATH[0], PATH[-1], "bar"),
        lambda: town.sweep(PATH, "bar", start="09:00", end="09:00")[0],
    ):
        with pytest.warns(StacyWarning, match=OUT_OF_TIME):
            assert not ask()
    assert town.skyline(PATH, "bar", time_limit_s=math.inf).exact


def test_the_queries_of_a_sweep_share_a_limit(town, monkeypatch):
    """Each seems to take 100 s."""
    monkeypatch.setattr(planner, "time", SimpleNamespace(monotonic=count(0, 100).__next__))
    with pytest.warns(StacyWarning, match=OUT_OF_TIME):
        answers = town.sweep(PATH, "bar", start="09:00", end="09:45")
    assert [answer.notes for answer in answers] == [(), (), (OUT_OF_TIME,), (OUT_OF_TIME,)]


def test_the_memory_limit_is_named(town, monkeypatch):
    monkeypatch.setattr(workspace, "_idle", [workspace.Workspace(16)])
    monkeypatch.setattr(workspace, "MOST_CAPACITY", 16)
    with pytest.warns(StacyWarning, match="memory limit"):
        assert not town.skyline(PATH, "bar").exact


def test_little_is_searched_for_a_stop_that_opens_long_after_the_others_are_made(store):
    tables = grid(50, poi_share=0.02)
    kinds = (["bar", "bakery", "pharmacy", "bank"] * 25)[: len(tables.pois)]
    hours = ["12:00-23:00" if kind == "bar" else "08:00-18:00" for kind in kinds]
    city = store(replace(tables, pois=tables.pois.assign(category=kinds, opening_hours=hours)))
    options = {"dwell_s": 1800, "any_order": True, "known_hours": True, "skyline": "pareto"}
    answer = city.skyline(range(1250, 1300), kinds[:4], depart=MORNING, **options)
    assert answer.notes == (
        "No bar is known to be open for a stay of 30 min when you would get there. "
        "The first opens at 12:00.",
    )
    assert (answer.routes, answer.exact) == ([], False)
    assert answer.stats.labels < 500_000
