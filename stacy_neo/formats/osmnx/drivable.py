"""The part of an OSMnx graph that a profile can use, by the rules for a map."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.formats.osmnx.attributes import Attributes, tag_sets, texts
from stacy_neo.formats.osmnx.edges import (
    Edge,
    passage_of,
    roads_of,
    tagged_columns,
    ways_of,
    with_ferry_lengths,
    with_wrong_ways,
)
from stacy_neo.osm.access import Passage, Tags, dropped_at_node, node_term_keys, strictest
from stacy_neo.osm.boarding import with_boarding
from stacy_neo.osm.controls import CONTROL_KEYS, control_of
from stacy_neo.osm.countries import Countries
from stacy_neo.osm.extract import DROPPED, closed_to
from stacy_neo.osm.network import NO_TRAFFIC, NO_WAY_BACK, no_road, no_way_back, summary
from stacy_neo.osm.parts import Arcs, flags, in_scraps
from stacy_neo.osm.pieces import Pieces
from stacy_neo.osm.pushing import node_terms
from stacy_neo.osm.road_attributes import (
    NODE_VALUE_HIGHWAYS,
    NODE_VALUE_KEYS,
    dropped_of_way,
    node_values,
    with_node_values,
)
from stacy_neo.osm.seasons import with_months
from stacy_neo.osm.shores import Shores
from stacy_neo.osm.tag_meanings import TURNING_PLACES
from stacy_neo.osm.turns import with_turns
from stacy_neo.profiles.profile import Profile
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.snapping import no_pois
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.tables import Tables


def drivable_part(
    junctions: pd.DataFrame,
    nodes: Mapping[int, Attributes],
    edges: list[Edge],
    countries: Countries,
    source: str,
) -> Tables:
    """The open edges that hang together. A graph has no signs, so only U-turns are forbidden."""
    profile = countries.profile
    tagged = _node_tags(junctions, nodes, profile)
    gates, barriers = _gates(tagged, profile)
    usable, columns = _open_edges(with_ferry_lengths(_placed(edges, countries)), gates, barriers)
    if not usable:
        raise no_road(source, profile)
    further = pd.DataFrame(columns, dtype=object).apply(_typed)
    further = further.astype({"local": bool})
    roads = pd.concat([roads_of(usable, [], source), further], axis="columns")
    lines = RoadLines(Tables(junctions, roads, no_pois())).streets(np.arange(len(roads)))
    values = {node: node_values(tags, profile) for node, sets in tagged.items() for tags in sets}
    roads = with_boarding(with_node_values(roads.assign(line=lines), values))
    turning = [n for n, tags in nodes.items() if TURNING_PLACES & {*texts(tags.get("highway"))}]
    roads, turns = with_turns(_with_scraps(roads, junctions), [], gates, turning, profile)
    if roads.empty:
        raise no_way_back(source, profile)
    skipped = {
        closed_to(profile, "edges"): len(edges) - sum(not edge.wrong_way for edge in usable),
        DROPPED: _count_dropped(edges, tagged, profile),
        f"edges {NO_WAY_BACK}": len(usable) - len(roads),
    }
    return Tables(
        junctions[junctions["id"].isin(roads["source"])].reset_index(drop=True),
        roads.drop(columns="line"),
        no_pois(),
        traffic=NO_TRAFFIC,
        notes=summary(Counter(skipped)),
        turns=turns,
        controls=_controls(nodes, profile),
        traffic_kind="none",
        profile=profile.name,
    )


def _placed(edges: list[Edge], countries: Countries) -> list[Edge]:
    """Each edge with its country's rules, and the wrong ways that these may allow."""
    if countries.profile.has_motor:
        return edges
    points = np.array([(edge.points[0] + edge.points[-1])[::-1] / 2 for edge in edges])
    numbers = countries.numbers_at(points)
    if given := countries.overruled():
        return _placed(edges, given)
    pairs = zip(edges, numbers.tolist(), strict=True)
    return with_wrong_ways([edge._replace(profile=countries.profiles[at]) for edge, at in pairs])


def _open_edges(
    edges: list[Edge], gates: Mapping[int, Passage], barriers: set[int]
) -> tuple[list[Edge], list[dict[str, Any]]]:
    """Those that are open at some time, and the attributes of each."""
    usable, columns = [], []
    for edge in edges:
        if barriers.isdisjoint(edge[:2]) and (terms := passage_of(edge)):
            gate = gates.get(edge.source, Passage())._replace(closed_when=None, private=False)
            usable.append(edge)
            terms = strictest([terms, gate])
            columns.append(terms._asdict() | {"private": terms.private or None})
            columns[-1] |= tagged_columns(edge)
    return usable, columns


def _typed(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """An attribute's column as the table of roads holds it, with NaN or None where unknown."""
    if ROAD_ATTRIBUTES[str(column.name)].kind == "number":
        return column.astype(np.float64)
    return column.astype(object).where(column.notna(), None)


def _node_tags(
    junctions: pd.DataFrame, nodes: Mapping[int, Attributes], profile: Profile
) -> dict[int, list[Tags]]:
    """Those of the nodes that bear on their roads. A node that was merged has several sets."""
    southern = set(junctions["id"][junctions["lat"] < 0].tolist())
    keys = (*node_term_keys(profile), *NODE_VALUE_KEYS)
    return {
        node: [with_months(tags, node in southern) for tags in tag_sets(attributes, keys)]
        for node, attributes in nodes.items()
        if "barrier" in attributes or NODE_VALUE_HIGHWAYS & {*texts(attributes.get("highway"))}
    }


def _controls(nodes: Mapping[int, Attributes], profile: Profile) -> pd.DataFrame:
    """Those that simplifying has left. OSMnx does not keep the direction that they face."""
    found = [
        (node, control[0], None)
        for node, attributes in nodes.items()
        for tags in tag_sets(attributes, CONTROL_KEYS)
        if (control := control_of(tags, profile))
    ]
    kinds = {"osm_node": "int64", "kind": "object", "from_node": "Int64"}
    return pd.DataFrame(found, columns=list(kinds)).astype(kinds)


def _with_scraps(roads: pd.DataFrame, junctions: pd.DataFrame) -> pd.DataFrame:
    """A graph knows no water, so a small island close to the shore counts as a scrap."""
    arcs = Arcs.of_roads(roads)
    points = junctions.set_index("id").loc[arcs.node_ids, ["lat", "lon"]].to_numpy(np.float64)
    pieces = Pieces(arcs.tails, arcs.heads, points)
    return roads.assign(scrap=flags(in_scraps(arcs, arcs.parts(), pieces, arcs.lines, Shores([]))))


def _gates(
    nodes: Mapping[int, list[Tags]], profile: Profile
) -> tuple[dict[int, Passage], set[int]]:
    """The barriers that may be passed on some terms, and those that never may."""
    gates, barriers = {}, set()
    for node, sets in nodes.items():
        found = [node_terms(tags, profile) for tags in sets]
        if None in found:
            barriers.add(node)
        elif (terms := strictest([each for each in found if each])) != Passage():
            gates[node] = terms
    return gates, barriers


def _count_dropped(edges: list[Edge], nodes: Mapping[int, list[Tags]], profile: Profile) -> int:
    """The conditions that are ignored. Those of a way count once, however many edges it has."""
    ways = {(*texts(edge.attributes.get("osmid")),) or edge[:2]: edge for edge in edges}
    on_ways = sum(dropped_of_way(tags, profile) for edge in ways.values() for tags in ways_of(edge))
    return on_ways + sum(dropped_at_node(tags, profile) for sets in nodes.values() for tags in sets)
