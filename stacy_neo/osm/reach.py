"""Which segments make the network, and on which of them a car reaches a place."""

from typing import NamedTuple

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.osm.arrays import IdSet, Rows, marking
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.parts import Arcs, behind_private, has_street, in_scraps
from stacy_neo.osm.segments import Mask, Runs, Segments
from stacy_neo.osm.shores import Shores
from stacy_neo.roads.components import cores, on_ways_between
from stacy_neo.roads.geometry import Indices, best_segments, distances_m, segments_within
from stacy_neo.roads.snapping import MAX_WALK_M, handicaps_m


class Kerb(NamedTuple):
    """For each of some places, where a car stops for it."""

    segments: Indices
    """-1 where there is none."""
    points: Floats
    gaps_m: Floats
    """With the road's handicap. Infinite where there is none."""

    def put(self, rows: Rows, *values: Rows) -> None:
        for own, value in zip(self, values, strict=True):
            own[rows] = value


def _no_kerbs(places: Floats) -> Kerb:
    return Kerb(np.full(len(places), -1), places.copy(), np.full(len(places), np.inf))


class Reach:
    """Its masks are over the segments.

    It judges whole runs of them, since a map has a fifth as many and all of a run fare alike.
    """

    def __init__(self, segments: Segments, extract: Extract) -> None:
        self._segments = segments
        self.shores = Shores(extract.shores)
        gates = [node for node, gate in extract.gates.items() if gate.private]
        self.at_gate = segments.touching(segments.nodes_with(gates))
        runs = segments.runs(np.ones_like(self.at_gate), segments.nodes_of(self.at_gate))
        arcs, ends = _arcs_of(segments, runs)
        parts, firsts = arcs.parts(), runs.firsts[arcs.lines]
        own, inner = parts[arcs.tails], parts[arcs.tails] == parts[arcs.heads]

        def spread(marked_arcs: Mask) -> Mask:
            return np.repeat(marking(len(runs.firsts), arcs.lines[marked_arcs]), runs.sizes)

        self.scrap = spread(in_scraps(arcs, parts, segments, runs.numbers(), self.shores))
        self.private = ~spread(~behind_private(arcs, parts, gates))

        # No trip lies within a stray yard, a tunnel or a ferry's line.
        can_stop = ~segments.where(segments.ways["no_stopping"])
        lived_in = inner & can_stop[firsts] & (~self.scrap[firsts] | has_street(arcs, parts)[own])
        anchors = marking(len(parts), own[lived_in if lived_in.any() else inner])[parts]
        self.connected = spread(on_ways_between(arcs.tails, arcs.heads, anchors))
        self.kerbs = self.connected & can_stop

        aside = self.private | self.at_gate | segments.where(segments.ways["minor"])
        among = (self.connected & ~aside)[firsts]
        inside = cores(arcs.tails[among], arcs.heads[among], arcs.lengths_m[among], parts)
        self.streets = spread(among & inner & inside[arcs.tails] & inside[arcs.heads])
        """In each part, the most of its public streets that hang together by themselves."""

        self.parts = _parts_of_nodes(segments, runs, ends, parts)
        """By node."""

    def are_scraps(self, tails: Rows, heads: Rows) -> Mask:
        """Marks the roads between these nodes that lie in a scrap, or lead from part to part."""
        scrap, parts = np.flatnonzero(self.scrap), self.parts
        own = parts[self._segments.tails[scrap]]
        scraps = IdSet(own[own == parts[self._segments.heads[scrap]]])
        return np.asarray((parts[tails] != parts[heads]) | scraps.marks(parts[tails]))

    def nearest(self, places: Floats, among: Mask) -> Kerb:
        """On these of the `kerbs`, within a walk."""
        kerb = _no_kerbs(places)
        for asked, chosen in self._segments.around(places, self.kerbs & among, MAX_WALK_M):
            (starts, ends), own_m = self._segments.ends(chosen), self._handicaps_m(chosen)
            found, shares = best_segments(places[asked], starts, ends, own_m, MAX_WALK_M)
            asked, shares, found = asked[found >= 0], shares[found >= 0], found[found >= 0]
            feet = starts[found] + shares[:, None] * (ends[found] - starts[found])
            kerb.put(asked, chosen[found], feet, distances_m(places[asked], feet) + own_m[found])
        return kerb

    def on_own_shore(self, places: Floats, kerb: Kerb) -> tuple[Kerb, Mask]:
        """Moves each kerb that lies across water to its place's side. Marks the places with none.

        Narrow water counts only if it lies between two parts of the map.
        """
        wet = np.flatnonzero((kerb.segments >= 0) & self.shores.meet(places, kerb.points))
        is_wide = self.shores.cross_water(places[wet], kerb.points[wet])
        dry, tails = self._nearest_by_land(places[wet]), self._segments.tails
        is_apart = self.parts[tails[dry.segments]] != self.parts[tails[kerb.segments[wet]]]
        moves = (dry.segments >= 0) & (is_wide | (is_apart & ~self.scrap[dry.segments]))
        moved = Kerb(kerb.segments.copy(), kerb.points.copy(), kerb.gaps_m.copy())
        moved.put(wet[moves], *(better[moves] for better in dry))
        return moved, marking(len(places), wet[is_wide & ~moves])

    def _nearest_by_land(self, places: Floats) -> Kerb:
        kerb = _no_kerbs(places)
        for asked, chosen in self._segments.around(places, self.kerbs, MAX_WALK_M):
            ends = self._segments.ends(chosen)
            rows, near, feet = segments_within(places[asked], *ends, MAX_WALK_M)
            rows, near = asked[rows], chosen[near]
            gaps_m = distances_m(places[rows], feet) + self._handicaps_m(near)
            dry = np.flatnonzero(~self.shores.meet(places[rows], feet))
            dry = dry[np.lexsort((near[dry], gaps_m[dry]))]
            best = dry[np.unique(rows[dry], return_index=True)[1]]
            kerb.put(rows[best], near[best], feet[best], gaps_m[best])
        return kerb

    def _handicaps_m(self, chosen: Rows) -> Floats:
        highways = self._segments.of_ways("highway", chosen)
        return handicaps_m(self.scrap[chosen], self.private[chosen], highways)


def _arcs_of(segments: Segments, runs: Runs) -> tuple[Arcs, Mask]:
    """The runs in each direction that is open, and the segments' nodes that are the arcs'."""
    lines, against = segments.directed(runs.firsts)
    firsts = runs.firsts[lines]
    tails, heads = segments.driven(firsts, runs.lasts[lines], against)
    ends = marking(len(segments.points), tails, heads)
    numbers = ends.cumsum(dtype=np.int32) - 1
    arcs = Arcs(
        numbers[tails],
        numbers[heads],
        lines,
        segments.run_lengths_m(runs)[lines],
        segments.of_ways("highway", firsts),
        segments.of_directed_ways("private", firsts, against),
        segments.junction_ids(np.flatnonzero(ends)),
    )
    return arcs, ends


def _parts_of_nodes(segments: Segments, runs: Runs, ends: Mask, end_parts: Rows) -> Rows:
    """From those of the runs' ends. A node on a run between two parts is a part by itself."""
    parts = np.full(len(ends), -1, dtype=np.int32)
    parts[ends] = end_parts
    own, other = parts[segments.tails[runs.firsts]], parts[segments.heads[runs.lasts]]
    parts[segments.tails] = np.repeat(np.where(own == other, own, -1), runs.sizes)
    parts[ends] = end_parts
    alone = np.flatnonzero(parts < 0)
    parts[alone] = len(end_parts) + np.arange(len(alone))
    return parts
