"""The query with the clock stopped: a static graph whose distances bound the real costs.

It has a layer for each stage. A *state* is a junction of the region in one layer, numbered
`stage * region.size + row`; one more state is the goal. An *exit* is a state with a road out of
the region. SciPy does the searching.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import Floats, Ints, least_between_s
from stacy_neo.model.question import Visit
from stacy_neo.search.corridor import landmarks_of
from stacy_neo.search.outside import OutsideBounds
from stacy_neo.search.region import Region
from stacy_neo.search.stages import Phase, Stage
from stacy_neo.search.trip import Trip


class Probe(NamedTuple):
    """The best way through the region for one weight, and where a better one might leave it."""

    cost_s: float
    """Infinite if there is no way within the limit."""
    steps: Callable[[], list[tuple[int, int]]]
    """Gives the (node, stage) after each move."""
    exits: Ints
    """Rows."""
    exit_costs_s: Floats
    """The least that a way through each of those can cost."""
    states_reached: int


class _Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    away_s: Floats
    along_s: Floats


class Layers:
    def __init__(self, trip: Trip, region: Region) -> None:
        question, stages = trip.question, trip.stages
        self.region = region
        self._check_time = trip.check_time
        self._stages = stages
        self._goal = len(stages) * region.size
        self._path = path = region.rows(np.array(question.preferred.nodes))
        self._on_path = np.zeros(region.size, dtype=bool)
        self._on_path[path] = True
        road_from = np.full(region.size, -1)
        road_from[path[:-1]] = [road.id for road in question.preferred.roads]
        self._is_along = road_from[region.tails] == region.road_ids
        best_from_s = np.zeros(region.size)
        best_from_s[region.tails[self._is_along]] = region.best_s[self._is_along]
        self._path_best_s = best_from_s[path[:-1]]
        self._outside = OutsideBounds(trip.graph, region, path, self._path_best_s)
        self._borders = region.tails[region.heads < 0]
        stops = {visit: _stop_rows(trip, region, visit) for visit in question.visits}
        arcs = _Arcs(*map(np.concatenate, zip(*self._arcs(stops), strict=True)))
        self._forward, order = _sparse(self._goal + 1, arcs.tails, arcs.heads)
        self._ordered = _Arcs._make(column[order] for column in arcs)
        # Costs less the fall in a potential steer Dijkstra's algorithm as A* is steered.
        self._potentials_s = np.append(np.tile(self._outside.direct_s(), len(stages)), 0.0)
        tails, heads, _, along_s = self._ordered
        self._steered_s = along_s + self._potentials_s[heads] - self._potentials_s[tails]

    def probe(self, weight: float, limit_s: float) -> Probe:
        """Search forward, no further than `limit_s`. A second on P* counts as `weight`."""
        start = self._path[0]
        head_start_s = weight * self._potentials_s[start]
        self._forward.data = np.maximum(self._ordered.away_s + weight * self._steered_s, 0.0)
        steered_s, previous = dijkstra(
            self._forward,
            indices=start,
            limit=max(limit_s - head_start_s, 0.0) + 1e-3,
            return_predecessors=True,
        )
        cost_s = float(steered_s[self._goal] + head_start_s)
        exits, through_s = [np.empty(0, dtype=np.int64)], [np.empty(0)]
        for states, stage in self._exits:
            near = states[steered_s[states] < steered_s[self._goal]]
            if len(near):
                spent_s = steered_s[near] + head_start_s - weight * self._potentials_s[near]
                rows = near % self.region.size
                least_s = spent_s + self._outside.at(rows, stage, weight)
                tempting = least_s < cost_s - EPSILON_S / 10
                exits.append(rows[tempting])
                through_s.append(least_s[tempting])
        steps = partial(self._steps, previous)
        reached = int(np.count_nonzero(previous >= 0)) + 1
        return Probe(cost_s, steps, np.concatenate(exits), np.concatenate(through_s), reached)

    def costs_left_s(self, weights: list[float]) -> tuple[Floats, Floats]:
        """[state, weight]: the least that is left at all, and the least by way of its own exit."""
        exits = np.concatenate([states for states, _ in self._exits])
        tails, heads, away_s, along_s = self._ordered
        backward, order = _sparse(
            self._goal + 1,
            np.append(heads, np.full(len(exits), self._goal)),
            np.append(tails, exits),
        )
        left_s = np.empty((self._goal + 1, len(weights)))
        exit_s = np.full_like(left_s, np.inf)
        for column, weight in enumerate(weights):
            self._check_time()
            for states, stage in self._exits:
                exit_s[states, column] = self._outside.at(states % self.region.size, stage, weight)
            backward.data = np.append(away_s + weight * along_s, exit_s[exits, column])[order]
            left_s[:, column] = dijkstra(backward, indices=[self._goal])[0]
        return left_s, exit_s

    @cached_property
    def _exits(self) -> list[tuple[Ints, Stage]]:
        """The exits of each layer, with the stage in which a route would be outside."""
        return [
            (
                self._usable(stage, self._borders) + index * self.region.size,
                self._stages[stage.away],
            )
            for index, stage in enumerate(self._stages)
            if stage.away is not None
        ]

    def _usable(self, stage: Stage, rows: Ints) -> Ints:
        return rows[self._on_path[rows]] if stage.phase is Phase.FOLLOWING else rows

    def _arcs(self, stops: dict[Visit, Ints]) -> Iterator[_Arcs]:
        region, path, size = self.region, self._path, self.region.size
        off_path = np.flatnonzero(~self._is_along & (region.heads >= 0))
        leaving_path = off_path[self._on_path[region.tails[off_path]]]
        for index, stage in enumerate(self._stages):
            here = index * size
            if stage.along is not None:
                heads, free = path[1:] + stage.along * size, np.zeros(len(path) - 1)
                yield _Arcs(path[:-1] + here, heads, free, self._path_best_s)
            if stage.away is not None:
                roads = leaving_path if stage.phase is Phase.FOLLOWING else off_path
                tails, heads = region.tails[roads] + here, region.heads[roads] + stage.away * size
                yield _Arcs(tails, heads, region.best_s[roads], np.zeros(len(roads)))
            for visit, after in stage.stops:
                rows, free = stops[visit], np.zeros(len(stops[visit]))
                yield _Arcs(rows + here, rows + after * size, free, free)
            if not stage.pending:
                yield _Arcs(path[-1:] + here, np.array([self._goal]), np.zeros(1), np.zeros(1))

    def _steps(self, previous: Ints) -> list[tuple[int, int]]:
        states = [previous.item(self._goal)]
        while (state := previous.item(states[-1])) >= 0:
            states.append(state)
        stages, rows = np.divmod(states[-2::-1], self.region.size)
        return list(zip(self.region.nodes(rows).tolist(), stages.tolist(), strict=True))


def _sparse(size: int, tails: Ints, heads: Ints) -> tuple[csr_array, Ints]:
    """A graph with its costs yet to be set, and the order in which it holds the arcs."""
    # Built by hand, since the usual constructor adds up parallel roads.
    order = np.argsort(tails, kind="stable")
    starts = np.zeros(size + 1, dtype=np.int32)
    np.cumsum(np.bincount(tails, minlength=size), out=starts[1:])
    arrays = np.empty(len(order)), heads[order].astype(np.int32), starts
    return csr_array(arrays, shape=(size, size)), order


def _stop_rows(trip: Trip, region: Region, visit: Visit) -> Ints:
    """The rows at which this visit might be made within the horizon."""
    question = trip.question
    nodes = [
        node
        for category in sorted(visit.categories)
        for cell in region.cells
        for node in cell.poi_nodes.get(category, ())
    ]
    rows = region.rows(np.array(nodes, dtype=np.int64))
    if not (question.excluded or question.open_spans or visit.accepts):
        return rows
    start = landmarks_of(trip.graph, question.preferred.nodes[0])
    soonest_s = trip.least_pace * least_between_s(start, region.landmarks[:, rows])
    usable = [
        question.poi_for(visit, trip.graph.junction(node).pois, arrive_s, trip.horizon_s)
        is not None
        for node, arrive_s in zip(nodes, soonest_s.tolist(), strict=True)
    ]
    return np.compress(usable, rows)
