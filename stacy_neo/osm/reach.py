"""Which segments make the network, and on which of them a car reaches a place."""

from typing import NamedTuple

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.parts import behind_private, has_street, in_scraps
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.osm.shores import Shores
from stacy_neo.roads.components import on_ways_between
from stacy_neo.roads.geometry import Indices, best_segments, distances_m, segments_within
from stacy_neo.roads.snapping import MAX_WALK_M, handicaps_m


class Kerb(NamedTuple):
    """For each of some places, where a car stops for it."""

    segments: Indices
    """-1 where there is none."""
    points: Floats
    gaps_m: Floats
    """With the road's handicap. Infinite where there is none."""


def _no_kerbs(places: Floats) -> Kerb:
    return Kerb(np.full(len(places), -1), places.copy(), np.full(len(places), np.inf))


class Reach:
    """Its masks are over the segments."""

    def __init__(self, segments: Segments, extract: Extract) -> None:
        self._segments = segments
        self.shores = Shores(extract.shores)
        can_stop = ~segments.where(segments.ways["no_stopping"])
        arcs = segments.arcs(np.ones(len(segments.tails), dtype=np.bool_))
        self.parts = parts = arcs.parts()
        """By node."""
        self.scrap = segments.marking(
            arcs.lines[in_scraps(arcs, parts, segments.points, self.shores)]
        )
        gates = [node for node, gate in extract.gates.items() if gate.private]
        is_gate = np.isin(segments.osm_ids, gates)
        self.at_gate = is_gate[segments.tails] | is_gate[segments.heads]
        self.private = ~segments.marking(arcs.lines[~behind_private(arcs, parts, gates)])

        # No trip lies within a stray yard, a tunnel or a ferry's line.
        own = parts[segments.tails]
        inner = own == parts[segments.heads]
        lived_in = inner & can_stop & (~self.scrap | has_street(arcs, parts)[own])
        anchors = np.isin(parts, own[lived_in if lived_in.any() else inner])
        self.connected = segments.marking(
            arcs.lines[on_ways_between(arcs.tails, arcs.heads, anchors)]
        )
        self.kerbs = self.connected & can_stop
        highways = segments.ways["highway"].astype("category").iloc[segments.way_rows]
        self._handicaps_m = handicaps_m(self.scrap, self.private, highways)

    def nearest(self, places: Floats, among: Mask) -> Kerb:
        """On these of the `kerbs`, within a walk."""
        chosen = np.flatnonzero(self.kerbs & among)
        if not len(chosen):
            return _no_kerbs(places)
        starts, ends = self._ends(chosen)
        found, shares = best_segments(places, starts, ends, self._handicaps_m[chosen], MAX_WALK_M)
        feet = starts[found] + shares[:, None] * (ends[found] - starts[found])
        gaps_m = distances_m(places, feet) + self._handicaps_m[chosen[found]]
        near = found >= 0
        feet = np.where(near[:, None], feet, places)
        return Kerb(np.where(near, chosen[found], -1), feet, np.where(near, gaps_m, np.inf))

    def on_own_shore(self, places: Floats, kerb: Kerb) -> tuple[Kerb, Mask]:
        """Moves each kerb that lies across water to its place's side. Marks the places with none.

        Narrow water counts only if it lies between two parts of the map.
        """
        wet = np.flatnonzero((kerb.segments >= 0) & self.shores.meet(places, kerb.points))
        is_wide = self.shores.cross_water(places[wet], kerb.points[wet])
        dry, parts = self._nearest_by_land(places[wet]), self.parts[self._segments.tails]
        is_apart = (parts[dry.segments] != parts[kerb.segments[wet]]) & ~self.scrap[dry.segments]
        moves = (dry.segments >= 0) & (is_wide | is_apart)
        moved = Kerb(kerb.segments.copy(), kerb.points.copy(), kerb.gaps_m.copy())
        for own, better in zip(moved, dry, strict=True):
            own[wet[moves]] = better[moves]
        return moved, np.isin(np.arange(len(places)), wet[is_wide & ~moves])

    def _nearest_by_land(self, places: Floats) -> Kerb:
        chosen = np.flatnonzero(self.kerbs)
        rows, near, feet = segments_within(places, *self._ends(chosen), MAX_WALK_M)
        gaps_m = distances_m(places[rows], feet) + self._handicaps_m[chosen[near]]
        dry = np.flatnonzero(~self.shores.meet(places[rows], feet))
        dry = dry[np.lexsort((near[dry], gaps_m[dry]))]
        served, firsts = np.unique(rows[dry], return_index=True)
        kerb = _no_kerbs(places)
        for own, values in zip(kerb, (chosen[near], feet, gaps_m), strict=True):
            own[served] = values[dry[firsts]]
        return kerb

    def _ends(self, chosen: Indices) -> tuple[Floats, Floats]:
        segments = self._segments
        return segments.points[segments.tails[chosen]], segments.points[segments.heads[chosen]]
