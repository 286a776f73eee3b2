"""The label search: follows each partial route that might add to the frontier, fastest first."""

import math

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.search.kernel.driving import draft_label, report, start_label
from stacy_neo.search.kernel.layout import ENTITLED, Label, Search
from stacy_neo.search.kernel.promise import least_travel_s
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand, head_of

# Rounding must not keep equal labels apart, nor may many such ties add up to a real difference.
_TIE_S = EPSILON_S / 1000

_LABELS_A_CALL = 50_000


def begin_labels(s: Search) -> None:
    s.queue_size = s.label_count = 0
    for state in range(s.state_count):
        s.states[state].kept = -1
    for state in range(s.start_count):
        push(s, 0.0, start_label(s, state))


def next_route(s: Search) -> bool:
    """Report a route, or give Python its turn. The search is over when the queue is empty."""
    for _ in range(_LABELS_A_CALL):
        if s.queue_size == 0 or s.trouble:
            break
        index = pop(s)
        label = s.labels[index]
        if _is_dominated(s, label) or least_travel_s(s, label) == math.inf:
            continue
        state = s.states[label.state]
        label.kept_before, state.kept = state.kept, index
        s.work += 1
        if state.goal:
            report(s, index)
            return True
        expand(s, label.state)
        for arc in range(state.first_arc, state.end_arc):
            if draft_label(s, index, arc) and not _is_dominated(s, s.labels[s.label_count]):
                travel_s = least_travel_s(s, s.labels[s.label_count])
                if travel_s < math.inf:
                    push(s, travel_s, s.label_count)
                    s.label_count += 1
    return False


def _is_dominated(s: Search, label: Label) -> bool:
    state = s.states[label.state]
    if _is_beaten_by(s, label, state.kept):
        return True
    rival = s.stages[state.stage].rival
    if rival < 0 or state.flags & ENTITLED:
        return False
    # A label still on P* and free to turn can do all that one can which has left and come back.
    index = s.heads[head_of(s, state.cell, state.node) + 2 + rival]
    while index >= 0:
        other = s.states[index]
        if other.road < 0 and other.watch < 0 and _is_beaten_by(s, label, other.kept):
            return True
        index = other.sibling
    return False


def _is_beaten_by(s: Search, label: Label, kept: int) -> bool:
    """Of two labels in one state, one that is no later and ranks no higher is as good.

    Mostly the rank is the detour so far. But until traffic last eases, a later label may make up
    for more detour, by as much as it is later. Within a single detour that is the rule "here no
    later, and left P* no earlier", which always holds.
    """
    rank_s = label.detour_s - min(label.time_s, s.last_easing_s) + _TIE_S
    while kept >= 0:
        other = s.labels[kept]
        other_rank_s = other.detour_s - min(other.time_s, s.last_easing_s)
        if other_rank_s <= rank_s and other.time_s <= label.time_s + _TIE_S:
            return True
        kept = other.kept_before
    return False
