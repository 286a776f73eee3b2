"""From an OSMnx graph, in memory or saved as GraphML, to tables."""

import json
import zlib
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_FILE_BYTES, MAX_JUNCTIONS
from stacy_neo.model.slots import COST_PREFIX, Slots, parse_slot_start
from stacy_neo.model.tables import OSM_ATTRIBUTION, Tables
from stacy_neo.prepare.components import largest_strong_component
from stacy_neo.prepare.snapping import no_pois
from stacy_neo.prepare.splitting import unused_ids
from stacy_neo.readers.osm.access import NODE_KEYS, blocks_cars
from stacy_neo.readers.osm.network import NO_TRAFFIC, summary
from stacy_neo.readers.osmnx.attributes import is_true, tag_sets
from stacy_neo.readers.osmnx.coordinates import Coordinates
from stacy_neo.readers.osmnx.edges import Edge, is_open, road_of


def read_graphml(path: Path) -> Tables:
    """A graph that any version of OSMnx has saved. See `read_graph`."""
    path = Path(path)
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 1024**3} GiB.")
        # Not OSMnx's loader: one value of an unexpected type makes it refuse the whole file.
        graph = nx.read_graphml(path, force_multigraph=True)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (ParseError, nx.NetworkXError, EOFError, zlib.error, LookupError, ValueError) as error:
        raise InputError(f"{path} is truncated, damaged or not GraphML: {error}.") from error
    return read_graph(graph, source=str(path))


def read_graph(graph: "nx.Graph[Any]", *, source: str = "The graph") -> Tables:
    """The edges that a car may use, and of those the largest strongly connected part.

    A graph with slot costs (`cost_0800`...), such as `to_osmnx` makes, is taken whole instead.
    `source` names the graph in errors.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"Expected an OSMnx graph, not a {type(graph).__name__}.")
    if not graph.number_of_edges():
        raise InputError(f"{source} has no edges.")
    if len(graph) > MAX_JUNCTIONS:
        raise InputError(f"{source} has {len(graph):,} nodes: the limit is {MAX_JUNCTIONS:,}.")
    coordinates = Coordinates(graph.graph.get("crs"), source)
    ids = _junction_ids(graph)
    points = coordinates.of_nodes(dict(graph.nodes(data=True)))
    junctions = pd.DataFrame({"id": list(ids.values()), "lat": points[:, 0], "lon": points[:, 1]})
    edges = list(_edges(graph, ids, points, coordinates))

    skipped: Counter[str] = Counter()
    if cost_columns := _cost_columns(edges):
        tables = Tables(junctions, _roads(edges, cost_columns, source), no_pois())
    else:
        usable = _open_edges(graph, ids, edges)
        if not usable:
            raise InputError(f"{source} has no road that a car may use.")
        tables = _connected_part(junctions, _roads(usable, [], source), source)
        skipped["edges not for cars or not public"] = len(edges) - len(usable)
        skipped["edges outside the largest strongly connected part"] = len(usable) - len(
            tables.roads
        )
    return replace(_with_graph_attributes(tables, graph.graph, source), notes=summary(skipped))


def _junction_ids(graph: "nx.Graph[Any]") -> dict[Hashable, int]:
    """Nodes keep their ids where these are whole numbers; consolidated ones, as "4-1", cannot."""
    ids = {node: int(node) for node in graph if str(node).removeprefix("-").isdecimal()}
    ids = {node: junction for node, junction in ids.items() if abs(junction) < 2**63}
    made = unused_ids(set(ids.values()))
    return {node: ids[node] if node in ids else next(made) for node in graph}


def _edges(
    graph: "nx.Graph[Any]", ids: dict[Hashable, int], points: Floats, coordinates: Coordinates
) -> Iterator[Edge]:
    """An edge for each direction that the graph offers."""
    point_of = dict(zip(ids, points, strict=True))
    found = list(graph.edges(data=True))
    lines = coordinates.of_lines([attributes.get("geometry") for _, _, attributes in found])
    for (u, v, attributes), line in zip(found, lines, strict=True):
        if not graph.is_directed():
            u, v = _as_drawn(u, v, attributes, line, point_of)
        if len(line) and _runs_backward(line, point_of[u], point_of[v]):
            line = line[::-1]
        line = np.vstack([point_of[u], line[1:-1], point_of[v]])
        edge = Edge(ids[u], ids[v], line, attributes, is_true(attributes.get("reversed")))
        yield edge
        if not graph.is_directed():
            known = "from" in attributes or "geometry" in attributes
            if not (known and is_true(attributes.get("oneway"))):
                yield edge.flipped()


def _as_drawn(
    u: Hashable, v: Hashable, attributes: Any, line: Floats, point_of: dict[Hashable, Floats]
) -> tuple[Hashable, Hashable]:
    """The ends of an undirected edge in their first order, which OSMnx keeps in `from` and `to`."""
    if "from" in attributes:
        return (v, u) if str(attributes["from"]) == str(v) else (u, v)
    return (v, u) if len(line) and _runs_backward(line, point_of[u], point_of[v]) else (u, v)


def _runs_backward(line: Floats, start: Floats, end: Floats) -> bool:
    ends = line[[0, -1]]
    return bool(np.abs(ends - (end, start)).sum() < np.abs(ends - (start, end)).sum())


def _open_edges(graph: "nx.Graph[Any]", ids: dict[Hashable, int], edges: list[Edge]) -> list[Edge]:
    barriers = {
        ids[node]
        for node, attributes in graph.nodes(data=True)
        if "barrier" in attributes and any(map(blocks_cars, tag_sets(attributes, NODE_KEYS)))
    }
    return [edge for edge in edges if barriers.isdisjoint(edge[:2]) and is_open(edge)]


def _cost_columns(edges: list[Edge]) -> list[str]:
    """The attributes that name a slot, in order. One like `cost_eur` is the user's own business."""
    starts = {}
    for key in {str(key) for edge in edges for key in edge.attributes}:
        if key.startswith(COST_PREFIX) and key[-1].isdigit():
            with suppress(InputError):
                starts[key] = parse_slot_start(key.removeprefix(COST_PREFIX))
    return sorted(starts, key=starts.__getitem__)


