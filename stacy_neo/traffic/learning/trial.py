"""Whether a fit predicts trips that it has not seen better than the network does now."""

from typing import NamedTuple

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.traffic.learning.evidence import Evidence
from stacy_neo.traffic.learning.fit import Fit
from stacy_neo.traffic.learning.timing import Passes
from stacy_neo.traffic.learning.week import Hours

_FOLDS = 5
_LEAST_GAIN = 0.002
"""A smaller gain is chance, or comes of fitting the same trips more closely a second time."""


class Trial(NamedTuple):
    """For each held-out trip, |predicted - real| / real."""

    before: Floats
    after: Floats

    @property
    def helps(self) -> bool:
        gain = self.before.mean() - self.after.mean()
        return bool(gain >= _LEAST_GAIN and np.median(self.after) <= np.median(self.before))


def try_fit(evidence: Evidence, hours: Hours, classes: Indices) -> Trial:
    """Each fifth of the sample is held out in turn, so that a few trips make a fair test too."""
    before, after = [], []
    for fold in range(min(_FOLDS, len(evidence.sample))):
        held_out = evidence.sample[fold::_FOLDS]
        fit = Fit(evidence.totals(without=held_out), hours, classes)
        before += [_error(trip, 1.0) for trip in held_out]
        after += [_error(trip, fit.factors(trip.roads, trip.hours)) for trip in held_out]
    return Trial(np.array(before), np.array(after))


def _error(trip: Passes, factors: Floats | float) -> float:
    return float(abs((trip.cost_s * factors + trip.delay_s).sum() / trip.taken_s.sum() - 1))
