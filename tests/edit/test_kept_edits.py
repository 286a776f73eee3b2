"""Edits with Cypher outlast an update and the removal of a layer, or else stop the update."""

import pandas as pd
import pytest

from stacy_neo import InputError
from tests.edit.conftest import PICTURE, WAYS
from tests.edit.networks import NIGHT, assert_same_network, places, speeds, stops_of
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap

CAFE = {"t": {"amenity": "cafe", "name": "Blue Door"}}
SPLIT = {way: tags for way, tags in WAYS.items() if way != "acdb"}
NEWER = DrawnMap(PICTURE, SPLIT | dict.fromkeys(("ac", "bdc"), WAYS["acdb"]), CAFE)
SHORTCUT = (
    "ROAD {length_m: 10, costs_s: [s IN r.costs_s | 1.0], costs_s_24: [s IN r.costs_s_24 | 1.0]}"
)

EDITS = [
    "MATCH (a)-[r:ROAD {name: 'Höhenweg'}]->() SET r.costs_s = [s IN r.costs_s | 3 * s]",
    "MATCH (b)-[r:ROAD {name: 'Ring Road'}]->() SET r.closed_when = 'Su', r.lanes = 3",
    "SET a.height = 12",
    "MATCH (p:Poi)-[:AT]->(t) SET p.stars = 4",
    "CREATE (:Poi {id: 'hand', category: 'atm'})-[:AT]->(s)",
    "MATCH (s)-[r:ROAD]->() CREATE (x:Junction {id: 5, lat: s.lat - 0.001, lon: s.lon, "
    f"network: n.name, revision: n.revision}}), (s)-[:{SHORTCUT}]->(x), (x)-[:{SHORTCUT}]->(t)",
]


def edit(db, city, statement):
    named = " ".join(
        f"MATCH ({name}:Junction {{network: n.name, id: {ord(name)}}})" for name in "sabt"
    )
    query = f"MATCH (n:StacyNetwork {{name: $name}}) {named} {statement}"
    db.cypher(query, {"name": city.name}, write=True)


def seen(city):
    junctions, roads, pois = city.to_frames()
    ring = roads[roads["lanes"] == 3]
    return (
        [round(city.fastest_path(*ids(ends), depart=NIGHT).travel_s, 6) for ends in ("ab", "st")],
        (set(ring["closed_when"]), round(ring["length_m"].sum())),
        junctions.set_index("id")["height"].dropna().to_dict(),
        pois.set_index("id")["stars"].dropna().to_dict(),
        city.info.categories,
    )


@pytest.fixture
def edited(db, city):
    for statement in EDITS:
        edit(db, city, statement)
    city.refresh()
    return city


def test_they_become_layers_that_can_be_removed(edited, store, tmp_path):
    before = seen(edited)
    assert before[1:] == (({"Su"}, 1400), {97: 12}, {"node/116": 4}, {"atm": 1, "cafe": 1})
    edited.export(tmp_path / "backup")
    city = store(tmp_path / "backup")
    for _ in range(2):
        assert city.update_map(NEWER.write(tmp_path)).misfits == ()
        assert seen(city) == before
        assert len(city.layers()) == 7
    for layer in city.layers():
        city.remove_layer(layer)
    fresh = store(NEWER.write(tmp_path))
    assert_same_network(city, fresh)
    for ours, theirs in zip(city.to_frames(), fresh.to_frames(), strict=True):
        assert set(ours.dropna(axis=1, how="all")) == set(theirs.dropna(axis=1, how="all"))


@pytest.mark.extended
def test_they_outlast_the_removal_of_a_layer_under_them(db, city, tmp_path):
    city.import_traffic(speeds("a12b", 40), slot="tue 08:00")
    (layer,) = city.layers()
    for statement in EDITS:
        edit(db, city, statement)
    city.refresh()
    before = seen(city)
    city.remove_layer(layer)
    assert seen(city) == before
    city.update_map(NEWER.write(tmp_path))
    assert seen(city) == before


def test_no_change_of_ours_passes_for_an_edit(city, drawn, tmp_path):
    more = {"price": [1.5], "opened": [pd.Timestamp("2020-01-01")], "sizes": [[1, 2.5]]}
    city.import_pois(places(drawn.points["1"], id=["own"], **more), category="atm")
    city.import_traffic(speeds("a12b", 40), slot="tue 08:00")
    city.import_pois(places(drawn.points["c"]), category="bar")
    city.remove_pois(["own", "node/116"])
    layers = city.layers()
    city.update_map(drawn.write(tmp_path))
    assert city.layers() == layers


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("MATCH (b)-[r:ROAD {name: 'Ring Road'}]->() DELETE r", "the deletion of 1 road"),
        ("MATCH (p:Poi)-[:AT]->(t) DETACH DELETE p", "the deletion of 1 POI"),
        ("SET s.lat = s.lat + 0.0001", r"places of 1 junction \(115\)"),
        ("MATCH (s)-[r:ROAD]->() SET r.turn_s = [s IN r.turn_s | s + 9]", "turns at the end of 1"),
    ],
)
def test_an_edit_that_no_layer_holds_stops_the_update(db, city, drawn, tmp_path, statement, words):
    edit(db, city, statement)
    city.refresh()
    with pytest.raises(InputError, match=f"{words}.*--force"):
        city.update_map(drawn.write(tmp_path))
    assert "by hand" in str(city.update_map(drawn.write(tmp_path), dry_run=True))
    city.update_map(drawn.write(tmp_path), force=True)
    assert "by hand" not in str(city.update_map(drawn.write(tmp_path), dry_run=True))


def test_an_added_road_finds_its_end_in_mid_street_or_is_a_misfit(db, city, drawn, tmp_path):
    city.import_pois(places(drawn.points["c"], id=["own"]), category="atm")
    ends = "MATCH (s)-[r:ROAD]->(), (:Poi {revision: n.revision, id: 'own'})-[:AT]->(c)"
    edit(db, city, f"{ends} CREATE (s)-[:{SHORTCUT}]->(c)")
    edit(db, city, "MATCH (p:Poi)-[:AT]->(t) SET p.name = 'Red Door'")
    without_the_ring = DrawnMap(PICTURE, SPLIT, CAFE).write(tmp_path)
    assert "no junction to join" in " ".join(city.update_map(without_the_ring).misfits)
    assert city.update_map(drawn.write(tmp_path)).misfits == ()
    assert city.fastest_path(ord("s"), drawn.points["c"], depart=NIGHT).travel_s == pytest.approx(1)
    assert stops_of(city, "cafe") == ["Red Door"]
