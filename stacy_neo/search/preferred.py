"""Makes P* of the roads that a user gives: cut at its ends, rid of loops, believed and mended."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.cell import Cell
from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE, Road, Street
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.notes import Note, closed_streets, way_changed
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.edited import EditedGraph
from stacy_neo.search.ends import Spot
from stacy_neo.search.private import private_steps, with_open
from stacy_neo.search.problem import SearchProblem
from stacy_neo.search.rules import Rules, Turning
from stacy_neo.search.skyline import find_skyline
from stacy_neo.search.walks import Walk, road_from

_LISTED = 3


class Preferred(NamedTuple):
    """P*, and the map on which it is legal and runs from junction to junction."""

    graph: Graph
    cuts: Cuts
    walk: Walk


def cut_at_ends(graph: Graph, given: Walk) -> tuple[Cuts, Walk]:
    """The same walk, on a map that has junctions at its ends."""
    nodes, roads = given.nodes, given.roads
    spots = [
        Spot(street_of(graph, nodes[:-1][at], roads[at].id), *end)
        for at, end in ((0, given.start), (-1, given.end))
        if end
    ]
    cuts = Cuts(graph, spots)
    if not spots:
        return cuts, given
    pieces: list[Road] = []
    for node, road in zip(nodes, roads, strict=False):
        pieces += _pieces(cuts.graph, node, road.id) if road.id in cuts.streets else [road]
    nodes = [nodes[0], *[road.target for road in pieces]]
    first = nodes.index(cuts.nodes[0]) if given.start else 0
    last = len(nodes) - 1 - (nodes[::-1].index(cuts.nodes[-1]) if given.end else 0)
    return cuts, Walk(nodes[first : max(first, last) + 1], pieces[first:last])


def _pieces(graph: Graph, node: int, id_: int) -> list[Road]:
    pieces = [road_from(graph, node, id_)]
    return pieces + _pieces(graph, pieces[0].target, id_) if pieces[0].target < 0 else pieces


def street_of(graph: Graph, source: int, road: int) -> Street:
    return graph.drawings([source // CELL_SIZE])[0].by_road[road]


def prefer(graph: Graph, clock: Clock, rules: Rules, given: Walk, notes: list[str]) -> Preferred:
    """Make P* of the given walk. What had to be done to it is added to `notes`."""
    cuts, walk = cut_at_ends(graph, given)
    if len(set(walk.nodes)) < len(walk.nodes):
        size, walk = len(walk.roads), without_loops(rules, walk)
        if len(walk.roads) < size:
            notes.append(_loop_note(size - len(walk.roads), is_all=not walk.roads))
    graph, walk = _with_own_private_roads(cuts, walk, notes)
    graph, walk = believed(graph, rules, walk, notes)
    if (rules.closed or rules.conditions) and any(map(rules.is_closed, walk.roads)):
        walk = _mended(graph, clock, rules, walk, _closed_runs(cuts, rules, walk), notes)
    return Preferred(graph, cuts, walk)


def _with_own_private_roads(cuts: Cuts, walk: Walk, notes: list[str]) -> tuple[Graph, Walk]:
    """The map on which the private roads at the walk's ends and on it are open, and the walk."""
    graph, nodes = cuts.graph, walk.nodes
    driven = [(n, road.id) for n, road in zip(nodes, walk.roads, strict=False) if road.private]
    steps = private_steps(graph, nodes[:1], nodes[-1:], cuts.nodes)
    if not steps and not driven:
        return graph, walk
    if through := [node for node, road in driven if (node, road) not in steps]:
        said = "runs through a private road{}. It is taken to be allowed."
        where = f", from junction {graph.junction(through[0]).id}" * (through[0] >= 0)
        notes.append(Note(f"The path {said.format(where)}", f"Your usual way {said.format('')}"))
    graph = with_open(graph, steps.union(driven))
    return graph, Walk.from_road_ids(graph, nodes, [road.id for road in walk.roads])


def _loop_note(roads: int, is_all: bool) -> Note:
    said = f"The path has a loop, which was cut out: {roads} roads."
    if not is_all:
        return Note(said, "Your usual way came back to where it had been. That loop is left out.")
    return Note(
        f"{said} It ends where it starts, so nothing is left but that junction.",
        "Your trip ends where it starts.",
    )


