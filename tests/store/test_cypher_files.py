"""Each query in cypher/ against an answer worked out from the tables."""

import json
import re
from dataclasses import replace
from pathlib import Path

import neo4j
import networkx as nx
import pandas as pd
import pytest

from stacy_neo.formats.tables.write_frames import to_frames
from stacy_neo.model.geo import distance_m
from tests.support.networks import grid, with_turns
from tests.support.town import put

FOLDER = Path(__file__).parents[2] / "cypher"
POINT = (0.00213, 0.00171)
SLOTS = ["00:00", "08:00", "10:00", "16:00", "19:00", "23:00"]


@pytest.fixture(scope="module")
def tables():
    """A grid with a street name a row, in which no road leaves junction 0."""
    town = grid(6, poi_share=0.15, uneven=0.5)
    town = replace(town, roads=town.roads[town.roads["source"] != 0].copy())
    town.roads["name"] = "Row " + (town.roads["source"] // 6).astype(str)
    town.pois["opening_hours"] = ["24/7", *[None] * (len(town.pois) - 1)]
    town.pois["price"] = [2, *[None] * (len(town.pois) - 1)]
    town.pois["tags"] = [{"price": "dear", "network": id_} for id_ in town.pois["id"]]
    return town


@pytest.fixture(scope="module")
def city(db, new_name, tables):
    """Beside it lies a copy of its nodes as another revision, which no query may see."""
    city = put(db, new_name(), tables)
    whose = {"name": city.name, "revision": city.info.revision, "stale": f"stale-{city.name}"}
    db.cypher(
        """MATCH (j:Junction {network: $name, revision: $revision}) WHERE j.id IS NOT NULL
        CREATE (p:Poi {revision: $stale, cell: 0, category: 'a', lat: j.lat, lon: j.lon}),
               (p)-[:AT]->(k:Junction)-[:ROAD {name: 'Row 0', length_m: 9, costs_s: [1, 999]}]->(k)
        SET k = properties(j), k.revision = $stale""",
        whose,
        write=True,
    )
    yield city
    db.cypher("MATCH (x:Junction|Poi {revision: $stale}) DETACH DELETE x", whose, write=True)


@pytest.fixture
def run(stacy, city):
    def rows(name, columns, /, **parameters):
        flags = [f"--param={key}={value}" for key, value in parameters.items()]
        file = FOLDER / f"{name}.cypher"
        status, output, errors = stacy(
            "cypher", file, "--network", city.name, "--format=json", *flags
        )
        assert status == 0, errors
        return [tuple(row[column] for column in columns.split()) for row in json.loads(output)]

    return rows


def by_distance(frame):
    return sorted((distance_m(POINT, (row.lat, row.lon)), row.id) for row in frame.itertuples())


def test_summary(run, tables):
    road_km = round(tables.roads["length_m"].sum() / 1000, 1)
    assert run("summary", "junctions roads road_km pois slots timezone") == [
        (36, 118, road_km, 10, 6, "UTC")
    ]


def test_categories(run):
    rows = run("categories", "category pois with_hours has_lb")
    assert rows == [("a", 5, 1, True), ("b", 5, 0, True)]


def test_neighbourhood(run, tables):
    graph = nx.from_pandas_edgelist(tables.roads, create_using=nx.DiGraph)
    hops = nx.single_source_shortest_path_length(graph, 7, cutoff=3)
    pois = tables.pois
    assert run("neighbourhood", "hops junction pois", junction=7) == sorted(
        (count, at, sorted(pois["id"][pois["junction"] == at])) for at, count in hops.items()
    )


def test_nearest_junctions(run, tables):
    rows = run("nearest-junctions", "distance_m junction", lat=POINT[0], lon=POINT[1])
    assert rows == [(pytest.approx(m, abs=1), id_) for m, id_ in by_distance(tables.junctions)[:5]]


def test_pois_near(run, tables):
    near = [(pytest.approx(m, abs=1), id_) for m, id_ in by_distance(tables.pois) if m <= 250]
    assert 0 < len(near) < len(tables.pois)
    assert run("pois-near", "distance_m id", lat=POINT[0], lon=POINT[1], metres=250) == near


def test_pois_with(run, tables):
    first = tables.pois.iloc[0]
    own = sorted(tables.pois["id"][tables.pois["category"] == first["category"]])

    def having(key):
        return run("pois-with", "id value", category=first["category"], key=key)

    assert having("price") == [(id_, 2 if id_ == first["id"] else "dear") for id_ in own]
    assert having("network") == [(id_, id_) for id_ in own]
    assert having("cell") == []


def test_road_costs(run, tables):
    road = tables.roads.set_index(["source", "target"]).loc[7, 8]
    assert run("road-costs", "slot cost_s kph", source=7, target=8) == [
        (slot, round(cost_s, 1), round(3.6 * road["length_m"] / cost_s, 1))
        for slot, cost_s in zip(SLOTS, road.filter(like="cost_"), strict=True)
    ]


def test_rush_hour(run, tables):
    costs_s = tables.roads.set_index(["source", "target"]).filter(like="cost_")
    lost_s = (costs_s.max(axis=1) - costs_s.min(axis=1)).nlargest(20)
    assert run("rush-hour", "source target worst_slot lost_s") == [
        (*road, SLOTS[costs_s.loc[road].argmax()], round(seconds, 1))
        for road, seconds in lost_s.items()
    ]


def test_speed_by_slot(run, tables):
    kph = 3.6 * tables.roads["length_m"].sum() / tables.roads.filter(like="cost_").sum()
    assert run("speed-by-slot", "slot kph") == list(zip(SLOTS, kph.round(1), strict=True))


def test_street(run, tables):
    roads = tables.roads[tables.roads["source"] < 6]
    assert run("street", "source target one_way", name="ROW 0") == sorted(
        (road.source, road.target, road.target == 0) for road in roads.itertuples()
    )


def test_traps(run):
    assert run("traps", "junction roads_in roads_out") == [(0, 2, 0)]


def test_check_lb(db, run, city, tables):
    assert run("check-lb", "junction category") == []
    at_poi = int(tables.pois["junction"][tables.pois["category"] == "a"].max())
    elsewhere = max(set(range(36)) - set(tables.pois["junction"]))
    raise_lb = """UNWIND [[$at_poi, 1], [$elsewhere, 3]] AS edit
        MATCH (j:Junction {network: $name, id: edit[0]})
        SET j.lb_s = [j.lb_s[0] + $sign * edit[1]] + j.lb_s[1..]"""
    where = {"name": city.name, "at_poi": at_poi, "elsewhere": elsewhere}
    db.cypher(raise_lb, where | {"sign": 1}, write=True)
    found = run("check-lb", "junction category")
    db.cypher(raise_lb, where | {"sign": -1}, write=True)
    assert found == sorted([(at_poi, "a"), (elsewhere, "a")])


def test_check_lb_allows_for_delays_and_for_junctions_made_in_place(db, new_name):
    town = grid(6)
    ends = list(enumerate(zip(town.roads["source"], town.roads["target"], strict=True)))
    rows = [([a, b], 5) for a, (_, at) in ends for b, (start, _) in ends if at == start]
    town = with_turns(town, rows)
    name, query = new_name(), (FOLDER / "check-lb.cypher").read_text()
    db.import_network(to_frames(town), name, timezone="UTC")
    assert db.cypher(query, {"network": name}).empty

    places = town.junctions.set_index("id")[["lat", "lon"]]
    middles = (places.loc[[7, 14, 21]].to_numpy() + places.loc[[8, 15, 22]].to_numpy()) / 2
    db.network(name).import_pois(
        pd.DataFrame(middles, columns=["lat", "lon"]).assign(name=list("xyz")), category="a"
    )
    assert db.network(name).info.junctions == 39
    assert db.cypher(query, {"network": name}).empty


def test_turns(db, run, city):
    road = city.to_frames()[1].set_index(["source", "target"])["id"].to_dict()
    db.cypher(
        """MATCH (:Junction {revision: $revision, cell: 0, id: 7})-[r:ROAD]->({id: 8})
        SET r.turn_to = $onto, r.turn_s = [4.5, 1.0 / 0], r.turn_after_stop_s = [4.5, 20.0]""",
        {"revision": city.info.revision, "onto": [road[8, 9], road[8, 7]]},
        write=True,
    )
    found = run("turns", "source target cost_s after_stop_s", junction=8)
    assert set(found) == {(7, 9, 4.5, None), (7, 7, "no", 20.0)}


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.cypher")), ids=lambda file: file.stem)
def test_each_file_has_a_test_and_scans_no_junctions_pois_or_roads(address, city, file):
    assert "test_" + file.stem.replace("-", "_") in globals()
    query = file.read_text()
    parameters = dict.fromkeys(re.findall(r"\$(\w+)", query), 1) | {"network": city.name}
    with neo4j.GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as db:
        summary = db.execute_query(f"EXPLAIN {query}", parameters, database_=address.database)[1]
    plan = summary.plan["args"]["string-representation"]
    assert "IndexSeek" in plan
    assert not re.search(r"AllNodesScan|Relationship\w*Scan|ByLabelScan.*:(Junction|Poi)", plan)
