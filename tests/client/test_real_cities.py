"""Real maps import, and their answers can be driven."""

from datetime import datetime

import networkx as nx
import pytest

from tests.support.neo4j import connect_to

NOON = datetime(2026, 3, 3, 11, 30)


@pytest.mark.parametrize(
    ("file_name", "timezone"),
    [
        ("aachen.osm.pbf", "Europe/Berlin"),
        ("andorra.osm.pbf", "Europe/Andorra"),
        ("bellevue.osm.gz", "America/Los_Angeles"),
        ("berlin-miraustrasse.osm.pbf", "Europe/Berlin"),
        ("oslo-east.osm.pbf", "Europe/Oslo"),
    ],
)
def test_the_fastest_stop_is_the_one_that_networkx_finds(real_city, file_name, timezone):
    city = real_city(file_name)
    junctions, roads, pois = city.to_frames()
    category = next(iter(city.info.categories))
    peer = nx.from_pandas_edgelist(roads, edge_attr="cost_1000", create_using=nx.MultiDiGraph)
    origin, destination = junctions["id"].sample(2, random_state=1).tolist()
    there = nx.single_source_dijkstra_path_length(peer, origin, weight="cost_1000")
    back = nx.single_source_dijkstra_path_length(peer.reverse(), destination, weight="cost_1000")
    stops = pois.loc[pois["category"] == category, "junction"]

    path = city.fastest_path(origin, destination, depart=NOON)
    answer = city.skyline(path, category, depart=NOON, shortcuts=True)

    assert city.info.timezone == timezone
    assert path.travel_s == pytest.approx(there[destination])
    assert answer[-1].travel_s == pytest.approx(min(there[stop] + back[stop] for stop in stops))


def test_a_cold_5_km_query_on_milan_fetches_under_a_tenth_of_it(address, store, data_dir):
    city = store(data_dir / "milan.osm.pbf", traffic="paper", poi_density=0.02)
    path = city.fastest_path((45.4520, 9.1700), (45.4780, 9.2050), depart=NOON)
    assert 4500 < sum(leg.length_m for leg in path.legs) < 6000
    with connect_to(address) as db:
        answer = db.network(city.name).skyline(path, "poi", depart=NOON)
    assert len(answer) > 0
    assert answer.stats.junctions_fetched < city.info.junctions / 10
