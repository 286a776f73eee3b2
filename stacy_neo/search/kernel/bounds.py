"""Lower bounds on what is left of a route, from the stored bounds and the relaxed search.

A *weight* w stands for the cost w * travel + (1 - w) * detour: a second on P* counts as w.
A *weighting* is one of the `MAX_WEIGHTINGS` places that hold a weight and the bounds for it.

The columns of potentials come in sets: one column for the end, and one through the targets of each
visit. The first set is of plain travel. Each weighting has a further set for the last stretch,
after which a route follows P* at that weight.
"""

import math

from stacy_neo.cells.records import Rows
from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, TICKS_PER_S, UNREACHABLE
from stacy_neo.search.kernel.layout import (
    LACKS_CELLS,
    OK,
    VERTEX,
    Search,
    StageRow,
    State,
    StopRow,
    VisitRow,
)
from stacy_neo.search.kernel.potentials import (
    add_seed,
    begin_column,
    finish_column,
    least_ticks,
    trace,
)
from stacy_neo.search.kernel.states import cell_of, lookup_row


def fill_columns(s: Search, first: int, weight: float) -> None:
    """The set that begins with this column."""
    begin_column(s, first)
    for goal in range(s.goal_count):
        _seed(s, first, cell_of(s, s.goals[goal], s.goals[goal]), s.goals[goal], 0.0)
    for position in range(s.path_size - 1 if first else 0):
        place = s.path[position]
        # A car that joins P* here has a turn of its own.
        rest_s = place.rest_best_s - place.delay_s * s.inverse_max_scale
        _seed(s, first, place.cell, place.node, weight * rest_s * TICKS_PER_S)
    finish_column(s, first)
    for number in range(s.visit_count - 1, -1, -1):
        visit, column = s.visits[number], first + 1 + number
        begin_column(s, column)
        for target in range(visit.first_target, visit.end_target):
            onward = first + 1 + visit.next_visit
            ticks = least_ticks(s, onward, s.first_approaches, s.approaches, target)
            add_seed(s, column, s.first_approaches, s.approaches, target, ticks)
        finish_column(s, column)


def _seed(s: Search, column: int, place: int, node: int, ticks: float) -> None:
    cell = s.cells[place]
    add_seed(s, column, cell.first_approaches, cell.approaches, node % CELL_SIZE, ticks)


def set_weighting(s: Search, weighting: int, weight: float) -> None:
    bounds = s.weightings[weighting]
    bounds.weight, bounds.stamp, bounds.first_column = weight, -1, 0
    if weight < 1 and s.has_last_stretch:  # At 1, P* is no cheaper than other roads.
        bounds.first_column = (weighting + 1) * (s.visit_count + 1)
        fill_columns(s, bounds.first_column, weight)


def bound_s(s: Search, state: State, weighting: int) -> float:
    """The best lower bound that is known on the cost from this state to the end."""
    stage = s.stages[state.stage]
    if state.goal:
        return 0.0
    if stage.following and stage.first_stop == stage.end_stop:
        return s.weightings[weighting].weight * s.path[state.position].rest_best_s
    least_s = stored_bound_s(
        s, state.cell, state.node, weighting, stage.last_stretch, stage, s.stops
    )
    bounds = s.weightings[weighting]
    vertex = s.lookup[lookup_row(s, state.cell, state.node) + VERTEX]
    if vertex >= 0 and bounds.stamp >= 0:
        mark = s.marks[bounds.first_mark + (vertex << s.layer_bits) + s.stage_layers[state.stage]]
        if mark.stamp == bounds.stamp:
            # A way from here that the relaxed search has not found costs at least its limit.
            return max(least_s, min(mark.left_s, bounds.limit_s - mark.cost_s))
    return least_s


def stored_bound_s(
    s: Search,
    place: int,
    node: int,
    weighting: int,
    last_stretch: bool,
    stage: StageRow,
    stops: Rows[StopRow],
) -> float:
    """The stored bounds' cost from a junction to the end, through the stage's pending stops."""
    bounds, cell, row = s.weightings[weighting], s.cells[place], node % CELL_SIZE
    first = bounds.first_column if last_stretch else 0
    most_ticks, nearest_s, s.leading_column = -1.0, 0, first
    for stop in range(stage.first_stop, stage.end_pending):
        visit, column = s.visits[stops[stop].visit], first + 1 + stops[stop].visit
        nearest_s = max(nearest_s, _nearest_poi_s(s, place, row, visit))
        if visit.targeted:
            ticks = least_ticks(s, column, cell.first_approaches, cell.approaches, row)
            if ticks > most_ticks:
                most_ticks, s.leading_column = ticks, column
    if most_ticks < 0:
        most_ticks = least_ticks(s, first, cell.first_approaches, cell.approaches, row)
    least_s = max(most_ticks * (1 / TICKS_PER_S), 1.0 * nearest_s)
    if least_s >= NO_WAY_S:
        return math.inf
    # Before the last stretch, any part of the way may be on P*, where seconds count for less.
    return max(least_s - s.leeway_s, 0.0) * (1.0 if last_stretch else bounds.weight)


def _nearest_poi_s(s: Search, place: int, row: int, visit: VisitRow) -> int:
    nearest_s = 0 if visit.first_lb == visit.end_lb else UNREACHABLE
    for lb in range(visit.first_lb, visit.end_lb):
        nearest_s = min(nearest_s, s.cells[place].lb_s[row * s.lb_count + s.lb_columns[lb]])
    return nearest_s


def note_gap(
    s: Search,
    place: int,
    node: int,
    weighting: int,
    last_stretch: bool,
    stage: StageRow,
    stops: Rows[StopRow],
    key: float,
) -> None:
    """A road from this junction leads to a missing cell, so the run will be thrown away.

    The best way on from here tells which cells to fetch. The search goes on for a little, to find
    other gaps, but not so long that it takes the ways round them for good ones.
    """
    s.has_gap = False
    if last_stretch or s.weightings[weighting].weight == 1:  # Else the bound is far too low.
        s.last_key = min(s.last_key, key + s.patience_s)
        stored_bound_s(s, place, node, weighting, last_stretch, stage, stops)
        cell = s.cells[place]
        trace(s, s.leading_column, cell.approaches[cell.first_approaches[node % CELL_SIZE]].hub)


def note_gap_at(s: Search, state: State, weighting: int, key: float) -> None:
    stage = s.stages[state.stage]
    note_gap(s, state.cell, state.node, weighting, stage.last_stretch, stage, s.stops, key)


def may_go_on(s: Search, limit_s: float) -> bool:
    """Whether the queue has more within the limit that is worth a look."""
    if s.queue_size == 0 or s.queue[0].key > limit_s or s.status != OK:
        return False
    if s.queue[0].key > s.last_key:
        s.status = LACKS_CELLS
    return s.status == OK
