"""The graph of states, which grows as searches reach it. Only this knows what a route may do."""

import math

from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.layout import (
    BROKEN_MAP,
    FIRST_STAGE,
    LOCAL_ALLOWED,
    MAX_MISSES,
    NEEDS_STOP,
    PATH_POSITION,
    STARTING,
    STOPPED,
    WORKSPACE_FULL,
    Search,
    State,
    VisitRow,
)
from stacy_neo.search.kernel.potentials import has_blocks
from stacy_neo.search.kernel.rules import (
    is_avoided,
    is_closed,
    is_local,
    long_turns_after,
    same_long_turns,
    turn_delay_s,
)


def cell_of(s: Search, node: int, origin: int) -> int:
    """The place of the node's cell among those at hand.

    If it is missing, that is noted with the node `origin` that led there, and the result is -1.
    """
    number = node // CELL_SIZE
    if s.first_cell <= number < s.end_cell and s.cell_places[number - s.first_cell] >= 0:
        return s.cell_places[number - s.first_cell]
    _note_miss(s, number, origin)
    return -1


def _note_miss(s: Search, number: int, origin: int) -> None:
    s.has_gap = True
    for miss in range(s.miss_count):
        if s.misses[miss] == number:
            return
    if s.miss_count < MAX_MISSES:
        s.misses[s.miss_count], s.miss_origins[s.miss_count] = number, origin
        s.miss_count += 1


def lookup_row(s: Search, cell: int, node: int) -> int:
    """Where the junction's entries begin in `lookup`. A cell gets its entries on first use."""
    width = FIRST_STAGE + s.stage_count
    if s.first_lookups[cell] < 0:
        end = s.lookup_count + CELL_SIZE * width
        if end > s.capacity:
            s.status = WORKSPACE_FULL
            return -1
        for row in range(s.lookup_count, end):
            s.lookup[row] = -1
        s.first_lookups[cell], s.lookup_count = s.lookup_count, end
    return s.first_lookups[cell] + node % CELL_SIZE * width


def find_or_add_state(s: Search) -> int:
    """Find the state that equals the one written into the first free row, or else keep that one."""
    new = s.states[s.state_count]
    row = lookup_row(s, new.cell, new.node)
    if row < 0 or s.state_count + 1 == s.capacity:
        s.status = WORKSPACE_FULL
        return -1
    row += FIRST_STAGE + new.stage
    index = s.lookup[row]
    while index >= 0:
        old = s.states[index]
        same_road = old.road == new.road and old.road_cell == new.road_cell
        same_rest = old.flags == new.flags and old.position == new.position
        if same_road and same_rest and same_long_turns(s, old.long_turn, new.long_turn):
            return index
        index = old.sibling
    new.sibling, new.first_arc, new.settled, new.stamp = s.lookup[row], -1, -1, 0
    new.goal = _is_goal(s, new)
    s.lookup[row] = s.state_count
    s.state_count += 1
    return s.state_count - 1


def _is_goal(s: Search, state: State) -> bool:
    stage = s.stages[state.stage]
    if stage.first_stop < stage.end_stop:
        return False
    if stage.following:
        return state.position == s.path_size - 1
    return is_end(s, state.node)


def is_end(s: Search, node: int) -> bool:
    found = False
    for goal in range(s.goal_count):
        found |= s.goals[goal] == node
    return found


def expand(s: Search, index: int) -> None:
    """Give the state its arcs, unless it has them: the stops, and then the roads by their ids.

    That order decides between routes that tie, so it must not depend on nodes or bounds.
    """
    state = s.states[index]
    if state.first_arc >= 0:
        return
    state.first_arc = s.arc_count
    if not state.goal:
        _add_stops(s, index)
        junction = s.cells[state.cell].junctions[state.node % CELL_SIZE]
        for number in range(junction.first_road, junction.end_road):
            add_road(s, index, number)
    state.end_arc = s.arc_count


def _add_stops(s: Search, index: int) -> None:
    state = s.states[index]
    stage = s.stages[state.stage]
    for number in range(stage.first_stop, stage.end_stop):
        visit = s.stops[number].visit
        if may_stop(s, state.cell, state.node, s.visits[visit], -math.inf, math.inf):
            write_stop(s, index, number)
            add_stop_arc(s, index, visit)


def write_stop(s: Search, index: int, number: int) -> State:
    """Write the state after the stop with this number into the first free row."""
    state, stop, new = s.states[index], s.stops[number], s.states[s.state_count]
    new.node, new.cell, new.stage, new.position = state.node, state.cell, stop.stage, -1
    new.road_cell, new.road, new.long_turn = state.road_cell, state.road, state.long_turn
    new.flags = state.flags & (STARTING | STOPPED) | LOCAL_ALLOWED
    if not s.visits[stop.visit].is_via and (state.road >= 0 or state.long_turn >= 0):
        new.flags |= STOPPED
    return new


