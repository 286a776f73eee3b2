"""Whether a partial route can still add to the routes found so far.

No route that continues a label costs less than `detour + w * other + pace * left` at a weighting's
weight w. Here `left` is the state's bound, `pace` the least factor of the slots ahead, and `other`
the rest of the least travel. The least cost is concave in w, so the line between two weightings
bounds the weights between them.
"""

import math

from stacy_neo.search.kernel.bounds import bound_s
from stacy_neo.search.kernel.layout import BROKEN_MAP, MAX_WEIGHTINGS, Label, Search


def least_travel_s(s: Search, label: Label) -> float:
    """The least travel of any route that continues this label; infinite if none is wanted."""
    while s.bounded_count <= label.state:
        state, row = s.states[s.bounded_count], s.bounded_count * MAX_WEIGHTINGS
        for weighting in range(s.weighting_count):
            s.left_s[row + weighting] = bound_s(s, state, weighting)
        s.bounded_count += 1
    first, stage = label.state * MAX_WEIGHTINGS, s.states[label.state].stage
    best_s = s.left_s[first + s.weighting_count - 1]
    if best_s == math.inf or _is_too_late(s, stage, label.time_s):
        return math.inf
    if not label.time_s < math.inf:  # The loop below would run past the last pace.
        s.status = BROKEN_MAP
        return math.inf
    span = s.first_paces[stage]
    while s.paces[span].end_s <= label.time_s:
        span += 1
    pace = s.paces[span].least
    travel_s = _paced_end_s(s, span, label.time_s, best_s) - s.stages[stage].dwelt_s
    # Slower slots on the way add to the travel of any route, on P* or off it.
    other_s = travel_s - label.detour_s - pace * best_s
    return travel_s if _may_improve(s, first, label.detour_s, other_s, pace) else math.inf


def _may_improve(s: Search, first: int, detour_s: float, other_s: float, pace: float) -> bool:
    """Whether a route could still join the frontier. Its bounds begin at `left_s[first]`."""
    if detour_s + pace * s.left_s[first] > s.max_detour_s:
        return False
    if s.hull_count > 0 and not _under_hull(s, first, detour_s, other_s, pace):
        return False
    return s.stair_count == 0 or _under_stairs(s, first, detour_s, other_s, pace)


def _is_too_late(s: Search, stage: int, time_s: float) -> bool:
    """Whether all POIs of some stop that is pending have shut."""
    late = False
    for stop in range(s.stages[stage].first_stop, s.stages[stage].end_pending):
        late |= time_s > s.visits[s.stops[stop].visit].last_s
    return late


def _paced_end_s(s: Search, span: int, moment_s: float, best_s: float) -> float:
    """The earliest end of a drive that begins at `moment_s` and costs `best_s`."""
    while moment_s + best_s * s.paces[span].factor > s.paces[span].end_s:
        best_s -= (s.paces[span].end_s - moment_s) / s.paces[span].factor
        moment_s = s.paces[span].end_s
        span += 1
    return moment_s + best_s * s.paces[span].factor


def _under_hull(s: Search, first: int, detour_s: float, other_s: float, pace: float) -> bool:
    """A new corner beats all the others at one end, or where two of them tie."""
    for number in range(s.hull_count):
        test = s.hull[number]
        low_s, high_s = s.left_s[first + test.low], s.left_s[first + test.low + 1]
        left_s = low_s + test.high_share * (high_s - low_s)
        if detour_s + test.weight * other_s + pace * left_s < test.limit_s:
            return True
    return False


def _under_stairs(s: Search, first: int, detour_s: float, other_s: float, pace: float) -> bool:
    """A new step is faster than one route and has less detour than the next."""
    least_detour_s = detour_s + pace * s.left_s[first]
    travel_s = detour_s + other_s + pace * s.left_s[first + s.weighting_count - 1]
    for number in range(s.stair_count):
        corner = s.stairs[number]
        if travel_s >= corner.travel_s:
            return False
        if least_detour_s < corner.detour_s:
            weighting = 1
            while weighting < s.weighting_count - 1:
                weight = s.weightings[weighting].weight
                least_s = detour_s + weight * other_s + pace * s.left_s[first + weighting]
                if least_s >= weight * corner.travel_s + (1 - weight) * corner.detour_s:
                    break
                weighting += 1
            if weighting >= s.weighting_count - 1:
                return True
    return False
