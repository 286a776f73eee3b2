"""OSMnx graphs in and out."""

import math
from dataclasses import replace

import networkx as nx
import osmnx
import pytest
from pandas.testing import assert_frame_equal

from stacy_neo.errors import InputError
from stacy_neo.formats.osmnx.graph import read_graph, read_graphml
from stacy_neo.formats.osmnx.write_graph import to_osmnx
from stacy_neo.formats.profile import read_profile
from stacy_neo.tables.compact import plain
from stacy_neo.traffic.profiles import apply_profile
from tests.support.osm_maps import DrawnMap, links, road

TOWN = DrawnMap(
    """
    E-A-----B-F
      |  1  |
      x-----y
    """,
    {"EABF": {"name": "High Street", "maxspeed": "50"}, "ByxA": {"oneway": "yes"}},
    {"1": {"amenity": "cafe", "name": "Café </b>"}},
)


@pytest.fixture
def graph(tmp_path):
    return osmnx.graph_from_xml(TOWN.write(tmp_path))


def in_order(roads):
    return roads.sort_values(["source", "target", "length_m"], ignore_index=True)


def saved(graph, folder):
    osmnx.save_graphml(graph, folder / "saved.graphml")
    return folder / "saved.graphml"


def pair(**attributes):
    """Two nodes 111 m apart, and an edge each way."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([(65, {"x": 0, "y": 0}), (66, {"x": 0, "y": 0.001})])
    graph.add_edges_from([(65, 66, attributes), (66, 65, {})])
    return graph


@pytest.mark.parametrize("through_file", [False, True])
@pytest.mark.parametrize(
    "change", [nx.MultiDiGraph, osmnx.project_graph, osmnx.convert.to_undirected]
)
def test_a_graph_gives_the_roads_of_the_file_that_it_was_made_of(
    tmp_path, graph, change, through_file
):
    graph = change(graph)
    tables = read_graphml(saved(graph, tmp_path)) if through_file else read_graph(graph)
    found, expected = in_order(tables.roads), in_order(TOWN.read(tmp_path, snap="junction").roads)
    assert found["shape"].tolist() == expected["shape"].tolist()
    # Only a file tells of the side roads that are not kept.
    columns = expected.columns.drop(["shape", "osm_nodes", "id", "side_roads"])
    assert_frame_equal(plain(found[columns]), plain(expected[columns]))


@pytest.mark.parametrize("through_file", [False, True])
def test_lists_and_nan(tmp_path, through_file):
    graph = pair(
        osmid=[9, 7],
        highway=["tertiary", "residential"],
        maxspeed=["50", "25 mph", math.nan],
        name=math.nan,
        ref=["B 2", "B 1"],
        length=math.nan,
        bridge=math.nan,
    )
    found = road(read_graphml(saved(graph, tmp_path)) if through_file else read_graph(graph), "AB")
    assert (found["osm_way_id"], found["ref"], found["no_stopping"]) == (7, "B 1;B 2", False)
    assert found["cost_0000"] == pytest.approx(111.2 / (40.23 / 3.6), rel=1e-3)


def test_a_travel_time_is_the_cost():
    assert road(read_graph(pair(travel_time=42.0, cost_eur=3)), "AB")["cost_0000"] == 42


@pytest.mark.parametrize(
    "attributes",
    [
        {"highway": ["residential", "steps"]},
        {"access": ["destination", "no"]},
        {"junction": "circular", "reversed": True, "oneway": False},
    ],
    ids=str,
)
def test_an_edge_that_is_closed_in_any_part_is_left_out(attributes):
    graph = pair()
    graph.add_edge(65, 66, length=5, **attributes)
    tables = read_graph(graph)
    assert len(tables.roads) == 2
    assert "not public: 1" in tables.notes[0]


def test_an_edge_that_is_private_in_any_part_is_private():
    graph = pair()
    graph.add_edge(65, 66, length=5, access=["destination", "private"])
    roads = read_graph(graph).roads
    assert roads.loc[roads["private"].isin([True]), "length_m"].tolist() == [5]


def test_nodes_with_names_get_numbers():
    assert links(read_graph(nx.relabel_nodes(pair(), {66: "4-1"}))) == {"A*", "*A"}


def test_bad_graphs_are_named(tmp_path):
    unplaced, projected = pair(), pair()
    del unplaced.nodes[66]["x"]
    projected.nodes[66]["y"] = 6_000_000
    for bad, cause in [
        (nx.MultiDiGraph(), "no edges"),
        (unplaced, "node 66 needs"),
        (projected, "node 66 .* 'crs'"),
        (pair(length=-3), "edge 65 to 66: its length is -3"),
        (pair(cost_0800=5), "edge 66 to 65: its cost_0800"),
        (pair(geometry="LINESTRING (0"), "geometry"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_graph(bad)
    path = saved(pair(), tmp_path)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(InputError, match=r"saved\.graphml is truncated"):
        read_graphml(path)


@pytest.mark.parametrize("through_file", [False, True])
def test_an_export_reads_back_with_its_costs_and_pois(tmp_path, through_file):
    tables = TOWN.read(tmp_path)
    roads = tables.roads.assign(cost_0800=tables.roads["cost_0000"] * 1.7)
    tables = replace(tables, roads=roads, timezone="Europe/Oslo", traffic="measured")
    graph = to_osmnx(tables)
    back = read_graphml(saved(graph, tmp_path)) if through_file else read_graph(graph)
    found, expected = (in_order(each.roads)[roads.columns] for each in (back, tables))
    assert found.to_csv() == expected.to_csv()
    assert_frame_equal(back.junctions, tables.junctions)
    assert_frame_equal(back.pois, tables.pois, check_dtype=False)
    assert (back.timezone, back.traffic) == ("Europe/Oslo", "measured")


@pytest.mark.parametrize("bare", [False, True])
def test_osmnx_works_on_an_export(tmp_path, bare):
    tables = TOWN.read(tmp_path, snap="junction")
    if bare:
        tables = replace(tables, roads=tables.roads[["source", "target", "length_m", "cost_0000"]])
    graph = osmnx.load_graphml(saved(to_osmnx(tables), tmp_path))
    route = osmnx.shortest_path(graph, ord("E"), ord("F"), weight="travel_time")
    assert route == list(b"EABF")
    assert osmnx.routing.route_to_gdf(graph, route)["length"].sum() == pytest.approx(1000, abs=1)
    assert osmnx.basic_stats(graph)["edge_length_total"] == pytest.approx(3000, abs=1)
    assert osmnx.project_graph(graph).graph["crs"].is_projected


def test_a_file_from_an_old_osmnx(data_dir):
    tables = read_graphml(data_dir / "delft.graphml")
    original = nx.read_graphml(data_dir / "delft.graphml")
    largest = max(nx.strongly_connected_components(original), key=len)
    connected = tables.roads.loc[tables.roads["scrap"].isna(), "source"].astype(str)
    assert len(set(connected) & largest) > 0.97 * len(largest)
    assert len(set(connected) - largest) < 0.01 * len(largest)
    assert tables.junctions["lat"].between(51.9, 52.1).all()
    assert (tables.roads["cost_0000"] > 0).all()


def test_a_motorway_that_is_two_way_stays_so(tmp_path):
    drawn = DrawnMap("A-B-C", {"AB": {}, "BC": {"highway": "motorway", "oneway": "no"}})
    graph = osmnx.graph_from_xml(drawn.write(tmp_path), simplify=False)
    assert links(read_graphml(saved(graph, tmp_path))) == {"AB", "BA", "BC", "CB"}


def test_a_profile_does_not_compound_over_a_round_trip(tmp_path):
    profile = read_profile({"00:00": 1.5, "08:00": 2})
    once = apply_profile(TOWN.read(tmp_path), profile)
    twice = apply_profile(read_graphml(saved(to_osmnx(once), tmp_path)), profile)
    assert twice.costs_s().sum(axis=0) == pytest.approx(once.costs_s().sum(axis=0))


def test_a_graph_has_local_roads_and_no_u_turn_in_mid_street(tmp_path):
    drawn = DrawnMap("A-B-C-D", {"ABC": {}, "CD": {"access": "destination"}})
    tables = read_graph(osmnx.graph_from_xml(drawn.write(tmp_path), simplify=False))
    assert [road(tables, ends)["local"] for ends in ("AB", "BC", "CD")] == [False, False, True]
    assert [road(tables, ends)["id"] for ends in ("AB", "BA")] in tables.turns["roads"].tolist()


def test_the_roads_that_leave_a_mini_roundabout_say_so(tmp_path):
    drawn = DrawnMap(
        "A-B-C\n  |\n  D", {"ABC": {}, "BD": {}}, {"B": {"highway": "mini_roundabout"}}
    )
    tables = read_graph(osmnx.graph_from_xml(drawn.write(tmp_path)))
    marked = {ends for ends in links(tables) if road(tables, ends)["mini_roundabout"]}
    assert marked == {"BA", "BC", "BD"}
