"""The shapes of all roads in flat arrays, and which roads run along the same line."""

from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.tables.tables import Tables


def listed(cell: Any) -> list[Any]:
    """A cell of `shape` or `osm_nodes`; empty where it is null."""
    if isinstance(cell, list):
        return cell
    return list(cell) if isinstance(cell, tuple | np.ndarray) else []


class RoadLines:
    """Road r runs through points[first[r]] to points[last[r]], its junctions included."""

    def __init__(self, tables: Tables) -> None:
        roads = tables.roads
        shapes = (
            [listed(cell) for cell in roads["shape"].tolist()]
            if "shape" in roads
            else [[]] * len(roads)
        )
        sizes = np.array([len(shape) // 2 + 2 for shape in shapes], dtype=np.int64)
        self.last: Indices = sizes.cumsum() - 1
        self.first: Indices = self.last - sizes + 1
        self.road_of: Indices = np.repeat(np.arange(len(roads)), sizes)
        self.sources: Indices = roads["source"].to_numpy(np.int64)
        self.targets: Indices = roads["target"].to_numpy(np.int64)

        ids = pd.Index(tables.junctions["id"])
        places = tables.junctions[["lat", "lon"]].to_numpy(np.float64)
        inner = np.ones(len(self.road_of), dtype=np.bool_)
        inner[self.first] = inner[self.last] = False
        self.points: Floats = np.empty((len(inner), 2))
        self.points[self.first] = places[ids.get_indexer(pd.Index(self.sources))]
        self.points[self.last] = places[ids.get_indexer(pd.Index(self.targets))]
        self.points[inner] = np.fromiter(chain.from_iterable(shapes), np.float64).reshape(-1, 2)

        steps_m = distances_m(np.roll(self.points, 1, axis=0), self.points)
        steps_m[self.first] = 0
        self._odometer_m: Floats = steps_m.cumsum()

    def along_m(self, points: Indices) -> Floats:
        """How far these points are from the start of their road."""
        return self._odometer_m[points] - self._odometer_m[self.first[self.road_of[points]]]

    def streets(self, roads: Indices) -> Indices:
        """For each of these roads, the first of them that covers the same line, either way."""
        grid = np.rint(self.points * 1e7).astype(np.int64)
        sums = np.add.reduceat(grid, self.first)[roads]
        ends = np.sort(np.column_stack([self.sources[roads], self.targets[roads]]), axis=1)
        lines = pd.DataFrame(np.column_stack([ends, sums]))
        same_line = pd.Series(roads).groupby([lines[column] for column in lines], sort=False)
        return same_line.transform("first").to_numpy(np.int64)

    def opposes(self, road: int, street: int) -> bool:
        """Whether two roads along one line run against each other."""
        if self.sources[road] != self.targets[road]:
            return bool(self.sources[road] != self.sources[street])
        second, other = self.points[self.first[[road, street]] + 1]
        return not np.allclose(second, other, rtol=0, atol=1e-7)
