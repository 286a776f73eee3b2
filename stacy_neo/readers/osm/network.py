"""From an extract to tables: segments are joined into roads between junctions."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S, MAX_JUNCTIONS
from stacy_neo.model.tables import OSM_ATTRIBUTION, Tables
from stacy_neo.prepare.geometry import Indices
from stacy_neo.prepare.snapping import MAX_WALK_M, Snap, no_pois, snap_pois
from stacy_neo.readers.osm.extract import CLIPPED, Extract
from stacy_neo.readers.osm.places import Place
from stacy_neo.readers.osm.segments import Segments, connected_part, idle_service_roads

NO_TRAFFIC = "modelled (free flow at the speed limit)"
MIN_LENGTH_M = 0.01
"""Nodes can coincide, but no road may be free."""


def build_network(extract: Extract, source: str, snap: Snap) -> Tables:
    """The tables of an extract. `source` names it in errors."""
    segments = Segments.of(extract)
    pois = pd.DataFrame(sorted(extract.places, key=lambda place: place[:2]), columns=Place._fields)
    everything = np.ones(len(segments.tails), dtype=np.bool_)
    if not everything.any():
        lack = "lacks the nodes of its roads" if extract.ways else "has no road that a car may use"
        raise InputError(f"{source} {lack}.")
    kept = connected_part(segments, everything)
    if not kept.any():
        raise InputError(f"{source} has no roads on which a car can get somewhere and back.")
    idle = idle_service_roads(segments, kept, pois[["lat", "lon"]].to_numpy(np.float64))
    if (without_idle := connected_part(segments, kept & ~idle)).any():
        kept = without_idle
    tables = snap_pois(_tables_of(segments, np.flatnonzero(kept), source), pois, snap)

    skipped = extract.skipped + Counter(
        {
            CLIPPED: segments.clipped_ways,
            "service roads that lead to no POI": segments.count_ways(idle & ~kept),
            "ways outside the largest strongly connected part": segments.count_ways(~kept & ~idle),
            f"POIs more than {MAX_WALK_M:.0f} m from any road": (
                pois["id"].nunique() - tables.pois["id"].nunique()
            ),
        }
    )
    return replace(tables, notes=summary(skipped))


def summary(skipped: Counter[str]) -> tuple[str, ...]:
    """One sentence on all that was skipped, or none."""
    counts = [f"{what}: {count:,}" for what, count in skipped.most_common() if count]
    return (f"Skipped {'; '.join(counts)}.",) if counts else ()


def driving_s(lengths_m: Floats, speeds_kph: Floats) -> Floats:
    return np.minimum(np.maximum(lengths_m, MIN_LENGTH_M) * 3.6 / speeds_kph, MAX_COST_S)


def _tables_of(segments: Segments, kept: Indices, source: str) -> Tables:
    firsts = _first_segments(segments, kept)
    lasts = np.append(firsts[1:], len(kept)) - 1
    nodes = np.union1d(segments.tails[kept[firsts]], segments.heads[kept[lasts]])
    if len(nodes) > MAX_JUNCTIONS:
        raise InputError(f"{source} has {len(nodes):,} junctions: the limit is {MAX_JUNCTIONS:,}.")
    lats, lons = segments.points[nodes].T
    junctions = pd.DataFrame({"id": segments.junction_ids[nodes], "lat": lats, "lon": lons})
    both = [_roads(segments, kept, firsts, lasts, way) for way in ("forward", "backward")]
    roads = pd.concat(both).sort_values(["source", "target", "osm_way_id"], ignore_index=True)
    return Tables(
        junctions,
        roads,
        no_pois(),
        traffic=NO_TRAFFIC,
        attribution=OSM_ATTRIBUTION,
        traffic_kind="none",
    )


def _first_segments(segments: Segments, kept: Indices) -> Indices:
    """The positions in `kept` at which a road begins: where ways meet, begin or break off."""
    tails, heads, way_rows = segments.tails[kept], segments.heads[kept], segments.way_rows[kept]
    begins = np.bincount(np.concatenate([tails, heads]))[tails] != 2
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
            "name": ways["name"],
            "highway": ways["highway"],
            "speed_kph": speeds_kph,
            "no_stopping": ways["no_stopping"],
            "osm_way_id": ways["osm_way_id"].astype("Int64"),
            "shape": pd.Series(shapes, dtype=object),
            "osm_nodes": pd.Series(osm_nodes, dtype=object),
        }
    )