def without_loops(rules: Rules, walk: Walk) -> Walk:
    """Where a node comes twice, cuts out what lies between, if the turn left is allowed."""
    nodes, roads = walk.nodes, walk.roads
    kept_nodes, turnings = [nodes[0]], [Turning()]
    kept: list[Road] = []
    places = {nodes[0]: [0]}
    for at, road in enumerate(roads):
        earlier = places.setdefault(road.target, [])
        cut = next((p for p in earlier if _allows(rules, turnings[p], roads, at + 1)), None)
        if cut is None:
            earlier.append(len(kept_nodes))
            kept_nodes.append(road.target)
            kept.append(road)
            turnings.append(rules.turn(turnings[-1], road)[1])
            continue
        for node in kept_nodes[cut + 1 :]:
            places[node].pop()
        del kept_nodes[cut + 1 :], turnings[cut + 1 :], kept[cut:]
    return Walk(kept_nodes, kept)


def _allows(rules: Rules, turning: Turning, roads: Sequence[Road], place: int) -> bool:
    """Whether none of the rows that are under way forbids going on by the roads from `place`."""
    while place < len(roads) and (turning.rows or turning.through is not None):
        delay_s, turning = rules.turn(turning, roads[place]._replace(turns=()))
        if delay_s == FORBIDDEN:
            return False
        place += 1
    return True


def believed(graph: Graph, rules: Rules, walk: Walk, notes: list[str]) -> tuple[Graph, Walk]:
    """The map on which the walk's forbidden turns are allowed and free, and the walk on it."""
    nodes, roads = walk.nodes, walk.roads
    if not graph.info.turns or FORBIDDEN not in rules.delays_s(roads):
        return graph, walk
    edits: dict[int, Cell] = {}
    junctions = []
    for first, _, number in rules.rows_met(roads):
        if roads[first].turns[number].cost_s == FORBIDDEN:
            _allow_turn(graph, edits, nodes[first], roads[first].id, number)
            junctions.append(graph.junction(nodes[first + 1]).id)
    where = ", ".join(map(str, junctions[:_LISTED])) + ", ..." * (len(junctions) > _LISTED)
    notes.append(
        Note(
            f"The path makes a turn that the map forbids, at junction {where}. "
            "It is taken to be allowed.",
            "Your usual way makes a turn that the map forbids. It is taken to be allowed.",
        )
    )
    graph = EditedGraph(graph, edits, 2 * len(junctions) * graph.info.most_delay_s)
    return graph, Walk.from_road_ids(graph, nodes, [road.id for road in roads])


def _allow_turn(graph: Graph, edits: dict[int, Cell], source: int, road: int, number: int) -> None:
    if source // CELL_SIZE not in edits:
        (stored,) = graph.cells([source // CELL_SIZE])
        edits[stored.number] = replace(stored, turns=stored.turns.copy())
    cell = edits[source // CELL_SIZE]
    own = cell.roads[cell.junctions["first_road"][source % CELL_SIZE] :]
    turn = own["first_turn"][np.flatnonzero(own["id"] == road)[0]] + number
    cell.turns["cost_s"][turn] = cell.turns["after_stop_s"][turn] = 0.0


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
    """The way round is the one that spends the least time off the path."""
    deadline = time.monotonic() + TIME_LIMIT_S
    found = find_skyline(
        graph, SearchProblem(walk, clock, [], shortcuts=True, rules=rules, deadline=deadline)
    )
    routes = found.routes
    where = ", ".join(_in_words(graph, run) for run in runs[:_LISTED])
    closed = f"The path is closed {where}" + ", ..." * (len(runs) > _LISTED)
    names = [street.name for run in runs for street in run]
    if not routes:
        outcome = "the search for a way round gave up" if found.limit else "there is no way round"
        no_way = f", and {outcome}."
        raise InputError(Note(closed + no_way, closed_streets(names) + no_way))
    notes.append(Note(f"{closed}. It was mended by the fastest way round.", way_changed(names)))
    return Walk.from_road_ids(graph, routes[0].nodes, routes[0].roads)
