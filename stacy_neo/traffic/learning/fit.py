"""Factors on a network's costs that explain the trips, each shrunk toward 1 where data is thin.

A road's factor at some time is a product: one for all roads, one for its class, one for the part of
the day, and so on down to one for this road at this time. Each is the time taken over the time
expected, with some seconds of "as expected" added to both. So a broad factor carries what the trips
have in common to roads and hours that none of them saw.
"""

from collections.abc import Sequence

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.model.slots import Slots
from stacy_neo.roads.geometry import Indices
from stacy_neo.traffic.learning.evidence import Totals
from stacy_neo.traffic.learning.factors import FACTORS, Factors
from stacy_neo.traffic.learning.week import Hours

_PRIORS_S = {
    "all": 6000.0,
    "class": 6000.0,
    "part of the day": 3000.0,
    "period": 3000.0,
    "class and period": 6000.0,
    "road": 30.0,
    "road and period": 200.0,
}
"""How many seconds of driving it takes to move each factor halfway to what was seen."""
_ROUNDS = 12
_TRIPS_FOR_AN_HOUR = 15.0
_ALIKE = 0.06
"""Hours in a row whose factors differ by less share a slot, since each slot is a column more."""


class Fit:
    """`periods` numbers the hours, the same for those that share their factors."""

    def __init__(self, totals: Totals, hours: Hours, classes: Indices) -> None:
        self._hours, self._classes = hours, classes
        self.periods = _periods(totals, hours)
        self._count = int(self.periods.max()) + 1
        self._parts = np.zeros(self._count, dtype=np.int64)
        self._parts[self.periods] = hours.parts
        totals = totals._replace(hours=self.periods[totals.hours]).merged()
        self._levels = _fitted(totals, self._groups(totals.roads, totals.hours))

    def factors(self, roads: Indices, hours: Indices) -> Floats:
        return self._product(self._groups(roads, self.periods[hours])).clip(*FACTORS)

    def broad_factors(self, class_names: Sequence[str]) -> Factors:
        """All but the factors of single roads."""
        starts_s = self._hours.starts_s()
        periods = self.periods[self._hours.at(starts_s)]
        begins = periods != np.roll(periods, 1)
        begins[0] |= not begins.any()
        starts = Slots(tuple(starts_s[begins].tolist()), self._hours.slots.period_s)
        each = np.arange(self._count)
        *by_class, usual = (
            self._product(self._groups(np.full_like(each, -1), each, number)).tolist()
            for number in range(len(class_names) + 1)
        )
        named = dict(zip(class_names, by_class, strict=True))
        return Factors(starts.names, periods[begins].tolist(), named, usual)

    def road_factors(self) -> tuple[Indices, Floats]:
        """The roads that were driven, and a row for each with its own factor in each period."""
        driven = self._levels[-2][0]
        roads, periods = np.repeat(driven, self._count), np.tile(range(self._count), len(driven))
        own = self._product(self._groups(roads, periods), first_level=len(self._levels) - 2)
        return driven, own.reshape(len(driven), self._count)

    def _product(self, groups: list[Indices], first_level: int = 0) -> Floats:
        product = np.ones(len(groups[0]))
        for own, (known, factors) in list(zip(groups, self._levels, strict=True))[first_level:]:
            places = np.searchsorted(known, own).clip(max=len(known) - 1)
            product *= np.where(known[places] == own, factors[places], 1.0)
        return product

    def _groups(self, roads: Indices, periods: Indices, kind: int | None = None) -> list[Indices]:
        """In the order of `_PRIORS_S`. A road of -1 stands for any road of the class `kind`."""
        classes = self._classes[roads] if kind is None else np.full_like(roads, kind)
        in_time = [self._parts[periods], periods, classes * self._count + periods]
        return [np.zeros_like(roads), classes, *in_time, roads, roads * self._count + periods]


def _fitted(totals: Totals, groups: list[Indices]) -> list[tuple[Indices, Floats]]:
    """For each level its groups and their factors: each in turn, given all the others."""
    known, members = zip(*(np.unique(each, return_inverse=True) for each in groups), strict=True)
    *broad, finest_s = _PRIORS_S.values()
    # However often one road is driven at one time, it is one voice on what holds for others.
    weights = finest_s / (finest_s + totals.cost_s)
    factors = [np.ones(len(each)) for each in known]
    expected_s = totals.cost_s
    for level in [*range(len(broad))] * _ROUNDS + [len(broad)]:
        prior_s, weight = (broad[level], weights) if level < len(broad) else (finest_s, 1.0)
        own = members[level]
        expected_s = expected_s / factors[level][own]
        seen_s, usual_s = (np.bincount(own, weight * s) for s in (totals.driven_s, expected_s))
        factors[level] = ((seen_s + prior_s) / (usual_s + prior_s)).clip(*FACTORS)
        expected_s = expected_s * factors[level][own]
    return list(zip(known, factors, strict=True))


def _periods(totals: Totals, hours: Hours) -> Indices:
    """An hour with enough trips stands apart from the rest of its part of the day."""
    cost_s, driven_s, trips = (np.bincount(totals.hours, each, len(hours)) for each in totals[2:])
    periods = hours.parts.copy()
    first, first_ratio = -1, 0.0
    for hour in np.flatnonzero(trips >= _TRIPS_FOR_AN_HOUR).tolist():
        ratio = driven_s[hour] / cost_s[hour]
        follows = first >= 0 and periods[hour - 1] == periods[first]
        alike = abs(ratio - first_ratio) < _ALIKE * first_ratio
        if follows and alike and hours.parts[hour] == hours.parts[first]:
            periods[hour] = periods[first]
        else:
            first, first_ratio, periods[hour] = hour, ratio, periods.max() + 1
    return periods
