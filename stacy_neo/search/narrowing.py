"""Which POIs are left for a visit by its filter, its part of the trip, the hours and exclusions.

Only the POIs around the trip are looked at, and then those of any further cell that the search
reaches. That needs a place nearby that is sure to do, since nothing else would end the search.
Without one, all POIs are looked at before any road: few can then steer the search, and none
spares it.
"""

from collections.abc import Mapping

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.cells.records import Array
from stacy_neo.model.graph import CELL_SIZE, Approaches, Ints, Poi
from stacy_neo.search.nearby import gaps_to_path_m
from stacy_neo.search.problem import SearchProblem

FEW_POIS = 48
"""Up to so many POIs, the bounds try each as a target, since the nearest may lie the wrong way."""

_FIRST_REACH_M = 400.0
_USUAL_REACH_M = 2000.0
"""How far from P* a search mostly goes."""
_REACH_GROWTH = 3
_MOST_REACH_M = 100_000.0
_USUAL_DETOUR_S = 300.0


class Narrowing:
    """The POIs that are left for one visit, in the cells that have been looked at."""

    def __init__(self, graph: Graph, problem: SearchProblem, number: int) -> None:
        self._graph, self._problem, self._number = graph, problem, number
        self._visit = visit = problem.visits[number]
        self._looked_at = np.zeros(graph.info.cells, bool)
        self._rows: Ints = np.empty(0, np.int64)
        self.is_complete = False
        """Whether no other POI of the map is left."""
        count = sum(graph.info.categories[category] for category in visit.categories)
        if visit.part and visit.part.is_empty:
            self._look_at(self._rows)
            self.is_complete = True
        elif count <= FEW_POIS or not self._finds_place_nearby(count):
            self.look_everywhere()

    @property
    def pois(self) -> list[Poi]:
        """In order of their nodes."""
        return list(self._selection.pois[self._rows].tolist())

    @property
    def nodes(self) -> Ints:
        return self._selection.nodes[self._rows]

    @property
    def approaches(self) -> Mapping[int, Approaches]:
        """By node."""
        return self._selection.approaches

    def look_everywhere(self) -> None:
        self._look_at(None)
        self.is_complete = True

    def has_overlooked(self, cells: Ints) -> bool:
        """Look at these cells too, which a search has reached. True if they add a POI."""
        cells = cells[cells >= 0]  # Those of cuts have no POIs.
        if self.is_complete or not len(new := cells[~self._looked_at[cells]]):
            return False
        # The next run may well go farther still, so that ring comes in the same round trip.
        reach_m = min(2 * self._gaps_m[new].max(), _USUAL_REACH_M)
        self._look_at(np.append(new, np.flatnonzero(self._gaps_m <= reach_m)))
        return not set(new.tolist()).isdisjoint((self.nodes // CELL_SIZE).tolist())

    def _finds_place_nearby(self, count: int) -> bool:
        """Look ever farther, until a search that went so far would cost more than all POIs do."""
        graph, nodes, reach_m = self._graph, self._problem.preferred.nodes, _FIRST_REACH_M
        while True:
            self._gaps_m = gaps_m = gaps_to_path_m(graph, nodes, max(reach_m, _USUAL_REACH_M))
            is_near = gaps_m <= reach_m
            self._look_at(cells := is_near.nonzero()[0], gaps_m <= _USUAL_REACH_M)
            # Only the near ones count, so that the bounds do not depend on what was cached.
            near_rows = self._rows[is_near[self.nodes // CELL_SIZE]]
            if any(map(self._is_sure, self._selection.pois[near_rows])):
                return True
            reach_m *= _REACH_GROWTH
            if len(cells) * CELL_SIZE > count or reach_m > _MOST_REACH_M:
                return False

    def _is_sure(self, poi: Poi) -> bool:
        """Whether its door is open whenever the trip could come by."""
        problem = self._problem
        soonest_s, latest_s = problem.dwell_before_s(self._number)
        latest_s += problem.along_s[-1] + _USUAL_DETOUR_S
        times_s = problem.start_times_s(self._visit, poi, latest_s)
        return any(first_s <= soonest_s and latest_s <= last_s for first_s, last_s in times_s)

    def _look_at(self, cells: Ints | None, is_likely: Array | bool = False) -> None:
        """At these cells besides those so far, or with None at all.

        The likely ones are added if that takes no round trip, since each may spare a run.
        """
        visit, excluded, looked_at = self._visit, self._problem.excluded, self._looked_at
        looked_at[slice(None) if cells is None else cells] = True
        wanted = None if cells is None else looked_at.nonzero()[0]
        self._selection = found = self._graph.select(visit.categories, visit.accepts, wanted)
        looked_at |= found.looked_at & is_likely
        rows = looked_at[found.nodes // CELL_SIZE].nonzero()[0]
        if excluded:
            rows = rows[[poi.id not in excluded for poi in found.pois[rows]]]
        if visit.part:
            rows = rows[visit.part.holds(found.pois[rows].tolist())]
        self._rows = rows
