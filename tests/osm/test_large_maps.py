"""A map too large for one block of the file, or for one search of the roads near a place."""

import numpy as np
import osmium
import pytest
from osmium.osm.mutable import Node, Way

from stacy_neo.osm.read import read_osm

STREETS, NODES = 220, 200
HOUSES = range(5, NODES, 10)
CAFE = 100


def node_id(street, place):
    return 1000 * street + place + 1


def point(street, place):
    """The streets run east, 111 m apart, across the equator and the prime meridian."""
    return round(0.001 * (street - STREETS // 2), 7), round(0.0002001 * (place - NODES // 2), 7)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """Houses that name no street lie 22 m north of one. Each street comes twice, as in a join."""
    path = tmp_path_factory.mktemp("large") / "comb.osm.pbf"
    with osmium.SimpleWriter(str(path)) as writer:
        for street in range(STREETS):
            for place in range(NODES):
                writer.add_node(
                    Node(id=node_id(street, place), location=point(street, place)[::-1])
                )
            for place in (*HOUSES, CAFE):
                lat, lon = point(street, place)
                tags = {"addr:housenumber": str(place)} if place in HOUSES else {"amenity": "cafe"}
                id_ = node_id(street, NODES + place)
                writer.add_node(Node(id=id_, location=(lon, lat + 0.0002), tags=tags))
        for prefix in ("Street", "Repeated"):
            for street in np.random.default_rng(0).permutation(STREETS).tolist():
                nodes = [node_id(street, place) for place in range(NODES)]
                tags = {"highway": "residential", "name": f"{prefix} {street}"}
                writer.add_way(Way(id=street + 1, nodes=nodes, tags=tags))
        spine = [node_id(street, 0) for street in range(STREETS)]
        writer.add_way(Way(id=STREETS + 1, nodes=spine, tags={"highway": "primary"}))
    return read_osm(path)


def test_each_street_counts_once_and_has_the_places_of_its_nodes(tables):
    roads = tables.roads
    # A cafe cuts each street in two.
    assert len(roads) == 2 * (2 * STREETS + STREETS - 1)
    assert set(roads["name"].dropna()) == {f"Street {street}" for street in range(STREETS)}
    for nodes, shape in zip(roads["osm_nodes"], roads["shape"], strict=True):
        assert shape == [axis for node in nodes[1:-1] for axis in point(*divmod(node - 1, 1000))]


def test_each_poi_and_house_finds_the_street_before_it(tables):
    assert sorted(tables.pois["junction"]) == [node_id(street, CAFE) for street in range(STREETS)]
    found = tables.addresses[["street", "number", "kerb_lat", "kerb_lon"]]
    assert sorted(found.itertuples(index=False, name=None)) == sorted(
        (f"Street {street}", str(place), *point(street, place))
        for street in range(STREETS)
        for place in HOUSES
    )
