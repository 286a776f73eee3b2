"""Where and when each visit can be made, as tables for the kernel."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from stacy_neo.cells.cell import code_of
from stacy_neo.cells.graph import Graph
from stacy_neo.cells.records import Array, array_of
from stacy_neo.model.graph import CELL_SIZE, POTENTIALS, Ints, least_between_s
from stacy_neo.search.corridor import landmarks_of
from stacy_neo.search.kernel.layout import TimeWindow, VisitRow
from stacy_neo.search.problem import SearchProblem, Visit

T = TypeVar("T")

_FEW_POIS = 48
"""Up to so many POIs, the bounds try each as a target, since the nearest may lie the wrong way."""

_NO_TARGETS = np.empty((0, POTENTIALS), np.int32)
_TimeWindow = tuple[int, float, float]


class VisitTables(NamedTuple):
    """The kernel's tables of visits, under the names that they have in `Search`."""

    visits: Array
    categories: Array
    lb_columns: Array
    time_windows: Array
    targets: Array
    target_rests_s: Array


class _Visit(NamedTuple):
    dwell_s: float
    categories: Sequence[int]
    time_windows: Sequence[_TimeWindow]
    targets: Ints | None
    lb_columns: Sequence[int]
    is_via: bool = False
    rest_s: float = 0.0
    """The least time from any of the targets to the end, where more is known than landmarks say."""


def stops_of(
    graph: Graph, problem: SearchProblem, until_s: float, least_pace: float
) -> VisitTables:
    """The tables for the problem's visits, made by `until_s`."""
    return _tables([_stop(graph, problem, each, until_s, least_pace) for each in problem.visits])


def first_starts_s(tables: VisitTables) -> list[float]:
    """For each visit, when the first of its time windows opens. 0 if it has none."""
    ranges = tables.visits[["first_window", "end_window"]].tolist()
    return [
        min(tables.time_windows["opens_s"][first:end].tolist(), default=0.0)
        for first, end in ranges
    ]


def vias_of(graph: Graph, vias: Sequence[Sequence[int]], goals: Sequence[int]) -> VisitTables:
    """The tables for passing one node of each via in turn."""
    visits, onward, rest_s = [], landmarks_of(graph, goals), 0.0
    for nodes in reversed(vias):
        landmarks = landmarks_of(graph, nodes)
        rest_s += least_between_s(landmarks[:, None], onward).min()
        time_windows = [(node, 0.0, math.inf) for node in sorted(nodes)]
        visits.append(_Visit(0.0, (), time_windows, landmarks, (), True, rest_s))
        onward = landmarks
    return _tables(visits[::-1])


def _stop(
    graph: Graph, problem: SearchProblem, visit: Visit, until_s: float, least_pace: float
) -> _Visit:
    info, categories = graph.info, sorted(visit.categories)
    has_lb = visit.categories.issubset(info.lb_categories)
    lb_columns = [info.lb_categories.index(category) for category in categories if has_lb]
    if problem.excluded or problem.open_spans or visit.accepts:
        time_windows, targets = _time_windows(graph, problem, visit, until_s, least_pace)
        return _Visit(visit.dwell_s, (), time_windows, targets, lb_columns)
    is_rare = sum(info.categories[category] for category in categories) <= _FEW_POIS
    targets = np.vstack([graph.pois(each).landmarks for each in categories]) if is_rare else None
    return _Visit(visit.dwell_s, list(map(code_of, categories)), (), targets, lb_columns)


def _time_windows(
    graph: Graph, problem: SearchProblem, visit: Visit, until_s: float, least_pace: float
) -> tuple[list[_TimeWindow], Ints | None]:
    """Where and when the visit may begin, and the potentials of those junctions if they are few.

    It looks at the POIs before any road, so that no map is fetched to find that all are shut.
    """
    start = landmarks_of(graph, problem.preferred.nodes[:1])
    leeway_s = graph.leeway_s + graph.info.most_delay_s * len(problem.visits)
    until_s = until_s if problem.open_spans else math.inf
    time_windows, targets = [], {}
    for category in sorted(visit.categories):
        pois, nodes, landmarks = graph.pois(category)
        soonest_s = least_pace * (least_between_s(start, landmarks) - leeway_s)
        if visit.accepts:
            graph.tags((cell, category) for cell in (nodes // CELL_SIZE).tolist())
        for at in np.flatnonzero(soonest_s <= until_s).tolist():
            if not visit.keeps(graph, int(nodes[at]), pois[at]):
                continue
            for first_s, last_s in problem.start_times_s(visit, pois[at], until_s):
                if first_s <= until_s and last_s >= soonest_s[at]:
                    time_windows.append((int(nodes[at]), first_s, last_s))
                    targets[time_windows[-1][0]] = landmarks[at]
    is_rare = len(targets) <= _FEW_POIS
    return sorted(time_windows), np.vstack([_NO_TARGETS, *targets.values()]) if is_rare else None


def _tables(visits: Sequence[_Visit]) -> VisitTables:
    rows, targets = [], [_NO_TARGETS]
    categories: list[int] = []
    lb_columns: list[int] = []
    time_windows: list[_TimeWindow] = []
    rests_s: list[float] = []

    def extend(table: list[T], more: Sequence[T]) -> tuple[int, int]:
        table.extend(more)
        return len(table) - len(more), len(table)

    for visit in visits:
        targets.append(_NO_TARGETS if visit.targets is None else visit.targets)
        rows.append(
            (
                visit.dwell_s,
                max(window[2] for window in visit.time_windows) if visit.time_windows else math.inf,
                *extend(categories, visit.categories),
                *extend(time_windows, visit.time_windows),
                *extend(rests_s, [visit.rest_s] * len(targets[-1])),
                visit.targets is not None,
                *extend(lb_columns, visit.lb_columns),
                visit.is_via,
            )
        )
    return VisitTables(
        array_of(VisitRow, rows),
        array_of(int, categories),
        array_of(int, lb_columns),
        array_of(TimeWindow, time_windows),
        np.concatenate(targets, dtype=np.int32),
        array_of(float, rests_s),
    )
