"""Turns the stored bounds, which count every road at its best, into bounds for this hour."""

import math
from collections.abc import Sequence

from stacy_neo.model.clock import Span


class Pace:
    """The least factor by which roads are slower than their best, through a trip.

    It holds for routes that end within `spans`. A route that has `dwell_s` of stops ahead may meet
    any slot that much sooner in its driving, so it gets the least factor within that reach.
    """

    def __init__(self, spans: Sequence[Span], scales: Sequence[float], dwell_s: float) -> None:
        reaches = [(start_s - dwell_s, end_s, scales[slot]) for slot, start_s, end_s in spans]
        cuts_s = {cut_s for reach in reaches for cut_s in reach[:2] if 0 < cut_s < spans[-1].end_s}
        starts_s = [0.0, *sorted(cuts_s)]
        factors = [
            min(scale for start_s, end_s, scale in reaches if start_s <= moment_s < end_s)
            for moment_s in starts_s
        ]
        self._spans = list(zip([*starts_s[1:], math.inf], factors, strict=True))
        self._least_from = [min(factors[span:]) for span in range(len(factors))]
        self.steady = factors[0] if min(factors) == max(factors) else None
        """The one factor, where there is only one."""

    def ahead(self, now_s: float, best_s: float) -> tuple[float, float]:
        """The least factor from now on, and the least time for what takes `best_s` at best."""
        span = 0
        while self._spans[span][0] <= now_s:
            span += 1
        least = self._least_from[span]
        moment_s = now_s
        while True:
            end_s, factor = self._spans[span]
            if moment_s + best_s * factor <= end_s:
                return least, moment_s + best_s * factor - now_s
            best_s -= (end_s - moment_s) / factor
            moment_s = end_s
            span += 1
