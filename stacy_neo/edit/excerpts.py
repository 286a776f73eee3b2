"""Which part of a network each kind of change must see."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from stacy_neo.edit.layers.base_map import COVERED_BY
from stacy_neo.edit.layers.pois import OWN, returning
from stacy_neo.edit.pois import none_on_the_map
from stacy_neo.errors import unknown_name
from stacy_neo.model.geo import Box
from stacy_neo.roads.closures import REACH_M, Selection, street_key
from stacy_neo.roads.geometry import distances_m
from stacy_neo.roads.segments import SegmentFinder
from stacy_neo.roads.snapping import MAX_WALK_M, Snap, snap_pois
from stacy_neo.store.writing.excerpts import Excerpt, NodesOfRoad, NotInPlaceError
from stacy_neo.tables.layers import MAP
from stacy_neo.tables.ledger import Ledger
from stacy_neo.traffic.speeds import Speeds

_MARGIN = 1.02
_MOST_STEPS = 12


def around_new_pois(
    excerpt: Excerpt, ledger: Ledger, pois: pd.DataFrame, replace: bool, snap: Snap
) -> None:
    places = pois[["lat", "lon"]].drop_duplicates().to_numpy().tolist()
    boxes = [Box.of([place]).widened(MAX_WALK_M * _MARGIN) for place in places]
    if len(excerpt.cells_in(boxes[: excerpt.most_roads])) > max(100, excerpt.info.cells * 0.6):
        raise NotInPlaceError
    ids = None if replace else pois["id"].unique().tolist()
    excerpt.add_pois(ids, pois["category"].unique().tolist())
    if ids is not None:
        excerpt.layers.add_rows(MAP, "pois", COVERED_BY, ids)
    excerpt.add_roads_in(boxes)
    if not excerpt.roads:
        raise none_on_the_map(pois, ledger.box)
    if snap == "junction":  # which may lie much farther off than its road
        tables = excerpt.tables()
        placed = snap_pois(tables, pois, snap).pois.merge(pois[["id", "category"]])
        places = placed[["lat", "lon"]].to_numpy()
        junctions = tables.junctions.set_index("id").loc[placed["junction"], ["lat", "lon"]]
        gaps_m = distances_m(places, junctions.to_numpy()) * _MARGIN
        far = np.flatnonzero(gaps_m > MAX_WALK_M)
        excerpt.add_roads_in(
            [Box.of([places[row].tolist()]).widened(float(gaps_m[row])) for row in far]
        )
    _add_turns(excerpt, ledger)


def around_old_pois(
    excerpt: Excerpt, ledger: Ledger, ids: list[str] | None, category: str | None
) -> None:
    excerpt.add_pois(ids, None if category is None else [category])
    if ids is not None:
        excerpt.layers.add_rows(OWN, "rows", "id", ids)
        excerpt.layers.add_rows(MAP, "pois", COVERED_BY, ids)
        layers = excerpt.layers.layers()
        if layers and len(covered := layers[0].table("pois")):
            back = covered[returning(covered, layers, ids, category)]
            excerpt.add_junctions(back["junction"].tolist())
    _add_turns(excerpt, ledger)


def _add_turns(excerpt: Excerpt, ledger: Ledger) -> None:
    if excerpt.roads and ledger.longest_turn:
        targets = [road["target"] for road in excerpt.roads.values()]
        excerpt.add_long_turns(ledger.longest_turn)
        excerpt.add_roads_leaving(targets)


def around_closure(excerpt: Excerpt, _: Ledger, selection: Selection) -> None:
    if selection.way is not None:
        excerpt.add_way(selection.way)
    elif selection.point is not None:
        excerpt.add_roads_in([Box.of([selection.point]).widened(REACH_M * _MARGIN)])
    elif selection.street is not None:
        names, key = excerpt.street_names(), street_key(selection.street)
        if not (same := [name for name in names if street_key(name) == key]):
            raise unknown_name("street", selection.street, sorted(names))
        excerpt.add_streets(same)
    if not excerpt.roads:
        raise selection.nothing_found()


def around_speeds(excerpt: Excerpt, ledger: Ledger, speeds: Speeds) -> None:
    segments = speeds.segments()
    if len(segments) > 2 * excerpt.most_roads or not speeds.fit(excerpt.info.slots):
        raise NotInPlaceError
    roads_at: dict[int, list[NodesOfRoad]] = defaultdict(list)
    for road in excerpt.roads_with(np.unique(segments[:, :2]).tolist()):
        for node in set(road.nodes):
            roads_at[node].append(road)
    within: set[str] = set()
    ends: set[str] = set()
    across = []
    for first, last, way in segments.tolist():
        if own := [road.element for road in roads_at[first] if _holds(road, first, last, way)]:
            within.update(own)
        elif roads_at[first] and roads_at[last]:
            across.append((first, last, way))
            ends.update(road.element for road in (*roads_at[first], *roads_at[last]))
    excerpt.add_roads(ends)
    _follow(excerpt, across)
    excerpt.add_roads(within)
    if not excerpt.roads:
        raise speeds.no_match()
    if ledger.longest_turn:
        excerpt.add_roads_onward()


def _holds(road: NodesOfRoad, first: int, last: int, way: int) -> bool:
    """Whether no other roads could match the segment better."""
    nodes = road.nodes
    if way:
        return road.way == way and last in nodes[nodes.index(first) + 1 :]
    return (first, last) in pairwise(nodes)


def _follow(excerpt: Excerpt, segments: list[tuple[int, int, int]]) -> None:
    """Read on along the segments that pass junctions, until each has ended or come to nothing."""
    if not segments:
        return
    nodes = np.unique(np.array(segments)[:, :2])
    for _ in range(_MOST_STEPS):
        finder = SegmentFinder(excerpt.tables(), nodes)
        for segment in segments:
            finder.arcs(*segment)
        known = len(excerpt.roads)
        excerpt.add_roads_leaving(finder.passed)
        if len(excerpt.roads) == known:
            return
    raise NotInPlaceError
