"""The rules of the road: what is closed, what is local, and what a turn costs."""

import math

from stacy_neo.cells.cell import RoadRow, TurnRow
from stacy_neo.cells.records import Rows
from stacy_neo.search.kernel.layout import FULL, STARTING, STOPPED, Search, State


def _holds(ordered: Rows[int], size: int, value: int) -> bool:
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if ordered[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low < size and ordered[low] == value


def _in_force(s: Search, condition: int) -> bool:
    return condition != 0 and _holds(s.conditions, s.condition_count, condition)


def is_closed(s: Search, road: RoadRow) -> bool:
    return _in_force(s, road.closed_when) or _holds(s.closed, s.closed_count, road.id)


def is_local(s: Search, road: RoadRow) -> bool:
    return road.local or _in_force(s, road.local_when)


def _cost_s(s: Search, state: State, turn: TurnRow) -> float:
    if turn.when != 0 and not _in_force(s, turn.when):
        return 0.0
    return turn.after_stop_s if state.flags & STOPPED else turn.cost_s


def turn_delay_s(s: Search, state: State, onto: int) -> float:
    """Infinite if the turn is forbidden. Of several rows, the costliest counts."""
    if state.flags & STARTING:
        return 0.0
    delay_s = 0.0
    if state.road >= 0:
        cell = s.cells[state.road_cell]
        last = cell.roads[state.road]
        if state.node < 0:  # at a cut the road goes on, and its turns wait for its end
            return 0.0 if last.id == onto else math.inf
        for number in range(last.first_turn, last.end_turn):
            turn = cell.turns[number]
            if turn.onto == onto and turn.first_then == turn.end_then:
                delay_s = max(delay_s, _cost_s(s, state, turn))
    index = state.watch
    while index >= 0:
        watch = s.watches[index]
        turn = s.cells[watch.cell].turns[watch.turn]
        if s.cells[watch.cell].then[watch.then] == onto and watch.then + 1 == turn.end_then:
            delay_s = max(delay_s, _cost_s(s, state, turn))
        index = watch.next
    return delay_s


def watch_after(s: Search, state: State, onto: int) -> int:
    """The list of the long turns that are under way once this road is entered."""
    if state.node < 0:
        return state.watch
    first, index = -1, state.watch
    while index >= 0:
        watch = s.watches[index]
        cell = s.cells[watch.cell]
        if cell.then[watch.then] == onto and watch.then + 1 < cell.turns[watch.turn].end_then:
            first = _add_watch(s, watch.cell, watch.turn, watch.then + 1, first)
        index = watch.next
    if state.road >= 0:
        cell = s.cells[state.road_cell]
        for number in range(cell.roads[state.road].first_turn, cell.roads[state.road].end_turn):
            turn = cell.turns[number]
            if turn.onto == onto and turn.first_then < turn.end_then:
                first = _add_watch(s, state.road_cell, number, turn.first_then, first)
    return first


def _add_watch(s: Search, cell: int, turn: int, then: int, rest: int) -> int:
    if s.watch_count == s.capacity:
        s.trouble = FULL
        return rest
    watch = s.watches[s.watch_count]
    watch.cell, watch.turn, watch.then, watch.next = cell, turn, then, rest
    s.watch_count += 1
    return s.watch_count - 1


def same_watch(s: Search, one: int, other: int) -> bool:
    while one != other and one >= 0 and other >= 0:
        a, b = s.watches[one], s.watches[other]
        if a.cell != b.cell or a.then != b.then:
            return False
        one, other = a.next, b.next
    return one == other
