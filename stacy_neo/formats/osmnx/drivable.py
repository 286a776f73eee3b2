"""The part of an OSMnx graph that a car can use, by the rules for a map."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.osmnx.attributes import Attributes, tag_sets, texts
from stacy_neo.formats.osmnx.edges import Edge, passage_of, roads_of, strictest, tagged_columns
from stacy_neo.model.tables import Tables
from stacy_neo.osm.access import NODE_KEYS, Passage, node_passage
from stacy_neo.osm.network import NO_TRAFFIC, summary
from stacy_neo.osm.roads import typed
from stacy_neo.osm.turns import with_turns
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.snapping import no_pois

_TURNING_PLACES = {"turning_circle", "turning_loop", "mini_roundabout"}


def drivable_part(
    junctions: pd.DataFrame, nodes: Mapping[int, Attributes], edges: list[Edge], source: str
) -> Tables:
    """The open edges that hang together. A graph has no signs, so only U-turns are forbidden."""
    gates, barriers = _gates(nodes)
    usable, columns = [], []
    for edge in edges:
        if barriers.isdisjoint(edge[:2]) and (terms := passage_of(edge)):
            gate = gates.get(edge.source, Passage())._replace(closed_when=None)
            usable.append(edge)
            terms = strictest([terms, gate])
            columns.append(terms._asdict() | {"private": terms.private or None})
            columns[-1] |= tagged_columns(edge)
    if not usable:
        raise InputError(f"{source} has no road that a car may use.")
    further = pd.DataFrame(columns, dtype=object).apply(lambda own: typed(own.name, own))
    further = further.astype({"local": bool})
    roads = pd.concat([roads_of(usable, [], source), further], axis="columns")
    lines = RoadLines(Tables(junctions, roads, no_pois())).streets(np.arange(len(roads)))
    turning = [n for n, tags in nodes.items() if _TURNING_PLACES & {*texts(tags.get("highway"))}]
    roads, turns = with_turns(roads.assign(line=lines), [], gates, turning)
    if roads.empty:
        raise InputError(f"{source} has no roads on which a car can get somewhere and back.")
    skipped = {
        "edges not for cars or not public": len(edges) - len(usable),
        "edges outside the largest strongly connected part": len(usable) - len(roads),
    }
    return Tables(
        junctions[junctions["id"].isin(roads["source"])].reset_index(drop=True),
        roads,
        no_pois(),
        traffic=NO_TRAFFIC,
        notes=summary(Counter(skipped)),
        turns=turns,
        traffic_kind="none",
    )


def _gates(nodes: Mapping[int, Attributes]) -> tuple[dict[int, Passage], set[int]]:
    """The barriers that a car may pass on some terms, and those that it never may."""
    gates, barriers = {}, set()
    for node, attributes in nodes.items():
        if "barrier" in attributes:
            found = [node_passage(tags) for tags in tag_sets(attributes, NODE_KEYS)]
            if None in found:
                barriers.add(node)
            elif (terms := strictest([each for each in found if each])) != Passage():
                gates[node] = terms
    return gates, barriers
