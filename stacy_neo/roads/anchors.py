"""Finds a stretch of road again, on a map whose ways were split, merged, reversed or redrawn.

An *anchor* is a stretch in one direction, as a row of `way`, `name`, `nodes` (the OSM id of each
point, negative if it has none) and `line` (lat, lon, lat, ...). A point follows its node if
that has moved. The roads that run along the line, in its direction, are then the stretch.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import osm_nodes_at, points_of_nodes, street_names, values_of
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import Lists, lists_in
from stacy_neo.tables.tables import Tables

ANCHOR_COLUMNS = ["way", "name", "nodes", "line"]

MAX_MOVE_M = 200.0
"""A node or a way that turns up farther away than this is another one with the same id."""

# How far a road may lie from the line: if it is of the same way, has the same name, or neither.
_REACH_M = np.array([25.0, 10.0, 5.0])
_HANDICAP_M = np.array([0.0, 4.0, 6.0])
_LEAST_COSINE = 0.7
_SAMPLE_M = 5.0
_AS_NEAR_M = 2.0
_TOUCH_M = 25.0
"""A junction that has moved this far does not make the next road a part of the stretch."""


class _Arcs(NamedTuple):
    """Straight pieces on a plane, in metres. Each is numbered as the point that it starts at."""

    numbers: Indices
    starts: Floats
    steps: Floats

    @property
    def lengths_m(self) -> Floats:
        return np.asarray(np.hypot(*self.steps.T))

    def tree(self) -> shapely.STRtree:
        lines = np.stack([self.starts, self.starts + self.steps], axis=1)
        return shapely.STRtree(np.asarray(shapely.linestrings(lines)))


class AnchorFinder:
    """Makes anchors on the roads of one network, and finds other anchors there."""

    def __init__(self, tables: Tables, lines: RoadLines | None = None) -> None:
        self.lines = lines or RoadLines(tables)
        self._roads, self._nodes = tables.roads, lists_in(tables.roads, "osm_nodes")

    def of_roads(self, rows: Sequence[int] | Indices) -> pd.DataFrame:
        lines = self.lines
        return self.of_arcs([range(lines.first[row], lines.last[row]) for row in rows])

    def of_arcs(self, stretches: Sequence[Sequence[int]]) -> pd.DataFrame:
        """An anchor for each row of arcs. An arc runs from a point of the lines to the next."""
        numbers = [[*arcs, arcs[-1] + 1] for arcs in stretches]
        sizes = np.array(list(map(len, numbers)), dtype=np.int64)
        points = np.fromiter(chain.from_iterable(numbers), np.int64)
        ways, names = self._ways_and_names(self.lines.roads_at(points[sizes.cumsum() - sizes]))
        nodes = Lists.from_sizes(sizes, osm_nodes_at(self._nodes, self.lines, points))
        lines = Lists.from_sizes(2 * sizes, self.lines.points_at(points).ravel())
        rows = list(zip(ways, names, nodes, lines, strict=True))
        return pd.DataFrame(rows, columns=ANCHOR_COLUMNS, dtype=object)

    def _ways_and_names(self, roads: Indices) -> tuple[list[Any], list[Any]]:
        return values_of(self._roads, "osm_way_id", roads), street_names(self._roads, roads)

    def roads_along(self, anchors: pd.DataFrame) -> pd.DataFrame:
        """A row for each `anchor` and `road`, both by position, that share more than a touch.

        `road_share` and `anchor_share` say how much of each they have in common.
        """
        pairs = self.arcs_along(anchors).groupby(["anchor", "road"], as_index=False)
        found = pairs[["road_share", "anchor_share", "common_m"]].sum()
        is_most = np.maximum(found["road_share"], found["anchor_share"]) >= 0.5
        return found[is_most | (found["common_m"] > _TOUCH_M)]

    def arcs_along(self, anchors: pd.DataFrame) -> pd.DataFrame:
        """As `roads_along`, with a row for each `arc` that is covered at all, and `arc_share`."""
        lines = self.lines
        points, owners = self._moved_points(anchors)
        same = self._same_roads(points, owners)
        spans = [np.arange(lines.first[road], lines.last[road]) for road in same.values()]
        whole = pd.DataFrame(
            {
                "anchor": np.repeat(np.fromiter(same, np.int64), [len(span) for span in spans]),
                "arc": np.fromiter(chain.from_iterable(spans), np.int64),
                "arc_share": 1.0,
            }
        )
        left = ~np.isin(owners, list(same))
        nearby = [self._by_geometry(anchors, points[left], owners[left])] if left.any() else []
        return self._with_shares(pd.concat([whole, *nearby], ignore_index=True), points, owners)

    def _with_shares(self, found: pd.DataFrame, points: Floats, owners: Indices) -> pd.DataFrame:
        lines, arcs = self.lines, found["arc"].to_numpy(np.int64)
        roads = lines.roads_at(arcs)
        # The added micrometre gives a stretch of no length its shares too.
        common_m = (lines.along_m(arcs + 1) - lines.along_m(arcs) + 1e-6) * found["arc_share"]
        steps_m = distances_m(points[:-1], points[1:]) * (owners[:-1] == owners[1:])
        anchors_m = np.bincount(owners[:-1], steps_m)[found["anchor"].to_numpy(np.int64)]
        return found.assign(
            road=roads,
            common_m=common_m,
            road_share=common_m / (lines.along_m(lines.last[roads]) + 1e-6),
            anchor_share=common_m / (anchors_m + 1e-6),
        )

    def _moved_points(self, anchors: pd.DataFrame) -> tuple[Floats, Indices]:
        """The anchors' points where their nodes now lie, and the anchor of each."""
        lines = anchors["line"].tolist() if len(anchors) else []
        points = np.fromiter(chain.from_iterable(lines), np.float64).reshape(-1, 2)
        nodes = np.fromiter(chain.from_iterable(anchors["nodes"] if lines else ()), np.int64)
        here, ids = points_of_nodes(self._nodes, self.lines, nodes[nodes > 0])
        known, firsts = np.unique(ids, return_index=True)
        found = pd.Index(known).get_indexer(pd.Index(nodes))
        rows = np.flatnonzero(found >= 0)
        now = self.lines.points_at(here[firsts[found[rows]]])
        is_near = distances_m(points[rows], now) <= MAX_MOVE_M
        points[rows[is_near]] = now[is_near]
        sizes = np.array([len(line) // 2 for line in lines], dtype=np.int64)
        return points, np.repeat(np.arange(len(lines)), sizes)

    def _same_roads(self, points: Floats, owners: Indices) -> dict[int, int]:
        """By anchor, the road with the very same points. Most anchors have one."""
        lines, firsts = self.lines, np.flatnonzero(np.diff(owners, prepend=-1))
        lats = [lines.points_at(lines.first[part])[:, 0] for part in chunks(len(lines.first))]
        starting = np.flatnonzero(np.isin(np.concatenate(lats), points[firsts, 0]))
        roads = {np.array(lines.line(road)).tobytes(): road for road in starting.tolist()[::-1]}
        keys = (line.tobytes() for line in np.split(points, firsts[1:]))
        return {anchor: roads[key] for anchor, key in enumerate(keys) if key in roads}

    def _by_geometry(self, anchors: pd.DataFrame, points: Floats, owners: Indices) -> pd.DataFrame:
        """Takes samples along the roads nearby, and keeps those that are the best for the line."""
        scale = METRES_PER_DEGREE * np.array([1.0, np.cos(np.radians(points[:, 0].mean()))])
        theirs = _arcs_of(points * scale, np.flatnonzero(owners[:-1] == owners[1:]))
        tree = theirs.tree()
        ours = self._arcs_near(tree, points * scale, scale)
        counts = np.ceil(ours.lengths_m / _SAMPLE_M).astype(np.int64)
        arc_of = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(arc_of)) - (counts.cumsum() - counts)[arc_of] + 0.5) / counts[
            arc_of
        ]
        samples = ours.starts[arc_of] + shares[:, None] * ours.steps[arc_of]
        sample, other = tree.query(shapely.points(samples), "dwithin", _REACH_M.max())
        own, anchor = arc_of[sample], owners[theirs.numbers[other]]
        length_m = theirs.lengths_m[other]
        heading, offset = (
            theirs.steps[other] / length_m[:, None],
            samples[sample] - theirs.starts[other],
        )
        along_m = (offset * heading).sum(axis=1)
        gap_m = np.hypot(*(offset - along_m[:, None] * heading).T)
        likeness = self._likeness(anchors, anchor, self.lines.roads_at(ours.numbers[own]))
        fits = (along_m >= 0) & (along_m <= length_m) & (gap_m <= _REACH_M[likeness])
        fits &= (ours.steps[own] * heading).sum(axis=1) >= _LEAST_COSINE * ours.lengths_m[own]
        pairs = pd.DataFrame(
            {
                "anchor": anchor,
                "sample": sample,
                "arc": ours.numbers[own],
                "arc_share": 1 / counts[own],
                "other": other,
                "place": along_m / length_m * np.maximum(length_m // (2 * _SAMPLE_M), 1) // 1,
                "gap_m": gap_m + _HANDICAP_M[likeness],
            }
        )
        return _best_for_each_place(pairs[fits])

    def _arcs_near(self, tree: shapely.STRtree, points: Floats, scale: Floats) -> _Arcs:
        reach_m, parts = _REACH_M.max(), []
        low, high = points.min(axis=0) - reach_m, points.max(axis=0) + reach_m
        for roads in chunks(len(self._roads)):
            numbers, starts, ends = self.lines.arcs_of(roads)
            starts, ends = starts * scale, ends * scale
            inside = (np.maximum(starts, ends) >= low) & (np.minimum(starts, ends) <= high)
            kept = inside.all(axis=1) & (starts != ends).any(axis=1)
            arcs = _Arcs(numbers[kept], starts[kept], (ends - starts)[kept])
            near = np.unique(tree.query(arcs.tree().geometries, "dwithin", reach_m)[0])
            parts.append([each[near] for each in arcs])
        return _Arcs(*map(np.concatenate, zip(*parts, strict=True)))

    def _likeness(self, anchors: pd.DataFrame, rows: Indices, roads: Indices) -> Indices:
        """For each pair, its place in `_REACH_M`."""
        distinct, places = np.unique(roads, return_inverse=True)
        same = []
        for column, own in zip(("way", "name"), self._ways_and_names(distinct), strict=True):
            codes = pd.factorize(np.array(values_of(anchors, column) + own, object))[0]
            same.append((codes[rows] >= 0) & (codes[rows] == codes[len(anchors) + places]))
        return np.select(same, [0, 1], 2)


def anchors_of_lines(lines: Sequence[Sequence[Sequence[float]]]) -> pd.DataFrame:
    """Anchors of which only the points are known."""
    rows = [(None, None, [-1] * len(line), list(chain.from_iterable(line))) for line in lines]
    return pd.DataFrame(rows, columns=ANCHOR_COLUMNS, dtype=object)


def turned_round(anchors: pd.DataFrame) -> pd.DataFrame:
    """The same stretches in the other direction."""
    rows = [
        (way, name, nodes[::-1], np.reshape(line, (-1, 2))[::-1].ravel().tolist())
        for way, name, nodes, line in anchors[ANCHOR_COLUMNS].itertuples(index=False)
    ]
    return pd.DataFrame(rows, columns=ANCHOR_COLUMNS, dtype=object)


def unmatched(anchors: pd.DataFrame, found: pd.DataFrame) -> Indices:
    """The positions of the anchors of which under half was found."""
    shares = found.groupby("anchor")["anchor_share"].sum().reindex(range(len(anchors)))
    return np.flatnonzero(~(shares >= 0.5).to_numpy())


def anchor_in_words(anchor: "pd.Series[Any]") -> str:
    """Such as "High Street (way 12) at 50.77000,6.08000"."""
    way = "" if anchor["way"] is None else f" (way {anchor['way']})"
    return f"{anchor['name'] or 'the road'}{way} at {middle_in_words(anchor['line'])}"


def middle_in_words(line: Sequence[Any]) -> str:
    """The point halfway along a line, the same for both of its directions."""
    points = np.reshape(line, (-1, 2)).tolist()
    middle = shapely.LineString(min(points, points[::-1])).interpolate(0.5, normalized=True)
    return f"{middle.x:.5f},{middle.y:.5f}"


def _arcs_of(flat: Floats, starts: Indices) -> _Arcs:
    starts = starts[(flat[starts] != flat[starts + 1]).any(axis=1)]
    return _Arcs(starts, flat[starts], flat[starts + 1] - flat[starts])


def _best_for_each_place(pairs: pd.DataFrame) -> pd.DataFrame:
    """Of two roads side by side, only the nearer one is the stretch."""
    least_m = pairs.groupby(["other", "place"])["gap_m"].transform("min")
    best = pairs[pairs["gap_m"] <= least_m + _AS_NEAR_M].drop_duplicates(["anchor", "sample"])
    return best.groupby(["anchor", "arc"], as_index=False)[["arc_share"]].sum()
