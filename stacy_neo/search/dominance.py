"""Which (travel, detour) points are worth showing."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from stacy_neo.model.clock import EPSILON_S


class Costed(Protocol):
    @property
    def travel_s(self) -> float: ...
    @property
    def detour_s(self) -> float: ...


RouteT = TypeVar("RouteT", bound=Costed)


def pareto_skyline(routes: Iterable[RouteT]) -> list[RouteT]:
    """The routes that no other beats in both costs, least detour first."""
    kept: list[RouteT] = []
    for route in sorted(routes, key=lambda route: (route.detour_s, route.travel_s)):
        if kept and route.travel_s >= kept[-1].travel_s - EPSILON_S:
            continue
        while kept and route.detour_s <= kept[-1].detour_s + EPSILON_S:
            kept.pop()
        kept.append(route)
    return kept


def linear_skyline(routes: Iterable[RouteT]) -> list[RouteT]:
    """The corners of the lower-left convex hull, least detour first."""
    corners: list[RouteT] = []
    for route in pareto_skyline(routes):
        while len(corners) >= 2 and not is_corner(corners[-2], corners[-1], route):
            corners.pop()
        corners.append(route)
    return corners


def is_tie(one: Costed, other: Costed) -> bool:
    same_travel = abs(one.travel_s - other.travel_s) <= EPSILON_S
    return same_travel and abs(one.detour_s - other.detour_s) <= EPSILON_S


def tie_weight(slower: Costed, faster: Costed) -> float:
    """The w at which two skyline routes tie in w * travel + (1 - w) * detour."""
    more_detour_s = faster.detour_s - slower.detour_s
    return more_detour_s / (more_detour_s + slower.travel_s - faster.travel_s)


def weighted_s(route: Costed, weight: float) -> float:
    return weight * route.travel_s + (1 - weight) * route.detour_s


def is_corner(slower: Costed, route: Costed, faster: Costed) -> bool:
    """Whether `route` lies strictly below the line between its two neighbours."""
    weight = tie_weight(slower, faster)
    return weighted_s(route, weight) < weighted_s(slower, weight) - EPSILON_S
