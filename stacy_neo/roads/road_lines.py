"""The shapes of all roads in flat arrays, and which roads run along the same line."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.model.geo import Point
from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables


def listed(cell: Any) -> list[Any]:
    """A cell of `shape` or `osm_nodes`; empty where it is null."""
    if isinstance(cell, list):
        return cell
    return list(cell) if isinstance(cell, tuple | np.ndarray) else []


class RoadLines:
    """Road r runs through the points numbered `first[r]` to `last[r]`, its junctions included.

    The points of a whole map would take more memory than its roads, so they are asked for in parts.
    """

    def __init__(self, tables: Tables) -> None:
        roads = tables.roads
        self._shapes = lists_in(roads, "shape")
        sizes = self._shapes.sizes() // 2 + 2
        self.last: Indices = sizes.cumsum() - 1
        self.first: Indices = self.last - sizes + 1
        self.sources: Indices = roads["source"].to_numpy(np.int64)
        self.targets: Indices = roads["target"].to_numpy(np.int64)
        ids = pd.Index(tables.junctions["id"].to_numpy())
        self.tails, self.heads = (
            ids.get_indexer(pd.Index(end, copy=False)).astype(np.int32)
            for end in (self.sources, self.targets)
        )
        """The rows of the junctions at which each road starts and ends."""
        self._places = np.ascontiguousarray(tables.junctions[["lat", "lon"]].to_numpy(np.float64))

    def roads_at(self, points: Indices) -> Indices:
        return self.last.searchsorted(points)

    def road_at(self, point: int) -> int:
        return int(self.last.searchsorted(point))

    def line(self, road: int) -> list[Point]:
        source, target = self._places[self.tails[road]], self._places[self.heads[road]]
        flat = [*source.tolist(), *(self._shapes[road] or ()), *target.tolist()]
        return list(zip(flat[::2], flat[1::2], strict=True))

    def point(self, number: int) -> Point:
        road = self.road_at(number)
        return self.line(road)[number - int(self.first[road])]

    def between_m(self, road: int, point: int, later: int) -> float:
        """How far it is along a road from one of its points to another."""
        odometer_m = self._odometer_m
        start_m = odometer_m[self.first[road]]
        return float((odometer_m[later] - start_m) - (odometer_m[point] - start_m))

    def boxes(self, roads: Indices) -> Floats:
        """The south-west corner of each of these roads, and the north-east one."""
        boxes = np.empty((2, len(roads), 2))
        for part in chunks(len(roads)):
            points, firsts = self.points_of(roads[part])
            boxes[:, part] = [end.reduceat(points, firsts) for end in (np.minimum, np.maximum)]
        return boxes

    def arcs_of(self, roads: slice | Indices) -> tuple[Indices, Floats, Floats]:
        """The straight pieces of these roads: the number of each one's start, and both its ends."""
        points, firsts = self.points_of(roads)
        begins = np.delete(np.arange(len(points) - 1), firsts[1:] - 1)
        return self.numbers_of(roads)[begins], points[begins], points[begins + 1]

    def points_at(self, points: Indices) -> Floats:
        roads = self.roads_at(points)
        places = points - self.first[roads]
        found = self._places[np.where(places == 0, self.tails[roads], self.heads[roads])]
        inner = (places > 0) & (points < self.last[roads])
        shapes, lats = self._shapes[roads[inner]], 2 * (places[inner] - 1)
        found[inner] = np.column_stack([shapes.nth(lats), shapes.nth(lats + 1)])
        return np.asarray(found)

    def points_of(self, roads: slice | Indices) -> tuple[Floats, Indices]:
        """The points of these roads in turn, and where among them each road begins."""
        sizes = self.last[roads] - self.first[roads] + 1
        ends = sizes.cumsum()
        inner = np.ones(sizes.sum(), dtype=np.bool_)
        inner[ends - sizes] = inner[ends - 1] = False
        points = np.empty((len(inner), 2))
        points[ends - sizes] = self._places[self.tails[roads]]
        points[ends - 1] = self._places[self.heads[roads]]
        points[inner] = self._shapes[roads].flat().reshape(-1, 2)
        return points, ends - sizes

    def numbers_of(self, roads: slice | Indices) -> Indices:
        """The numbers of those points."""
        sizes = self.last[roads] - self.first[roads] + 1
        shifts: Indices = self.last[roads] + 1 - sizes.cumsum()
        return np.repeat(shifts, sizes) + np.arange(sizes.sum(), dtype=np.int64)

    def along_m(self, points: Indices) -> Floats:
        """How far these points are from the start of their road."""
        return self._odometer_m[points] - self._odometer_m[self.first[self.roads_at(points)]]

    def lengths_m(self) -> Floats:
        """Of each road as it is drawn."""
        return self._odometer_m[self.last] - self._odometer_m[self.first]

    @cached_property
    def _odometer_m(self) -> Floats:
        odometer_m, done = np.zeros(self.last.max(initial=-1) + 1), 0
        for roads in chunks(len(self.first)):
            points, firsts = self.points_of(roads)
            steps_m = distances_m(np.roll(points, 1, axis=0), points)
            steps_m[firsts] = 0
            steps_m[:1] = odometer_m[done - 1] if done else 0
            odometer_m[done : done + len(points)] = steps_m.cumsum()
            done += len(points)
        return odometer_m

    def streets(self, roads: Indices) -> Indices:
        """For each of these roads, the first of them that covers the same line, either way."""
        keys = np.empty((4, len(roads)), dtype=np.int64)
        for part in chunks(len(roads)):
            points, firsts = self.points_of(roads[part])
            keys[:2, part] = np.add.reduceat(np.rint(points * 1e7).astype(np.int64), firsts).T
            ends = self.sources[roads[part]], self.targets[roads[part]]
            keys[2:, part] = np.minimum(*ends), np.maximum(*ends)
        order = np.lexsort(keys)
        begins = np.arange(len(roads)) == 0
        for key in keys:
            ordered = key[order]
            begins[1:] |= ordered[1:] != ordered[:-1]
        del keys, key
        streets = np.empty(len(roads), dtype=np.int64)
        streets[order] = roads[order[begins]][begins.cumsum() - 1]
        return streets

    def opposes(self, road: int, street: int) -> bool:
        """Whether two roads along one line run against each other."""
        if self.sources[road] != self.targets[road]:
            return bool(self.sources[road] != self.sources[street])
        second, other = self.points_at(self.first[[road, street]] + 1)
        return not np.allclose(second, other, rtol=0, atol=1e-7)
