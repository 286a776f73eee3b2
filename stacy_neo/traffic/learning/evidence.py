"""What any number of trips say, in memory that the size of the map bounds."""

import random
from typing import NamedTuple

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.traffic.learning.timing import Passes

_SAMPLE = 2000
_PENDING = 1000
_PASS_S = 20.0
"""One trip counts for no more on one road, so that a long road too needs several to change."""


class Totals(NamedTuple):
    """Seconds summed over the trips, in a row for each road and hour that has any."""

    roads: Indices
    hours: Indices
    cost_s: Floats
    driven_s: Floats
    """The time taken, less the delays of the turns: those stay, so they must not count twice."""
    trips: Floats
    """Each trip is spread over its rows, to a sum of 1."""

    @classmethod
    def of(cls, trips: list[Passes], sign: int = 1) -> "Totals":
        every = Passes.joined(trips)
        shares = np.concatenate([trip.cost_s / trip.cost_s.sum() for trip in trips])
        weights = np.concatenate([_weights(trip) for trip in trips])
        amounts = (weights * every.cost_s, weights * (every.taken_s - every.delay_s), shares)
        return cls(every.roads, every.hours, *(sign * amount for amount in amounts))

    def plus(self, other: "Totals") -> "Totals":
        return Totals._make(map(np.concatenate, zip(self, other, strict=True))).merged()

    def merged(self) -> "Totals":
        """With one row for each road and hour."""
        keys, rows = np.unique(self.roads << 16 | self.hours, return_inverse=True)
        amounts = [np.bincount(rows, amount) for amount in self[2:]]
        kept = amounts[0] > 1e-6
        return Totals._make(column[kept] for column in (keys >> 16, keys & 0xFFFF, *amounts))


def _weights(trip: Passes) -> Floats:
    roads = np.unique(trip.roads, return_inverse=True)[1]
    return np.minimum(1.0, _PASS_S / np.bincount(roads, trip.cost_s)[roads])


class Evidence:
    """The totals of all trips, and a random sample of the trips themselves to test on."""

    def __init__(self) -> None:
        self.trips = 0
        self.sample: list[Passes] = []
        self._random = random.Random(0)
        self._pending: list[Passes] = []
        self._totals = Totals(*np.zeros((2, 0), dtype=np.int64), *np.zeros((3, 0)))

    def add(self, trip: Passes) -> None:
        self.trips += 1
        if len(self.sample) < _SAMPLE:
            self.sample.append(trip)
        elif (place := self._random.randrange(self.trips)) < _SAMPLE:
            self.sample[place] = trip
        self._pending.append(trip)
        if len(self._pending) == _PENDING:
            self.totals()

    def totals(self, without: list[Passes] | None = None) -> Totals:
        if self._pending:
            self._totals, self._pending = self._totals.plus(Totals.of(self._pending)), []
        return self._totals.plus(Totals.of(without, -1)) if without else self._totals
