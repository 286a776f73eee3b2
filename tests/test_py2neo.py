"""Subgraphs for py2neo's users."""

import importlib
import sys
from itertools import pairwise

import pytest

from stacy_neo import InputError
from tests.support.networks import ids, letters
from tests.support.town import DEPART, PATH, ROADS, put, town

py2neo = pytest.importorskip("py2neo")

from stacy_neo.py2neo import neighbourhood_subgraph, route_subgraph  # noqa: E402


@pytest.fixture(scope="module")
def graph(address):
    graph = py2neo.Graph(
        address.uri, auth=(address.username, address.password), name=address.database
    )
    yield graph
    graph.service.connector.close()


@pytest.fixture(scope="module")
def city(db, new_name):
    """A long, slow road comes before the usual one from b to e."""
    tables = town(roads={"b>e": 500} | ROADS)
    tables.roads.loc[0, "length_m"] = 5000
    return put(db, new_name(), tables)


def parts(subgraph, kind):
    return [each for each in subgraph.relationships if type(each).__name__ == kind]


def test_a_route_has_its_junctions_the_roads_driven_and_its_stop(graph, city):
    route = city.skyline(PATH, "cafe", depart=DEPART)[-1]
    subgraph = route_subgraph(graph, city, route)
    assert isinstance(subgraph, py2neo.Subgraph)
    assert letters(route.junctions) == "abefcd"
    roads = parts(subgraph, "ROAD")
    assert {(r.start_node["id"], r.end_node["id"]) for r in roads} == set(pairwise(ids("abefcd")))
    assert sum(road["costs_s"][0] for road in roads) == route.travel_s
    assert [(at.start_node["name"], at.end_node["id"]) for at in parts(subgraph, "AT")] == [
        ("F", ord("f"))
    ]
    assert len(subgraph.nodes) == 7
    ends = {id(node) for each in subgraph.relationships for node in each.nodes}
    assert ends == set(map(id, subgraph.nodes))
    assert graph.exists(subgraph)


def test_a_path_of_one_junction(graph, city):
    subgraph = route_subgraph(graph, city, city.fastest_path(PATH[0], PATH[0]))
    assert [node["id"] for node in subgraph.nodes] == PATH[:1]


def test_a_neighbourhood_keeps_parallel_roads_and_has_its_pois(graph, city):
    subgraph = neighbourhood_subgraph(graph, city, ord("e"), hops=1)
    junctions = [node["id"] for node in subgraph.nodes if node.has_label("Junction")]
    assert letters(sorted(junctions)) == "befg"
    assert len(parts(subgraph, "ROAD")) == 7
    assert {at.start_node["id"] for at in parts(subgraph, "AT")} == {"f", "g"}


def test_mistakes_are_named(graph, city):
    with pytest.raises(InputError, match="no junction 5"):
        neighbourhood_subgraph(graph, city, 5)
    with pytest.raises(InputError, match="hops"):
        neighbourhood_subgraph(graph, city, PATH[0], hops="1]-() DELETE j //")
    with pytest.raises(InputError, match="one route"):
        route_subgraph(graph, city, city.skyline(PATH, "cafe"))


def test_without_py2neo_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "py2neo", None)
    monkeypatch.delitem(sys.modules, "stacy_neo.py2neo")
    with pytest.raises(ImportError, match=r"pip install .\.\[py2neo\]"):
        importlib.import_module("stacy_neo.py2neo")
