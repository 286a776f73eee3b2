"""A place or a box from Nominatim and Overpass, under the same rules as a file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx
import osmnx
import shapely
from osmnx._errors import InsufficientResponseError

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.snapping import Snap, check_snap
from stacy_neo.readers.osm.access import blocks_cars
from stacy_neo.readers.osm.extract import Extract
from stacy_neo.readers.osm.network import build_network
from stacy_neo.readers.osm.places import Place, PoiFilter, middle_of
from stacy_neo.readers.osm.speeds import DEFAULT_KPH
from stacy_neo.readers.osmnx.servers import check_overpass, download_settings

Area = shapely.Polygon | shapely.MultiPolygon

_ROAD_FILTER = f'["highway"~"^({"|".join(DEFAULT_KPH)})$"]'


def download_place(place: str, *, poi_tags: Sequence[str] = (), snap: Snap = "road") -> Tables:
    """The roads and POIs within the boundary that Nominatim finds for, say, "Oslo, Norway"."""
    check_snap(snap)
    wanted = PoiFilter(poi_tags)
    if not place.strip():
        raise InputError("The name of the place is empty.")
    with download_settings():
        try:
            area = osmnx.geocode_to_gdf(place).geometry.iloc[0]
        except (InsufficientResponseError, TypeError) as error:
            raise InputError(
                f"Nominatim knows no boundary for {place!r}. Add the country, or give a box."
            ) from error
        extract = _download(area if area.is_valid else area.buffer(0), wanted)
    return build_network(extract, repr(place), snap)


def download_box(box: Box, *, poi_tags: Sequence[str] = (), snap: Snap = "road") -> Tables:
    """The roads and POIs within a box."""
    check_snap(snap)
    wanted = PoiFilter(poi_tags)
    south, west, north, east = box
    name = f"The box {south},{west},{north},{east}"
    if not (-90 <= south < north <= 90 and -180 <= west < east <= 180):
        raise InputError(f"{name} must be south,west,north,east, in degrees.")
    with download_settings():
        extract = _download(shapely.box(west, south, east, north), wanted)
    return build_network(extract, name, snap)


def _download(area: Area, wanted: PoiFilter) -> Extract:
    check_overpass()
    extract = Extract()
    try:
        graph = osmnx.graph_from_polygon(
            area, simplify=False, retain_all=True, truncate_by_edge=True, custom_filter=_ROAD_FILTER
        )
    except InputError:
        raise
    except ValueError as error:
        if isinstance(error, InsufficientResponseError) or "no graph nodes" in str(error):
            return extract
        raise InputError(f"OSMnx cannot make a graph of the download: {error}") from error
    extract.barriers = {node for node, tags in graph.nodes(data=True) if blocks_cars(tags)}
    for tags, node_ids in _ways(graph):
        nodes = [(node, graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in node_ids]
        extract.add_highway(tags["osmid"], tags, [number for node in nodes for number in node])
    extract.places = list(_places(area, wanted))
    return extract


def _ways(graph: "nx.MultiDiGraph[int]") -> Iterator[tuple[dict[str, Any], list[int]]]:
    """The ways that OSMnx took apart into edges. One that leaves the area comes in pieces."""
    tags_of: dict[int, dict[str, Any]] = {}
    following: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for u, v, tags in graph.edges(data=True):
        if tags.get("oneway") in ("-1", "reverse", "T"):  # OSMnx has turned these round
            u, v = v, u
        tags_of[tags["osmid"]] = tags
        following[tags["osmid"]][u].append(v)
    for way_id, steps in sorted(following.items()):
        entered = {node for nodes in steps.values() for node in nodes}
        for start in sorted(steps, key=lambda node: (node in entered, node)):
            while steps[start]:
                node_ids = [start]
                while steps[node_ids[-1]]:
                    node_ids.append(steps[node_ids[-1]].pop())
                yield tags_of[way_id], node_ids


def _places(area: Area, wanted: PoiFilter) -> Iterator[Place]:
    try:
        features = osmnx.features_from_polygon(
            area, {key: wanted.values_of(key) or True for key in wanted.keys}
        )
    except InsufficientResponseError:
        return
    for (kind, osm_id), *cells in features.itertuples(name=None):
        row = dict(zip(features.columns, cells, strict=True))
        tags = {key: value for key, value in row.items() if isinstance(value, str)}
        lon, lat = middle_of(row["geometry"])
        yield from wanted.places(f"{kind}/{osm_id}", tags, (lat, lon))
