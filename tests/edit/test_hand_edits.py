"""After an edit with Cypher: queries go on, `check` finds it and `refresh` mends it."""

import pytest

from stacy_neo import InputError
from tests.support.neo4j import connect_to
from tests.support.town import CAFES, DEPART, PATH, ROADS, costs, edit, put, right_costs, town

NEW_ROAD = "ROAD {length_m: 50, costs_s: [10, 20]}"
AT_F = "MATCH (p:Poi)-[at:AT]->(f) "
NO_G = {"a-b-c-d": 100, "b-e-f-c": 25}

# An edit, and the roads and POIs of the town that it makes.
EDITS = {
    "cheaper": (
        "MATCH (e)-[r:ROAD]-(g) SET r.costs_s = [1, 2]",
        NO_G | {"e-g": 1},
        CAFES,
    ),
    "dearer": (
        "MATCH (e)-[r:ROAD]-(g) SET r.costs_s = [400.0, 800.0]",
        NO_G | {"e-g": 400},
        CAFES,
    ),
    "POI added": ("CREATE (:Poi {category: 'Cafe '})-[:AT]->(c)", ROADS, CAFES | {"c": "cafe"}),
    "POI copied without its id": (
        AT_F + "CREATE (:Poi {revision: p.revision, cell: p.cell, category: 'cafe'})-[:AT]->(c)"
        "CREATE (:Poi {revision: p.revision, cell: p.cell, category: 'atm'})-[:AT]->(f)",
        ROADS,
        CAFES | {"c": "cafe", "f": "cafe"},
    ),
    "POI moved": (
        AT_F + "DELETE at CREATE (p)-[:AT]->(d)",
        ROADS,
        {"d": "cafe", "g": "cafe", "a": "atm"},
    ),
    "POI moved by its coordinates": (
        AT_F + "DELETE at SET p.lat = d.lat, p.lon = d.lon + 0.0001",
        ROADS,
        {"d": "cafe", "g": "cafe", "a": "atm"},
    ),
    "POI recategorised": (AT_F + "SET p.category = 'bar'", ROADS, CAFES | {"f": "bar"}),
    "category in capitals": (AT_F + "SET p.category = 'CAFE'", ROADS, CAFES),
    "POI deleted": (AT_F + "DETACH DELETE p", ROADS, {"g": "cafe", "a": "atm"}),
    "all cafes deleted": (
        "MATCH (p:Poi {revision: n.revision, category: 'cafe'}) DETACH DELETE p "
        "WITH DISTINCT n MATCH (j:Junction {network: n.name, id: 99}) "
        "CREATE (:Poi {category: 'cafe'})-[:AT]->(j)",
        ROADS,
        {"c": "cafe", "a": "atm"},
    ),
    "road added": (f"CREATE (g)-[:{NEW_ROAD}]->(d)", ROADS | {"g>d": 10}, CAFES),
    "road copied": (
        "MATCH (e)-[r:ROAD]->(g) CREATE (g)-[copy:ROAD]->(d) SET copy = properties(r)",
        ROADS | {"g>d": 40},
        CAFES,
    ),
    "road deleted": (
        "MATCH (f)-[r:ROAD]-(c) DELETE r",
        {"a-b-c-d": 100, "b-e-f": 25, "e-g": 40},
        CAFES,
    ),
    "junction added": (
        f"CREATE (g)-[:{NEW_ROAD}]->"
        "(:Junction {network: n.name, revision: n.revision, id: 1, lat: 0, lon: 0})"
        f"-[:{NEW_ROAD}]->(d)",
        ROADS | {"g>d": 20},
        CAFES,
    ),
    "junction deleted, under a POI": (
        "DETACH DELETE g",
        NO_G,
        {"f": "cafe", "e": "cafe", "a": "atm"},
    ),
    "LB too high": ("SET b.lb_s = [9999, 9999]", ROADS, CAFES),
    "LB removed": ("REMOVE b.lb_s", ROADS, CAFES),
    "hub changed": ("SET e.stacy_hub = b.stacy_hub", ROADS, CAFES),
    "hub removed": ("REMOVE e.stacy_hub", ROADS, CAFES),
    "shortcuts too slow": (
        "MATCH (x:StacyBlock {revision: n.revision}) SET x.ticks = [t IN x.ticks | t + 50000]",
        ROADS,
        CAFES,
    ),
    "district deleted": (
        "MATCH (x:StacyDistrict {revision: n.revision, number: 0}) DELETE x",
        ROADS,
        CAFES,
    ),
}
SENSELESS = {
    "MATCH (b)-[r:ROAD]->(e) SET r.costs_s = [5]": "from 98 to 101 has costs_s",
    "MATCH (b)-[r:ROAD]->(e) SET r.costs_s = [-5, 5]": "from 98 to 101: cost_0000 is -5",
    "MATCH (b)-[r:ROAD]->(e) SET r.cost_0800 = 5": "belong in the list costs_s",
    "CREATE (g)-[:ROAD {costs_s: [5, 5]}]->(d)": "from 103 to 100 has no length_m",
    "SET e.lat = 'north'": "Junction 101 has lat = 'north'",
}


