"""Makes P* of the roads that a user gives: cut at its ends, rid of loops, believed and mended."""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.cell import Cell, TurnRow
from stacy_neo.cells.graph import Graph
from stacy_neo.cells.records import array_of
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE, Road, Street
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.notes import Note, closed_streets, way_changed
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.search.anchors import FixedStop, Passed, anchored
from stacy_neo.search.cuts import Cuts, begins_road
from stacy_neo.search.edited import EditedGraph
from stacy_neo.search.ends import Spot
from stacy_neo.search.obstacles import in_the_way
from stacy_neo.search.private import private_steps, with_open
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.rules import Rules, Turning, longest_row
from stacy_neo.search.skyline import find_skyline, route_under
from stacy_neo.search.walks import Anchor, Walk, road_from

_LISTED = 3


class Preferred(NamedTuple):
    """P*, and the map on which it is legal and runs from junction to junction."""

    graph: Graph
    cuts: Cuts
    walk: Walk


def cut_at_ends(
    graph: Graph, given: Walk, passed: Sequence[Passed] = (), stops: Sequence[FixedStop] = ()
) -> tuple[Cuts, Walk]:
    """The same walk with its anchors, on a map that has junctions at those and at its ends."""
    nodes, roads = given.nodes, given.roads
    ends = [
        Spot(street_of(graph, nodes[:-1][at], roads[at].id), *end)
        for at, end in ((0, given.start), (-1, given.end))
        if end
    ]
    inner = [spot for place in (passed, stops) for each in place for spot in each.spots]
    cuts, walk = Cuts(graph, [*ends, *inner]), given
    if cuts.streets:
        pieces: list[Road] = []
        for node, road in zip(nodes, roads, strict=False):
            pieces += _pieces(cuts.graph, node, road.id) if road.id in cuts.streets else [road]
        nodes = [nodes[0], *[road.target for road in pieces]]
        first = nodes.index(cuts.nodes[0]) if given.start else 0
        last = len(nodes) - 1 - (nodes[::-1].index(cuts.nodes[len(ends) - 1]) if given.end else 0)
        walk = Walk(nodes[first : max(first, last) + 1], pieces[first:last])
    return cuts, anchored(cuts, walk, passed, stops) if inner else walk


def _pieces(graph: Graph, node: int, id_: int) -> list[Road]:
    pieces = [road_from(graph, node, id_)]
    return pieces + _pieces(graph, pieces[0].target, id_) if pieces[0].target < 0 else pieces


