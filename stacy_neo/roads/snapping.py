"""Gives each POI a junction on the nearest road where a car can stop."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any, Literal

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import InputError
from stacy_neo.model.graph import FIRST_MADE_ID, Floats
from stacy_neo.model.limits import CLOSE_BY_M
from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices, best_segments, groups_in_reach
from stacy_neo.roads.road_lines import RoadLines, listed
from stacy_neo.roads.segments import marked
from stacy_neo.roads.splitting import Cut, Cuts, cut_roads, unused_ids
from stacy_neo.tables.attributes import POI_COLUMNS
from stacy_neo.tables.tables import Tables

Snap = Literal["road", "junction"]

MAX_WALK_M = 250.0
"""A POI farther than this from every road is left out."""
OFF_THE_MAP = f"outside the map, across water, or more than {MAX_WALK_M:.0f} m from any road"

MAX_SHIFT_M = 25.0
"""How far along the road a POI's junction may be from the point nearest to the POI."""

ACROSS_WATER = "across_water"

_PRIVATE_STREET_M = 50.0
_HOME_STREETS = ("residential", "living_street")
_SAME_POINT_M = 0.25  # a cut this near a point of the shape is made at that point
_SHIFT_M = MAX_SHIFT_M - 2 * _SAME_POINT_M


def check_snap(snap: str) -> None:
    if snap not in ("road", "junction"):
        raise InputError(f"snap must be 'road' or 'junction', not {snap!r}.")


def handicaps_m(scrap: Mask, private: Mask, highways: "pd.Series[Any]") -> Floats:
    """By how much each road must be nearer to a POI than a connected, public one, to get it.

    A private lane beside a shop is mostly for its deliveries, but a private street has its own.
    Anyone may walk to a shop on a scrap or in a pedestrian street, so those come last.
    """
    on_foot = scrap | (private & highways.isin(["pedestrian"]).to_numpy())
    lane = private & (highways.notna() & ~highways.isin(_HOME_STREETS)).to_numpy()
    return np.select([on_foot, lane, private], [MAX_WALK_M, CLOSE_BY_M, _PRIVATE_STREET_M], 0.0)


def no_pois() -> pd.DataFrame:
    """A table of POIs with no row."""
    kinds = {"junction": "int64", "lat": "float64", "lon": "float64"}
    return pd.DataFrame({name: pd.Series(dtype=kinds.get(name, object)) for name in POI_COLUMNS})


