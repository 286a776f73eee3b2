"""Lower bounds on what is left of a route, from the landmarks and the LB that are stored.

A *weight* w stands for the cost w * travel + (1 - w) * detour: a second on P* counts as w.
An *aim* is a weight with what its bounds need.
"""

import math

from stacy_neo.model.graph import CELL_SIZE, NO_WAY_S, POTENTIALS, TICKS_PER_S, UNREACHABLE
from stacy_neo.model.records import Int32, Rows
from stacy_neo.search.kernel.layout import Search, State, VisitRow


def _fall_s(higher: Rows[Int32], first: int, lower: Rows[Int32], other_first: int) -> float:
    """The most by which any potential falls between two junctions."""
    most = 0
    for landmark in range(POTENTIALS):
        fall = higher[first + landmark] - lower[other_first + landmark]
        most = fall if fall > most else most
    return most * (1 / TICKS_PER_S)


def _to_end_s(s: Search, aim: int, last: int, potentials: Rows[Int32], first: int) -> float:
    direct_s = s.weights[aim] * _fall_s(potentials, first, s.end, 0)
    return max(direct_s, _fall_s(potentials, first, s.reach, (2 * aim + last) * POTENTIALS))


def take_aim(s: Search, aim: int, weight: float) -> None:
    """Find how far each potential must fall off P*, given all that P* can lower it for less."""
    s.weights[aim] = weight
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
        return s.weights[aim] * s.path[state.position].rest_best_s
    last, first = int(stage.last_stretch), state.node % CELL_SIZE * POTENTIALS
    least_s = _to_end_s(s, aim, last, s.cells[state.cell].landmarks, first)
    for stop in range(stage.first_stop, stage.end_pending):
        least_s = max(least_s, _by_way_of_s(s, state, s.visits[s.stops[stop].visit], aim, last))
    # The stored bounds count a delay after each road, which a stop or the end can spare.
    leeway_s = s.leeway_s + s.most_delay_s * (1 + stage.end_pending - stage.first_stop)
    return max(least_s - leeway_s, 0.0) if least_s < NO_WAY_S else math.inf


def _by_way_of_s(s: Search, state: State, visit: VisitRow, aim: int, last: int) -> float:
    share = 1.0 if last else s.weights[aim]  # else the way to the stop may be on P*
    cell, row = s.cells[state.cell], state.node % CELL_SIZE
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