def street_of(graph: Graph, source: int, road: int) -> Street:
    return graph.drawings([source // CELL_SIZE])[0].by_road[road]


def prefer(
    graph: Graph,
    clock: Clock,
    rules: Rules,
    given: Walk,
    notes: list[str],
    passed: Sequence[Passed] = (),
    stops: Sequence[FixedStop] = (),
) -> Preferred:
    """Make P* of the given walk. What had to be done to it is added to `notes`.

    `passed` are the waypoints that the walk was made for, and `stops` the query's fixed stops.
    """
    cuts, walk = cut_at_ends(graph, given, passed, stops)
    if len(set(walk.nodes)) < len(walk.nodes):
        whole, walk = walk, without_loops(rules, walk)
        if has_lost_loop(whole, walk):
            notes.append(_loop_note(len(whole.roads) - len(walk.roads), is_all=not walk.roads))
    stopped_at = [cuts.node_at(spot) for stop in stops for spot in stop.spots]
    stopped_at += [walk.nodes[each.position] for each in walk.anchors if each.is_stop]
    graph, walk = _with_own_private_roads(cuts, walk, stopped_at, notes)
    graph, walk = believed(graph, rules, walk, notes)
    if rules.closes_any(walk.roads):
        walk = _mended(graph, clock, rules, walk, _closed_runs(cuts, rules, walk), notes)
    return Preferred(graph, cuts, walk)


def has_lost_loop(before: Walk, after: Walk) -> bool:
    """Where the car turns back at a stop in mid-road, the rest of that road is no loop."""
    return _whole_roads(after) < _whole_roads(before)


def _whole_roads(walk: Walk) -> int:
    """How many roads it drives, if the pieces of one count together."""
    return sum(begins_road(walk.nodes, [road.id for road in walk.roads]))


def _on(graph: Graph, walk: Walk) -> Walk:
    """The same walk on an edited map."""
    roads = Walk.from_road_ids(graph, walk.nodes, [road.id for road in walk.roads]).roads
    return walk._replace(roads=roads)


def _with_own_private_roads(
    cuts: Cuts, walk: Walk, stops: Sequence[int], notes: list[str]
) -> tuple[Graph, Walk]:
    """The map on which the private roads at the ends, at the stops and on the walk are open."""
    graph, nodes = cuts.graph, walk.nodes
    driven = [(n, road.id) for n, road in zip(nodes, walk.roads, strict=False) if road.private]
    steps = private_steps(graph, [nodes[0], *stops], [nodes[-1], *stops], cuts.nodes)
    if not steps and not driven:
        return graph, walk
    if through := [node for node, road in driven if (node, road) not in steps]:
        said = "runs through a private road{}. It is taken to be allowed."
        where = f", from junction {graph.junction(through[0]).id}" * (through[0] >= 0)
        notes.append(Note(f"The path {said.format(where)}", f"Your usual way {said.format('')}"))
    graph = with_open(graph, steps.union(driven))
    return graph, _on(graph, walk)


def _loop_note(roads: int, is_all: bool) -> Note:
    said = f"The path has a loop, which was cut out: {roads} roads."
    if not is_all:
        return Note(said, "Your usual way came back to where it had been. That loop is left out.")
    return Note(
        f"{said} It ends where it starts, so nothing is left but that junction.",
        "Your trip ends where it starts.",
    )


def without_loops(rules: Rules, walk: Walk) -> Walk:
    """Where a node comes twice between two anchors, cuts out what lies between, if the turn that
    is left is allowed.
    """
    nodes, roads = walk.nodes, walk.roads
    stops = {anchor.position for anchor in walk.anchors if anchor.is_stop}
    moved_to = dict.fromkeys((anchor.position for anchor in walk.anchors), 0)
    # No row of the table of turns reaches back over more roads and pieces than this.
    reach = longest_row(roads) + sum(node < 0 for node in nodes)
    kept_nodes, stopped_at = [nodes[0]], -1
    kept: list[Road] = []
    places = {nodes[0]: [0]}
    for at, road in enumerate(roads, 1):
        earlier = places.setdefault(road.target, [])
        for cut in earlier:
            turning = _turning_after(rules, kept[max(cut - reach, 0) : cut])
            turning = turning.after_stop() if cut == stopped_at else turning
            if _allows(rules, turning, roads, at, stops):
                for node in kept_nodes[cut + 1 :]:
                    places[node].pop()
                del kept_nodes[cut + 1 :], kept[cut:]
                break
        else:
            earlier.append(len(kept_nodes))
            kept_nodes.append(road.target)
            kept.append(road)
        if at in moved_to:
            moved_to[at], places = len(kept), {road.target: [len(kept)]}
            stopped_at = len(kept) if at in stops else stopped_at
    anchors = [anchor._replace(position=moved_to[anchor.position]) for anchor in walk.anchors]
    return Walk(kept_nodes, kept, anchors=anchors)


def _turning_after(rules: Rules, roads: Sequence[Road]) -> Turning:
    turning = Turning()
    for road in roads:
        _, turning = rules.turn(turning, road)
    return turning


def _allows(
    rules: Rules, turning: Turning, roads: Sequence[Road], place: int, stops: Collection[int]
) -> bool:
    """Whether none of the rows that are under way forbids going on by the roads from `place`."""
    while place < len(roads) and (turning.rows or turning.through is not None):
        turning = turning.after_stop() if place in stops else turning
        delay_s, turning = rules.turn(turning, roads[place]._replace(turns=()))
        if delay_s == FORBIDDEN:
            return False
        place += 1
    return True


def believed(graph: Graph, rules: Rules, walk: Walk, notes: list[str]) -> tuple[Graph, Walk]:
    """The map on which the walk's forbidden turns are allowed and free, and the walk on it.

    A walk may have been made for a stop that this query lacks. Its turn there needs no warning.
    """
    nodes, roads, stops = walk.nodes, walk.roads, walk.dwells_s
    edits: dict[int, Cell] = {}
    former = {anchor.position for anchor in walk.anchors if anchor.is_stop}.difference(stops)
    for at in former:
        if 0 < at < len(roads) and nodes[at] < 0 and roads[at].id != roads[at - 1].id:
            _allow_turning_back(graph, edits, nodes[at - 1], roads[at - 1].id, roads[at].id)
    junctions, allowed = [], 0
    if graph.info.turns and FORBIDDEN in rules.delays_s(roads, stops):
        for first, last, number in rules.rows_met(roads):
            row = roads[first].turns[number]
            if (row.after_stop_s if last in stops else row.cost_s) == FORBIDDEN:
                _allow_turn(graph, edits, nodes[first], roads[first].id, number)
                allowed += 1
                if last not in former or row.after_stop_s == FORBIDDEN:
                    junctions.append(graph.junction(nodes[first + 1]).id)
    if junctions:
        notes.append(_turn_note(junctions))
    if not edits:
        return graph, walk
    graph = EditedGraph(graph, edits, 2 * (allowed + len(former)) * graph.info.most_delay_s)
    return graph, _on(graph, walk)


def _turn_note(junctions: Sequence[int]) -> Note:
    where = ", ".join(map(str, junctions[:_LISTED])) + ", ..." * (len(junctions) > _LISTED)
    return Note(
        f"The path makes a turn that the map forbids, at junction {where}. "
        "It is taken to be allowed.",
        "Your usual way makes a turn that the map forbids. It is taken to be allowed.",
    )


def _editable(graph: Graph, edits: dict[int, Cell], source: int, road: int) -> tuple[Cell, int]:
    """This query's copy of a road's cell, and the road's row in it."""
    if source // CELL_SIZE not in edits:
        (stored,) = graph.cells([source // CELL_SIZE])
        edits[stored.number] = replace(stored, roads=stored.roads.copy(), turns=stored.turns.copy())
    cell = edits[source // CELL_SIZE]
    first = cell.junctions["first_road"][source % CELL_SIZE]
    return cell, int(first + np.flatnonzero(cell.roads["id"][first:] == road)[0])


def _allow_turn(graph: Graph, edits: dict[int, Cell], source: int, road: int, number: int) -> None:
    cell, row = _editable(graph, edits, source, road)
    turn = cell.roads["first_turn"][row] + number
    cell.turns["cost_s"][turn] = cell.turns["after_stop_s"][turn] = 0.0


def _allow_turning_back(
    graph: Graph, edits: dict[int, Cell], source: int, piece: int, onto: int
) -> None:
    cell, row = _editable(graph, edits, source, piece)
    turns = np.append(cell.turns, array_of(TurnRow, [(onto, 0.0, 0.0, 0, 0, 0)]))
    cell.roads["first_turn"][row], cell.roads["end_turn"][row] = len(turns) - 1, len(turns)
    edits[cell.number] = replace(cell, turns=turns)


def _closed_runs(cuts: Cuts, rules: Rules, walk: Walk) -> list[list[Street]]:
    """Each closed stretch of the path."""
    steps = zip(walk.nodes, walk.roads, strict=False)
    return [
        [cuts.streets.get(road.id) or street_of(cuts.graph, node, road.id) for node, road in run]
        for is_closed, run in groupby(steps, lambda step: rules.is_closed(step[1]))
        if is_closed
    ]


def _in_words(graph: Graph, run: Sequence[Street]) -> str:
    first, last = (graph.junction(node).id for node in (run[0].source, run[-1].target))
    name = next((f"on {street.name} " for street in run if street.name), "")
    return f"{name}from junction {first} to junction {last}"


def _mended(
    graph: Graph, clock: Clock, rules: Rules, walk: Walk, runs: list[list[Street]], notes: list[str]
) -> Walk:
    """The way round is the one that spends the least time off the path.

    It keeps to the anchors, or else to those that no closed road touches.
    """
    deadline, anchors = time.monotonic() + TIME_LIMIT_S, list(walk.anchors)
    closed_at = [at for at, road in enumerate(walk.roads) if rules.is_closed(road)]
    touched = {position for at in closed_at for position in (at, at + 1)}
    clear = [anchor for anchor in anchors if anchor.position not in touched]
    for kept in [anchors] if clear == anchors else [anchors, clear]:
        visits = [_visit_at(walk, anchor) for anchor in kept]
        problem = SearchProblem(walk, clock, visits, shortcuts=True, rules=rules, deadline=deadline)
        if (found := find_skyline(graph, problem)).routes:
            break
    routes = found.routes
    where = ", ".join(_in_words(graph, run) for run in runs[:_LISTED])
    closed = f"The path is closed {where}" + ", ..." * (len(runs) > _LISTED)
    names = [street.name for run in runs for street in run]
    if not routes:
        outcome = "the search for a way round gave up" if found.limit else "there is no way round"
        if obstacle := in_the_way(graph, rules, partial(route_under, graph, problem), walk):
            outcome = f"the way round has {obstacle}"
        no_way = f", and {outcome}."
        raise InputError(Note(closed + no_way, closed_streets(names) + no_way))
    notes.append(Note(f"{closed}. It was mended by the fastest way round.", way_changed(names)))
    halts = zip(kept, routes[0].halts, strict=True)
    moved = [anchor._replace(position=halt.position) for anchor, halt in halts]
    return Walk.from_road_ids(graph, routes[0].nodes, routes[0].roads)._replace(anchors=moved)


def _visit_at(walk: Walk, anchor: Anchor) -> Visit:
    nodes, dwell_s = (walk.nodes[anchor.position],), anchor.dwell_s
    return Visit(frozenset(), dwell_s or 0.0, nodes=nodes, is_via=dwell_s is None)