def add_stop_arc(s: Search, tail: int, visit: int) -> None:
    """Its head is the state from `write_stop`."""
    _add_arc(s, tail, visit, 0.0, 0.0, False, True)


def may_stop(
    s: Search, place: int, node: int, visit: VisitRow, from_s: float, until_s: float
) -> bool:
    """Whether the visit can begin at this junction at some moment of that time."""
    cell = s.cells[place]
    junction = cell.junctions[node % CELL_SIZE]
    for poi in range(junction.first_poi, junction.end_poi):
        for category in range(visit.first_category, visit.end_category):
            if cell.categories[poi] == s.categories[category]:
                return True
    if junction.first_poi == junction.end_poi and visit.needs_poi:
        return False
    low, high = visit.first_window, visit.end_window
    while low < high:
        middle = (low + high) >> 1
        if s.time_windows[middle].node < node:
            low = middle + 1
        else:
            high = middle
    while low < visit.end_window and s.time_windows[low].node == node:
        if s.time_windows[low].opens_s <= until_s and from_s <= s.time_windows[low].last_s:
            return True
        low += 1
    return False


def add_road(s: Search, index: int, number: int) -> None:
    """Add an arc for each position on P* at which the road can be driven, or else one off P*."""
    state = s.states[index]
    stage, road = s.stages[state.stage], s.cells[state.cell].roads[number]
    delay_s = turn_delay_s(s, state, road)
    if delay_s == math.inf or is_closed(s, road):
        return
    on_path = False
    position = s.lookup[lookup_row(s, state.cell, state.node) + PATH_POSITION]
    while position >= 0:
        if position < s.path_size - 1 and s.path[position].road == road.id:
            on_path = True
            # P* is driven in order. A shortcut may skip a loop of it, but not go round one again.
            in_order = position == state.position if stage.following else position >= state.position
            if stage.on_path >= 0 and in_order and not state.flags & NEEDS_STOP:
                _drive(s, index, number, delay_s, position + 1, 0)
        position = s.path[position].same_node
    if on_path or stage.off_path < 0 or is_avoided(s, road):
        return
    if is_local(s, road):
        flags = LOCAL_ALLOWED if state.flags & LOCAL_ALLOWED else NEEDS_STOP
        _drive(s, index, number, delay_s, -1, flags)
    elif not state.flags & NEEDS_STOP:
        _drive(s, index, number, delay_s, -1, 0)


def _drive(s: Search, index: int, number: int, delay_s: float, position: int, flags: int) -> None:
    """Add the arc for a road that leads to `position` on P*, or off P* if that is -1."""
    state = s.states[index]
    stage, road = s.stages[state.stage], s.cells[state.cell].roads[number]
    cell = cell_of(s, road.target, state.node)
    if cell < 0:
        return
    if road.target % CELL_SIZE >= s.cells[cell].size:
        s.status = BROKEN_MAP
        return
    on_path = position >= 0
    # A cell that came with the blocks of another metric is a gap too, so a corridor is fetched.
    if not (on_path or has_blocks(s, s.cells[cell], road.target % CELL_SIZE)):
        _note_miss(s, road.target // CELL_SIZE, state.node)
        return
    new = s.states[s.state_count]
    new.node, new.cell, new.flags = road.target, cell, flags
    new.stage = stage.on_path if on_path else stage.off_path
    order_matters = on_path and (s.stages[new.stage].following or s.path[position].same_node >= 0)
    new.position = position if order_matters else -1
    restricts = road.first_turn < road.end_turn or road.target < 0
    new.road_cell, new.road = (state.cell, number) if restricts else (-1, -1)
    new.long_turn = long_turns_after(s, state, road.id)
    best_s = road_best_s(s, state.cell, number) + delay_s * s.inverse_max_scale
    _add_arc(s, index, number, best_s, delay_s, on_path, False)


def road_best_s(s: Search, cell: int, number: int) -> float:
    """The least that the road costs within the horizon."""
    costs_s, best_s = s.cells[cell].costs_s, math.inf
    for slot in range(s.horizon_slots):
        cost_s = costs_s[number * s.slot_count + s.slots[slot].column]
        best_s = min(best_s, cost_s * s.slots[slot].inverse_scale)
    return best_s


def _add_arc(
    s: Search, tail: int, move: int, best_s: float, delay_s: float, on_path: bool, stop: bool
) -> None:
    head = find_or_add_state(s)
    if head < 0 or s.arc_count == s.capacity:
        s.status = WORKSPACE_FULL
        return
    arc = s.arcs[s.arc_count]
    arc.tail, arc.head, arc.move, arc.on_path, arc.stop = tail, head, move, on_path, stop
    arc.best_s, arc.delay_s = best_s, delay_s
    s.arc_count += 1
