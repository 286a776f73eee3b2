"""Every release must open what the first one stored. The network comes from literal Cypher."""

import secrets
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from stacy_neo.legacy.missing import require_name_index
from tests.support.town import costs, nodes_left


@pytest.fixture
def city(db, new_name):
    whose = {"name": new_name(), "revision": secrets.token_hex(8)}
    script = Path(__file__).parents[1] / "database/format_1.cypher"
    for statement in script.read_text().split(";"):
        db.cypher(statement, whose, write=True)
    return db.network(whose["name"])


def test_it_answers_and_is_sound(city):
    assert costs(city, "cafe", [1, 2, 3], "06:00") == [(240, 40), (215, 115)]
    assert costs(city, "cafe", [1, 2, 3], "2026-01-05T07:30Z") == [(480, 80), (430, 230)]
    route = city.skyline([1, 2, 3], "cafe", depart="06:00")[-1]
    assert (route.stops[0].name, route.stops[0].open) == ("Kaffe", "open")
    assert (route.stops[0].tags, route.stops[0].address) == ({}, None)
    assert route.legs[0].name == "High St"
    assert route.legs[-1].points == [(60.0, 10.002), (60.0, 10.004), (60.001, 10.004)]
    assert city.fastest_path((60.0, 10.0021), (60.001, 10.0), depart="06:00").junctions == [4, 2, 1]
    assert city.check() == []


def test_the_command_that_indexes_its_names_can_be_pasted(city):
    with pytest.raises(InputError, match="`stacy refresh --network 'old town'`"):
        require_name_index(replace(city.info, name="old town"))


def test_it_has_a_catchment(city):
    sites = pd.DataFrame({"id": ["on the way"], "lat": [60.001], "lon": [10.001]})
    trips = [{"path": [1, 2, 3], "depart": "06:00"}]
    for given, costs_s in (("cafe", [15, 115]), (sites, [0, 0])):
        pairs = city.catchment(trips, given, max_extra_s=60).pairs
        assert pairs[["extra_s", "detour_s"]].to_numpy().tolist() == [costs_s]


def test_it_exports(city, tmp_path):
    city.export(tmp_path)
    junctions, roads, pois = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("junctions", "roads", "pois")
    )
    assert junctions.set_index("id")["rank"].dropna().to_dict() == {1: "first"}
    assert roads["cost_0800"].tolist() == [200, 200, 200, 200, 40, 40, 190]
    assert pois[["id", "category", "junction"]].to_numpy().tolist() == [["node/9", "cafe", 4]]


def test_it_is_updated_and_dropped(db, city):
    city.import_pois(pd.DataFrame({"lat": [60.001], "lon": [10.002]}), category="cafe")
    assert costs(city, "cafe", [1, 2, 3], "06:00") == [(200, 0)]
    assert (city.info.timezone, city.info.attribution) == ("Europe/Oslo", "Drawn for this test")
    db.drop(city.name)
    assert nodes_left(db, city.name) == 0


def test_its_answers_say_that_it_has_no_turns_also_after_an_update(city):
    for _ in range(2):
        assert "has no turns" in " ".join(city.skyline([1, 2, 3], "cafe", depart="06:00").notes)
        city.import_pois(pd.DataFrame({"lat": [60.001], "lon": [10.002]}), category="atm")


def test_tables_go_under_its_own_pois(city):
    junctions, roads, pois = city.to_frames()
    city.import_pois(pd.DataFrame({"lat": [60.001], "lon": [10.002]}), category="atm")
    with pytest.warns(StacyWarning, match="cannot be told"):
        city.update_map((junctions, roads.assign(cost_0000=roads["cost_0000"] / 2), pois))
    assert costs(city, "atm", [1, 2, 3], "06:00") == [(100, 0)]
    assert [layer.kind for layer in city.layers()] == ["pois"]
