"""Tight bounds from a *sketch* of the map: its junctions, with each road and its least delay.

The sketch knows no turns and no route shape, so it has a fraction of the states, and is cheap to
search. A* goes forward by the landmarks, up to a limit. A second search comes back over the few
junctions that lie on a way within that limit, and leaves at each what is left from there.

A *mark* is a junction before or after the one stop. If the sketch has no layers, all are after.
"""

import math

from stacy_neo.cells.cell import RoadRow
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.bounds import landmark_bound_s
from stacy_neo.search.kernel.layout import BROKEN, FULL, STATES_A_MARK, Aim, Search, Vertex
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.rules import is_closed
from stacy_neo.search.kernel.states import cell_of, head_of, is_end, may_stop, road_best_s

_TURNS_ADD = 1.06
"""About how much longer a route takes than in the sketch."""


def sketch(s: Search, aim: int, limit_s: float, beyond_s: float) -> None:
    """Cover the ways that cost under `limit_s`, and at most about `beyond_s` more than the best."""
    s.sketches += 1
    own = s.aims[aim]
    own.stamp, own.limit_s, own.first_mark = s.sketches, limit_s, aim * s.capacity // STATES_A_MARK
    _go_forward(s, aim, beyond_s)
    if not s.trouble:
        _come_back(s, own)


def _go_forward(s: Search, aim: int, beyond_s: float) -> None:
    own = s.aims[aim]
    s.queue_size = 0
    for start in range(s.start_count):
        first = _vertex_of(s, s.states[start].cell, s.states[start].node)
        _offer(s, aim, 2 * first + (0 if s.layered else 1), 0.0)
    while s.queue_size > 0 and s.queue[0].key < own.limit_s and not s.trouble:
        key = s.queue[0].key
        index = pop(s)
        mark, vertex, after = s.marks[own.first_mark + index], s.vertices[index >> 1], index & 1
        if key > mark.cost_s + mark.bound_s:  # it was reached for less since
            continue
        s.work += 1
        if vertex.is_end and after:
            own.limit_s = min(own.limit_s, mark.cost_s * _TURNS_ADD + beyond_s)
        if vertex.first_link < 0:
            _add_links(s, index >> 1)
        if vertex.has_stop and not after:
            _offer(s, aim, index + 1, mark.cost_s)
        for number in range(vertex.first_link, vertex.end_link):
            link = s.links[number]
            cost_s = mark.cost_s + link.away_s + own.weight * link.along_s
            _offer(s, aim, 2 * link.head + after, cost_s)


def _offer(s: Search, aim: int, index: int, cost_s: float) -> None:
    own = s.aims[aim]
    mark = s.marks[own.first_mark + index]
    if mark.stamp != own.stamp:
        vertex = s.vertices[index >> 1]
        last = int(s.one_stretch and vertex.position < 0)
        pending = 0 if index & 1 else 1
        mark.stamp, mark.left_s = own.stamp, math.inf
        mark.bound_s = landmark_bound_s(s, vertex.cell, vertex.node, aim, last, 0, pending)
    elif cost_s >= mark.cost_s:
        return
    mark.cost_s = cost_s
    if cost_s + mark.bound_s < own.limit_s:
        push(s, cost_s + mark.bound_s, index)


def _come_back(s: Search, own: Aim) -> None:
    s.queue_size = 0
    for goal in range(s.goal_count):
        vertex = _vertex_of(s, cell_of(s, s.goals[goal], s.goals[goal]), s.goals[goal])
        _offer_back(s, own, 2 * vertex + 1, 0.0)
    while s.queue_size > 0:
        key = s.queue[0].key
        index = pop(s)
        mark, after = s.marks[own.first_mark + index], index & 1
        if key > mark.cost_s + mark.left_s:
            continue
        s.work += 1
        if after and s.vertices[index >> 1].has_stop:
            _offer_back(s, own, index - 1, mark.left_s)
        number = s.vertices[index >> 1].last_in
        while number >= 0:
            link = s.links[number]
            left_s = mark.left_s + link.away_s + own.weight * link.along_s
            _offer_back(s, own, 2 * link.tail + after, left_s)
            number = link.next_in


