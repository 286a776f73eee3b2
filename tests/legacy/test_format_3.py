"""Every release must open format version 3. The network comes from literal Cypher."""

import hashlib
import secrets
from pathlib import Path

import pytest

from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap
from tests.support.town import nodes_left

SCRIPT = Path(__file__).parents[1] / "database" / "format_3.cypher"
PICTURE = """
a--b--c         i--j

   d--e
"""
WAYS = {
    "abc": {"name": "High St", "maxspeed": "36", "ref": "B 1", "toll": "yes"},
    "bd": {"maxspeed": "36"},
    "de": {"name": "Low St", "maxspeed": "36"},
    "ec": {"maxspeed": "36"},
    "ci": {"highway": "", "route": "ferry", "motorcar": "yes", "duration": "00:10"},
    "ij": {"name": "Isle Rd", "maxspeed": "36"},
}
PLACES = {
    "d": {"amenity": "cafe", "name": "Kaffe", "cuisine": "cake", "addr:street": "Low St"},
    "e": {"amenity": "bar", "name": "Hidden"},
    "j": {"amenity": "fuel", "name": "Isle Pumps"},
}
NIGHT, RUSH, CLOSED_DAY = "2026-03-03T06:00", "2026-03-03T08:30", "2026-05-01T06:00"
KINDS = ["properties", "speeds", "pois", "hidden", "closure"]


def stored(db, name, statements):
    tag = "_" + hashlib.sha256(name.encode()).hexdigest()[:12]
    whose = {"name": name, "revision": secrets.token_hex(8), "tag": tag}
    for statement in statements:
        db.cypher(statement, whose, write=True)
    return db.network(name)


@pytest.fixture
def city(db, new_name):
    return stored(db, new_name(), SCRIPT.read_text("utf-8").split(";"))


def seconds(city, ends, depart):
    return round(city.fastest_path(*ids(ends), depart=depart).travel_s)


def holds_its_layers(city):
    assert [layer.kind for layer in city.layers()] == KINDS
    assert (seconds(city, "bc", NIGHT), seconds(city, "bc", RUSH)) == (30, 120)
    assert (seconds(city, "de", NIGHT), seconds(city, "de", CLOSED_DAY)) == (30, 70)
    assert seconds(city, "cj", NIGHT) == 300 + 600 + 30
    path = city.fastest_path(*ids("ac"), depart=NIGHT)
    cafe, atm = (city.skyline(path, visit, depart=NIGHT)[0].stops[0] for visit in ("cafe", "atm"))
    assert (cafe.tags["cuisine"], atm.tags["fee"]) == ("cake", "1.5")
    assert city.info.categories == {"atm": 1, "cafe": 1, "fuel": 1}
    junctions, roads, _ = city.to_frames()
    assert junctions.set_index("id")["height"].dropna().to_dict() == {ord("a"): 12}
    assert set(roads["ref"][roads["toll"].notna()]) == {"B 1"}
    assert "edited_by_hand" not in roads
    assert city.check() == []


def test_it_answers_and_its_export_imports_whole(city, store, tmp_path):
    holds_its_layers(city)
    assert city.search("Isle Pumps")[0].lon == 10.0341742
    city.export(tmp_path)
    holds_its_layers(store(tmp_path))


def test_its_map_is_updated_under_its_layers(city, tmp_path):
    ways = WAYS | {"ad": {"maxspeed": "36"}}
    assert city.update_map(DrawnMap(PICTURE, ways, PLACES).write(tmp_path)).misfits == ()
    assert seconds(city, "ad", NIGHT) == 36
    holds_its_layers(city)


def test_its_layers_come_off_and_it_is_dropped(db, city):
    city.remove_layer("speeds-2")
    city.remove_layer("hidden-4")
    assert (seconds(city, "bc", RUSH), city.info.categories["bar"]) == (60, 1)
    db.drop(city.name)
    assert nodes_left(db, city.name) == 0


def test_a_cyclists_network_keeps_its_profile_and_its_heights(db, new_name, store, tmp_path):
    indexes = SCRIPT.read_text("utf-8").split(";")[:-1]
    script = SCRIPT.with_stem("format_3_bicycle").read_text("utf-8")
    city = stored(db, new_name(), [*indexes, script])
    city.export(tmp_path)
    for each in (city, store(tmp_path)):
        path = each.fastest_path(*ids("st"))
        assert (each.info.profile, each.check()) == ("bicycle", [])
        assert [leg.length_m for leg in path.legs] == pytest.approx([200, 700, 200], abs=1)
        assert path.climb_m == pytest.approx(0.02 * 900, abs=0.5)
        assert path.steps[-1].mode == "pushing bike"
