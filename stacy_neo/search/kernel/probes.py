"""Searches with the clock stopped, for one weight. Each road costs its least within the horizon."""

import math

from stacy_neo.search.kernel.bounds import bound_s
from stacy_neo.search.kernel.layout import Search
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand


def probe(s: Search, limit_s: float) -> int:
    """A* at the first aim. Returns the goal of the best way within the limit; sets `least_s`."""
    weight = s.aims[0].weight
    s.stamp += 1
    s.queue_size, s.least_s, goal = 0, math.inf, -1
    for start in range(s.start_count):
        state = s.states[start]
        state.stamp, state.cost_s, state.bound_s, state.previous = s.stamp, 0.0, 0.0, -1
        push(s, 0.0, start)
    while s.queue_size > 0 and s.queue[0].key <= limit_s and not s.trouble:
        key = s.queue[0].key
        if key >= s.least_s:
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
