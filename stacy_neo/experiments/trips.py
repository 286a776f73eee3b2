"""Seeded preferred paths: each is the first part of a fastest path between two random junctions."""

import random
from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from typing import NamedTuple

from stacy_neo.client.network import Network
from stacy_neo.errors import InputError
from stacy_neo.experiments.plan import Setting
from stacy_neo.model.slots import WEEK_S

_A_MONDAY = datetime(2026, 1, 12)
_DRAWS_A_TRIP = 20


class Commute(NamedTuple):
    junctions: list[int]
    along_m: list[float]
    """How far each junction is from the first."""
    depart: datetime

    def cut_to(self, setting: Setting) -> "Commute | None":
        """None if it is too short."""
        size = int(setting.length)
        if setting.unit == "km":
            size = bisect_left(self.along_m, setting.length * 1000) + 1
        if size > len(self.junctions):
            return None
        return Commute(self.junctions[:size], self.along_m[:size], self.depart)


class Commutes:
    """One series of random trips for all settings, so that they differ in nothing else."""

    def __init__(self, city: Network, junctions: Sequence[int], seed: int) -> None:
        self._city = city
        self._junctions = sorted(junctions)
        self._random = random.Random(seed)
        self._drawn: list[Commute | None] = []

    def of(self, setting: Setting, count: int) -> list[Commute]:
        """The first that are long enough. A small network may not have as many."""
        found: list[Commute] = []
        for number in range(count * _DRAWS_A_TRIP):
            if number == len(self._drawn):
                self._drawn.append(self._draw())
            if (whole := self._drawn[number]) and (commute := whole.cut_to(setting)):
                found.append(commute)
            if len(found) == count:
                break
        return found

    def _draw(self) -> Commute | None:
        origin, destination = self._random.choices(self._junctions, k=2)
        depart = _A_MONDAY + timedelta(seconds=self._random.randrange(WEEK_S))
        try:
            path = self._city.fastest_path(origin, destination, depart=depart)
        except InputError:  # no roads join the two
            return None
        along_m = list(accumulate((leg.length_m for leg in path.legs), initial=0.0))
        return Commute(path.junctions, along_m, depart)
