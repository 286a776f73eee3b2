"""Adding POIs to tables of any origin."""

import random
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest

from stacy_neo.model.geo import METRES_PER_DEGREE, distance_m
from stacy_neo.roads.snapping import no_pois, snap_pois
from stacy_neo.tables.tables import Tables
from tests.support.osm_maps import junction_point

COLUMNS = ["source", "target", "length_m", "cost_0000", "cost_0800"]


def at(east_m, north_m=0):
    return north_m / METRES_PER_DEGREE, east_m / METRES_PER_DEGREE


def network(roads, **columns):
    """Junction 1 is 1 km west of junction 2, and 100 m south of junction 3."""
    points = [(1, *at(0)), (2, *at(1000)), (3, *at(0, 100))]
    junctions = pd.DataFrame(points, columns=["id", "lat", "lon"])
    return Tables(junctions, pd.DataFrame(roads, columns=COLUMNS).assign(**columns), no_pois())


def cafes(*points, prefix="c"):
    rows = [(f"{prefix}{number}", "cafe", *point) for number, point in enumerate(points)]
    return pd.DataFrame(rows, columns=["id", "category", "lat", "lon"])


def test_both_directions_are_cut_in_proportion_to_their_own_costs():
    before = network([(1, 2, 1000, 100, 200), (2, 1, 1200, 40, 80)], zone=["a", "b"])
    after = snap_pois(before, cafes(at(250, 30)).assign(stars=4))
    made = after.pois["junction"][0]
    assert after.roads[["source", "target", "zone"]].to_numpy().tolist() == [
        [1, made, "a"],
        [made, 2, "a"],
        [2, made, "b"],
        [made, 1, "b"],
    ]
    amounts = after.roads[COLUMNS[2:]].to_numpy().ravel()
    assert amounts == pytest.approx([250, 25, 50, 750, 75, 150, 900, 30, 60, 300, 10, 20])
    assert list(after.roads) == [*before.roads, "id"]
    assert after.pois["stars"].tolist() == [4]
    assert len(before.roads) == 2


def test_a_parallel_road_on_another_line_stays_whole():
    roads = [(1, 2, 1000, 1, 1), (2, 1, 1100, 1, 1)]
    after = snap_pois(network(roads, shape=[None, list(at(500, 200))]), cafes(at(500, -10)))
    assert after.roads["length_m"].tolist() == pytest.approx([500, 500, 1100])


def test_shape_and_osm_nodes_go_with_the_pieces():
    bends = [*at(200), *at(800)]
    before = network([(1, 2, 1000, 1, 1)], shape=[bends], osm_nodes=[[1, 7, 8, 2]])
    roads = snap_pois(before, cafes(at(500, 5), at(800, 5))).roads
    assert roads["shape"].tolist() == [bends[:2], [], []]
    assert roads["osm_nodes"].tolist() == [[1, 7, -1], [-1, 8], [8, 2]]


def test_a_loop_is_cut_from_the_right_end_in_each_direction():
    shapes = [[*at(300), *at(300, 400)], [*at(300, 400), *at(300)]]
    roads = snap_pois(network([(1, 1, 1200, 1, 1)] * 2, shape=shapes), cafes(at(100, -5))).roads
    assert roads["length_m"].tolist() == pytest.approx([100, 1100, 1100, 100], abs=0.1)


def test_near_junctions_are_shared_also_with_a_later_import():
    first = snap_pois(network([(1, 2, 1000, 1, 1)]), cafes(at(20), at(500), at(540)))
    later = snap_pois(first, cafes(at(530), at(700), prefix="later"))
    a, b, c, d, e = later.pois["junction"]
    assert a == 1
    assert b == c == d != e
    assert later.junctions["id"].is_unique


def test_a_stored_mark_keeps_pois_off_a_road():
    before = network([(1, 2, 1000, 1, 1), (3, 2, 1005, 1, 1)], no_stopping=[True, None])
    assert snap_pois(before, cafes(at(300))).roads["source"].tolist()[:2] == [1, 3]
    nowhere = replace(before, roads=before.roads.assign(no_stopping=True))
    assert snap_pois(nowhere, cafes(at(300))).pois.empty


@pytest.mark.parametrize("snap", ["road", "junction"])
def test_far_pois_are_counted_and_a_known_one_is_replaced(snap):
    first = snap_pois(network([(1, 2, 1000, 1, 1)]), cafes(at(0)), snap)
    later = snap_pois(first, cafes(at(1000), at(500, 900)), snap)
    assert later.pois[["id", "junction"]].to_numpy().tolist() == [["c0", 2]]
    assert later.notes == ("Left out 1 POI more than 250 m from any road.",)


@pytest.mark.parametrize("seed", range(5))
def test_random_pois_end_within_25_m_and_change_no_travel_time(seed):
    rng = random.Random(seed)
    places_m = [rng.uniform(0, 1000) for _ in range(40)]
    before = network([(1, 2, 1000, 70, 90), (2, 1, 1000, 50, 60)])
    after = snap_pois(before, cafes(*(at(east_m, rng.uniform(-90, 90)) for east_m in places_m)))
    graph = nx.from_pandas_edgelist(after.roads, edge_attr=True, create_using=nx.DiGraph)
    for east_m, junction in zip(places_m, after.pois["junction"], strict=True):
        assert distance_m(junction_point(after, junction), at(east_m)) <= 25
        assert abs(nx.dijkstra_path_length(graph, 1, junction, "length_m") - east_m) <= 25
    assert nx.dijkstra_path_length(graph, 1, 2, "cost_0800") == pytest.approx(90)
    assert nx.dijkstra_path_length(graph, 2, 1, "cost_0000") == pytest.approx(50)
