"""Every release must open format version 2. The network comes from literal Cypher."""

import hashlib
import secrets
from pathlib import Path

import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap
from tests.support.town import costs, nodes_left

MADE = 10**12
PATH = [ord("a"), MADE, *ids("bc")]
TUESDAY, SUNDAY, CLOSED_DAY = "2026-03-03T06:00", "2026-03-08T06:00", "2026-05-01T06:00"


@pytest.fixture
def city(db, new_name):
    name = new_name()
    tag = "_" + hashlib.sha256(name.encode()).hexdigest()[:12]
    whose = {"name": name, "revision": secrets.token_hex(8), "tag": tag}
    script = Path(__file__).parents[1] / "database/format_2.cypher"
    for statement in script.read_text("utf-8").split(";"):
        db.cypher(statement, whose, write=True)
    return db.network(name)


def holds_its_rules(city):
    assert costs(city, "cafe", PATH, TUESDAY) == [(105, 75)]
    assert costs(city, "cafe", PATH, "2026-03-03T08:30") == [(205, 145)]
    assert costs(city, "cafe", PATH, SUNDAY) == costs(city, "cafe", PATH, CLOSED_DAY) == []
    assert city.fastest_path(*ids("eb"), depart="2026-03-03T03:00").junctions == ids("ecb")
    assert city.search("4 Low St")[0].lon == 10.0017986
    assert city.check() == []


def test_it_answers_and_is_sound(city):
    holds_its_rules(city)
    assert costs(city, "atm", PATH, TUESDAY) == [(60, 0)]
    assert [(closure.id, closure.label) for closure in city.closures()] == [(1, "Low St")]


def test_its_stops_have_no_tags_until_a_list_brings_some(city):
    assert city.skyline(PATH, "cafe", depart=TUESDAY)[0].stops[0].tags == {}
    with pytest.raises(InputError, match="The map must be updated"):
        city.skyline(PATH, "atm", where="fee=no")
    row = {"id": "mine", "lat": 60.0001, "lon": 10.0027, "fee": "no"}
    city.import_pois(pd.DataFrame([row]), category="atm")
    assert city.skyline(PATH, "atm", depart=TUESDAY)[0].stops[0].tags == {"fee": "no"}
    assert city.skyline(PATH, "atm", where="fee=no", depart=TUESDAY)[0].stops[0].id == "mine"


@pytest.mark.parametrize("options", [{"avoid": ["toll"]}, {"vehicle": {"height": 3}}], ids=str)
def test_it_can_avoid_only_what_it_knows(city, options):
    assert city.skyline(PATH, "atm", avoid=["motorway"], depart=TUESDAY)[0].uses == ()
    with pytest.raises(InputError, match="did not keep the tolls, tunnels, surfaces and limits"):
        city.skyline(PATH, "atm", depart=TUESDAY, **options)


def test_its_export_imports_whole(db, city, new_name, tmp_path):
    city.export(tmp_path)
    turns = pd.read_csv(tmp_path / "turns.csv", dtype=str).set_index("roads")
    assert sorted(turns.index) == ["0 8", "1 7", "6 4", "7 3"]
    assert turns["when"].dropna().to_dict() == {"6 4": "07:00-09:00"}
    db.import_network(tmp_path, name := new_name())
    holds_its_rules(db.network(name))


def test_it_is_changed_refreshed_and_dropped(db, city):
    city.remove_pois("mine")
    assert city.info.junctions == 5
    holds_its_rules(city)
    city.refresh()
    holds_its_rules(city)
    city.remove_closure(1)
    assert costs(city, "cafe", PATH, CLOSED_DAY) == [(105, 75)]
    db.drop(city.name)
    assert nodes_left(db, city.name) == 0


def test_what_needs_a_newer_import_says_so(city):
    (note,) = city.skyline(PATH, "cafe", depart=TUESDAY).notes
    assert "tags" in note and f"stacy update SOURCE --network {city.name}" in note
    with pytest.warns(StacyWarning) as caught:
        city.fastest_path((60.004, 10.0), ord("c"), depart=TUESDAY)
    assert any("islands" in str(each.message) for each in caught)


def test_its_map_is_updated_under_its_own_data(city, tmp_path):
    picture = "a--b--c\n\n   d--e"
    ways = {"abc": {"name": "High St"}, "bd": {}, "de": {"name": "Low St"}, "ec": {}}
    new_map = DrawnMap(picture, ways, {"d": {"amenity": "cafe", "name": "Kaffe"}})
    with pytest.warns(StacyWarning, match="cannot be told"):
        assert city.update_map(new_map.write(tmp_path)).misfits == ()
    assert [layer.kind for layer in city.layers()] == ["costs", "pois", "closure"]
    answer = city.skyline(city.fastest_path(*ids("ac")), "atm", depart="2026-03-03T08:30")
    assert (answer[0].stops[0].id, answer.notes) == ("mine", ())
    assert answer[0].travel_s == pytest.approx(120)
    assert (city.info.map_format, city.check()) == (3, [])
