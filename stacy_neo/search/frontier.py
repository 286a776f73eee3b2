"""The routes found so far, and whether a partial route can still add to them.

A *weight* w stands for the cost w * travel + (1 - w) * detour. The bounds give the least such cost
for a few weights. That least cost is concave in w, so a line between two of them bounds the rest.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.question import Candidate
from stacy_neo.model.skyline import linear_skyline, pareto_skyline, tie_weight, weighted_s

Outlook = tuple[float, float, float, Sequence[float]]
"""(detour, other, pace, left). At the i-th weight w, no route that comes of a label costs less
than detour + w * other + pace * left[i]."""

Promise = Callable[[float, float, float, Sequence[float]], bool]
"""Whether a label with this outlook is worth following."""


class Frontier:
    def __init__(self, pareto: bool = False, max_detour_s: float = math.inf) -> None:
        self.routes: list[Candidate] = []
        self.candidates = 0
        self._pareto = pareto
        self._max_detour_s = max_detour_s + EPSILON_S

    def add(self, route: Candidate | None) -> None:
        if route is None:
            return
        self.candidates += 1
        if route.detour_s <= self._max_detour_s:
            skyline = pareto_skyline if self._pareto else linear_skyline
            self.routes = skyline([*self.routes, route])

    def tie_weights(self) -> list[float]:
        """The weights at which neighbours cost the same."""
        return [tie_weight(*pair) for pair in pairwise(self.routes)]

    def least_s(self, weight: float) -> float:
        return min((weighted_s(route, weight) for route in self.routes), default=math.inf)

    def promise(self, weights: Sequence[float]) -> Promise:
        """The test for outlooks at these weights, which run from 0 to 1."""
        if not self.routes:
            return lambda detour_s, _, pace, left: detour_s + pace * left[0] <= self._max_detour_s
        if self._pareto:
            return self._under_stairs(weights)
        under_hull = self._under_hull(weights)
        if self._max_detour_s == math.inf:
            return under_hull
        under_stairs = self._under_stairs(weights)  # the one that knows of the greatest detour
        return lambda *outlook: under_hull(*outlook) and under_stairs(*outlook)

    def _under_hull(self, weights: Sequence[float]) -> Promise:
        """A new corner beats all the others at one end, or where two of them tie."""
        tests = []
        for weight in [1.0, *reversed(self.tie_weights()), 0.0]:
            low = min(bisect_right(weights, weight), len(weights) - 1) - 1
            share = (weight - weights[low]) / (weights[low + 1] - weights[low])
            tests.append((weight, low, 1 - share, share, self.least_s(weight) - EPSILON_S))

        def under(detour_s: float, other_s: float, pace: float, left: Sequence[float]) -> bool:
            for weight, low, low_share, high_share, limit_s in tests:
                left_s = pace * (low_share * left[low] + high_share * left[low + 1])
                if detour_s + weight * other_s + left_s < limit_s:
                    return True
            return False

        return under

    def _under_stairs(self, weights: Sequence[float]) -> Promise:
        """A new step is faster than one route and has less detour than the next."""
        travels_s = [route.travel_s - EPSILON_S for route in self.routes]
        detours_s = [route.detour_s - EPSILON_S for route in self.routes] + [self._max_detour_s]

        def under(detour_s: float, other_s: float, pace: float, left: Sequence[float]) -> bool:
            following = bisect_right(detours_s, detour_s + pace * left[0])
            if following == 0:
                return True
            least_travel_s = detour_s + other_s + pace * left[-1]
            for step in range(following, len(detours_s)):
                travel_s, off_s = travels_s[step - 1], detours_s[step]
                if least_travel_s >= travel_s:
                    break
                if all(
                    detour_s + w * other_s + pace * left_s < w * travel_s + (1 - w) * off_s
                    for w, left_s in zip(weights[1:-1], left[1:-1], strict=True)
                ):
                    return True
            return False

        return under
