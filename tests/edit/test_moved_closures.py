"""A closure shuts the same stretch, whatever the maps and the layers in between."""

import pytest

from stacy_neo.model.geo import Box
from stacy_neo.output.map.closures import closure_marks
from tests.edit.conftest import PICTURE, WAYS
from tests.edit.networks import assert_same_network, places, speeds
from tests.support.osm_maps import DrawnMap

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")

LADDER = """
    a--b--c--d
    |  |  |  |
    e--f--g--h
"""
RUNGS = {"bc": {}, "ab": {}, "cd": {}, "efgh": {}, "ae": {}, "bf": {}, "cg": {}, "dh": {}}
OLD = DrawnMap(LADDER, RUNGS)
BC, ON_BC = OLD.way_ids["bc"], (60.0, OLD.points["b"][1] + 0.001)


def closed(city):
    """Each closure's roads as pairs of letters, with "*" for a junction that was made."""
    roads = city.to_frames()[1].set_index("id")[["source", "target"]]
    return [
        sorted("".join(chr(j) if j < 128 else "*" for j in roads.loc[id_]) for id_ in each.roads)
        for each in city.closures()
    ]


def test_a_closure_does_not_keep_the_length_that_a_map_in_between_gave_it(store, tmp_path):
    city = store(OLD.write(tmp_path))
    city.add_closure(way=BC)
    city.update_map(DrawnMap(LADDER, {"abcd": {}, "efgh": {}, "ae": {}, "dh": {}}).write(tmp_path))
    assert closed(city) == [["ad", "da"]]
    city.export(tmp_path / "backup")
    restored = store(tmp_path / "backup")
    restored.update_map(OLD.write(tmp_path))
    assert closed(restored) == [["bc", "cb"]]


@pytest.mark.extended
def test_a_closure_that_gets_the_id_of_a_removed_one_keeps_its_own_roads(store, tmp_path):
    city = store(OLD.write(tmp_path))
    city.add_closure(way=BC)
    city.update_map(OLD.write(tmp_path))
    city.remove_closure(1)
    city.export(tmp_path / "backup")
    restored = store(tmp_path / "backup")
    assert restored.add_closure(way=OLD.way_ids["dh"]).id == 1
    restored.update_map(OLD.write(tmp_path))
    assert closed(restored) == [["dh", "hd"]]


@pytest.mark.parametrize(
    ("before", "after", "roads"),
    [("yes", "no", ["bc", "cb"]), ("no", "yes", ["bc"]), ("yes", "-1", ["cb"])],
)
def test_both_directions_are_those_of_the_new_map(store, tmp_path, before, after, roads):
    old, new = (DrawnMap(LADDER, RUNGS | {"bc": {"oneway": way}}) for way in (before, after))
    city = store(old.write(tmp_path))
    city.add_closure(way=BC)
    city.add_closure(point=ON_BC)
    assert city.update_map(new.write(tmp_path)).misfits == ()
    assert closed(city) == [roads, roads]


@pytest.mark.extended
def test_a_way_that_was_drawn_elsewhere_stays_closed_on_the_next_map_too(city, drawn, tmp_path):
    city.add_closure(way=drawn.way_ids["acdb"])
    ways = {way.replace("cd", "ef"): tags for way, tags in WAYS.items()}
    new = DrawnMap(PICTURE.replace("c-----d", "  e-f  "), ways).write(tmp_path)
    for _ in range(2):
        assert city.update_map(new).misfits == ()
        assert closed(city) == [["ab", "ba"]]


def test_a_name_that_reads_like_a_label_stays_a_name(store, tmp_path):
    names = {"ae": "Gate", "bf": "Gate, north", "cg": "Gate at 60.00000,10.00000"}
    drawn = DrawnMap(LADDER, RUNGS | {way: {"name": name} for way, name in names.items()})
    city = store(drawn.write(tmp_path))
    city.add_closure(street=names["bf"])
    city.add_closure(street=names["cg"], direction="south")
    city.add_closure(street="Gate", direction="north")
    city.update_map(drawn.write(tmp_path))
    assert closed(city) == [["bf", "fb"], ["cg"], ["ea"]]


@pytest.mark.parametrize("closes_first", [True, False])
def test_an_own_poi_on_a_closed_road_opens_no_part_of_it(city, drawn, tmp_path, closes_first):
    def close():
        city.add_closure(street="Ring Road", direction="east")
        city.add_closure(point=(59.999, drawn.points["c"][1]))

    def add_pois():
        city.import_pois(places(drawn.points["c"], drawn.points["d"]), category="atm")

    for change in (close, add_pois) if closes_first else (add_pois, close):
        change()
    before = closed(city)
    assert list(map(len, before)) == ([3, 6] if closes_first else [1, 2])
    city.update_map(drawn.write(tmp_path))
    assert closed(city) == before


def test_a_speed_opens_a_road_whose_speed_of_0_was_for_nodes_that_are_gone(store, tmp_path):
    city = store(OLD.write(tmp_path))
    city.import_traffic(speeds("bc", 0), slot="tue 08:00")
    ways = {way.replace("b", "x"): tags for way, tags in RUNGS.items()}
    new = DrawnMap(LADDER.replace("b", "x"), ways).write(tmp_path)
    city.update_map(new)
    assert closed(city) == [["xc"]]
    fresh = store(new)
    for each in (city, fresh):
        each.import_traffic(speeds("xc", 30), slot="tue 08:00")
    assert_same_network(city, fresh)
    city.update_map(new)
    assert_same_network(city, fresh)


def test_a_closure_with_no_road_is_said_to_have_none_and_is_not_drawn(city, drawn, stacy, tmp_path):
    start = city.add_closure(street="Ring Road", start="2027-03-01").start
    ways = {way: tags for way, tags in WAYS.items() if way != "acdb"}
    (misfit,) = city.update_map(DrawnMap(PICTURE, ways).write(tmp_path)).misfits
    assert " at 60.00000,10.01619 " in misfit  # halfway from c to d
    assert "no road for all or part of 1." in stacy("closures", "list", "--network", city.name)[1]
    assert closure_marks(city.closures(), city.info, Box(59, 9, 61, 11), start, 0) == []


@pytest.mark.extended
def test_a_speed_of_0_that_is_in_no_layer_waits_for_its_road(city, store, drawn, tmp_path):
    city.import_traffic(speeds("cd", 0), slot="tue 08:00")
    city.export(tmp_path / "tables")
    (tmp_path / "tables" / "layers.jsonl").unlink()
    city = store(tmp_path / "tables")
    ways = {way: tags for way, tags in WAYS.items() if way != "acdb"}
    assert len(city.update_map(DrawnMap(PICTURE, ways).write(tmp_path)).misfits) == 1
    city.import_traffic(speeds("sa", 0), slot="wed 08:00")
    assert len(city.update_map(DrawnMap(PICTURE, ways).write(tmp_path)).misfits) == 1
    assert city.update_map(drawn.write(tmp_path)).misfits == ()
    assert closed(city) == [["ab"], ["sa"]]
