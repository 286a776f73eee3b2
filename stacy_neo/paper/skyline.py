"""Sections 4.3.3 and 4.3.4: the skyline, kept up to date as routes come in."""

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.search.dominance import is_corner, is_tie
from stacy_neo.search.problem import Candidate


class IncrementalSkyline:
    """LS. Routes must be added in order of detour, the least first."""

    def __init__(self, pareto: bool = False) -> None:
        self.routes: list[Candidate] = []
        self._pareto = pareto

    def add(self, route: Candidate) -> None:
        routes = self.routes
        if routes and is_tie(route, routes[-1]):
            routes[-1] = min(routes[-1], route, key=Candidate.tie_order)
            return
        # 4.3.3: it has no less detour than the last route, so it must be faster.
        if routes and route.travel_s >= routes[-1].travel_s - EPSILON_S:
            return
        # The paper takes it that detours never tie. They do, as for two POIs on P* itself.
        while routes and route.detour_s <= routes[-1].detour_s + EPSILON_S:
            routes.pop()
        # 4.3.4: only its two neighbours can dominate a route linearly.
        while not self._pareto and len(routes) > 1 and not is_corner(routes[-2], routes[-1], route):
            routes.pop()
        routes.append(route)
