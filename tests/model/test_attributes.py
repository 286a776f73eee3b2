"""A new attribute is one declaration and its source. Storing, fetching and export follow."""

import pandas as pd
import pytest

from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.osm.road_attributes import SOURCES, Source
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.details import Subject
from stacy_neo.tables.attributes import POI_ATTRIBUTES, ROAD_ATTRIBUTES, Attribute
from tests.support.neo4j import connect_to
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap

DRAWN = DrawnMap(
    "a  b  c",
    {"ab": {"lit": "yes", "lanes": "3"}, "bc": {}},
    {"b": {"amenity": "cafe", "operator": "Ada"}},
)


@pytest.fixture
def city(monkeypatch, store, tmp_path):
    """Imported by a release that has three more attributes."""
    lit = Source(lambda tags, *_: tags.get("lit") == "yes" or None, ("lit",))
    lanes = Source(lambda tags, *_: float(tags["lanes"]) if "lanes" in tags else None, ("lanes",))
    monkeypatch.setitem(ROAD_ATTRIBUTES, "is_lit", Attribute("flag", "drawing"))
    monkeypatch.setitem(SOURCES, "is_lit", lit)
    monkeypatch.setitem(ROAD_ATTRIBUTES, "lane_count", Attribute("number", "details"))
    monkeypatch.setitem(SOURCES, "lane_count", lanes)
    monkeypatch.setitem(POI_ATTRIBUTES, "operator", Attribute("text", "details"))
    return store(DRAWN.write(tmp_path))


def fetched(city):
    """The ends of the roads that are lit, and the lanes of those that have a count."""

    def work(graph, _):
        cells = {node // CELL_SIZE for node in graph.nodes(ids("abc"))}
        lit, lanes = set(), {}
        parts = zip(graph.drawings(cells), graph.details(map(Subject, cells)), strict=True)
        for drawing, details in parts:
            for street in drawing.streets:
                ends = "".join(chr(graph.junction(at).id) for at in (street.source, street.target))
                if "is_lit" in drawing.flags.get(street.road, ()):
                    lit.add(ends)
                if count := details.roads.get(street.road, {}).get("lane_count"):
                    lanes[ends] = count
        return lit, lanes

    return city._view.run("12:00", work)


def test_a_new_declaration_is_stored_fetched_and_exported(db, store, city, tmp_path):
    query = """MATCH (p:Poi {revision: $revision})-[:AT]->()-[r:ROAD]->() WHERE r.is_lit
    RETURN p.operator, r.lane_count"""
    city.export(tmp_path / "export")
    roads, pois = (pd.read_csv(tmp_path / "export" / name) for name in ("roads.csv", "pois.csv"))
    assert roads[["is_lit", "lane_count"]].dropna().to_numpy().tolist() == [[True, 3]] * 2
    assert pois["operator"].tolist() == ["Ada"]
    for each in (city, store(tmp_path / "export")):
        assert db.cypher(query, {"revision": each.info.revision}).to_numpy().tolist() == [
            ["Ada", 3]
        ]
        assert fetched(each) == ({"ab", "ba"}, {"ab": 3, "ba": 3})


def test_a_search_asks_for_no_details_of_roads_and_a_warm_one_for_no_tags(
    address, city, monkeypatch
):
    asked, read_each = [], Connection.read_each

    def noting(self, query, parameters, *more):
        asked.append((query, parameters.get("keys")))
        return read_each(self, query, parameters, *more)

    monkeypatch.setattr(Connection, "read_each", noting)
    with connect_to(address) as db:
        town = db.network(city.name)
        town.skyline(ids("abc"), "cafe", depart="12:00")
        (subjects,) = (
            keys for query, keys in asked if "lane_count" in query or "operator" in query
        )
        assert [category for _, category in subjects] == ["cafe"]
        asked.clear()
        (route,) = town.skyline(ids("abc"), "cafe", depart="12:00")
    assert route.stops[0].tags["operator"] == "Ada"
    assert not any(":Poi" in query or ":ROAD" in query for query, _ in asked)
