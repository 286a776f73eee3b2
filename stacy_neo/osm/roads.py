"""Segments are joined into roads between junctions."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.hours.conditions import any_of
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.osm.access import DIRECTIONS
from stacy_neo.osm.boarding import with_boarding
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.road_attributes import SOURCES, with_node_values
from stacy_neo.osm.segments import Segments
from stacy_neo.roads.geometry import Indices
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES

MIN_LENGTH_M = 0.01
"""Nodes can coincide, but no road may be free."""


def driving_s(lengths_m: Floats, speeds_kph: Floats) -> Floats:
    return np.minimum(np.maximum(lengths_m, MIN_LENGTH_M) * 3.6 / speeds_kph, MAX_COST_S)


def roads_table(
    segments: Segments, kept: Indices, extract: Extract, breaks: Collection[int]
) -> pd.DataFrame:
    """The roads along these segments, with a junction at each gate and each of the `breaks`.

    The two directions of a street have the same `line`.
    """
    gates = extract.gates
    firsts = _first_segments(segments, kept, {*gates, *breaks})
    lasts = np.append(firsts[1:], len(kept)) - 1
    both = [_roads(segments, kept, firsts, lasts, way) for way in DIRECTIONS]
    roads = pd.concat(both).sort_values(["source", "target", "osm_way_id"], ignore_index=True)
    for row in np.flatnonzero(roads["source"].isin(gates)).tolist():
        gate = gates[roads["source"].iloc[row]]
        roads.loc[row, "local"] = bool(roads["local"].iloc[row]) or gate.local
        roads.loc[row, "local_when"] = any_of([roads["local_when"].iloc[row], gate.local_when])
    return with_boarding(with_node_values(roads, extract.node_values))


def _first_segments(segments: Segments, kept: Indices, breaks: Collection[int]) -> Indices:
    """The positions in `kept` at which a road begins: where ways meet, begin or break off."""
    tails, heads, way_rows = segments.tails[kept], segments.heads[kept], segments.way_rows[kept]
    begins = np.bincount(np.concatenate([tails, heads]))[tails] != 2
    begins |= np.isin(segments.osm_ids[tails], list(breaks))
    begins[0] = True
    begins[1:] |= (way_rows[1:] != way_rows[:-1]) | (tails[1:] != heads[:-1])
    firsts = np.flatnonzero(begins)
    ends = np.append(firsts[1:], len(kept))
    # A path is a list of junctions, so a ring needs a second one before it can be driven.
    rings = tails[firsts] == heads[ends - 1]
    return np.union1d(firsts, (firsts[rings] + ends[rings]) // 2)


def _roads(
    segments: Segments, kept: Indices, firsts: Indices, lasts: Indices, direction: str
) -> pd.DataFrame:
    """The roads that run in one direction of their ways."""
    tails, heads = segments.tails[kept], segments.heads[kept]
    lengths_m = np.add.reduceat(segments.lengths_m[kept], firsts)
    ways = segments.ways.iloc[segments.way_rows[kept[firsts]]].reset_index(drop=True)
    is_open = (ways[f"{direction}_kph"] > 0).to_numpy()
    ways, lengths_m = ways[is_open].reset_index(drop=True), lengths_m[is_open]
    firsts, lasts = firsts[is_open], lasts[is_open]
    if direction == "backward":
        tails, heads = heads[::-1], tails[::-1]
        firsts, lasts = len(kept) - 1 - lasts, len(kept) - 1 - firsts
    tail_ids, head_ids = segments.osm_ids[tails].tolist(), segments.osm_ids[heads].tolist()
    flat_points = segments.points[heads].ravel().tolist()
    spans = list(zip(firsts.tolist(), lasts.tolist(), strict=True))
    speeds_kph = ways[f"{direction}_kph"].to_numpy(np.float64)
    shapes = [flat_points[2 * first : 2 * last] for first, last in spans]
    osm_nodes = [[tail_ids[first], *head_ids[first : last + 1]] for first, last in spans]
    return pd.DataFrame(
        {
            "source": segments.junction_ids[tails[firsts]],
            "target": segments.junction_ids[heads[lasts]],
            "length_m": np.maximum(lengths_m, MIN_LENGTH_M),
            "cost_0000": driving_s(lengths_m, speeds_kph),
            "name": ways["own_name"],
            "highway": ways["highway"],
            "speed_kph": speeds_kph,
            "no_stopping": ways["no_stopping"],
            "osm_way_id": ways["osm_way_id"].astype("Int64"),
            "local": ways[f"{direction}_local"],
            "closed_when": _or_none(ways[f"{direction}_closed_when"]),
            "local_when": _or_none(ways[f"{direction}_local_when"]),
            "private": typed("private", ways[f"{direction}_private"].map({True: True})),
            "against_way": pd.Series([direction == "backward" or None] * len(ways), dtype=object),
            **{name: typed(name, ways[f"{direction}_{name}"]) for name in SOURCES},
            "line": np.flatnonzero(is_open),
            "shape": pd.Series(shapes, dtype=object),
            "osm_nodes": pd.Series(osm_nodes, dtype=object),
        }
    )


def typed(name: str, column: "pd.Series[Any]") -> "pd.Series[Any]":
    """An attribute's column as the table of roads holds it, with NaN or None where unknown."""
    return column.astype(np.float64) if ROAD_ATTRIBUTES[name].kind == "number" else _or_none(column)


def _or_none(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return column.astype(object).where(column.notna(), None).reset_index(drop=True)
