"""Which objects of a drawn map are POIs, and where they meet the roads."""

import pytest

from stacy_neo.errors import InputError
from stacy_neo.model.geo import distance_m
from tests.support.osm_maps import DrawnMap, junction_point, links

CAFE = {"amenity": "cafe"}


def categories(tmp_path, tags, **options):
    tables = DrawnMap("A---B\n  1", {"AB": {}}, {"1": tags}).read(tmp_path, **options)
    return tables.pois["category"].tolist()


@pytest.mark.parametrize(
    ("tags", "poi_tags", "expected"),
    [
        ({"amenity": "Cafe; bar"}, (), ["bar", "cafe"]),
        ({"amenity": "bank", "atm": "yes"}, (), ["atm", "bank"]),
        ({"amenity": "cafe", "shop": "bakery"}, (), ["bakery", "cafe"]),
        ({"shop": "yes"}, (), ["shop"]),
        ({"shop": "no"}, (), []),
        ({"amenity": "fuel", "construction": "yes"}, (), []),
        ({"amenity": "fuel", "construction:amenity": "fuel"}, (), []),
        ({"amenity": "construction", "construction": "bank", "atm": "yes"}, (), []),
        ({"shop": "bakery", "building": "construction"}, (), []),
        ({"shop": "bakery", "opening_date": "2999-05"}, (), []),
        ({"shop": "bakery", "disused": "bakery"}, (), []),
        ({"shop": "bakery", "opening_date": "2019-05-01", "construction": "no"}, (), ["bakery"]),
        ({"amenity": "cafe", "disused:shop": "bakery"}, (), ["cafe"]),
        ({"tourism": "hotel"}, (), []),
        ({"tourism": "hotel"}, ["tourism"], ["hotel"]),
        ({"leisure": "park"}, ["leisure=park"], ["park"]),
        ({"leisure": "pitch"}, ["leisure=park"], []),
    ],
    ids=str,
)
def test_categories(tmp_path, tags, poi_tags, expected):
    assert categories(tmp_path, tags, poi_tags=poi_tags) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"amenity": "bank"}, []),
        ({"amenity": "bank", "opening_hours:atm": "24/7"}, ["24/7"]),
        ({"shop": "supermarket"}, ["09:00-16:00"]),
    ],
    ids=str,
)
def test_a_cash_machine_keeps_a_shops_hours_but_not_a_banks(tmp_path, tags, expected):
    host = {"atm": "yes", "opening_hours": "09:00-16:00", **tags}
    pois = DrawnMap("A---B\n  1", {"AB": {}}, {"1": host}).read(tmp_path).pois
    assert pois["opening_hours"][pois["category"] == "atm"].dropna().tolist() == expected


@pytest.mark.parametrize("options", [{"poi_tags": ["=park"]}, {"snap": "kerb"}], ids=str)
def test_bad_options_are_named(tmp_path, options):
    with pytest.raises(InputError, match=r"=park|kerb"):
        categories(tmp_path, CAFE, **options)


def test_ways_and_multipolygons_count_at_their_middle(tmp_path):
    drawing = """
    A-----------B
     a-b   e-f
      1     2
     d-c   h-g
    """
    school = {"amenity": "school", "name": "Skole", "opening_hours": "Mo-Fr 08:00-16:00"}
    drawn = DrawnMap(
        drawing,
        {"AB": {}, "abcda": school, "efg": {"building": "yes"}, "ghe": {"building": "yes"}},
        relations=[(["efg", "ghe"], {"type": "multipolygon", "shop": "mall"})],
    )
    pois = drawn.read(tmp_path).pois.set_index("id")
    assert pois["category"].to_dict() == {"relation/1": "mall", "way/1002": "school"}
    assert distance_m(tuple(pois.loc["way/1002", ["lat", "lon"]]), drawn.points["1"]) < 1
    assert distance_m(tuple(pois.loc["relation/1", ["lat", "lon"]]), drawn.points["2"]) < 1
    assert pois.loc["way/1002", "name"] == school["name"]
    assert pois.loc["way/1002", "opening_hours"] == school["opening_hours"]


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "motorway"},
        {"highway": "primary_link"},
        {"tunnel": "yes"},
        {"bridge": "viaduct"},
    ],
    ids=str,
)
def test_a_poi_passes_over_a_road_with_no_stopping(tmp_path, tags):
    drawing = """
    A-------B
    |   1   |
    |       |
    C---p---D
    """
    drawn = DrawnMap(drawing, {"AB": tags, "ACDB": {}}, {"1": CAFE})
    tables = drawn.read(tmp_path)
    assert distance_m(junction_point(tables, tables.pois["junction"][0]), drawn.points["p"]) < 1


def test_a_junction_made_at_a_node_keeps_its_id(tmp_path):
    tables = DrawnMap("A--x--B\n   1", {"AxB": {}}, {"1": CAFE}).read(tmp_path)
    assert links(tables) == {"Ax", "xA", "xB", "Bx"}


def test_the_papers_rule_takes_the_nearest_junction(tmp_path):
    tables = DrawnMap("A--------B\n     1", {"AB": {}}, {"1": CAFE}).read(tmp_path, snap="junction")
    assert links(tables) == {"AB", "BA"}
    assert tables.pois["junction"].tolist() == [ord("B")]


def test_a_poi_far_from_every_road_is_counted(tmp_path):
    tables = DrawnMap("A-B 1     2", {"AB": {}}, {"1": CAFE, "2": CAFE}).read(tmp_path)
    assert tables.pois["id"].tolist() == [f"node/{ord('1')}"]
    assert "from any road: 1" in tables.notes[0]
