"""A trip across a large map fetches a corridor, and its answer is that of the whole map."""

import networkx as nx
import pandas as pd
import pytest

from stacy_neo.model.graph import CELL_SIZE
from tests.support.neo4j import connect_to
from tests.support.networks import grid

SIDE = 100
NOON = "2026-03-03T12:00"
TRIPS = [(5 * SIDE + 3, 93 * SIDE + 96), (90 * SIDE + 8, 4 * SIDE + 88)]


@pytest.fixture(scope="module")
def tables():
    tables = grid(SIDE, poi_share=0.03)
    lone = pd.DataFrame([{"id": "lone", "category": "lone", "junction": 20 * SIDE + 80}])
    pois = pd.concat([tables.pois[["id", "category", "junction"]], lone], ignore_index=True)
    return tables.junctions, tables.roads, pois


@pytest.fixture(scope="module")
def name(store, tables):
    return store(tables, timezone="UTC").name


@pytest.mark.parametrize(("origin", "destination"), TRIPS)
def test_a_fastest_path_brings_its_own_corridor(address, name, tables, origin, destination):
    peer = nx.from_pandas_edgelist(tables[1], edge_attr="cost_1000", create_using=nx.DiGraph)
    least_s = nx.dijkstra_path_length(peer, origin, destination, "cost_1000")
    with connect_to(address) as db:
        city = db.network(name)
        path = city.fastest_path(origin, destination, depart=NOON)
        assert path.travel_s == pytest.approx(least_s)
        # What the path has brought is all that a skyline of it would fetch, but for a few cells.
        assert city.skyline(path, "a", depart=NOON).stats.junctions_fetched < 8 * CELL_SIZE


@pytest.mark.parametrize(("category", "share"), [("a", 0.3), ("lone", 0.75)])
@pytest.mark.parametrize(("origin", "destination"), TRIPS)
def test_a_skyline_fetches_a_corridor(address, name, tables, origin, destination, category, share):
    peer = nx.from_pandas_edgelist(tables[1], edge_attr="cost_1000", create_using=nx.DiGraph)
    there, paths = nx.single_source_dijkstra(peer, origin, weight="cost_1000")
    back = nx.single_source_dijkstra_path_length(peer.reverse(), destination, weight="cost_1000")
    stops = tables[2].query("category == @category")["junction"]
    with connect_to(address) as db:
        city = db.network(name)
        answer = city.skyline(paths[destination], category, depart=NOON)
        assert answer[-1].travel_s == pytest.approx(min(there[at] + back[at] for at in stops))
        assert answer.stats.junctions_fetched < share * SIDE**2
        assert answer.stats.round_trips < 25
        assert city.skyline(paths[destination], category, depart=NOON).stats.junctions_fetched == 0
