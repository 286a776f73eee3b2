"""The one function that Python calls."""

import math

from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.search.kernel.bounds import bound_s, fill_columns, set_weighting
from stacy_neo.search.kernel.driving import drive_probed, report
from stacy_neo.search.kernel.labels import begin_labels, break_ties, next_route
from stacy_neo.search.kernel.layout import (
    BROKEN_MAP,
    LOCAL_ALLOWED,
    OK,
    PATH_POSITION,
    STARTING,
    Search,
)
from stacy_neo.search.kernel.probes import probe
from stacy_neo.search.kernel.queue import pop
from stacy_neo.search.kernel.sites import begin_site
from stacy_neo.search.kernel.states import cell_of, find_or_add_state, lookup_row, road_best_s

BEGIN, PROBE, PREPARE_BOUNDS, BEGIN_LABELS, NEXT_ROUTE, BREAK_TIES, NEXT_IN_ORDER = range(7)
BEGIN_SITE = 7


def run(s: Search, step: int, weighting: int, weight: float, limit_s: float) -> bool:
    """Do one step of a search, and return whether it has reported a route."""
    if step == BEGIN:
        _begin(s)
    elif step == PROBE:
        goal = probe(s, limit_s)
        return goal >= 0 and s.status == OK and drive_probed(s, goal)
    elif step == PREPARE_BOUNDS:
        set_weighting(s, weighting, weight)
    elif step == BEGIN_LABELS:
        begin_labels(s)
    elif step == NEXT_ROUTE:
        return next_route(s, limit_s)
    elif step == BREAK_TIES:
        break_ties(s)
    elif step == BEGIN_SITE:
        begin_site(s)
    else:
        report(s, pop(s))
        return True
    return False


def _begin(s: Search) -> None:
    """Forget all states, and make the starts the first ones. Their cells must be at hand.

    It gives the first weighting a weight of 1, and sets `least_s` to its bound at the start.
    """
    s.lookup_count = s.state_count = s.arc_count = s.long_turn_count = s.bounded_count = 0
    s.miss_count = s.stamp = s.work = 0
    s.chunk_count = s.potential_count = s.traced_count = 0
    s.status, s.has_gap = OK, False
    for cell in range(s.cell_count):
        s.first_lookups[cell] = -1
    for block in range(s.block_count):
        s.first_chunks[block] = -1
    _lay_out_path(s)
    fill_columns(s, 0, 1.0)
    for start in range(s.start_count):
        new, node = s.states[s.state_count], s.starts[start]
        new.node, new.cell = node, cell_of(s, node, node)
        new.stage, new.flags = 0, STARTING | LOCAL_ALLOWED
        new.road_cell = new.road = new.long_turn = -1
        new.position = 0 if s.stages[0].following else -1
        find_or_add_state(s)
    set_weighting(s, 0, 1.0)
    s.least_s = math.inf
    for start in range(s.state_count):
        s.least_s = min(s.least_s, bound_s(s, s.states[start], 0))


def _lay_out_path(s: Search) -> None:
    """Enter the positions of P* into the lookup table, and add up its costs from the end."""
    for position in range(s.path_size):
        place = s.path[position]
        place.cell = cell_of(s, place.node, place.node)
        row = lookup_row(s, place.cell, place.node)
        if row < 0:
            return
        place.same_node = s.lookup[row + PATH_POSITION]
        s.lookup[row + PATH_POSITION] = position
    rest_s = 0.0
    for position in range(s.path_size - 2, -1, -1):
        place = s.path[position]
        cell = s.cells[place.cell]
        junction = cell.junctions[place.node % CELL_SIZE]
        number = junction.first_road
        while number < junction.end_road and cell.roads[number].id != place.road:
            number += 1
        if number == junction.end_road:
            s.status = BROKEN_MAP
            return
        place.best_s = road_best_s(s, place.cell, number)
        rest_s += place.best_s + place.delay_s * s.inverse_max_scale
        place.rest_best_s = rest_s