def stacked_pois(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all. Beside nulls or floats, pandas would round a column of long integers."""
    filled = [frame for frame in frames if len(frame)]
    kinds = [frame.dtypes.to_dict() for frame in filled]
    whole = {name for each in kinds for name, kind in each.items() if kind.kind in "iub"}
    mixed = {n for n in whole - {"junction"} if len({str(each.get(n)) for each in kinds}) > 1}
    filled = [frame.astype(dict.fromkeys(mixed & set(frame), object)) for frame in filled]
    return pd.concat(filled, ignore_index=True) if filled else no_pois()


def snap_pois(
    tables: Tables,
    pois: pd.DataFrame,
    snap: Snap = "road",
    *,
    doors: Floats | None = None,
    first_new_id: int | None = None,
    has_turns: bool | None = None,
    first_junction_id: int | None = None,
) -> Tables:
    """Add `pois` (id, category, lat, lon, ...); one with a known id and category replaces the old.

    "road" cuts the nearest road where no junction is near. "junction" is the paper's rule: the
    nearest junction, however far. Either way, roads marked `no_stopping` do not count,
    and scraps and private roads have `handicaps_m`.

    Args:
        tables: The network, or a part of it.
        pois: The POIs to add.
        snap: "road" or "junction".
        doors: For each POI, where a car reaches it. By default, at its own coordinates.
        first_new_id: As for `cut_roads`.
        has_turns: As for `cut_roads`.
        first_junction_id: If given, new junctions are numbered from here, and none takes the id
            of an OSM node. They are the last rows of the table.
    """
    check_snap(snap)
    if pois.empty:
        return replace(tables, pois=tables.pois if len(tables.pois) else no_pois(), notes=())
    pois = pois.astype({"id": str, "category": str, "lat": float, "lon": float})
    places = pois[["lat", "lon"]].to_numpy(np.float64)
    if not np.isfinite(places).all():
        nowhere = pois["id"][~np.isfinite(places).all(axis=1)].iloc[0]
        raise InputError(f"The POI {nowhere!r} has no coordinates.")

    kerbs = _Kerbs(tables, first_junction_id)
    streets, shares = kerbs.nearest(places if doors is None else doors, doors is not None)
    near = (streets >= 0) & ~_across_water(tables.roads, streets, places)
    if snap == "junction":
        junctions = kerbs.nearest_junctions(places[near])
    else:
        junctions = kerbs.place(streets[near], shares[near])
        made, cuts = kerbs.cuts()
        del kerbs  # cutting copies the roads, and needs the room
        if len(made):
            cut = cut_roads(
                tables, RoadLines(tables), cuts, first_new_id=first_new_id, has_turns=has_turns
            )
            tables = replace(cut, junctions=pd.concat([tables.junctions, made], ignore_index=True))
    far = pois["id"][~near].nunique()
    note = f"Left out {far:,} POI{'s' * (far != 1)} more than {MAX_WALK_M:.0f} m from any road."
    return replace(
        tables,
        pois=_joined(tables.pois, pois[near].assign(junction=junctions)),
        notes=(note,) if far else (),
    )


def snap_each_alone(tables: Tables, places: Floats) -> tuple[list[int | None], Cuts]:
    """The junction that each place would get as the only new POI, and the cuts of those made.

    The tables stay as they are. A place that would be left out gets None.
    """
    kerbs = _Kerbs(tables, FIRST_MADE_ID)
    streets, shares = kerbs.nearest(places, are_doors=False)
    near = (streets >= 0) & ~_across_water(tables.roads, streets, places)
    junctions = iter(kerbs.place(streets[near], shares[near], alone=True).tolist())
    return [next(junctions) if is_near else None for is_near in near], kerbs.cuts()[1]


def _across_water(roads: pd.DataFrame, streets: Indices, places: Floats) -> Mask:
    """Marks the places that lie on an islet which their street faces."""
    if ACROSS_WATER not in roads or roads.empty:
        return np.zeros(len(places), dtype=np.bool_)
    texts = [text if isinstance(text, str) else None for text in roads[ACROSS_WATER].iloc[streets]]
    lands = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="ignore")
    return np.asarray(shapely.contains_xy(lands, places[:, ::-1]))


def _joined(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    pois = stacked_pois([old, new]) if len(old) else new
    pois = pois.drop_duplicates(["id", "category"], keep="last").reset_index(drop=True)
    pois = pois.assign(**{name: None for name in POI_COLUMNS if name not in pois})
    return pois[POI_COLUMNS + [name for name in pois if name not in POI_COLUMNS]]


class _Kerbs:
    """The roads where a car can stop. A *street* is the first of those along one line."""

    def __init__(self, tables: Tables, first_junction_id: int | None) -> None:
        self._tables = tables
        self._lines = RoadLines(tables)
        roads = tables.roads
        highways = roads.reindex(columns=["highway"])["highway"]
        self._handicaps_m = handicaps_m(marked(roads, "scrap"), marked(roads, "private"), highways)
        self._roads = np.flatnonzero(~marked(roads, "no_stopping"))
        self._streets = self._lines.streets(self._roads)
        self._ids = np.sort(tables.junctions["id"].to_numpy(np.int64))
        self._taken = set(self._ids[self._ids >= FIRST_MADE_ID].tolist())
        """The ids that are no OSM nodes, and those of the cuts."""
        is_whole = first_junction_id is None
        self._made_ids = unused_ids(self._taken) if is_whole else count(first_junction_id or 0)
        self._made: list[tuple[int, float, float]] = []
        self._cuts: dict[int, list[Cut]] = defaultdict(list)
        self._osm_nodes = tables.roads.get("osm_nodes") if is_whole else None

    def nearest(self, places: Floats, are_doors: bool) -> tuple[Indices, Floats]:
        """Each place's street, or -1, and the share of its length at which it comes nearest.

        A door that lies on a road was chosen for it, and stays whatever that road's handicap.
        """
        least_m = self._handicaps_m.copy()
        np.minimum.at(least_m, self._streets, self._handicaps_m[self._roads])
        streets = self._roads[self._roads == self._streets]
        boxes = self._lines.boxes(streets)
        found, shares = np.full(len(places), -1), np.zeros(len(places))
        for asked, near in groups_in_reach(places, boxes[0], boxes[1], MAX_WALK_M):
            found[asked], shares[asked] = self._nearest_of(
                streets[near], least_m, places[asked], are_doors
            )
        return found, shares

    def _nearest_of(
        self, streets: Indices, least_m: Floats, places: Floats, are_doors: bool
    ) -> tuple[Indices, Floats]:
        lines = self._lines
        starts, tails, heads = lines.arcs_of(streets)
        own_m = least_m[lines.roads_at(starts)]
        found, shares = best_segments(places, tails, heads, own_m, MAX_WALK_M)
        if are_doors and own_m.any():
            under, along = best_segments(places, tails, heads, own_m, _SAME_POINT_M)
            found, shares = np.where(under < 0, found, under), np.where(under < 0, shares, along)
        starts = starts[found]
        streets = lines.roads_at(starts)
        along_m = lines.along_m(starts) * (1 - shares) + lines.along_m(starts + 1) * shares
        drawn_m = np.maximum(lines.along_m(lines.last[streets]), 1e-9)
        return np.where(found >= 0, streets, -1), along_m / drawn_m

    def nearest_junctions(self, places: Floats) -> Indices:
        junctions = self._tables.junctions
        ends = np.concatenate([self._lines.sources[self._roads], self._lines.targets[self._roads]])
        junctions = junctions[junctions["id"].isin(ends)]
        points = junctions[["lat", "lon"]].to_numpy(np.float64)
        least_m = pd.Series(np.tile(self._handicaps_m[self._roads], 2)).groupby(ends).min()
        own_m = np.asarray(least_m[junctions["id"]], np.float64)
        found, _ = best_segments(places, points, points, own_m, np.inf)
        return junctions["id"].to_numpy(np.int64)[found]

    def place(self, streets: Indices, shares: Floats, alone: bool = False) -> Indices:
        """A junction for each position: an end of the street, or a cut that neighbours share."""
        lines = self._lines
        lengths_m = lines.lengths_m()
        stated_m = self._tables.roads["length_m"].to_numpy(np.float64)
        np.maximum.at(lengths_m, self._streets, stated_m[self._roads])
        along_m = shares * lengths_m[streets]
        junctions = np.where(shares <= 0.5, lines.sources[streets], lines.targets[streets])
        inner = np.flatnonzero(np.minimum(along_m, lengths_m[streets] - along_m) > _SHIFT_M)

        groups: list[list[int]] = []
        for poi in inner[np.lexsort((along_m[inner], streets[inner]))].tolist():
            lead = groups[-1][0] if groups else poi
            if (
                groups
                and not alone
                and streets[poi] == streets[lead]
                and along_m[poi] - along_m[lead] <= 2 * _SHIFT_M
            ):
                groups[-1].append(poi)
            else:
                groups.append([poi])
        for group in groups:
            street = int(streets[group[0]])
            share = float(shares[group[0]] + shares[group[-1]]) / 2
            junctions[group] = self._cut(street, share, _SAME_POINT_M / lengths_m[street])
        return junctions

    def _cut(self, street: int, share: float, tolerance: float) -> int:
        indices = np.arange(self._lines.first[street], self._lines.last[street] + 1)
        along_m = self._lines.along_m(indices)
        point_shares = along_m / along_m[-1]
        index = float(np.interp(share, point_shares, np.arange(len(indices))))
        junction = None
        if abs(point_shares[round(index)] - share) <= tolerance:
            index = round(index)
            share = float(point_shares[index])
            osm_nodes = [] if self._osm_nodes is None else listed(self._osm_nodes.iloc[street])
            if len(osm_nodes) == len(indices) and osm_nodes[index] > 0:
                junction = int(osm_nodes[index])
        if junction is None or self._is_taken(junction):
            junction = next(self._made_ids)
        before, after = self._lines.points_at(indices[int(index) : int(index) + 2])
        lat, lon = (before + index % 1 * (after - before)).round(7).tolist()
        self._taken.add(junction)
        self._made.append((junction, lat, lon))
        self._cuts[street].append(Cut(junction, share, index))
        return junction

    def _is_taken(self, junction: int) -> bool:
        at = self._ids.searchsorted(junction)
        return junction in self._taken or junction in self._ids[at : at + 1]

    def cuts(self) -> tuple[pd.DataFrame, Cuts]:
        """The junctions that `place` made, and where they cut the roads."""
        lines, cuts = self._lines, {}
        is_cut = np.isin(self._streets, list(self._cuts))
        pairs = zip(self._roads[is_cut].tolist(), self._streets[is_cut].tolist(), strict=True)
        for road, street in pairs:
            cuts[road] = self._cuts[street]
            if lines.opposes(road, street):
                last_index = int(lines.last[road] - lines.first[road])
                cuts[road] = [cut.mirrored(last_index) for cut in reversed(cuts[road])]
        return pd.DataFrame(self._made, columns=["id", "lat", "lon"]), cuts
