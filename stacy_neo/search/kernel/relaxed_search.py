"""Tight bounds from a *relaxed search*: one over junctions, with each road and its least delay.

It knows no forbidden turns and no route shape, so it has a fraction of the states, and is cheap.
A* goes forward by the stored bounds, up to a limit. A second search goes backward over the few
junctions that lie on a way within that limit, and leaves at each the cost from there to the end.

Of the stops it knows only those that can be made at few junctions, such as a fixed stop. A vertex
has a mark in each *layer*, which stands for those of them that are still to be made.
"""

import math

from stacy_neo.cells.cell import RoadRow
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.bounds import may_go_on, note_gap, stored_bound_s
from stacy_neo.search.kernel.layout import (
    BROKEN_MAP,
    IS_END,
    OK,
    PATH_POSITION,
    STATES_PER_MARK,
    VERTEX,
    WORKSPACE_FULL,
    Search,
    Vertex,
    Weighting,
)
from stacy_neo.search.kernel.queue import pop, push
from stacy_neo.search.kernel.rules import is_avoided, is_closed
from stacy_neo.search.kernel.states import cell_of, is_end, lookup_row, may_stop, road_best_s

_TURN_SHARE = 0.06
"""About how much longer a route takes with its turns than in the relaxed search."""
_MOST_TURNS_S = 60.0
"""Most of a long trip is on roads with few turns."""


def relaxed_search(s: Search, weighting: int, limit_s: float, margin_s: float) -> None:
    """Cover the ways that cost under `limit_s`, and at most about `margin_s` more than the best."""
    s.relaxed_searches += 1
    bounds = s.weightings[weighting]
    bounds.stamp, bounds.limit_s = s.relaxed_searches, limit_s
    bounds.first_mark = weighting * s.capacity // STATES_PER_MARK
    _search_forward(s, weighting, margin_s)
    if s.status == OK:
        _search_backward(s, bounds)


def _search_forward(s: Search, weighting: int, margin_s: float) -> None:
    bounds = s.weightings[weighting]
    s.queue_size, s.last_key = 0, math.inf
    for start in range(s.start_count):
        first = _vertex_of(s, s.states[start].cell, s.states[start].node)
        _relax_forward(s, weighting, first << s.layer_bits, 0.0)
    while may_go_on(s, bounds.limit_s):
        key = s.queue[0].key
        index = pop(s)
        mark, vertex = s.marks[bounds.first_mark + index], s.vertices[index >> s.layer_bits]
        layer = _layer_of(s, index)
        if key > mark.cost_s + mark.bound_s:  # It has since been reached for less.
            continue
        s.work += 1
        if vertex.visits & IS_END and layer == s.layer_count - 1:
            turns_s = min(mark.cost_s * _TURN_SHARE, _MOST_TURNS_S)
            bounds.limit_s = min(bounds.limit_s, mark.cost_s + turns_s + margin_s)
        if vertex.first_link < 0:
            _add_links(s, index >> s.layer_bits)
        if s.has_gap:
            is_last, stage = _is_last_stretch(s, vertex), s.layers[layer]
            note_gap(s, vertex.cell, vertex.node, weighting, is_last, stage, s.layer_stops, key)
        for number in range(s.layers[layer].first_stop, s.layers[layer].end_stop):
            stop = s.layer_stops[number]
            if vertex.visits >> stop.visit & 1:
                _relax_forward(s, weighting, index - layer + stop.stage, mark.cost_s)
        for number in range(vertex.first_link, vertex.end_link):
            link = s.links[number]
            cost_s = mark.cost_s + link.off_path_s + bounds.weight * link.on_path_s
            _relax_forward(s, weighting, (link.head << s.layer_bits) + layer, cost_s)


def _layer_of(s: Search, index: int) -> int:
    return index & ((1 << s.layer_bits) - 1)


def _is_last_stretch(s: Search, vertex: Vertex) -> bool:
    return s.one_stretch and vertex.position < 0


def _relax_forward(s: Search, weighting: int, index: int, cost_s: float) -> None:
    bounds = s.weightings[weighting]
    mark = s.marks[bounds.first_mark + index]
    if mark.stamp != bounds.stamp:
        vertex, layer = s.vertices[index >> s.layer_bits], s.layers[_layer_of(s, index)]
        mark.stamp, mark.left_s = bounds.stamp, math.inf
        mark.bound_s = stored_bound_s(
            s,
            vertex.cell,
            vertex.node,
            weighting,
            _is_last_stretch(s, vertex),
            layer,
            s.layer_stops,
        )
    elif cost_s >= mark.cost_s:
        return
    mark.cost_s = cost_s
    if cost_s + mark.bound_s < bounds.limit_s:
        push(s, cost_s + mark.bound_s, index)


