"""Lower bounds on what is left of a route, from the stored bounds and the relaxed search.

A *weight* w stands for the cost w * travel + (1 - w) * detour: a second on P* counts as w.
A *weighting* is one of the `MAX_WEIGHTINGS` places that hold a weight and the bounds for it.
"""

import math

import numpy as np

from stacy_neo.cells.records import Int32, Rows
from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, POTENTIALS, TICKS_PER_S, UNREACHABLE
from stacy_neo.search.kernel.layout import VERTEX, Search, StageRow, State, StopRow, VisitRow
from stacy_neo.search.kernel.states import lookup_row


def _potential_drop_s(
    higher: Rows[Int32], first: int, lower: Rows[Int32], other_first: int
) -> float:
    """The landmarks' bound between two junctions: the most by which any potential drops."""
    most = np.int32(0)  # It is narrow, so that one instruction compares eight.
    for landmark in range(POTENTIALS):
        most = max(most, np.int32(higher[first + landmark] - lower[other_first + landmark]))
    return float(most) * (1 / TICKS_PER_S)


def _to_end_s(
    s: Search, weighting: int, last_stretch: int, potentials: Rows[Int32], first: int
) -> float:
    direct_s = s.weightings[weighting].weight * _potential_drop_s(potentials, first, s.end, 0)
    row = (2 * weighting + last_stretch) * POTENTIALS
    return max(direct_s, _potential_drop_s(potentials, first, s.end_off_path, row))


def set_weighting(s: Search, weighting: int, weight: float) -> None:
    """Prepare the landmark bounds for a weight.

    A second on P* counts only as `weight`, so P* lowers a potential more cheaply than other roads
    do. The most that this can save is added to the potentials of the end, which keeps them a bound.
    """
    s.weightings[weighting].weight, s.weightings[weighting].stamp = weight, -1
    for landmark in range(POTENTIALS):
        anywhere = at_the_end = later = 0.0
        for position in range(s.path_size - 2, -1, -1):
            here, there = s.path[position], s.path[position + 1]
            drop = s.cells[here.cell].landmarks[here.node % CELL_SIZE * POTENTIALS + landmark]
            drop -= s.cells[there.cell].landmarks[there.node % CELL_SIZE * POTENTIALS + landmark]
            gain = drop - weight * here.best_s * TICKS_PER_S
            anywhere += max(gain + (1 - weight) * s.most_delay_s * TICKS_PER_S, 0.0)
            at_the_end = max(at_the_end, later + gain)
            later += gain - weight * here.delay_s * s.inverse_max_scale * TICKS_PER_S
        for last_stretch in range(2):
            potential = s.end[landmark] + math.ceil(at_the_end if last_stretch else anywhere)
            row = (2 * weighting + last_stretch) * POTENTIALS
            s.end_off_path[row + landmark] = min(potential, UNREACHABLE)
    for last_stretch in range(2):
        for target in range(s.target_count):
            onward_s = _to_end_s(s, weighting, last_stretch, s.targets, target * POTENTIALS)
            row = (2 * weighting + last_stretch) * s.target_count + target
            s.onward_s[row] = max(onward_s, weight * s.target_rests_s[target])


def bound_s(s: Search, state: State, weighting: int) -> float:
    """The best lower bound that is known on the cost from this state to the end."""
    stage = s.stages[state.stage]
    if state.goal:
        return 0.0
    if stage.following and stage.first_stop == stage.end_stop:
        return s.weightings[weighting].weight * s.path[state.position].rest_best_s
    least_s = landmark_bound_s(
        s, state.cell, state.node, weighting, int(stage.last_stretch), stage, s.stops
    )
    bounds = s.weightings[weighting]
    vertex = s.lookup[lookup_row(s, state.cell, state.node) + VERTEX]
    if vertex >= 0 and bounds.stamp >= 0:
        mark = s.marks[bounds.first_mark + (vertex << s.layer_bits) + s.stage_layers[state.stage]]
        if mark.stamp == bounds.stamp:
            # A way from here that the relaxed search has not found costs at least its limit.
            return max(least_s, min(mark.left_s, bounds.limit_s - mark.cost_s))
    return least_s


def landmark_bound_s(
    s: Search,
    cell: int,
    node: int,
    weighting: int,
    last_stretch: int,
    stage: StageRow,
    stops: Rows[StopRow],
) -> float:
    """The stored bounds' cost from a junction to the end, through the stage's pending stops."""
    least_s = _to_end_s(
        s, weighting, last_stretch, s.cells[cell].landmarks, node % CELL_SIZE * POTENTIALS
    )
    for stop in range(stage.first_stop, stage.end_pending):
        visit = s.visits[stops[stop].visit]
        least_s = max(least_s, _through_stop_s(s, cell, node, visit, weighting, last_stretch))
    return max(least_s - s.leeway_s, 0.0) if least_s < NO_WAY_S else math.inf


def _through_stop_s(
    s: Search, place: int, node: int, visit: VisitRow, weighting: int, last_stretch: int
) -> float:
    # Before the last stretch, the way to the stop may be on P*, where seconds count for less.
    share = 1.0 if last_stretch else s.weightings[weighting].weight
    cell, row = s.cells[place], node % CELL_SIZE
    nearest_s = 0 if visit.first_lb == visit.end_lb else UNREACHABLE
    for lb in range(visit.first_lb, visit.end_lb):
        nearest_s = min(nearest_s, cell.lb_s[row * s.lb_count + s.lb_columns[lb]])
    if nearest_s == UNREACHABLE:
        return math.inf
    if not visit.targeted:
        return share * nearest_s
    least_s = math.inf
    for target in range(visit.first_target, visit.end_target):
        onward_s = s.onward_s[(2 * weighting + last_stretch) * s.target_count + target]
        if share * nearest_s + onward_s < least_s:
            there_s = _potential_drop_s(
                cell.landmarks, row * POTENTIALS, s.targets, target * POTENTIALS
            )
            least_s = min(least_s, share * max(there_s, 1.0 * nearest_s) + onward_s)
    return least_s
