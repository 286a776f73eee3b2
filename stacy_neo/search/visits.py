"""Where and when each visit can be made, as tables for the kernel."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from stacy_neo.cells.cell import code_of
from stacy_neo.cells.graph import Graph, approaches_at
from stacy_neo.cells.packing import pack_approaches
from stacy_neo.cells.records import Array, array_of
from stacy_neo.model.graph import CELL_SIZE, Approaches, Ints
from stacy_neo.search.kernel.layout import TimeWindow, VisitRow
from stacy_neo.search.narrowing import FEW_POIS, Narrowing
from stacy_neo.search.nearby import gaps_to_m, points_of
from stacy_neo.search.problem import SearchProblem, Visit

T = TypeVar("T")

_FLAT_MAP_ERROR = 1.2
"""Gaps are measured on a plane, which over a country makes some too long."""
_WORLD_M = 2e7

_TimeWindow = tuple[int, float, float]


class VisitTables(NamedTuple):
    """The kernel's tables of visits, under the names that they have in `Search`."""

    visits: Array
    categories: Array
    lb_columns: Array
    time_windows: Array
    first_approaches: Array
    approaches: Array


class _Visit(NamedTuple):
    dwell_s: float
    categories: Sequence[int]
    time_windows: Sequence[_TimeWindow]
    targets: Sequence[Approaches] | None
    lb_columns: Sequence[int]
    is_via: bool = False
    needs_poi: bool = True
    has_all: bool = True
    """Whether these are the time windows of the whole map."""

    @property
    def last_s(self) -> float:
        ends_s = [window[2] for window in self.time_windows] if self.has_all else []
        return max(ends_s, default=math.inf)


class Stops:
    """The visits of one problem. It keeps what is known of their POIs from run to run."""

    def __init__(self, graph: Graph, problem: SearchProblem) -> None:
        self._graph, self._problem = graph, problem
        self._narrowed = {
            number: Narrowing(graph, problem, number)
            for number, visit in enumerate(problem.visits)
            if not visit.nodes
            and (problem.excluded or problem.open_spans or visit.accepts or visit.part)
        }

    def tables(self, until_s: float) -> VisitTables:
        """For visits that are made by `until_s`."""
        graph, problem = self._graph, self._problem
        visits = [
            _narrowed_stop(graph, problem, visit, self._narrowed[number], until_s)
            if number in self._narrowed
            else _stop(graph, visit)
            for number, visit in enumerate(problem.visits)
        ]
        # Equal visits share the first one's row, which therefore has no one place in the order.
        numbers = {*map(problem.visits.index, problem.visits)}
        is_ordered = not problem.any_order and len(numbers) == len(visits)
        return _tables([visits] if is_ordered else [[visit] for visit in visits])

    def have_overlooked(self, reached_cells: Callable[[], Ints]) -> bool:
        """Whether the tables lacked a POI of a cell that a run has reached. The next do not."""
        found = [each.has_overlooked(reached_cells()) for each in self._narrowed.values()]
        return any(found)


def first_starts_s(tables: VisitTables) -> list[float]:
    """For each visit, when the first of its time windows opens. 0 if it has none."""
    ranges = tables.visits[["first_window", "end_window"]].tolist()
    return [
        min(tables.time_windows["opens_s"][first:end].tolist(), default=0.0)
        for first, end in ranges
    ]


def way_tables(
    graph: Graph, vias: Sequence[Sequence[int]], stops: Sequence[Sequence[int]]
) -> VisitTables:
    """The tables for passing one node of each via in turn, and likewise stopping at each stop."""
    return _tables(
        [
            [_at_nodes(graph, nodes, 0.0, is_via) for nodes in places]
            for places, is_via in ((vias, True), (stops, False))
        ]
    )


def site_tables(dwell_s: float) -> VisitTables:
    """The tables for a visit that the map has no place for. `kernel.sites` makes its stops."""
    return _tables([[_Visit(dwell_s, (), (), None, ())]])


def _at_nodes(graph: Graph, nodes: Sequence[int], dwell_s: float, is_via: bool) -> _Visit:
    time_windows = [(node, 0.0, math.inf) for node in sorted(nodes)]
    targets = approaches_at(graph, nodes)
    return _Visit(dwell_s, (), time_windows, targets, (), is_via, needs_poi=False)