def _search_backward(s: Search, bounds: Weighting) -> None:
    s.queue_size = 0
    for goal in range(s.goal_count):
        vertex = _vertex_of(s, cell_of(s, s.goals[goal], s.goals[goal]), s.goals[goal])
        _relax_backward(s, bounds, (vertex << s.layer_bits) + s.layer_count - 1, 0.0)
    while s.queue_size > 0:
        key = s.queue[0].key
        index = pop(s)
        mark, layer = s.marks[bounds.first_mark + index], _layer_of(s, index)
        if key > mark.cost_s + mark.left_s:
            continue
        s.work += 1
        visits = s.vertices[index >> s.layer_bits].visits
        for before in range(layer if visits else 0):
            for number in range(s.layers[before].first_stop, s.layers[before].end_stop):
                stop = s.layer_stops[number]
                if stop.stage == layer and visits >> stop.visit & 1:
                    _relax_backward(s, bounds, index - layer + before, mark.left_s)
        number = s.vertices[index >> s.layer_bits].last_in
        while number >= 0:
            link = s.links[number]
            left_s = mark.left_s + link.off_path_s + bounds.weight * link.on_path_s
            _relax_backward(s, bounds, (link.tail << s.layer_bits) + layer, left_s)
            number = link.next_in


def _relax_backward(s: Search, bounds: Weighting, index: int, left_s: float) -> None:
    mark = s.marks[bounds.first_mark + index]
    is_better = mark.stamp == bounds.stamp and left_s < mark.left_s
    if is_better and mark.cost_s + left_s < bounds.limit_s:
        mark.left_s = left_s
        push(s, mark.cost_s + left_s, index)


def _vertex_of(s: Search, cell: int, node: int) -> int:
    """The junction's vertex, which is made if need be. With no room it is 0, and the run ends."""
    row = lookup_row(s, cell, node)
    if row >= 0 and s.lookup[row + VERTEX] >= 0:
        return s.lookup[row + VERTEX]
    if row < 0 or ((s.vertex_count + 1) << s.layer_bits) * STATES_PER_MARK > s.capacity:
        s.status = WORKSPACE_FULL
        return 0
    vertex = s.vertices[s.vertex_count]
    vertex.node, vertex.cell, vertex.position = node, cell, s.lookup[row + PATH_POSITION]
    vertex.first_link = vertex.last_in = -1
    vertex.visits = IS_END if is_end(s, node) else 0
    for stop in range(s.layers[0].end_pending):
        visit = s.layer_stops[stop].visit
        if may_stop(s, cell, node, s.visits[visit], -math.inf, math.inf):
            vertex.visits |= 1 << visit
    s.lookup[row + VERTEX] = s.vertex_count
    s.vertex_count += 1
    return s.vertex_count - 1


def _add_links(s: Search, tail: int) -> None:
    vertex = s.vertices[tail]
    junction = s.cells[vertex.cell].junctions[vertex.node % CELL_SIZE]
    vertex.first_link = s.link_count
    for number in range(junction.first_road, junction.end_road):
        road = s.cells[vertex.cell].roads[number]
        on_path = _is_on_path(s, vertex, road)
        is_shut = is_closed(s, road) or (not on_path and is_avoided(s, road))
        cell = -1 if is_shut else cell_of(s, road.target, vertex.node)
        if cell < 0:
            continue
        if road.target % CELL_SIZE >= s.cells[cell].size or s.link_count == s.capacity:
            s.status = WORKSPACE_FULL if s.link_count == s.capacity else BROKEN_MAP
            break
        link = s.links[s.link_count]
        link.tail, link.head = tail, _vertex_of(s, cell, road.target)
        head = s.vertices[link.head]
        drive_s = road_best_s(s, vertex.cell, number)
        delay_s = _least_delay_s(s, vertex.cell, road, head) * s.inverse_max_scale
        link.on_path_s = drive_s if on_path else 0.0
        link.on_path_s += delay_s if head.position >= 0 else 0.0
        link.off_path_s = max(drive_s + delay_s - link.on_path_s, 0.0)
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
    """The least turn delay after this road, whichever way a car goes on, even after a stop."""
    if end.visits & IS_END or road.first_turn == road.end_turn:
        return 0.0
    junction = s.cells[end.cell].junctions[end.node % CELL_SIZE]
    can_stop, least_s = junction.first_poi < junction.end_poi or end.visits != 0, math.inf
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
