"""Lower bounds on what is left of a route, from the stored bounds and from the sketch.

A *weight* w stands for the cost w * travel + (1 - w) * detour: a second on P* counts as w.
An *aim* is a weight with what its bounds need.
"""

import math

import numpy as np

from stacy_neo.cells.records import Int32, Rows
from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, POTENTIALS, TICKS_PER_S, UNREACHABLE
from stacy_neo.search.kernel.layout import Search, State, VisitRow
from stacy_neo.search.kernel.states import head_of


def _fall_s(higher: Rows[Int32], first: int, lower: Rows[Int32], other_first: int) -> float:
    """The most by which any potential falls between two junctions."""
    most = np.int32(0)  # narrow, so that one instruction compares eight
    for landmark in range(POTENTIALS):
        most = max(most, np.int32(higher[first + landmark] - lower[other_first + landmark]))
    return float(most) * (1 / TICKS_PER_S)


def _to_end_s(s: Search, aim: int, last: int, potentials: Rows[Int32], first: int) -> float:
    direct_s = s.aims[aim].weight * _fall_s(potentials, first, s.end, 0)
    return max(direct_s, _fall_s(potentials, first, s.reach, (2 * aim + last) * POTENTIALS))


def take_aim(s: Search, aim: int, weight: float) -> None:
    """Find how far each potential must fall off P*, given all that P* can lower it for less."""
    s.aims[aim].weight, s.aims[aim].stamp = weight, -1
    for landmark in range(POTENTIALS):
        anywhere = at_the_end = later = 0.0
        for position in range(s.path_size - 2, -1, -1):
            here, there = s.path[position], s.path[position + 1]
            fall = s.cells[here.cell].landmarks[here.node % CELL_SIZE * POTENTIALS + landmark]
            fall -= s.cells[there.cell].landmarks[there.node % CELL_SIZE * POTENTIALS + landmark]
            gain = fall - weight * here.best_s * TICKS_PER_S
            anywhere += max(gain + (1 - weight) * s.most_delay_s * TICKS_PER_S, 0.0)
            at_the_end = max(at_the_end, later + gain)
            later += gain - weight * here.delay_s * s.per_most_scale * TICKS_PER_S
        for last in range(2):
            reach = s.end[landmark] + math.ceil(at_the_end if last else anywhere)
            s.reach[(2 * aim + last) * POTENTIALS + landmark] = min(reach, UNREACHABLE)
    for last in range(2):
        for target in range(s.target_count):
            onward_s = _to_end_s(s, aim, last, s.targets, target * POTENTIALS)
            row = (2 * aim + last) * s.target_count + target
            s.onward_s[row] = max(onward_s, weight * s.target_rests_s[target])


def bound_s(s: Search, state: State, aim: int) -> float:
    stage = s.stages[state.stage]
    if state.goal:
        return 0.0
    if stage.following and stage.first_stop == stage.end_stop:
        return s.aims[aim].weight * s.path[state.position].rest_best_s
    first, pending = stage.first_stop, stage.end_pending - stage.first_stop
    least_s = landmark_bound_s(
        s, state.cell, state.node, aim, int(stage.last_stretch), first, pending
    )
    own, vertex = s.aims[aim], s.heads[head_of(s, state.cell, state.node) + 1]
    if vertex >= 0 and own.stamp >= 0:
        mark = s.marks[own.first_mark + 2 * vertex + (0 if s.layered and pending else 1)]
        if mark.stamp == own.stamp:
            # A way from here that the sketch has not found costs at least its limit.
            return max(least_s, min(mark.left_s, own.limit_s - mark.cost_s))
    return least_s


def landmark_bound_s(
    s: Search, cell: int, node: int, aim: int, last: int, first_stop: int, pending: int
) -> float:
    """From a junction to the end, by way of so many stops. `last`: with no further stretch."""
    least_s = _to_end_s(s, aim, last, s.cells[cell].landmarks, node % CELL_SIZE * POTENTIALS)
    for stop in range(first_stop, first_stop + pending):
        visit = s.visits[s.stops[stop].visit]
        least_s = max(least_s, _by_way_of_s(s, cell, node, visit, aim, last))
    return max(least_s - s.leeway_s, 0.0) if least_s < NO_WAY_S else math.inf


def _by_way_of_s(s: Search, place: int, node: int, visit: VisitRow, aim: int, last: int) -> float:
    share = 1.0 if last else s.aims[aim].weight  # else the way to the stop may be on P*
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
        onward_s = s.onward_s[(2 * aim + last) * s.target_count + target]
        if share * nearest_s + onward_s < least_s:
            there_s = _fall_s(cell.landmarks, row * POTENTIALS, s.targets, target * POTENTIALS)
            least_s = min(least_s, share * max(there_s, 1.0 * nearest_s) + onward_s)
    return least_s
