"""Layers of the rows that are marked as edited by hand. Each keeps its row as it stands."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.edit.layers.costs import costs_layer
from stacy_neo.edit.layers.pois import own_layer
from stacy_neo.edit.layers.properties import Values, properties_layer
from stacy_neo.edit.layers.roads import roads_layer, without_roads
from stacy_neo.edit.phrases import counted, counted_pois
from stacy_neo.edit.pois import LAYER, SAME_AS
from stacy_neo.legacy.columns import is_from_osm
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.snapping import no_pois, snap_pois
from stacy_neo.tables.attributes import (
    AS_GIVEN_PREFIX,
    JUNCTION_ATTRIBUTES,
    POI_ATTRIBUTES,
    ROAD_ATTRIBUTES,
)
from stacy_neo.tables.hand_edits import (
    ADDED,
    ATTRIBUTES,
    COSTS,
    DELETED_BY_HAND,
    EDITED_BY_HAND,
    FURTHER,
    MOVED,
    TURNS,
    edited,
    parts_named,
)
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables

BY_HAND = "edits by hand"

_DECLARED = {"junctions": JUNCTION_ATTRIBUTES, "roads": ROAD_ATTRIBUTES, "pois": POI_ATTRIBUTES}
_OF_ONE_PIECE = ("id", "source", "target", "osm_way_id", "against_way", "stretches", "wait_s")
_ROAD_TAGS = [
    name
    for name, each in ROAD_ATTRIBUTES.items()
    if each.kind != "list" and not each.divisible and name not in (*_OF_ONE_PIECE, "scrap")
]


def added_roads(tables: Tables) -> list[Layer]:
    added = edited(tables.roads, ADDED)
    return [roads_layer(BY_HAND, tables, added)] if added.any() else []


def edits(tables: Tables) -> list[Layer]:
    """The costs, the attributes of roads, the POIs and the further properties."""
    roads, layers = tables.roads, []
    # Added roads go under the other layers, which might then change their costs.
    is_timed = edited(roads, COSTS, *[ADDED] * (len(tables.layers) > 1))
    if is_timed.any():
        changed = np.repeat(is_timed[:, None], len(tables.slots), axis=1)
        layers.append(costs_layer(BY_HAND, tables, changed, is_measured=False))
    if values := _values(roads, edited(roads, ATTRIBUTES), _ROAD_TAGS):
        layers.append(properties_layer(BY_HAND, tables, "roads", values))
    is_own = edited(tables.pois, ADDED, ATTRIBUTES)
    others = replace(tables, pois=tables.pois[~is_own])
    return [*layers, *own_pois(BY_HAND, tables, tables.pois[is_own]), *further_properties(others)]


def own_pois(name: str, tables: Tables, pois: pd.DataFrame) -> Iterator[Layer]:
    """A POI for which the road would now be cut was put at its nearest junction."""
    if pois.empty:
        return
    is_merged = np.array([id_ is not None for id_ in values_of(pois, SAME_AS)])
    rows = pois.drop(columns=["junction", LAYER, SAME_AS, EDITED_BY_HAND], errors="ignore")
    rows = rows[[name for name in rows if name in no_pois() or rows[name].notna().any()]]
    placed = snap_pois(replace(tables, pois=no_pois()), rows).pois
    at_cuts = placed["id"][~placed["junction"].isin(tables.junctions["id"])]
    at_junction = rows["id"].isin(at_cuts).to_numpy() & ~is_merged
    if not at_junction.all():
        yield own_layer(name, rows[~at_junction].reset_index(drop=True))
    if at_junction.any():
        yield own_layer(name, rows[at_junction].reset_index(drop=True), snap="junction")


def further_properties(tables: Tables) -> Iterator[Layer]:
    for table in _DECLARED:
        rows = getattr(tables, table)
        chosen = edited(rows, FURTHER) & ~edited(rows, ADDED)
        if values := _values(rows, chosen, _further_columns(tables, table)):
            yield properties_layer(BY_HAND, tables, table, values)


def losses(tables: Tables) -> list[str]:
    """The edits that no layer can hold."""
    junctions, roads, pois = (
        rows[edited(rows, MOVED) & ~edited(rows, ADDED)]
        for rows in (tables.junctions, tables.roads, tables.pois)
    )
    is_added = edited(tables.roads, ADDED)
    if is_added.any():
        delayed = lists_in(tables.turns, "roads")[~tables.turns["after_stop_s"].isin([0])].nth(0)
        is_added &= tables.roads["id"].isin(delayed).to_numpy()
    turning = tables.roads[edited(tables.roads, TURNS) | is_added]
    phrases = [
        (junctions, f"the new places of {counted(len(junctions), 'junction', junctions['id'])}"),
        (pois, f"the new junctions of {counted_pois(pois, 'POI')}"),
        (roads, f"the new lengths of {_counted_roads(roads)}"),
        (turning, f"the turns at the end of {_counted_roads(turning)}"),
    ]
    deleted = tables.layers[0].options.get(DELETED_BY_HAND, {})
    lost = [words for rows, words in phrases if len(rows)]
    lost += [f"the deletion of {counted(count, thing)}" for thing, count in deleted.items()]
    return [f"{words}, by hand" for words in lost]


def without_recovered(bare: Tables) -> Tables:
    """The same map, ready for the layers that were made of its marked rows."""
    pois = bare.pois[~edited(bare.pois, ADDED)].reset_index(drop=True)
    bare = without_roads(replace(bare, pois=pois), edited(bare.roads, ADDED))
    for table in _DECLARED:
        if EDITED_BY_HAND in (rows := getattr(bare, table)):
            left = [parts_named(mark) & {MOVED, TURNS} for mark in rows[EDITED_BY_HAND]]
            marks = pd.Series([" ".join(sorted(parts)) or None for parts in left], dtype=object)
            bare = replace(bare, **{table: rows.assign(**{EDITED_BY_HAND: marks})})
    return bare


def with_likely_marks(old: Tables, new: Tables) -> Tables:
    """Marks the roads of no OSM way, and the rows with a column that the new map lacks."""
    is_osm = is_from_osm(old)
    for table in _DECLARED:
        rows, known = getattr(old, table), getattr(new, table).columns
        further = _further_columns(old, table)
        # An OSM file brings no further columns. Tables may bring one that has a meaning by now.
        brought = [n for n in further if n in known or (not is_osm and _given_name(n) in known)]
        rows = rows.drop(columns=brought)
        has_more = rows[[name for name in further if name not in brought]].notna().any(axis=1)
        marks = np.where(has_more, FURTHER, "").astype(object)
        if table == "roads" and is_osm:
            marks[rows["osm_way_id"].isna().to_numpy()] = ADDED
        old = replace(old, **{table: rows.assign(**{EDITED_BY_HAND: marks})})
    return old


def _given_name(column: str) -> str:
    return column.removeprefix(AS_GIVEN_PREFIX)


def _further_columns(tables: Tables, table: str) -> list[str]:
    ours = {*_DECLARED[table], *tables.slots.columns, LAYER, EDITED_BY_HAND}
    return [name for name in getattr(tables, table) if name not in ours]


def _values(
    rows: pd.DataFrame, chosen: "np.typing.NDArray[np.bool_]", names: list[str]
) -> dict[int, Values]:
    """By the position of each chosen row."""
    places = np.flatnonzero(chosen)
    columns = [values_of(rows, name, places) for name in names]
    found = zip(places.tolist(), *columns, strict=True)
    return {row: dict(zip(names, values, strict=True)) for row, *values in found if names}


def _counted_roads(roads: pd.DataFrame) -> str:
    return counted(len(roads), "road", map("{} to {}".format, roads["source"], roads["target"]))
