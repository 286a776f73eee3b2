"""Real maps import, and their answers can be driven."""

import math
from collections import defaultdict
from datetime import datetime
from itertools import product

import networkx as nx
import pandas as pd
import pytest

from tests.support.neo4j import connect_to

NOON = datetime(2026, 3, 3, 11, 30)
NIGHT = datetime(2026, 3, 3, 1)
THROUGH, ENTITLED, OWING = range(3)


def cost(road):
    return road.cost_0000


def line_graph(roads, turns, poi_junctions):
    """Its nodes are (last road, stops made, right to local roads). Longer turns are left out."""
    rows = {}
    for turn in turns.itertuples():
        if len(pair := turn.roads.split()) == 2 and (pd.isna(turn.when) or "unless" in turn.when):
            cost_s = math.inf if turn.cost_s == "no" else float(turn.cost_s)
            own = cost_s, cost_s if pd.isna(turn.after_stop_s) else turn.after_stop_s
            key = tuple(map(int, pair))
            rows[key] = tuple(map(max, rows.get(key, own), own))
    leaving = defaultdict(list)
    for road in roads.itertuples():
        leaving[road.source].append(road)
    graph = nx.DiGraph()
    for road in roads.itertuples():
        for onto, right in product(leaving[road.target], (THROUGH, ENTITLED, OWING)):
            delay_s, after_stop_s = rows.get((road.id, onto.id), (0, 0))
            if right != OWING or onto.local:
                then = THROUGH if not onto.local else ENTITLED if right == ENTITLED else OWING
                for made in (0, 1):
                    edge = (road.id, made, right), (onto.id, made, then)
                    graph.add_edge(*edge, weight=delay_s + cost(onto))
            if road.target in poi_junctions:
                edge = (road.id, 0, right), (onto.id, 1, ENTITLED if onto.local else THROUGH)
                graph.add_edge(*edge, weight=after_stop_s + cost(onto))
    return graph


@pytest.mark.parametrize(
    ("file_name", "timezone"),
    [
        ("andorra.osm.pbf", "Europe/Andorra"),
        ("bellevue.osm.gz", "America/Los_Angeles"),
        ("berlin-miraustrasse.osm.pbf", "Europe/Berlin"),
        pytest.param("aachen.osm.pbf", "Europe/Berlin", marks=pytest.mark.extended),
        pytest.param("oslo-east.osm.pbf", "Europe/Oslo", marks=pytest.mark.extended),
    ],
)
def test_the_fastest_stop_is_the_one_that_networkx_finds(real_city, file_name, timezone, tmp_path):
    city = real_city(file_name)
    city.export(tmp_path)
    roads, pois, turns = (
        pd.read_csv(tmp_path / f"{name}.csv", dtype={"roads": str, "cost_s": str})
        for name in ("roads", "pois", "turns")
    )
    category = next(iter(city.info.categories))
    public = roads[~roads["local"]]
    origin, destination = public["source"].sample(2, random_state=1).tolist()
    peer = line_graph(roads, turns, set(pois.loc[pois["category"] == category, "junction"]))
    for road in roads[roads["source"] == origin].itertuples():
        peer.add_edge("start", (road.id, 0, ENTITLED if road.local else THROUGH), weight=cost(road))
    times_s = nx.single_source_dijkstra_path_length(peer, "start")
    last = set(roads.loc[roads["target"] == destination, "id"])
    del times_s["start"]
    direct_s, with_stop_s = (
        min(s for (road, made, _), s in times_s.items() if road in last and made == stops)
        for stops in (0, 1)
    )

    path = city.fastest_path(origin, destination, depart=NIGHT)
    answer = city.skyline(path, category, depart=NIGHT, shortcuts=True)

    assert city.info.timezone == timezone
    assert path.travel_s == pytest.approx(direct_s)
    assert answer[-1].travel_s == pytest.approx(with_stop_s)


def test_a_cold_5_km_query_on_milan_fetches_under_a_tenth_of_it(address, store, data_dir):
    city = store(data_dir / "milan.osm.pbf", traffic="paper", poi_density=0.02)
    path = city.fastest_path((45.4520, 9.1700), (45.4780, 9.2050), depart=NOON)
    assert 4500 < sum(leg.length_m for leg in path.legs) < 6000
    with connect_to(address) as db:
        answer = db.network(city.name).skyline(path, "poi", depart=NOON)
    assert len(answer) > 0
    assert answer.stats.junctions_fetched < city.info.junctions / 10
