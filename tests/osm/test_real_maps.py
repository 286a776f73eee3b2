"""Real extracts, checked with NetworkX, PROJ and Shapely."""

from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely

import stacy_neo
from stacy_neo.model.geo import distance_m
from stacy_neo.osm.doors import STREET_BONUS_M
from stacy_neo.osm.read import read_osm


def points_of_roads(tables):
    place = {row.id: (row.lat, row.lon) for row in tables.junctions.itertuples()}
    return [
        [place[source], *zip(shape[::2], shape[1::2], strict=True), place[target]]
        for source, target, shape in tables.roads[["source", "target", "shape"]].to_numpy()
    ]


def assert_sound(tables):
    roads = tables.roads
    graph = nx.from_pandas_edgelist(roads, create_using=nx.DiGraph)
    parts = {n: at for at, part in enumerate(nx.strongly_connected_components(graph)) for n in part}
    assert max(Counter(parts.values()).values()) > 0.8 * len(graph)
    assert roads["scrap"][roads["source"].map(parts) != roads["target"].map(parts)].all()
    assert sorted(graph) == sorted(tables.junctions["id"])
    assert tables.pois["junction"].isin(tables.junctions["id"]).all()
    assert not tables.pois.duplicated(["id", "category"]).any()
    assert (roads["cost_0000"] > 0).all()
    lines = points_of_roads(tables)
    drawn_m = [sum(distance_m(*step) for step in pairwise(line)) for line in lines]
    assert np.allclose(roads["length_m"], drawn_m, rtol=0, atol=0.1)
    assert np.allclose(roads["cost_0000"] * roads["speed_kph"] / 3.6, roads["length_m"])
    assert roads["osm_nodes"].map(len).tolist() == list(map(len, lines))


def test_the_demo_map_of_helsinki():
    tables = read_osm(Path(stacy_neo.__file__).parent / "data" / "helsinki.osm.pbf")
    assert_sound(tables)
    assert "Mannerheimintie" in set(tables.roads["name"])
    assert {"cafe", "atm", "pharmacy"} <= set(tables.pois["category"])
    assert "OpenStreetMap" in tables.attribution


@pytest.mark.parametrize("name", ["bellevue.osm.gz", "berlin-miraustrasse.osm.pbf"])
def test_small_extracts_are_sound(data_dir, name):
    assert_sound(read_osm(data_dir / name))


def test_pois_on_mountain_roads_stop_about_as_near_as_a_car_gets(data_dir):
    tables = read_osm(data_dir / "andorra.osm.pbf")
    assert_sound(tables)
    to_utm = pyproj.Transformer.from_crs(4326, 32631).transform
    lines = np.array([shapely.LineString(line) for line in points_of_roads(tables)])
    lines = shapely.transform(lines, lambda points: np.column_stack(to_utm(*points.T)))
    stoppable = (
        ~tables.roads[["no_stopping", "private", "scrap"]].isin([True]).any(axis=1).to_numpy()
    )
    lines = lines[stoppable]
    tree = shapely.STRtree(lines)
    assert len(tables.pois) > 1000
    junctions = tables.junctions.set_index("id")
    # An area is reached at its entrance or by its driveway, however far that is from its middle.
    nodes = tables.pois[tables.pois["id"].str.startswith("node/")]
    points = shapely.points(*to_utm(nodes["lat"], nodes["lon"]))
    stops = shapely.points(*to_utm(*junctions.loc[nodes["junction"], ["lat", "lon"]].to_numpy().T))
    excess_m = shapely.distance(points, stops) - shapely.distance(
        points, lines[tree.nearest(points)]
    )
    assert np.quantile(excess_m, 0.995) <= 25 + STREET_BONUS_M
