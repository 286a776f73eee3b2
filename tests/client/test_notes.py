"""An answer carries all that belongs to it: its warnings, and in a pickle its legs."""

import copy
import pickle
import warnings

import pytest

from stacy_neo import StacyWarning
from stacy_neo.query.options import Query
from tests.support.networks import draw, ids

LOOP = ids("sacabd")


@pytest.fixture(scope="module")
def tables():
    return draw("   c\ns  a  b  d", {"s-a-b-d": 100, "a-c": 30}, {"c": "cafe"})


@pytest.fixture(scope="module")
def town(store, tables):
    return store(tables)


def test_only_the_public_method_warns_and_at_its_callers_line(town):
    with warnings.catch_warnings(action="error", category=StacyWarning):
        quiet = town.planner.answer(Query(path=LOOP, visit="cafe"))
    with pytest.warns(StacyWarning, match="loop") as caught:
        answer = town.skyline(LOOP, "cafe")
    assert [warning.filename for warning in caught] == [__file__]
    assert answer.notes == quiet.notes == (str(caught[0].message),)
    assert answer.to_dict()["notes"] == list(answer.notes)


def test_a_sweep_warns_once(town):
    with pytest.warns(StacyWarning, match="loop") as caught:
        answers = town.sweep(LOOP, "cafe", start="03:00", end="03:30")
    assert (len(answers), len(caught), len(answers.notes)) == (3, 1, 1)


def test_a_pickle_has_the_legs_and_needs_no_database(db, store, tables, address, tmp_path):
    city = store(tables)
    path = city.fastest_path(ord("s"), ord("d"))
    answer = city.skyline(path, "cafes")
    data = pickle.dumps((path, answer, city.sweep(path, "cafe", start="03:00", end="03:15")))
    features = answer.__geo_interface__
    db.drop(city.name)
    for secret in (address.password, address.uri, "stacy_neo.store"):
        assert secret.encode() not in data
    own_path, own, sweep = pickle.loads(data)
    assert (own_path, own, own.__geo_interface__) == (path, answer, features)
    assert [leg.length_m for leg in sweep[1].preferred.legs] == pytest.approx([300] * 3)
    own.save_map(tmp_path / "map.html")


def test_a_copy_still_finds_the_streets(town):
    answer = copy.copy(town.skyline(ids("sabd"), "cafe"))
    assert len(answer.streets_in(town.info.box)) == 8
