"""Stops at sites that the map does not hold, one site after the other.

A label search that makes no stop comes first, and its labels serve every site. A site's own search
begins where those pass it. A site in mid-road has a *kerb* on each road of its street. A car may
come by any of them and leave by any, as at a junction that was made for a POI.
"""

import math

from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.driving import drive_end_s, extend_label
from stacy_neo.search.kernel.labels import keep_if_wanted
from stacy_neo.search.kernel.layout import FIRST_STAGE, OK, STARTING, WORKSPACE_FULL, Arc, Search
from stacy_neo.search.kernel.states import add_road, add_stop_arc, cell_of, lookup_row, write_stop


def begin_site(s: Search) -> None:
    """Forget the labels of the last site, and queue those that have just left this one."""
    for index in range(s.shared_label_count, s.label_count):
        s.states[s.labels[index].state].settled = -1
    s.label_count, s.queue_size, s.first_key, s.last_key = s.shared_label_count, 0, 0.0, math.inf
    for kerb in range(s.kerb_count):
        node = s.kerbs[kerb].node
        number = node // CELL_SIZE
        cell = s.cell_places[number - s.first_cell] if s.first_cell <= number < s.end_cell else -1
        if cell >= 0 and s.first_lookups[cell] >= 0:
            _stop_from_junction(s, lookup_row(s, cell, node), kerb)


def _stop_from_junction(s: Search, row: int, kerb: int) -> None:
    """Make the stop with each label that was settled at the junction with this lookup row."""
    for stage in range(s.stage_count):
        is_pending = s.stages[stage].first_stop < s.stages[stage].end_stop
        index = s.lookup[row + FIRST_STAGE + stage] if is_pending else -1
        while index >= 0:
            label = s.states[index].settled
            while label >= 0 and s.status == OK:
                if s.kerbs[kerb].is_mid_road:
                    _stop_in_mid_road(s, label, kerb)
                else:
                    _stop_at_junction(s, label)
                label = s.labels[label].settled_before
            index = s.states[index].sibling


def _stop_at_junction(s: Search, parent: int) -> None:
    before = s.labels[parent]
    write_stop(s, before.state, s.stages[s.states[before.state].stage].first_stop)
    if _write_stopped_label(s, parent, before.time_s, before.detour_s):
        keep_if_wanted(s)


def _stop_in_mid_road(s: Search, parent: int, kerb: int) -> None:
    before = s.labels[parent]
    state = s.states[before.state]
    for number in range(state.first_arc, state.end_arc):
        arc = s.arcs[number]
        if s.cells[state.cell].roads[arc.move].id == s.kerbs[kerb].road:
            time_s = _piece_end_s(s, arc, kerb, True, before.time_s + arc.delay_s)
            detour_s = before.detour_s + (0.0 if arc.on_path else time_s - before.time_s)
            for onward in range(s.kerb_count):
                _leave_by(s, parent, time_s, detour_s, onward, onward == kerb)
            return


def _leave_by(
    s: Search, parent: int, time_s: float, detour_s: float, kerb: int, goes_on: bool
) -> None:
    """Queue the labels for the rest of this kerb's road, after a stop that begins at `time_s`.

    The rules see a car that starts on that road, so that no turn delays it.
    """
    index, node = s.labels[parent].state, s.kerbs[kerb].node
    cell = cell_of(s, node, s.states[index].node)
    if cell < 0:
        return
    new = write_stop(s, index, s.stages[s.states[index].stage].first_stop)
    new.node, new.cell = node, cell
    new.flags |= STARTING
    if not goes_on:
        new.road_cell = new.road = new.long_turn = -1
    if not _write_stopped_label(s, parent, time_s, detour_s):
        return
    stopped, first_arc = s.label_count, s.arc_count
    s.label_count += 1
    junction = s.cells[cell].junctions[node % CELL_SIZE]
    for number in range(junction.first_road, junction.end_road):
        if s.cells[cell].roads[number].id == s.kerbs[kerb].road:
            add_road(s, s.labels[stopped].state, number)
    for number in range(first_arc, s.arc_count):
        if extend_label(s, stopped, number):
            label, left_s = s.labels[s.label_count], s.labels[stopped].time_s
            label.time_s = _piece_end_s(s, s.arcs[number], kerb, False, left_s)
            label.detour_s = detour_s + (0.0 if s.arcs[number].on_path else label.time_s - left_s)
            keep_if_wanted(s)


def _write_stopped_label(s: Search, parent: int, time_s: float, detour_s: float) -> bool:
    """Write the label for the state from `write_stop` into the first free row, if there is room."""
    add_stop_arc(s, s.labels[parent].state, 0)
    if s.label_count + 1 >= s.capacity:
        s.status = WORKSPACE_FULL
    if s.status != OK:
        return False
    label = s.labels[s.label_count]
    label.arc, label.parent = s.arc_count - 1, parent
    label.state = s.arcs[label.arc].head
    label.time_s, label.detour_s = time_s + s.visits[0].dwell_s, detour_s
    return True


def _piece_end_s(s: Search, arc: Arc, kerb: int, is_before: bool, enter_s: float) -> float:
    """When the part of the arc's road before the kerb ends, or else the part after it."""
    costs_s = s.cells[s.states[arc.tail].cell].costs_s
    for column in range(s.slot_count):
        share = s.kerb_shares[kerb * s.slot_count + column]
        cost_s = costs_s[arc.move * s.slot_count + column]
        s.piece_costs_s[column] = cost_s * (share if is_before else 1 - share)
    return drive_end_s(s, s.piece_costs_s, 0, 1.0, enter_s)
