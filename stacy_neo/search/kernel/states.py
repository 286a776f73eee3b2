"""The graph of states, which grows as searches reach it. Only this knows what a route may do."""

import math

from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.layout import (
    BROKEN,
    ENTITLED,
    FULL,
    MAX_MISSES,
    OWING,
    STARTING,
    STOPPED,
    Search,
    State,
    VisitRow,
)
from stacy_neo.search.kernel.rules import (
    is_closed,
    is_local,
    same_watch,
    turn_delay_s,
    watch_after,
)


def cell_of(s: Search, node: int, origin: int) -> int:
    """Its place among the cells at hand. One that is missing is noted, and the run is void."""
    number = node // CELL_SIZE
    if s.first_cell <= number < s.end_cell and s.cell_places[number - s.first_cell] >= 0:
        return s.cell_places[number - s.first_cell]
    for miss in range(s.miss_count):
        if s.misses[miss] == number:
            return -1
    if s.miss_count < MAX_MISSES:
        s.misses[s.miss_count], s.miss_origins[s.miss_count] = number, origin
        s.miss_count += 1
    return -1


def head_of(s: Search, cell: int, node: int) -> int:
    """Where the junction's entries begin in `heads`."""
    width = s.stage_count + 2
    if s.first_heads[cell] < 0:
        end = s.head_count + CELL_SIZE * width
        if end > s.capacity:
            s.trouble = FULL
            return -1
        for head in range(s.head_count, end):
            s.heads[head] = -1
        s.first_heads[cell], s.head_count = s.head_count, end
    return s.first_heads[cell] + node % CELL_SIZE * width


def settle_state(s: Search) -> int:
    """The state that is described just past the last one: an equal one, or else that."""
    new = s.states[s.state_count]
    head = head_of(s, new.cell, new.node)
    if head < 0 or s.state_count + 1 == s.capacity:
        s.trouble = FULL
        return -1
    head += 2 + new.stage
    index = s.heads[head]
    while index >= 0:
        old = s.states[index]
        same_road = old.road == new.road and old.road_cell == new.road_cell
        same_rest = old.flags == new.flags and old.position == new.position
        if same_road and same_rest and same_watch(s, old.watch, new.watch):
            return index
        index = old.sibling
    new.sibling, new.first_arc, new.kept, new.stamp = s.heads[head], -1, -1, 0
    new.goal = _is_goal(s, new)
    s.heads[head] = s.state_count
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

    That order decides between routes that tie, so it must owe nothing to nodes or bounds.
    """
    state = s.states[index]
    if state.first_arc >= 0:
        return
    state.first_arc = s.arc_count
    if not state.goal:
        _add_stops(s, index)
        junction = s.cells[state.cell].junctions[state.node % CELL_SIZE]
        for number in range(junction.first_road, junction.end_road):
            _add_road(s, index, number)
    state.end_arc = s.arc_count


def _add_stops(s: Search, index: int) -> None:
    state = s.states[index]
    stage = s.stages[state.stage]
    for number in range(stage.first_stop, stage.end_stop):
        stop = s.stops[number]
        visit = s.visits[stop.visit]
        if not may_stop(s, state.cell, state.node, visit, -math.inf, math.inf):
            continue
        new = s.states[s.state_count]
        new.node, new.cell, new.stage, new.position = state.node, state.cell, stop.stage, -1
        new.road_cell, new.road, new.watch = state.road_cell, state.road, state.watch
        new.flags = state.flags & (STARTING | STOPPED) | ENTITLED
        if not visit.passing and (state.road >= 0 or state.watch >= 0):
            new.flags |= STOPPED
        _add_arc(s, index, stop.visit, 0.0, 0.0, False, True)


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
    if junction.first_poi == junction.end_poi and not visit.passing:
        return False
    low, high = visit.first_gate, visit.end_gate
    while low < high:
        middle = (low + high) >> 1
        if s.gates[middle].node < node:
            low = middle + 1
        else:
            high = middle
    while low < visit.end_gate and s.gates[low].node == node:
        if s.gates[low].opens_s <= until_s and from_s <= s.gates[low].last_s:
            return True
        low += 1
    return False


def _add_road(s: Search, index: int, number: int) -> None:
    """An arc for each place on P* at which the road can be driven, or else one off P*."""
    state = s.states[index]
    stage, road = s.stages[state.stage], s.cells[state.cell].roads[number]
    delay_s = turn_delay_s(s, state, road.id)
    if delay_s == math.inf or is_closed(s, road):
        return
    on_path = False
    position = s.heads[head_of(s, state.cell, state.node)]
    while position >= 0:
        if position < s.path_size - 1 and s.path[position].road == road.id:
            on_path = True
            # P* is driven in order. A shortcut may skip a loop of it, but not go round one again.
            in_order = position == state.position if stage.following else position >= state.position
            if stage.along >= 0 and in_order and not state.flags & OWING:
                _drive(s, index, number, delay_s, position + 1, 0)
        position = s.path[position].same_node
    if on_path or stage.away < 0:
        return
    if is_local(s, road):
        _drive(s, index, number, delay_s, -1, ENTITLED if state.flags & ENTITLED else OWING)
    elif not state.flags & OWING:
        _drive(s, index, number, delay_s, -1, 0)


def _drive(s: Search, index: int, number: int, delay_s: float, position: int, flags: int) -> None:
    state = s.states[index]
    stage, road = s.stages[state.stage], s.cells[state.cell].roads[number]
    cell = cell_of(s, road.target, state.node)
    if cell < 0:
        return
    if road.target % CELL_SIZE >= s.cells[cell].size:
        s.trouble = BROKEN
        return
    along = position >= 0
    new = s.states[s.state_count]
    new.node, new.cell, new.flags = road.target, cell, flags
    new.stage = stage.along if along else stage.away
    order_matters = along and (s.stages[new.stage].following or s.path[position].same_node >= 0)
    new.position = position if order_matters else -1
    restricts = road.first_turn < road.end_turn or road.target < 0
    new.road_cell, new.road = (state.cell, number) if restricts else (-1, -1)
    new.watch = watch_after(s, state, road.id)
    best_s = road_best_s(s, state.cell, number) + delay_s * s.per_most_scale
    _add_arc(s, index, number, best_s, delay_s, along, False)


def road_best_s(s: Search, cell: int, number: int) -> float:
    """The least that the road costs within the horizon."""
    costs_s, best_s = s.cells[cell].costs_s, math.inf
    for slot in range(s.horizon_slots):
        cost_s = costs_s[number * s.slot_count + s.slots[slot].column]
        best_s = min(best_s, cost_s * s.slots[slot].per_scale)
    return best_s


def _add_arc(
    s: Search, tail: int, move: int, best_s: float, delay_s: float, along: bool, stop: bool
) -> None:
    head = settle_state(s)
    if head < 0 or s.arc_count == s.capacity:
        s.trouble = FULL
        return
    arc = s.arcs[s.arc_count]
    arc.tail, arc.head, arc.move, arc.along, arc.stop = tail, head, move, along, stop
    arc.best_s, arc.delay_s = best_s, delay_s
    s.arc_count += 1