def _roads(edges: list[Edge], cost_columns: list[str], source: str) -> pd.DataFrame:
    rows = []
    for edge in edges:
        try:
            rows.append(road_of(edge, cost_columns))
        except ValueError as error:
            raise InputError(f"{source}, edge {edge.source} to {edge.target}: {error}.") from error
    roads = pd.DataFrame(rows).astype({"osm_way_id": "Int64"})
    if cost_columns:
        names = zip(cost_columns, Slots.of_columns(cost_columns).columns, strict=True)
        roads = roads.rename(columns=dict(names))
    return roads


def _connected_part(junctions: pd.DataFrame, roads: pd.DataFrame, source: str) -> Tables:
    ids = pd.Index(junctions["id"])
    sources, targets = (ids.get_indexer(pd.Index(roads[end])) for end in ("source", "target"))
    lengths_m = roads["length_m"].to_numpy(np.float64)
    inside = largest_strong_component(sources, targets, lengths_m, len(ids))
    if not inside.any():
        raise InputError(f"{source} has no roads on which a car can get somewhere and back.")
    roads = roads[inside[sources] & inside[targets]].reset_index(drop=True)
    return Tables(
        junctions[inside].reset_index(drop=True),
        roads,
        no_pois(),
        traffic=NO_TRAFFIC,
        traffic_kind="none",
    )


def _with_graph_attributes(tables: Tables, attributes: dict[str, Any], source: str) -> Tables:
    """What `to_osmnx` keeps on the graph as a whole."""
    credit = OSM_ATTRIBUTION if tables.roads["osm_way_id"].notna().any() else None
    tables = replace(
        tables,
        timezone=attributes.get("stacy_timezone"),
        country=attributes.get("stacy_country"),
        traffic=attributes.get("stacy_traffic", tables.traffic),
        attribution=attributes.get("stacy_attribution", credit),
    )
    if "stacy_pois" not in attributes:
        return tables
    try:
        pois = pd.DataFrame(json.loads(attributes["stacy_pois"]))
        # The user may have cut the graph down since.
        pois = pois[pois["junction"].isin(tables.junctions["id"])].reset_index(drop=True)
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"{source} has a damaged attribute 'stacy_pois'.") from error
    return replace(tables, pois=pois)
