"""Searches with the clock stopped, for one weight. Each road costs its least within the horizon."""

import math

from stacy_neo.search.kernel.bounds import bound_s, take_aim
from stacy_neo.search.kernel.layout import MAX_AIMS, Search
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand


def probe(s: Search, weight: float, limit_s: float, beyond_s: float) -> int:
    """A*. Returns the goal of the best way within the limit, and sets `least_s` to its cost.

    It goes on until the queue is `beyond_s` past that, which later tightens the bounds.
    """
    take_aim(s, 0, weight)
    s.stamp += 1
    s.queue_size, s.least_s, goal = 0, math.inf, -1
    for start in range(s.start_count):
        state = s.states[start]
        state.stamp, state.cost_s, state.bound_s, state.previous = s.stamp, 0.0, 0.0, -1
        push(s, 0.0, start)
    while s.queue_size > 0 and s.queue[0].key <= limit_s and not s.trouble:
        key = s.queue[0].key
        if key >= s.least_s + beyond_s:
            break
        index = pop(s)
        state = s.states[index]
        if key > state.cost_s + state.bound_s:  # it was reached for less since
            continue
        s.work += 1
        if state.goal and state.cost_s < s.least_s:
            s.least_s, goal = state.cost_s, index
        expand(s, index)
        for number in range(state.first_arc, state.end_arc):
            arc = s.arcs[number]
            head = s.states[arc.head]
            cost_s = state.cost_s + (weight * arc.best_s if arc.along else arc.best_s)
            if head.stamp != s.stamp:
                head.stamp, head.bound_s = s.stamp, bound_s(s, head, 0)
            elif cost_s >= head.cost_s:
                continue
            head.cost_s, head.previous = cost_s, number
            if head.bound_s < math.inf:
                push(s, cost_s + head.bound_s, arc.head)
    return goal


def tighten(s: Search, aim: int, weight: float) -> None:
    """Fill in `left_s`, by Dijkstra's search backward from the goals and the unexpanded states."""
    take_aim(s, aim, weight)
    s.queue_size, s.bounded = 0, s.state_count
    for index in range(s.state_count):
        state = s.states[index]
        state.cost_s, state.bound_s = math.inf, bound_s(s, state, aim)
        if state.goal or state.first_arc < 0:
            state.cost_s = state.bound_s
    for index in range(s.state_count):
        if s.states[index].goal or s.states[index].first_arc < 0:
            _relax_into(s, index, weight)
    while s.queue_size > 0:
        key = s.queue[0].key
        index = pop(s)
        if key <= s.states[index].cost_s:
            s.work += 1
            _relax_into(s, index, weight)
    for index in range(s.state_count):
        s.left_s[index * MAX_AIMS + aim] = s.states[index].cost_s


def _relax_into(s: Search, index: int, weight: float) -> None:
    state = s.states[index]
    number = state.last_in
    while number >= 0:
        arc = s.arcs[number]
        tail = s.states[arc.tail]
        cost_s = max(
            state.cost_s + (weight * arc.best_s if arc.along else arc.best_s), tail.bound_s
        )
        if cost_s < tail.cost_s:
            tail.cost_s = cost_s
            push(s, cost_s, arc.tail)
        number = arc.next_in
