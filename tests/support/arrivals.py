"""Every route of a small network at its latest departure, which bisection finds."""

import math
from copy import copy
from itertools import permutations
from typing import NamedTuple

from tests.support.brute_force import DAY_S


class Timed(NamedTuple):
    """Times count from the brute force's departure. A stay is (junction, first, last second)."""

    travel_s: float
    detour_s: float
    extra_s: float
    depart_s: float
    stays: list


def every_route(brute, visits, any_order=False, shortcuts=False):
    """The moves of each. None is left out as beaten, since that depends on the departure."""
    brute, start = copy(brute), brute.preferred[0]
    brute._found = set()
    for order in permutations(visits) if any_order else [visits]:
        yield from brute._routes(start, list(order), [], {brute._state(start, [])}, shortcuts)


def leaving(brute, depart_s):
    moved = copy(brute)
    moved.depart_s = (brute.depart_s + depart_s) % DAY_S
    return moved


def duration_s(brute, moves):
    return brute.cost(moves)[0] + sum(value for kind, value in moves if kind == "stop")


def at_its_latest(brute, moves, arrive_s):
    early_s, late_s = arrive_s - DAY_S / 4, arrive_s
    while late_s - early_s > 1e-8:
        middle_s = (early_s + late_s) / 2
        if middle_s + duration_s(leaving(brute, middle_s), moves) <= arrive_s:
            early_s = middle_s
        else:
            late_s = middle_s
    then, at, stays = leaving(brute, early_s), brute.preferred[0], []
    for done, (kind, value) in enumerate(moves):
        if kind == "road":
            at = brute.roads[value][1]
        else:
            there_s = early_s + duration_s(then, moves[:done])
            stays.append((at, there_s, there_s + value))
    travel_s, detour_s = then.cost(moves)
    plain_s = then.cost([("road", road) for road in brute.path])[0]
    return Timed(travel_s, detour_s, travel_s - plain_s, early_s, stays)


def is_allowed(route, hours=None, max_detour_s=math.inf, max_extra_s=math.inf):
    """`hours` has for each junction the one span in which its POIs are open."""
    return (
        route.detour_s <= max_detour_s + 1e-6
        and route.extra_s <= max_extra_s + 1e-6
        and (not hours or all(hours[at][0] <= a and b <= hours[at][1] for at, a, b in route.stays))
    )