def _offer_back(s: Search, own: Aim, index: int, left_s: float) -> None:
    mark = s.marks[own.first_mark + index]
    if mark.stamp == own.stamp and left_s < mark.left_s and mark.cost_s + left_s < own.limit_s:
        mark.left_s = left_s
        push(s, mark.cost_s + left_s, index)


def _vertex_of(s: Search, cell: int, node: int) -> int:
    """0 if there is no room, and then the run is void."""
    head = head_of(s, cell, node)
    if head >= 0 and s.heads[head + 1] >= 0:
        return s.heads[head + 1]
    if head < 0 or 2 * (s.vertex_count + 1) * STATES_A_MARK > s.capacity:
        s.trouble = FULL
        return 0
    vertex = s.vertices[s.vertex_count]
    vertex.node, vertex.cell, vertex.position = node, cell, s.heads[head]
    vertex.first_link = vertex.last_in = -1
    vertex.is_end = is_end(s, node)
    vertex.has_stop = s.layered and may_stop(s, cell, node, s.visits[0], -math.inf, math.inf)
    s.heads[head + 1] = s.vertex_count
    s.vertex_count += 1
    return s.vertex_count - 1


def _add_links(s: Search, tail: int) -> None:
    vertex = s.vertices[tail]
    junction = s.cells[vertex.cell].junctions[vertex.node % CELL_SIZE]
    vertex.first_link = s.link_count
    for number in range(junction.first_road, junction.end_road):
        road = s.cells[vertex.cell].roads[number]
        cell = -1 if is_closed(s, road) else cell_of(s, road.target, vertex.node)
        if cell < 0:
            continue
        if road.target % CELL_SIZE >= s.cells[cell].size or s.link_count == s.capacity:
            s.trouble = FULL if s.link_count == s.capacity else BROKEN
            break
        link = s.links[s.link_count]
        link.tail, link.head = tail, _vertex_of(s, cell, road.target)
        head = s.vertices[link.head]
        drive_s = road_best_s(s, vertex.cell, number)
        delay_s = _least_delay_s(s, vertex.cell, road, head) * s.per_most_scale
        link.along_s = drive_s if _is_on_path(s, vertex, road) else 0.0
        link.along_s += delay_s if head.position >= 0 else 0.0
        link.away_s = max(drive_s + delay_s - link.along_s, 0.0)
        link.next_in, head.last_in = head.last_in, s.link_count
        s.link_count += 1
    vertex.end_link = s.link_count


def _is_on_path(s: Search, source: Vertex, road: RoadRow) -> bool:
    position = source.position
    while position >= 0:
        if position < s.path_size - 1 and s.path[position].road == road.id:
            return True
        position = s.path[position].same_node
    return False


def _least_delay_s(s: Search, cell: int, road: RoadRow, end: Vertex) -> float:
    """After this road, whichever way a car goes on, and even if it stops there."""
    if end.is_end or road.first_turn == road.end_turn:
        return 0.0
    junction = s.cells[end.cell].junctions[end.node % CELL_SIZE]
    can_stop, least_s = junction.first_poi < junction.end_poi, math.inf
    for onward in range(junction.first_road, junction.end_road):
        onto, delay_s = s.cells[end.cell].roads[onward].id, 0.0
        for number in range(road.first_turn, road.end_turn):
            turn = s.cells[cell].turns[number]
            if turn.onto == onto and turn.when == 0 and turn.first_then == turn.end_then:
                delay_s = min(turn.cost_s, turn.after_stop_s) if can_stop else turn.cost_s
        if delay_s == 0:
            return 0.0
        least_s = min(least_s, delay_s)
    return least_s if least_s < math.inf and end.node >= 0 else 0.0
