"""Seeded trips, and a copy of the network in memory for the peers."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.model.slots import Slots

MIDNIGHT = datetime(2026, 3, 3)


class Trip(NamedTuple):
    path: list[int]
    depart: datetime


class Roads:
    """A network's tables, with its junctions numbered from 0."""

    def __init__(
        self, junctions: pd.DataFrame, roads: pd.DataFrame, pois: pd.DataFrame | None = None
    ) -> None:
        self.ids = pd.Index(junctions["id"])
        self.table = roads.assign(
            source=self.numbers(roads["source"]), target=self.numbers(roads["target"])
        )
        self.slots = Slots.of_columns(roads.columns)
        self.pois = self.numbers([] if pois is None else pois["junction"])

    def numbers(self, ids: "list[int] | pd.Series[int]") -> np.ndarray:
        return np.asarray(self.ids.get_indexer(pd.Index(ids)))

    def column_at(self, depart: datetime) -> str:
        return self.slots.columns[self.slots.index_at((depart - MIDNIGHT).total_seconds())]

    def matrix(self, column: str) -> csr_array:
        """Of parallel roads, the one with the least value."""
        least = self.table.groupby(["source", "target"])[column].min()
        ends = [least.index.get_level_values(level).to_numpy(np.int32) for level in (0, 1)]
        return csr_array((least.to_numpy(), (ends[0], ends[1])), shape=(len(self.ids),) * 2)


def trips(roads: Roads, length_km: int, habit: bool, count: int) -> list[Trip]:
    """Between junctions that are that far apart by road, within 5%, at any time of the day.

    A habit path is the shortest, and any other is the fastest. Both kinds have the same ends.
    """
    return list(islice(_trips(roads, length_km, habit), count))


def _trips(roads: Roads, length_km: int, habit: bool) -> Iterator[Trip]:
    rng = random.Random(length_km)
    lengths = roads.matrix("length_m")
    # The paper's factors scale all roads alike, so one slot's fastest path is every slot's.
    followed = lengths if habit else roads.matrix(roads.slots.columns[0])
    while True:
        origin = rng.randrange(len(roads.ids))
        distances_m = dijkstra(lengths, indices=[origin], limit=length_km * 1050)[0]
        ends = np.flatnonzero(abs(distances_m - length_km * 1000) <= length_km * 50).tolist()
        if not ends:
            continue
        path = [rng.choice(ends)]
        previous = dijkstra(followed, indices=[origin], return_predecessors=True)[1][0]
        while path[-1] != origin:
            path.append(int(previous[path[-1]]))
        depart = MIDNIGHT + timedelta(seconds=rng.randrange(86_400))
        yield Trip(roads.ids[path[::-1]].tolist(), depart)