@pytest.fixture(scope="module")
def edited(db, new_name):
    """The town after one of the edits. Each is made once."""
    cities = {}

    def city(name):
        if name not in cities:
            cities[name] = put(db, new_name(), town())
            edit(db, cities[name], EDITS[name][0])
        return cities[name]

    return city


def assert_it_answers_or_names_the_way_out(address, name):
    with connect_to(address) as newcomer:
        city = newcomer.network(name)
        try:
            routes = list(city.skyline(PATH, "cafe", depart=DEPART))
            routes.append(city.fastest_path((0, 0), PATH[-1], depart=DEPART))
            assert all(route.legs[-1].target == PATH[-1] for route in routes)
        except InputError as error:
            assert "refresh" in str(error)


@pytest.mark.parametrize("name", EDITS)
def test_until_the_refresh_a_query_answers_or_asks_for_one(address, edited, name):
    assert_it_answers_or_names_the_way_out(address, edited(name).name)


@pytest.mark.parametrize("name", EDITS)
def test_check_finds_an_edit_and_refresh_mends_it(edited, name):
    city, (_, roads, pois) = edited(name), EDITS[name]
    assert city.check() != []
    city.refresh()
    assert city.check() == []
    assert costs(city) == right_costs(town(roads=roads, pois=pois))
    assert city.info.categories["cafe"] == list(pois.values()).count("cafe")
    assert set(city.info.categories) == set(pois.values())


@pytest.mark.parametrize(("cypher", "cause"), SENSELESS.items())
def test_an_edit_that_makes_no_sense_is_named_and_kept(address, db, new_name, cypher, cause):
    city = put(db, new_name(), town())
    revision = city.info.revision
    edit(db, city, cypher)
    assert cause in city.check()[0]
    with pytest.raises(InputError, match=cause):
        city.refresh()
    assert city.info.revision == revision
    assert_it_answers_or_names_the_way_out(address, city.name)


def test_a_query_refuses_negative_costs_on_which_a_search_would_circle_for_ever(db, new_name):
    city = put(db, new_name(), town())
    edit(db, city, "MATCH (b)-[r:ROAD]-(e) SET r.costs_s = [-5, -5]")
    with pytest.raises(InputError, match="refresh"):
        costs(city)


def test_the_commands_and_what_a_refresh_keeps(db, stacy, new_name):
    city = put(db, new_name(), town())
    edit(db, city, AT_F + "SET p.name = 'Mine', p.tags = ['x'], f.surveyed = date('2026-01-02')")
    assert stacy("check", "--network", city.name)[0] == 0
    edit(db, city, EDITS["cheaper"][0] + ", r.note = 'paved'")
    status, output, _ = stacy("check", "--network", city.name)
    assert (status, "stacy refresh" in output) == (1, True)
    assert stacy("refresh", "--network", city.name)[0] == 0
    assert stacy("check", "--network", city.name)[0] == 0
    kept = AT_F + "MATCH (e)-[r:ROAD]->(g) RETURN p.name, p.tags, f.surveyed.year, r.note"
    assert edit(db, city, kept).to_numpy().tolist() == [["Mine", ["x"], 2026, "paved"]]
