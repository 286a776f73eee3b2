"""A *probe* is an A* search over states for one weight, with the clock stopped.

Each road costs the least that it does in any slot within the horizon.
"""

import math

from stacy_neo.model.clock import EPSILON_S, TIE_S
from stacy_neo.search.kernel.bounds import bound_s, may_go_on, note_gap
from stacy_neo.search.kernel.layout import OK, Arc, Search
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand


def probe(s: Search, limit_s: float) -> int:
    """Return the goal of the best way within the limit at weighting 0, and set `least_s`."""
    s.stamp += 1
    s.queue_size, s.least_s, s.first_key, s.last_key = 0, math.inf, 0.0, math.inf
    for start in range(s.start_count):
        state = s.states[start]
        state.stamp, state.cost_s, state.bound_s, state.previous = s.stamp, 0.0, 0.0, -1
        push(s, 0.0, start)
    while may_go_on(s, limit_s):
        key = s.queue[0].key
        index = pop(s)
        state = s.states[index]
        if key > state.cost_s + state.bound_s:  # It has since been reached for less.
            continue
        s.work += 1
        if state.goal and state.cost_s < s.least_s:
            # It goes on a little, until it has all the ways that tie with this one.
            s.least_s, limit_s = state.cost_s, min(limit_s, state.cost_s + EPSILON_S)
        expand(s, index)
        if s.has_gap:
            note_gap(s, state, 0, key)
        for number in range(state.first_arc, state.end_arc):
            arc = s.arcs[number]
            head = s.states[arc.head]
            cost_s = state.cost_s + _cost_s(s, arc)
            if head.stamp != s.stamp:
                head.stamp, head.bound_s = s.stamp, bound_s(s, head, 0)
            elif cost_s >= head.cost_s - TIE_S:
                continue
            head.cost_s, head.previous = cost_s, number
            if head.bound_s < math.inf:
                push(s, cost_s + head.bound_s, arc.head)
    for start in range(s.start_count if s.least_s < math.inf and s.status == OK else 0):
        goal = _first_best_way(s, start, limit_s)
        if goal >= 0:
            return goal
    return -1


def _cost_s(s: Search, arc: Arc) -> float:
    return s.weightings[0].weight * arc.best_s if arc.on_path else arc.best_s


def _first_best_way(s: Search, index: int, limit_s: float) -> int:
    """Of the best ways from this start, link up the first in the order of the arcs.

    Which of them A* came by depends on the bounds. This is a depth-first search over the arcs that
    lie on a best way to their heads. A state that it has seen loses its stamp.
    """
    s.states[index].stamp, number = 0, s.states[index].first_arc
    while True:
        state = s.states[index]
        if state.goal and state.cost_s <= s.least_s + TIE_S:
            return index
        if 0 <= number < state.end_arc:
            arc = s.arcs[number]
            head = s.states[arc.head]
            is_open = head.stamp == s.stamp and head.cost_s + head.bound_s <= limit_s
            if is_open and state.cost_s + _cost_s(s, arc) <= head.cost_s + TIE_S:
                head.stamp, head.previous = 0, number
                index, number = arc.head, head.first_arc
            else:
                number += 1
        elif state.previous >= 0:
            index, number = s.arcs[state.previous].tail, state.previous + 1
        else:
            return -1
