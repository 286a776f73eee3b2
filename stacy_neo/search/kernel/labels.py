"""The label search: follows each partial route that might add to the frontier, fastest first."""

import math

from stacy_neo.model.clock import TIE_S
from stacy_neo.search.kernel.bounds import may_go_on, note_gap
from stacy_neo.search.kernel.driving import extend_label, report, start_label
from stacy_neo.search.kernel.layout import FIRST_STAGE, LOCAL_ALLOWED, OK, Label, Search
from stacy_neo.search.kernel.pruning import least_travel_s
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand, lookup_row

_LABELS_PER_CALL = 10_000


def begin_labels(s: Search) -> None:
    s.queue_size, s.label_count, s.first_key, s.last_key = 0, 0, 0.0, math.inf
    for state in range(s.state_count):
        s.states[state].settled = -1
    for state in range(s.start_count):
        push(s, 0.0, start_label(s, state))


def next_route(s: Search, most_travel_s: float) -> bool:
    """Settle labels until one is a whole route, and report that.

    It returns False after a while, so that Python can check the time limit. The search is over
    when the queue is empty.
    """
    for _ in range(_LABELS_PER_CALL):
        if not may_go_on(s, most_travel_s):
            s.queue_size = 0
            break
        key = s.queue[0].key
        index = pop(s)
        label = s.labels[index]
        if _is_dominated(s, label) or least_travel_s(s, label) == math.inf:
            continue
        state = s.states[label.state]
        label.settled_before, state.settled = state.settled, index
        s.work += 1
        if state.goal:
            report(s, index)
            return True
        expand(s, label.state)
        if s.has_gap:
            note_gap(s, state, s.weighting_count - 1, key)
        for arc in range(state.first_arc, state.end_arc):
            if extend_label(s, index, arc):
                keep_if_wanted(s)
    return False


def keep_if_wanted(s: Search) -> None:
    """Queue the label in the first free row, unless it can lead to no route that is wanted."""
    if not _is_dominated(s, s.labels[s.label_count]):
        travel_s = least_travel_s(s, s.labels[s.label_count])
        if travel_s < math.inf:
            push(s, travel_s, s.label_count)
            s.label_count += 1


def break_ties(s: Search) -> None:
    """Once the search is over, queue its routes again, each by the first of the ways that tie.

    Of labels that tie, the search settled the one that its bounds let come first. This goes over
    the settled labels depth first, in the order of the arcs, and gives each the first way to it.
    """
    for start in range(s.start_count):
        index, number = start, -1
        while index >= 0 and s.status == OK:
            label = s.labels[index]
            state = s.states[label.state]
            if number < 0 and state.goal:
                push(s, 1.0 * s.queue_size, index)
            number = state.first_arc if number < 0 else number
            if not 0 <= number < state.end_arc:
                index, number = label.parent, label.arc + 1
                continue
            has_labels = s.states[s.arcs[number].head].settled >= 0
            tied = _take_tied_label(s) if has_labels and extend_label(s, index, number) else -1
            index, number = (index, number + 1) if tied < 0 else (tied, -1)


def _take_tied_label(s: Search) -> int:
    """Find the settled label that ties with the one just extended, and give it that one's way.

    It is taken off its state's list, so that no later way replaces this one.
    """
    new = s.labels[s.label_count]
    after, index = -1, s.states[new.state].settled
    while index >= 0 and not _ties(s, new, s.labels[index]):
        after, index = index, s.labels[index].settled_before
    if index < s.start_count:
        return -1
    tied = s.labels[index]
    if after < 0:
        s.states[new.state].settled = tied.settled_before
    else:
        s.labels[after].settled_before = tied.settled_before
    tied.time_s, tied.detour_s = new.time_s, new.detour_s
    tied.arc, tied.parent = new.arc, new.parent
    return index


def _ties(s: Search, one: Label, other: Label) -> bool:
    same_detour = abs(one.detour_s - other.detour_s) <= 4 * TIE_S or not s.minds_detour
    return same_detour and abs(one.time_s - other.time_s) <= 4 * TIE_S


def _is_dominated(s: Search, label: Label) -> bool:
    state = s.states[label.state]
    if _first_dominating(s, label, state.settled) >= 0:
        return True
    stage = s.stages[state.stage].dominated_by
    if stage < 0 or state.flags & LOCAL_ALLOWED:
        return False
    # A label still on P* and free to turn can do all that one can which has left and come back.
    index = s.lookup[lookup_row(s, state.cell, state.node) + FIRST_STAGE + stage]
    while index >= 0:
        other = s.states[index]
        is_free = other.road < 0 and other.long_turn < 0
        settled = _first_dominating(s, label, other.settled) if is_free else -1
        # A label that only ties must stay, since `break_ties` needs it.
        if settled >= 0 and not _ties(s, label, s.labels[settled]):
            return True
        index = other.sibling
    return False


def _first_dominating(s: Search, label: Label, settled: int) -> int:
    """The first label in the list from `settled` that is no later, and ranks no higher.

    Mostly the rank is the detour so far. But until traffic last eases, a later label may make up
    for more detour, by as much as it is later. Within a single detour that is the rule "here no
    later, and left P* no earlier", which always holds. Where time is the only cost, the rank
    decides only between labels that tie in it.
    """
    rank_s = label.detour_s - min(label.time_s, s.last_easing_s) + TIE_S
    earlier_s = -math.inf if s.minds_detour else label.time_s - TIE_S
    while settled >= 0:
        other = s.labels[settled]
        other_rank_s = other.detour_s - min(other.time_s, s.last_easing_s)
        is_as_good = other_rank_s <= rank_s and other.time_s <= label.time_s + TIE_S
        if is_as_good or other.time_s < earlier_s:
            return settled
        settled = other.settled_before
    return -1