def _stop(graph: Graph, visit: Visit) -> _Visit:
    """One at given nodes, or at any POI of its categories, which the kernel finds in the cells."""
    if visit.nodes:
        return _at_nodes(graph, visit.nodes, visit.dwell_s, visit.is_via)
    info, categories = graph.info, sorted(visit.categories)
    is_rare = sum(info.categories[category] for category in categories) <= FEW_POIS
    targets = list(graph.select(visit.categories).approaches.values()) if is_rare else None
    codes = list(map(code_of, categories))
    return _Visit(visit.dwell_s, codes, (), targets, _lb_columns(graph, visit))


def _narrowed_stop(
    graph: Graph,
    problem: SearchProblem,
    visit: Visit,
    left: Narrowing,
    until_s: float,
) -> _Visit:
    """One within time windows. Their junctions are the targets, if they are few and all known."""
    nodes, targets = left.nodes.tolist(), None
    if problem.open_spans:
        soonest_s = [0.0] * len(nodes)
        if left.is_complete:  # Else they are all near.
            soonest_s = _soonest_s(graph, problem.preferred.nodes[0], left.nodes, until_s)
        time_windows = [
            (node, first_s, last_s)
            for node, poi, there_s in zip(nodes, left.pois, soonest_s, strict=True)
            if there_s <= until_s
            for first_s, last_s in problem.start_times_s(visit, poi, until_s)
            if first_s <= until_s and last_s >= there_s
        ]
    else:
        time_windows = [(node, 0.0, math.inf) for node in nodes]
    if left.is_complete and len(places := {window[0] for window in time_windows}) <= FEW_POIS:
        targets = [left.approaches[node] for node in sorted(places)]
    lb_columns = _lb_columns(graph, visit)
    return _Visit(visit.dwell_s, (), time_windows, targets, lb_columns, has_all=left.is_complete)


def _soonest_s(graph: Graph, start: int, nodes: Ints, until_s: float) -> list[float]:
    """No car comes to the cells of these nodes sooner. After `until_s` it may be infinite."""
    exits, seen = {start}, set()
    while cuts := {node for node in exits if node < 0}:  # The top speed is that of whole roads.
        seen |= cuts
        exits = (exits | {road.target for cut in cuts for road in graph.junction(cut).roads}) - seen
    speed_mps = graph.info.top_speed_mps * _FLAT_MAP_ERROR
    gaps_m = gaps_to_m(graph, points_of(graph, list(exits)), min(until_s * speed_mps, _WORLD_M))
    return list((gaps_m[nodes // CELL_SIZE] / speed_mps).tolist())


def _lb_columns(graph: Graph, visit: Visit) -> list[int]:
    stored = graph.info.lb_categories
    return sorted(map(stored.index, visit.categories)) if visit.categories <= {*stored} else []


def _tables(chains: Sequence[Sequence[_Visit]]) -> VisitTables:
    """The visits of each chain are made in their order."""
    visits: list[_Visit] = []
    following: dict[int, int] = {}
    for chain in chains:
        numbered = enumerate(chain, len(visits))
        following.update(pairwise(at for at, visit in numbered if visit.targets is not None))
        visits += chain
    rows = []
    targets: list[Approaches] = []
    categories: list[int] = []
    lb_columns: list[int] = []
    time_windows: list[_TimeWindow] = []

    def extend(table: list[T], more: Sequence[T]) -> tuple[int, int]:
        table.extend(more)
        return len(table) - len(more), len(table)

    for number, visit in enumerate(visits):
        rows.append(
            (
                visit.dwell_s,
                visit.last_s,
                *extend(categories, visit.categories),
                *extend(time_windows, visit.time_windows),
                *extend(targets, visit.targets or ()),
                following.get(number, -1),
                visit.targets is not None,
                *extend(lb_columns, visit.lb_columns),
                visit.is_via,
                visit.needs_poi,
            )
        )
    return VisitTables(
        array_of(VisitRow, rows),
        array_of(int, categories),
        array_of(int, lb_columns),
        array_of(TimeWindow, time_windows),
        *pack_approaches(targets),
    )
