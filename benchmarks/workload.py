"""Seeded trips, and a copy of a network's tables to draw them from."""

import copy
import random
import warnings
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

import stacy_neo
from stacy_neo.model.geo import METRES_PER_DEGREE, Point

MIDNIGHT = datetime(2026, 3, 3)
NEAR_M = 1000.0
_HABIT_ADDS = (0.05, 0.15)


class Trip(NamedTuple):
    path: list[int]
    depart: datetime
    travel_s: float


class Roads:
    """A network's tables, with its junctions numbered from 0."""

    def __init__(self, junctions: pd.DataFrame, roads: pd.DataFrame, pois: pd.DataFrame) -> None:
        self.ids = pd.Index(junctions["id"])
        self.points = junctions[["lat", "lon"]].to_numpy()
        self.plane = self.points * [1, np.cos(np.radians(self.points[0, 0]))] * METRES_PER_DEGREE
        self.pois = self.numbers(pois["junction"])
        self._categories = pois["category"].to_numpy()
        public = roads[~roads.reindex(columns=["local", "private"]).isin([True]).any(axis=1)]
        least = public.groupby(["source", "target"], as_index=False)["length_m"].min()
        sources, targets = (self.numbers(least[end]).astype("i4") for end in ("source", "target"))
        lengths_m, size = least["length_m"].to_numpy(np.float64), len(self.ids)
        self.lengths_m = csr_array((lengths_m, (sources, targets)), (size, size))
        _, parts = connected_components(self.lengths_m, connection="strong")
        self.public = np.flatnonzero(parts == np.bincount(parts).argmax())
        """The junctions among which a car gets from each to each, on public roads."""

    def with_pois(self, category: str) -> "Roads":
        """With no POIs but those of this category."""
        narrowed, own = copy.copy(self), self._categories == category
        narrowed.pois, narrowed._categories = self.pois[own], self._categories[own]
        return narrowed

    def numbers(self, ids: "list[int] | pd.Series[int]") -> np.ndarray:
        return np.asarray(self.ids.get_indexer(pd.Index(ids)))

    def ends_and_pois(self, trip: Trip) -> tuple[Point, Point, list[Point]]:
        """With the POIs that lie within `NEAR_M` of the path."""
        path = self.numbers(trip.path)
        line, pois = shapely.LineString(self.plane[path]), shapely.points(self.plane[self.pois])
        near = self.pois[shapely.dwithin(line, pois, NEAR_M)]
        start, end, *points = map(tuple, self.points[[path[0], path[-1], *near]].tolist())
        return start, end, points


def trips(
    city: stacy_neo.Network, roads: Roads, length_km: int, habit: bool, count: int
) -> list[Trip]:
    """Between junctions that are that far apart by road, within 5%, at any time of a Tuesday.

    The path is the fastest. A habit goes by way of a point that adds 5 to 15% to the straight line.
    """
    return list(islice(_trips(city, roads, length_km, habit), count))


def _trips(city: stacy_neo.Network, roads: Roads, length_km: int, habit: bool) -> Iterator[Trip]:
    rng = random.Random(length_km)
    while True:
        origin = rng.choice(roads.public)
        distances_m = dijkstra(roads.lengths_m, indices=[origin], limit=length_km * 1050)[0]
        ends = np.flatnonzero(abs(distances_m - length_km * 1000) <= length_km * 50)
        if not len(ends):
            continue
        end = rng.choice(ends.tolist())
        to_m, from_m = (np.hypot(*(roads.plane - roads.plane[at]).T) for at in (origin, end))
        adds = (to_m + from_m)[roads.public] / to_m[end] - 1
        vias = roads.public[(adds >= _HABIT_ADDS[0]) & (adds <= _HABIT_ADDS[1])]
        if not len(vias):
            continue
        first, via, last = roads.ids[[origin, rng.choice(vias), end]].tolist()
        depart = MIDNIGHT + timedelta(seconds=rng.randrange(86_400))
        try:
            path = city.fastest_path(first, last, depart=depart, via=[via] * habit)
        except stacy_neo.InputError:  # An end lies behind a ban of that hour.
            continue
        with warnings.catch_warnings(action="ignore", category=stacy_neo.StacyWarning):
            # Without the loops that a via in a side street leaves.
            preferred = city.skyline(path, "poi", depart=depart, max_detour_s=0).preferred
        yield Trip(preferred.junctions, depart, preferred.travel_s)


def into_next_slot(city: stacy_neo.Network, some: list[Trip]) -> list[Trip]:
    """The same paths, leaving so that a slot ends on the way. Each change of slot has its turn."""
    rng, slots = random.Random(1), city.info.slots
    day_s = 86_400 * (MIDNIGHT.weekday() if slots.weekly else 0)
    changes_s = [at_s - day_s for at_s in slots.starts_s if 0 < at_s - day_s < 86_400]
    before_s = (round(trip.travel_s * rng.uniform(0.2, 0.8)) for trip in some)
    return [
        trip._replace(depart=MIDNIGHT + timedelta(seconds=changes_s[n % len(changes_s)] - early_s))
        for n, (trip, early_s) in enumerate(zip(some, before_s, strict=True))
    ]
