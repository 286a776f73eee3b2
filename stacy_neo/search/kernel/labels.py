"""The label search: follows each partial route that might add to the frontier, fastest first."""

import math

from stacy_neo.model.clock import TIE_S
from stacy_neo.search.kernel.driving import draft_label, report, start_label
from stacy_neo.search.kernel.layout import ENTITLED, Label, Search
from stacy_neo.search.kernel.promise import least_travel_s
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.states import expand, head_of

_LABELS_A_CALL = 10_000


def begin_labels(s: Search) -> None:
    s.queue_size = s.label_count = 0
    for state in range(s.state_count):
        s.states[state].kept = -1
    for state in range(s.start_count):
        push(s, 0.0, start_label(s, state))


def next_route(s: Search, most_travel_s: float) -> bool:
    """Report a route, or give Python its turn. The search is over when the queue is empty."""
    for _ in range(_LABELS_A_CALL):
        if s.queue_size > 0 and s.queue[0].key > most_travel_s:
            s.queue_size = 0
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


def break_ties(s: Search) -> None:
    """Once the search is over, queue its routes again, each by the first of the ways that tie.

    Of labels that tie, the search kept the one that its bounds let come first. This goes over the
    kept labels depth first, in the order of the arcs, and gives each the way that leads it there.
    """
    for start in range(s.start_count):
        index, number = start, -1
        while index >= 0 and not s.trouble:
            label = s.labels[index]
            state = s.states[label.state]
            if number < 0 and state.goal:
                push(s, 1.0 * s.queue_size, index)
            number = state.first_arc if number < 0 else number
            if not 0 <= number < state.end_arc:
                index, number = label.parent, label.arc + 1
                continue
            has_labels = s.states[s.arcs[number].head].kept >= 0
            twin = _take_twin(s) if has_labels and draft_label(s, index, number) else -1
            index, number = (index, number + 1) if twin < 0 else (twin, -1)


def _take_twin(s: Search) -> int:
    """The kept label that ties with the drafted one. It becomes that, and is no longer kept."""
    draft = s.labels[s.label_count]
    after, index = -1, s.states[draft.state].kept
    while index >= 0 and not _ties(draft, s.labels[index]):
        after, index = index, s.labels[index].kept_before
    if index < s.start_count:
        return -1
    twin = s.labels[index]
    if after < 0:
        s.states[draft.state].kept = twin.kept_before
    else:
        s.labels[after].kept_before = twin.kept_before
    twin.time_s, twin.detour_s = draft.time_s, draft.detour_s
    twin.arc, twin.parent = draft.arc, draft.parent
    return index


def _ties(one: Label, other: Label) -> bool:
    return max(abs(one.time_s - other.time_s), abs(one.detour_s - other.detour_s)) <= 4 * TIE_S


def _is_dominated(s: Search, label: Label) -> bool:
    state = s.states[label.state]
    if _as_good(s, label, state.kept) >= 0:
        return True
    rival = s.stages[state.stage].rival
    if rival < 0 or state.flags & ENTITLED:
        return False
    # A label still on P* and free to turn can do all that one can which has left and come back.
    index = s.heads[head_of(s, state.cell, state.node) + 2 + rival]
    while index >= 0:
        other = s.states[index]
        kept = _as_good(s, label, other.kept) if other.road < 0 and other.watch < 0 else -1
        if kept >= 0 and not _ties(label, s.labels[kept]):  # `break_ties` needs those that tie
            return True
        index = other.sibling
    return False


def _as_good(s: Search, label: Label, kept: int) -> int:
    """The first of these kept labels that is as good: it is no later, and ranks no higher.

    Mostly the rank is the detour so far. But until traffic last eases, a later label may make up
    for more detour, by as much as it is later. Within a single detour that is the rule "here no
    later, and left P* no earlier", which always holds.
    """
    rank_s = label.detour_s - min(label.time_s, s.last_easing_s) + TIE_S
    while kept >= 0:
        other = s.labels[kept]
        other_rank_s = other.detour_s - min(other.time_s, s.last_easing_s)
        if other_rank_s <= rank_s and other.time_s <= label.time_s + TIE_S:
            return kept
        kept = other.kept_before
    return -1
