"""Parts of a network as py2neo subgraphs. It needs the extra `py2neo`.

The nodes and relationships are bound to the py2neo `Graph` that you pass, until the network's next
update replaces them.
"""

from itertools import pairwise
from typing import Any

from stacy_neo.client.network import Network
from stacy_neo.errors import InputError
from stacy_neo.model.routes import Path, Route
from stacy_neo.query.options import junction_ids
from stacy_neo.store.reading.subgraphs import NEIGHBOURHOOD, ROUTE

try:
    from py2neo import Graph, Relationship, Subgraph
except ImportError as error:
    raise ImportError(
        "stacy_neo.py2neo needs py2neo. In a clone of stacy-neo, run: pip install '.[py2neo]'"
    ) from error

__all__ = ["neighbourhood_subgraph", "route_subgraph"]

_MAX_HOPS = 100


def route_subgraph(graph: Graph, network: Network, route: Path) -> Subgraph:
    """The junctions and roads of a `Route` or a `Path`, and the POIs that it stops at."""
    if not isinstance(route, Path):
        raise InputError(f"Give one route of an answer, or a path, not a {type(route).__name__}.")
    places = {id_: place for place, id_ in enumerate(dict.fromkeys(route.junctions))}
    steps = zip(pairwise(route.junctions), route.legs, strict=True)
    legs = [[places[source], places[target], leg.length_m] for (source, target), leg in steps]
    stops = [[stop.id, stop.category] for stop in route.stops] if isinstance(route, Route) else []
    rows = graph.run(ROUTE, name=network.name, ids=list(places), legs=legs, stops=stops).data()
    if not rows or len(rows[0]["roads"]) < len(legs):
        raise InputError(
            f"The route is not in {network.name!r} as it now is in this graph. Ask for it again."
        )
    return _subgraph(**rows[0])


def neighbourhood_subgraph(
    graph: Graph, network: Network, junction: int, hops: int = 2
) -> Subgraph:
    """The junctions within `hops` roads of one, either way, the roads among them and their POIs."""
    if type(hops) is not int or not 0 <= hops <= _MAX_HOPS:
        raise InputError(f"hops must be a whole number from 0 to {_MAX_HOPS}, not {hops!r}.")
    # Cypher takes no parameter for the length of a pattern.
    rows = graph.run(NEIGHBOURHOOD % hops, name=network.name, ids=junction_ids([junction])).data()
    if not rows:
        raise InputError(f"The network {network.name!r} has no junction {junction} in this graph.")
    return _subgraph(**rows[0])


def _subgraph(junctions: list[Any], roads: list[Any], pois: list[Any]) -> Subgraph:
    nodes = {node.identity: node for node in (*junctions, *(poi for poi, _ in pois))}
    links = [_between(nodes, link) for link in (*roads, *(at for _, at in pois))]
    return Subgraph(nodes.values(), links)


def _between(nodes: dict[int, Any], link: Any) -> Relationship:
    """The relationship, with these objects for its ends.

    py2neo gives each relationship copies of its ends, and does not see that the copies of the node
    with the internal id 0 are one node.
    """
    start, end = nodes[link.start_node.identity], nodes[link.end_node.identity]
    own = Relationship.ref(link.graph, link.identity, start, type(link).__name__, end)
    own.clear()
    own.update(link)
    return own
