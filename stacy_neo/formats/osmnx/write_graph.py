"""A network as a graph that OSMnx and NetworkX can work on."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx
import pandas as pd
import shapely

from stacy_neo.formats.osmnx.own_columns import COLUMNS_ATTRIBUTE, KEPT, OSMNX_NAMES, POIS_ATTRIBUTE
from stacy_neo.formats.tables.write_frames import (
    as_json,
    network_attributes,
    shown_pois,
    shown_roads,
)
from stacy_neo.tables.compact import plain
from stacy_neo.tables.tables import Tables

_RENAMED = {
    "junctions": {"lat": "y", "lon": "x"},
    "roads": {"length_m": "length", "osm_way_id": "osmid"},
}
_STRUCTURE = {"junctions": ["id"], "roads": ["source", "target", "shape", "osm_nodes"]}


def to_osmnx(tables: Tables) -> "nx.MultiDiGraph[int]":
    """An unprojected graph. Edges keep their slot costs, and `travel_time` is the least of them.

    Each edge carries its turns. POIs, addresses, time zone and credit are text attributes of the
    graph. All of that survives GraphML too.
    """
    frames = {"junctions": tables.junctions, "roads": plain(shown_roads(tables, with_turns=True))}
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.graph.update(_graph_attributes(tables, frames))
    for junction in _records(_for_osmnx(frames, "junctions")):
        graph.add_node(junction.pop("id"), **junction)

    roads = _for_osmnx(frames, "roads").assign(travel_time=tables.costs_s().min(axis=1))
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


def _for_osmnx(frames: Mapping[str, pd.DataFrame], table: str) -> pd.DataFrame:
    frame = frames[table]
    kept = {KEPT.format(name): frame[name] for name in frame if name in OSMNX_NAMES[table]}
    renamed = {ours: name for ours, name in _RENAMED[table].items() if ours in frame}
    return (
        frame.drop(columns=[*renamed.values()], errors="ignore")
        .rename(columns=renamed)
        .assign(**kept)
    )


def _graph_attributes(tables: Tables, frames: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    types = {
        table: {
            name: pd.api.types.infer_dtype(frame[name])
            for name in frame.columns.drop([*_RENAMED[table], *_STRUCTURE[table]], errors="ignore")
        }
        for table, frame in frames.items()
    }
    attributes = {"crs": "epsg:4326", "simplified": True, COLUMNS_ATTRIBUTE: json.dumps(types)}
    if len(tables.pois):
        attributes[POIS_ATTRIBUTE] = as_json(shown_pois(tables))
    return attributes | network_attributes(tables)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows without their nulls: OSMnx leaves out what is not known."""
    known = table.notna().to_numpy()
    return [
        {str(name): value for (name, value), keep in zip(row.items(), mask, strict=True) if keep}
        for row, mask in zip(table.to_dict("records"), known, strict=True)
    ]
