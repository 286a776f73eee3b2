"""Answers that release 0.2.0 has pickled still load, print, and serve as a path.

That release made the files, which never change. In the first, the trip runs from the middle of s-a
to the middle of b-d in the town below, at 03:00, with a minute at the cafe. In the second, it runs
from s to d while a-b is closed, and goes round by e and f.
"""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import stacy_neo
from tests.support.networks import draw, letters


def load(name):
    return pickle.loads(Path(__file__).with_name(f"{name}_of_0.2.0.pickle").read_bytes())


@pytest.fixture(scope="module")
def old():
    return load("answers")


@pytest.fixture(scope="module")
def closed():
    return load("closed_road")


def test_an_old_answer_has_its_routes_and_takes_every_form(old):
    answer = old["answer"]
    (route,) = answer
    assert (letters(route), route.travel_s, route.detour_s) == ("sacabd", 260, 60)
    assert [(stop.id, stop.dwell_s) for stop in route.stops] == [("c", 60)]
    assert [leg.length_m for leg in route.legs] == pytest.approx([150, 100, 100, 300, 150])
    assert answer.to_dict()["routes"][0]["stops"][0]["name"] == "C"
    assert answer.to_frame()["detour_s"].tolist() == [60]
    assert len(answer.__geo_interface__["features"]) == 3
    assert "<wpt" in answer.to_gpx()
    assert "cafe" in str(answer)


def test_an_old_sweep_and_an_old_matched_path_load(old):
    assert isinstance(old["sweep"], stacy_neo.Sweep)
    assert old["sweep"].to_frame()["travel_s"].tolist() == [260, 260]
    assert isinstance(old["matched"], stacy_neo.MatchedPath)
    assert (letters(old["matched"]), old["matched"].fixes_used) == ("sabd", 4)


def test_old_answers_keep_their_notes_and_closures(closed):
    mended, nearest = closed["mended"], closed["nearest"]
    assert "mended by the fastest way round" in mended.notes[0]
    assert mended.to_dict()["notes"][1] == "Took 'coffee' as the category cafe."
    assert [each.roads for each in (*mended.network.closures, closed["closure"])] == [(2, 3)] * 2
    assert (nearest.ranked, letters(nearest[0])) == (True, "sacaefbd")
    for answer in (mended, nearest):
        assert "Blue Door" in str(answer)
        assert "Blue Door" in answer._repr_html_()


def test_an_old_route_has_the_fields_that_came_later(closed):
    route, path = closed["route"], closed["path"]
    assert (route.travel_s, path.travel_s, letters(path)) == (410, 350, "saefbd")
    assert [(stop.name, stop.address, dict(stop.tags)) for stop in route.stops] == [
        ("Blue Door", None, {})
    ]
    assert [place.label for place in closed["places"]] == ["Blue Door (cafe)"]
    assert pickle.loads(pickle.dumps(closed)) == closed
    assert replace(closed["info"]) == closed["info"]


def test_an_old_path_keeps_its_ends_in_mid_road_on_a_new_import(old, store):
    town = store(draw("   c\ns  a  b  d", {"s-a-b-d": 100, "a-c": 30}, {"c": "cafe"}))
    for path in (old["answer"].preferred, old["matched"]):
        (route,) = town.skyline(path, "cafe", depart="03:00")
        assert (route.travel_s, route.extra_s) == pytest.approx((260, 60))
