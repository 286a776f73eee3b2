"""Puts sites on the roads by the rule for an imported POI, but stores nothing."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.batch.grouping import z_order
from stacy_neo.catchment.sites import SiteList, stored_sites
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.roads.snapping import MAX_WALK_M, no_pois, snap_each_alone
from stacy_neo.roads.stretches import STRETCHES, Timing
from stacy_neo.search.nearby import cells_near
from stacy_neo.search.sites import Kerb
from stacy_neo.store.reading.details import for_sites
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View
from stacy_neo.tables.tables import Tables

_SITES_A_RUN = 256
"""A run holds the shapes of all the roads around its sites."""
_REACH_M = 1.02 * MAX_WALK_M

Kerbs = tuple[Kerb, ...]


def place_sites(view: View, lists: Sequence[SiteList]) -> tuple[str, list[Kerbs]]:
    """A revision, and the kerbs on it of the sites of all these lists in turn."""
    info, kerbs = view.read(lambda _: [own for each in lists for own in _place(view, each)])
    return info.revision, kerbs


def _place(view: View, sites: SiteList) -> list[Kerbs]:
    if (category := sites.category) is not None:
        stored = view.run("now", lambda graph, _: stored_sites(graph, category, []))
        return [(Kerb(stored[id_].node),) if id_ in stored else () for id_ in sites.table["id"]]
    points: list[Point] = list(zip(sites.table["lat"], sites.table["lon"], strict=True))
    order = sorted(range(len(points)), key=lambda site: z_order(points[site]))
    kerbs: dict[int, Kerbs] = {}
    for first in range(0, len(order), _SITES_A_RUN):
        some = order[first : first + _SITES_A_RUN]
        found = view.run("now", partial(_kerbs_at, [points[site] for site in some]))
        kerbs.update(zip(some, found, strict=True))
    return [kerbs[site] for site in range(len(points))]


def _kerbs_at(points: list[Point], graph: LazyGraph, _: Clock) -> list[Kerbs]:
    tables = _roads_in(graph, cells_near(graph, points, _REACH_M))
    if tables is None:
        return [()] * len(points)
    junctions, cuts = snap_each_alone(tables, np.array(points))
    roads, names = tables.roads, graph.info.slots.names
    made: dict[int, list[Kerb]] = defaultdict(list)
    for row, own in cuts.items():
        node, road, text = (roads[name].iloc[row] for name in ("source", "id", STRETCHES))
        for cut in own:
            shares = _time_shares(text, cut.share, names)
            made[cut.junction].append(Kerb(int(node), int(road), cut.share, shares))
    return [
        () if at is None else (Kerb(at),) if at < FIRST_MADE_ID else tuple(made[at])
        for at in junctions
    ]


def _time_shares(stretches: Any, share: float, slot_names: Sequence[str]) -> tuple[float, ...]:
    if not isinstance(stretches, str):
        return ()
    timing = Timing.read(stretches, np.ones(len(slot_names)), slot_names)
    return tuple(timing.part(0.0, share).costs_s.tolist())


def _roads_in(graph: LazyGraph, cells: list[int]) -> Tables | None:
    """What snapping needs of the roads of these cells. Nodes stand in for the junctions' ids."""
    rare = {road["id"]: road for road in graph.summary(for_sites(graph.info), cells)}
    ends: dict[int, Point] = {}
    rows = []
    for drawing in graph.drawings(cells):
        for road, source, target, length_m, _, highway, points in drawing.streets:
            ends |= {source: points[0], target: points[-1]}
            shape = [degrees for point in points[1:-1] for degrees in point]
            row: dict[str, Any] = {"id": road, "source": source, "target": target}
            row |= dict.fromkeys(drawing.flags.get(road, ()), True) | {STRETCHES: None}
            row |= {"length_m": length_m, "highway": highway, "shape": shape}
            rows.append(row | rare.get(road, {}))
    if not rows:
        return None
    junctions = pd.DataFrame([(at, *ends[at]) for at in ends], columns=["id", "lat", "lon"])
    return Tables(junctions, pd.DataFrame(rows).sort_values("id", ignore_index=True), no_pois())
