"""Finds the stretch of road between two OSM nodes, which need not be junctions."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.geo import distance_m
from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.splitting import NOT_IN_OSM
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import chunks, plain_column
from stacy_neo.tables.lists import Lists, lists_in
from stacy_neo.tables.tables import Tables

_MAX_SEGMENT_M = 50_000.0
# Off its own way, a segment must be fairly straight, or it is a tour round a one-way system.
_MAX_WINDING = 2.0
_SLACK_M = 50.0
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class SegmentFinder:
    """An *arc* runs from a point of `RoadLines` to the next, and is numbered as that point."""

    def __init__(self, tables: Tables, wanted_nodes: Indices) -> None:
        roads = tables.roads
        self.passed: set[int] = set()
        """The junctions at which it has looked for a way on."""
        self.lines = lines = RoadLines(tables)
        self._way, self._name, self._ref = (
            _cell_reader(roads, column) for column in ("osm_way_id", "name", "ref")
        )
        self._points_at = _points_by_node(roads, lines, wanted_nodes)
        self._by_source = np.argsort(lines.sources, kind="stable")
        self._sources = lines.sources[self._by_source]

    def arcs(self, from_node: int, to_node: int, way: int) -> list[int]:
        """The arcs from one node to the other, by `way` if there is a choice; none if no match."""
        lines = self.lines
        starts, ends = self._points_at.get(from_node), self._points_at.get(to_node)
        if not starts or not ends or from_node == to_node:
            return []
        straight_m = distance_m(lines.point(starts[0]), lines.point(ends[0]))
        # Each entry: off the way?, metres so far, the point to go on from, the arcs so far.
        queue: list[tuple[bool, float, int, list[int]]] = [
            (bool(way) and self._way(lines.road_at(point)) != way, 0.0, point, [])
            for point in starts
            if point != lines.last[lines.road_at(point)]
        ]
        heapq.heapify(queue)
        seen = set()
        while queue:
            strayed, so_far_m, point, arcs = heapq.heappop(queue)
            if arcs and point in ends:
                return arcs
            if point in seen:
                continue
            seen.add(point)
            road = lines.road_at(point)
            last = int(lines.last[road])
            end = min((end for end in ends if point < end <= last), default=None)
            stop = last if end is None else end
            so_far_m += lines.between_m(road, point, stop)
            arcs = [*arcs, *range(point, stop)]
            if end is not None:
                heapq.heappush(queue, (strayed, so_far_m, end, arcs))
                continue
            for onward, strays in self._onward(road, way, strayed):
                if so_far_m <= (_MAX_WINDING * straight_m + _SLACK_M if strays else _MAX_SEGMENT_M):
                    heapq.heappush(queue, (strays, so_far_m, int(lines.first[onward]), arcs))
        return []

    def roads_of(self, arcs: Indices) -> Indices:
        return self.lines.roads_at(arcs)

    def ends(self, arcs: Indices) -> tuple[Floats, Floats]:
        """The shares of its road's length at which each arc starts and ends."""
        lines, roads = self.lines, self.roads_of(arcs)
        drawn_m = lines.along_m(lines.last[roads])

        def share(points: Indices) -> Floats:
            evenly = (points - lines.first[roads]) / (lines.last[roads] - lines.first[roads])
            return np.divide(lines.along_m(points), drawn_m, out=evenly, where=drawn_m > 0)

        return share(arcs), share(arcs + 1)

    def _onward(self, road: int, way: int, strayed: bool) -> Iterator[tuple[int, bool]]:
        """The roads that carry the same street on, and whether the segment is then off its way.

        A road made of several ways keeps the id of only one, so names and lack of choice count too.
        """
        lines = self.lines
        self.passed.add(int(lines.targets[road]))
        came_from = lines.line(road)[-2]
        low, high = (self._sources.searchsorted(lines.targets[road], side) for side in _SIDES)
        ahead = [
            onward
            for onward in self._by_source[low:high].tolist()
            if lines.line(onward)[1] != came_from
        ]
        for onward in ahead:
            own_way, name = self._way(onward), self._called(onward)
            if own_way is not None and own_way in (way, self._way(road)):
                yield onward, strayed or own_way != (way or own_way)
            elif len(ahead) == 1 or (name is not None and name == self._called(road)):
                yield onward, True

    def _called(self, road: int) -> Any:
        return self._ref(road) if (name := self._name(road)) is None else name


