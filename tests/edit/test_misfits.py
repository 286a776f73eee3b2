"""An item of a layer never passes to another place, and never goes in silence."""

import pytest

from tests.edit.conftest import PICTURE, WAYS
from tests.edit.networks import assert_same_network, places, speeds
from tests.support.osm_maps import DrawnMap

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")

BLUE_DOOR = {"amenity": "cafe", "name": "Blue Door"}


def renumbered(old, new, nodes=None):
    """The same streets, in which the nodes `old` have the ids of `new`."""
    letters = str.maketrans(old, new)
    ways = {way.translate(letters): tags for way, tags in WAYS.items()}
    return DrawnMap(PICTURE.translate(letters), ways, nodes)


def names(city):
    return sorted(city.to_frames()[2]["name"])


def test_a_hidden_poi_that_goes_from_the_map_does_not_hide_its_neighbour(store, tmp_path):
    atm = {"amenity": "atm", "name": "Bank"}
    city = store(DrawnMap(PICTURE, WAYS, dict.fromkeys("t21", atm), cell_m=10).write(tmp_path))
    city.remove_pois("node/116")
    new = DrawnMap(PICTURE, WAYS, dict.fromkeys("21", atm), cell_m=10).write(tmp_path)
    for _ in range(2):
        assert len(city.update_map(new).misfits) == 1
        assert names(city) == ["Bank", "Bank"]


def test_ids_that_are_given_to_other_places_take_no_layer_with_them(city, store, tmp_path):
    city.remove_pois("node/116")
    city.import_traffic(speeds("a1", 5), slot="tue 08:00")
    nodes = {"s": BLUE_DOOR, "t": {"amenity": "fuel", "name": "Pump"}}
    new = renumbered("sta1cd", "tscda1", nodes).write(tmp_path)
    assert city.update_map(new).misfits == ()
    fresh = store(new)
    fresh.remove_pois("node/115")
    fresh.import_traffic(speeds("cd", 5), slot="tue 08:00")
    assert_same_network(city, fresh)
    assert names(city) == ["Pump"]


@pytest.mark.extended
def test_a_hidden_poi_that_moves_across_town_stays_hidden(city, tmp_path):
    city.remove_pois("node/116")
    assert city.update_map(renumbered("st", "ts", {"t": BLUE_DOOR}).write(tmp_path)).misfits == ()
    assert names(city) == []


@pytest.mark.extended
def test_a_file_with_nodes_that_are_gone_does_not_displace_their_speeds(city, store, tmp_path):
    feed = tmp_path / "feed.csv"
    feed.write_text("97,49,5\n99,100,10\n", "utf-8")
    city.import_traffic(feed, slot="tue 08:00")
    new = renumbered("1", "x").write(tmp_path)
    city.update_map(new)
    for kph in (20, 30):
        feed.write_text(f"97,49,5\n99,100,{kph}\n", "utf-8")
        city.import_traffic(feed, slot="tue 08:00")
    city.update_map(new)
    assert len(city.layers()) == 2
    fresh = store(new)
    fresh.import_traffic(speeds("ax", 5), slot="tue 08:00")
    fresh.import_traffic(speeds("cd", 30), slot="tue 08:00")
    assert_same_network(city, fresh)


def test_an_own_poi_that_is_not_shown_can_be_removed(city, drawn):
    city.import_pois(places(drawn.points["t"], name="Blue Door", id="mine"), category="cafe")
    city.remove_pois(category="cafe")
    city.remove_pois("mine")
    (hidden,) = city.layers()
    city.remove_layer(hidden.id)
    assert city.to_frames()[2]["id"].tolist() == ["node/116"]


def test_whole_numbers_beside_fractions_do_not_pass_for_an_edit_by_hand(city, drawn, tmp_path):
    for id_, price in (("one", 3), ("two", 2.5), ("three", 1)):
        city.import_pois(places(drawn.points["a"], id=id_, price=price), category="atm")
    city.update_map(drawn.write(tmp_path))
    assert [each.kind for each in city.layers()] == ["pois"] * 3
