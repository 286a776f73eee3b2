"""A network as a graph that OSMnx and NetworkX can work on."""

import json
from collections import Counter
from typing import Any

import networkx as nx
import pandas as pd
import shapely

from stacy_neo.model.tables import Tables

_OSMNX_NAMES = {"length_m": "length", "osm_way_id": "osmid"}


def to_osmnx(tables: Tables) -> "nx.MultiDiGraph[int]":
    """An unprojected graph. Edges keep their slot costs, and `travel_time` is the least of them.

    POIs, time zone and credit are text attributes of the graph, so they survive GraphML too.
    """
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.graph.update(_graph_attributes(tables))
    for junction in _records(tables.junctions.rename(columns={"lat": "y", "lon": "x"})):
        graph.add_node(junction.pop("id"), **junction)

    roads = tables.roads.rename(columns=_OSMNX_NAMES).assign(
        travel_time=tables.costs_s().min(axis=1)
    )
    pairs = Counter(zip(roads["source"].tolist(), roads["target"].tolist(), strict=True))
    for road in _records(roads):
        source, target = road.pop("source"), road.pop("target")
        if len(shape := road.pop("shape", ())):
            start, end = ((graph.nodes[n]["x"], graph.nodes[n]["y"]) for n in (source, target))
            between = zip(shape[1::2], shape[::2], strict=True)
            road["geometry"] = shapely.LineString([start, *between, end])
        road.setdefault("osmid", -1)  # OSMnx cannot do without one
        if "speed_kph" in road:
            road["maxspeed"] = f"{road['speed_kph']:.0f}"
        road["oneway"] = (target, source) not in pairs
        graph.add_edges_from([(source, target, road)])

    streets = Counter(end for u, v in pairs if u <= v or (v, u) not in pairs for end in (u, v))
    for junction_id, attributes in graph.nodes(data=True):
        attributes["street_count"] = streets[junction_id]
    return graph


def _graph_attributes(tables: Tables) -> dict[str, Any]:
    attributes = {
        "crs": "epsg:4326",
        "simplified": True,
        "stacy_timezone": tables.timezone,
        "stacy_country": tables.country,
        "stacy_traffic": tables.traffic,
        "stacy_attribution": tables.attribution,
    }
    if len(tables.pois):
        pois = tables.pois.astype(object).where(tables.pois.notna(), None)
        attributes["stacy_pois"] = json.dumps(pois.to_dict("list"), default=str)
    return {name: value for name, value in attributes.items() if value is not None}


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows without their nulls: OSMnx leaves out what is not known."""
    known = table.notna().to_numpy()
    return [
        {str(name): value for (name, value), keep in zip(row.items(), mask, strict=True) if keep}
        for row, mask in zip(table.to_dict("records"), known, strict=True)
    ]