def values_of(table: pd.DataFrame, column: str, rows: slice | Indices = slice(None)) -> list[Any]:
    """The cells of these rows, with None for a null and for a column that is absent."""
    if column not in table:
        return [None] * len(table.index[rows])
    cells = plain_column(table[column].iloc[rows])
    return cells.astype(object).where(cells.notna(), None).tolist()


def rows_by_id(roads: pd.DataFrame, ids: Iterable[int]) -> dict[int, int]:
    """The row of each of these roads that the table has."""
    rows = np.flatnonzero(roads["id"].isin(list(ids)))
    return dict(zip(roads["id"].iloc[rows].tolist(), rows.tolist(), strict=True))


def _cell_reader(table: pd.DataFrame, column: str) -> Callable[[int], Any]:
    """As `values_of`, for one row at a time."""
    if column not in table:
        return lambda _: None
    coded = Coded.of(table[column])
    distinct = values_of(coded.distinct.to_frame(column), column)
    return lambda row: distinct[coded.codes[row]]


def osm_nodes_at(
    lists: Lists, lines: RoadLines, points: Indices, *, or_junctions: bool = False
) -> Indices:
    """The OSM id of these points, from the roads' `osm_nodes`; negative where it is not known.

    With `or_junctions`, the ends of a road that lists no nodes go by their junctions' ids.
    """
    roads = lines.roads_at(points)
    first, last, own = lines.first[roads], lines.last[roads], lists[roads]
    nodes = np.full(len(points), NOT_IN_OSM, dtype=np.int64)
    if or_junctions:
        for end, ids in ((first, lines.sources), (last, lines.targets)):
            nodes[points == end] = ids[roads[points == end]]
    whole = own.sizes() == last - first + 1
    nodes[whole] = own[whole].nth((points - first)[whole])
    return nodes


def points_of_nodes(
    lists: Lists, lines: RoadLines, wanted: Indices, *, or_junctions: bool = False
) -> tuple[Indices, Indices]:
    """The points that are one of these OSM nodes, in their order, and the id of each."""
    index, points, nodes = pd.Index(wanted).unique(), [], []
    for roads in chunks(len(lists)):
        numbers = lines.numbers_of(roads)
        own = osm_nodes_at(lists, lines, numbers, or_junctions=or_junctions)
        found = index.get_indexer(pd.Index(own)) >= 0
        points.append(numbers[found])
        nodes.append(own[found])
    return np.concatenate(points), np.concatenate(nodes)


def _points_by_node(roads: pd.DataFrame, lines: RoadLines, wanted: Indices) -> dict[int, list[int]]:
    """The ends of a road also go by their junctions' ids."""
    parts = [points_of_nodes(lists_in(roads, "osm_nodes"), lines, wanted[wanted > 0])]
    for points, ids in ((lines.first, lines.sources), (lines.last, lines.targets)):
        found = np.isin(ids, wanted)
        parts.append((points[found], ids[found]))
    points_at = defaultdict(list)
    for point, node in np.unique(np.hstack(parts), axis=1).T.tolist():
        points_at[node].append(point)
    return points_at


def street_names(roads: pd.DataFrame, rows: slice | Indices = slice(None)) -> list[Any]:
    """What each road is called: its name, or else its number."""
    pairs = zip(values_of(roads, "name", rows), values_of(roads, "ref", rows), strict=True)
    return [ref if name is None else name for name, ref in pairs]


def marked(roads: pd.DataFrame, flag: str) -> npt.NDArray[np.bool_]:
    """The roads for which an attribute such as "ferry" is true."""
    if flag not in roads:
        return np.zeros(len(roads), dtype=np.bool_)
    return roads[flag].isin([True]).to_numpy(np.bool_)
