"""The best route through each of many sites that lies within a trip's limits, in one search.

One label search with no stop covers all that is within the limits. Its labels are then continued
from each site that they pass (`kernel/sites.py`). `docs/search.md` explains the method.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.cells.records import Array, array_of
from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import CELL_SIZE, Floats
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.engine import Engine
from stacy_neo.search.horizon import Horizon, slowest_along_s
from stacy_neo.search.kernel.layout import KerbRow
from stacy_neo.search.problem import Candidate, SearchProblem
from stacy_neo.search.stages import stages_of
from stacy_neo.search.visits import site_tables


class Kerb(NamedTuple):
    """Where a car stops for a site: at a junction, or on a road that leaves it."""

    node: int
    road: int | None = None
    share: float = 0.0
    """Of the road's length."""
    time_shares: Sequence[float] = ()
    """By slot, the share of the road's time that lies before the kerb, where that is uneven."""


class Sites:
    """Places to stop at, by number, on one revision of a network. One off the map has no kerb."""

    def __init__(self, kerbs: Sequence[Sequence[Kerb]]) -> None:
        self.kerbs = kerbs
        self._by_cell: dict[int, list[int]] = defaultdict(list)
        for site, own in enumerate(kerbs):
            for kerb in own:
                self._by_cell[kerb.node // CELL_SIZE].append(site)

    def in_cells(self, numbers: Iterable[int]) -> list[int]:
        return sorted({site for number in numbers for site in self._by_cell.get(number, ())})


def find_site_routes(
    graph: Graph,
    cuts: Cuts,
    problem: SearchProblem,
    sites: Sites,
    by_detour: bool,
    only: Collection[int] | None = None,
) -> dict[int, Candidate]:
    """By site, the route with the least detour or else the least travel, as `find_nearest` would.

    The problem has a limit, and one visit, of which only the dwell counts. A route's roads are
    whole ones, and the one after its halt is the road on which it leaves the site.
    """
    with Engine(graph, problem.clock, problem.rules, problem.deadline) as engine:
        search = _Search(graph, cuts, problem, engine, by_detour)
        return engine.attempt(lambda: search.run(sites, only))


class _Search:
    def __init__(
        self, graph: Graph, cuts: Cuts, problem: SearchProblem, engine: Engine, by_detour: bool
    ) -> None:
        self._graph, self._cuts, self._problem, self._engine = graph, cuts, problem, engine
        self._by_detour, self._dwell_s = by_detour, problem.visits[0].dwell_s
        self._most_travel_s = problem.max_travel_s + EPSILON_S
        self._most_detour_s = min(problem.max_detour_s, problem.max_travel_s) + EPSILON_S
        self._stages = stages_of((0,), (self._dwell_s,), False, False)
        preferred = problem.preferred
        engine.set_trip(preferred.nodes[:1], preferred.nodes[-1:], self._stages)
        engine.set_preferred(preferred, problem.least_delays_s)

    def run(self, sites: Sites, only: Collection[int] | None) -> dict[int, Candidate]:
        engine = self._engine
        engine.set_horizon(self._horizon(), site_tables(self._dwell_s))
        if self._by_detour or self._problem.max_detour_s < math.inf:
            engine.prepare_bounds(0, 0.0)
            engine.prepare_bounds(1, 1.0)
            engine.begin_labels(2, self._most_detour_s)
        else:  # Time is then the only cost, which takes one label a state.
            engine.begin_labels(1, None)
        cells = engine.settle_shared_labels(self._most_travel_s)
        # A trip that starts in mid-road need not come to the junction at which that road begins.
        cells += [street.source // CELL_SIZE for street in self._cuts.streets.values()]
        wanted = (site for site in sites.in_cells(cells) if only is None or site in only)
        return {site: route for site in wanted if (route := self._best_route(sites.kerbs[site]))}

    def _horizon(self) -> Horizon:
        """It holds every route within the limits. One may drive P* twice, if it rejoins behind."""
        problem, along_s = self._problem, self._problem.along_s[-1]
        while True:
            needed_s = min(2 * along_s + problem.max_detour_s, problem.max_travel_s)
            horizon = Horizon(
                self._graph.info,
                problem.clock,
                max(needed_s, 0.0) + self._dwell_s,
                self._stages.dwells_ahead_s,
            )
            if (slowest_s := slowest_along_s(problem, horizon.slots)) <= along_s:
                return horizon
            along_s = slowest_s

    def _best_route(self, kerbs: Sequence[Kerb]) -> Candidate | None:
        """Routes come fastest first, so a later one wins only by less detour."""
        engine, best, most_travel_s = self._engine, None, self._most_travel_s
        engine.limit_detour(self._most_detour_s)
        engine.begin_site(*self._tables(kerbs))
        while route := engine.next_route(most_travel_s):
            if best is None or route.detour_s < best.detour_s - EPSILON_S:
                best = route
            if self._by_detour:
                engine.limit_detour(best.detour_s - EPSILON_S)
            else:
                most_travel_s = min(most_travel_s, route.travel_s + EPSILON_S)
        return best

    def _tables(self, kerbs: Sequence[Kerb]) -> tuple[Array, Floats]:
        """The kernel's rows of these kerbs, and their shares in each slot that was fetched."""
        kerbs, slots = self._on_pieces(kerbs), self._graph.slots
        rows = [(kerb.node, kerb.road or 0, kerb.road is not None) for kerb in kerbs]
        shares = [
            [kerb.time_shares[slot] if kerb.time_shares else kerb.share for slot in slots]
            for kerb in kerbs
        ]
        return array_of(KerbRow, rows), np.array(shares)

    def _on_pieces(self, kerbs: Sequence[Kerb]) -> Sequence[Kerb]:
        """Where the trip has cut a site's street, its kerbs lie on the pieces, or at the cut."""
        moved = []
        for kerb in kerbs:
            if kerb.road is None or kerb.road not in self._cuts.streets:
                moved.append(kerb)
                continue
            node, share = self._cuts.piece_at(kerb.road, kerb.share)
            if not share:
                return [Kerb(node)]
            moved.append(Kerb(node, kerb.road, share))
        return moved
