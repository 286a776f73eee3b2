"""Driving under the running clock: from a label to the next, and from the last one to a route."""

from stacy_neo.cells.records import Rows
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.layout import OUT_OF_SPANS, WORKSPACE_FULL, Search
from stacy_neo.search.kernel.rules import reluctance_of
from stacy_neo.search.kernel.states import may_stop


def drive_end_s(
    s: Search, costs_s: Rows[float], first: int, share_left: float, enter_s: float
) -> float:
    """When a road ends that is entered at `enter_s`, by the rule of `Clock.drive`.

    Its costs begin at `costs_s[first]`, and count `share_left` times.
    """
    for number in range(s.span_count):
        span = s.spans[number]
        if enter_s < span.end_s:
            cost_s = costs_s[first + span.column]
            if enter_s + share_left * cost_s <= span.end_s:
                return enter_s + share_left * cost_s
            share_left -= (span.end_s - enter_s) / cost_s
            enter_s = span.end_s
    s.status = OUT_OF_SPANS
    return enter_s


def start_label(s: Search, state: int) -> int:
    label = s.labels[s.label_count]
    label.state, label.time_s, label.detour_s, label.arc, label.parent = state, 0.0, 0.0, -1, -1
    s.label_count += 1
    return s.label_count - 1


def extend_label(s: Search, parent: int, number: int) -> bool:
    """Write the label for one more arc into the first free row. False if the POI is shut.

    The caller keeps the new label by raising `label_count`.
    """
    if s.label_count + 1 >= s.capacity:
        s.status = WORKSPACE_FULL
        return False
    before, arc, label = s.labels[parent], s.arcs[number], s.labels[s.label_count]
    state = s.states[before.state]
    label.state, label.arc, label.parent, label.detour_s = arc.head, number, parent, before.detour_s
    if arc.stop:
        label.time_s = before.time_s + s.visits[arc.move].dwell_s
        return may_stop(s, state.cell, state.node, s.visits[arc.move], before.time_s, before.time_s)
    cell, first = s.cells[state.cell], arc.move * s.slot_count
    reluctance = reluctance_of(s, cell.roads[arc.move])
    label.time_s = drive_end_s(s, cell.costs_s, first, reluctance, before.time_s + arc.delay_s)
    if not arc.on_path:
        label.detour_s += label.time_s - before.time_s
    return True


def drive_probed(s: Search, goal: int) -> bool:
    """Report the route by which the last probe came to its goal, unless its POI is shut."""
    size, state = 0, goal
    while s.states[state].previous >= 0:
        number = s.states[state].previous
        s.queue[size].item = number  # The probe is over, so its queue can hold the arcs.
        size, state = size + 1, s.arcs[number].tail
    s.label_count = 0
    label = start_label(s, state)
    for step in range(size - 1, -1, -1):
        if not extend_label(s, label, s.queue[step].item):
            return False
        label = s.label_count
        s.label_count += 1
    report(s, label)
    return True


def report(s: Search, index: int) -> None:
    """Put the route that ends with this label into the results, its last step first."""
    label = s.labels[index]
    s.travel_s = label.time_s - s.stages[s.states[label.state].stage].dwelt_s
    s.detour_s, s.step_count = label.detour_s, 0
    while index >= 0:
        label, step = s.labels[index], s.steps[s.step_count]
        state = s.states[label.state]
        step.node, step.time_s, step.road, step.visit = state.node, label.time_s, 0, -1
        step.junction = s.cells[state.cell].junctions[state.node % CELL_SIZE].id
        if label.arc >= 0:
            arc = s.arcs[label.arc]
            if arc.stop:
                step.visit = arc.move
            else:
                step.road = s.cells[s.states[arc.tail].cell].roads[arc.move].id
        s.step_count += 1
        index = label.parent
