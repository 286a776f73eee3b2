"""A walk through the graph, and how its roads are found from a list of junctions."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, product
from typing import NamedTuple

from stacy_neo.cells.graph import Graph, junctions_at
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import FIRST_MADE_ID, Junction, Road
from stacy_neo.model.path import MidRoad
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.search.rules import Rules, Turning, longest_row

_Way = Sequence[Road]


class Anchor(NamedTuple):
    """A via or a fixed stop of P*, at `nodes[position]`. No loop that holds it is cut out."""

    position: int
    is_stop: bool
    dwell_s: float | None = None
    """None unless it is a stop of this query."""


class Walk(NamedTuple):
    """A path on the graph of one query: roads[i] leads from nodes[i] to nodes[i + 1].

    It may start or end in mid-road. A search takes only whole roads, which `cut_at_ends` makes.
    """

    nodes: Sequence[int]
    roads: Sequence[Road]
    start: MidRoad | None = None
    end: MidRoad | None = None
    anchors: Sequence[Anchor] = ()
    """In driving order."""

    @property
    def dwells_s(self) -> dict[int, float]:
        """By position, the time spent at the query's fixed stops."""
        dwells_s: dict[int, float] = {}
        for position, _, dwell_s in self.anchors:
            if dwell_s is not None:
                dwells_s[position] = dwells_s.get(position, 0.0) + dwell_s
        return dwells_s

    @classmethod
    def from_roads(cls, first_node: int, roads: Sequence[Road]) -> "Walk":
        return cls([first_node, *[road.target for road in roads]], roads)

    @classmethod
    def from_road_ids(cls, graph: Graph, nodes: Sequence[int], ids: Sequence[int]) -> "Walk":
        steps = zip(nodes, ids, strict=False)
        return cls(nodes, [road_from(graph, node, id_) for node, id_ in steps])


def road_from(graph: Graph, node: int, id_: int) -> Road:
    """The road with this id among those that leave the node."""
    return next(road for road in graph.junction(node).roads if road.id == id_)


def arrivals_s(
    clock: Clock,
    roads: Sequence[Road],
    delays_s: Sequence[float],
    dwells_s: Mapping[int, float] | None = None,
) -> list[float]:
    """The time driven at the start and after each road, if each is entered after its delay.

    `dwells_s` are by the place of the next road. They move the clock, but do not count.
    """
    (slot, end_s), time_s, dwells_s = clock.slot_at(0.0), 0.0, dwells_s or {}
    steps = list(zip(roads, delays_s, strict=True))
    times_s = [0.0, *[time_s := time_s + delay_s + road.costs_s[slot] for road, delay_s in steps]]
    if time_s + sum(dwells_s.values()) <= end_s:  # Most trips end within their first slot.
        return times_s
    time_s = dwelt_s = 0.0
    for at, (road, delay_s) in enumerate(steps):
        dwelt_s += dwells_s.get(at, 0.0)
        times_s[at + 1] = time_s = clock.drive(road.costs_s, time_s + dwelt_s + delay_s) - dwelt_s
    return times_s


def walk_through(
    graph: Graph, clock: Clock, rules: Rules, nodes: Sequence[int], known: Sequence[int] = ()
) -> Walk:
    """The walk through these nodes.

    Of parallel roads it takes those whose ids are `known`, else the fastest that are legal.
    """
    steps = zip(junctions_at(graph, nodes), nodes[1:], strict=False)
    choices = [junction.roads_to.get(target, ()) for junction, target in steps]
    try:
        return Walk(nodes, [road for (road,) in choices])  # Mostly each step has just one road.
    except ValueError:
        doubts = [at for at, roads in enumerate(choices) if len(roads) != 1]
    ways: dict[int, Sequence[_Way]] = {}
    for at in doubts:
        named = [r for r in choices[at] if len(known) == len(choices) and r.id == known[at]]
        ways[at] = [[road] for road in named or choices[at]] or _bridges(graph, *nodes[at : at + 2])
    roads: list[Road] = []
    done = 0
    for first, end in _stretches(choices, doubts):
        roads += [own[0] for own in choices[done:first]]
        waits_s = [delay_s if delay_s < FORBIDDEN else 0.0 for delay_s in rules.delays_s(roads)]
        start_s = arrivals_s(clock, roads, waits_s)[-1]
        own_ways = [ways.get(at) or [choices[at]] for at in range(first, end)]
        roads += _best_roads(clock, rules, own_ways, start_s)
        done = end
    return Walk.from_roads(nodes[0], roads + [own[0] for own in choices[done:]])


def _stretches(choices: Sequence[_Way], doubts: Sequence[int]) -> list[list[int]]:
    """The first and the end of each run of steps that bear on a choice of roads."""
    reach = longest_row(chain.from_iterable(choices))
    runs: list[list[int]] = []
    for at in doubts:
        if not runs or runs[-1][1] <= at - reach:
            runs.append([max(at - reach, 0), 0])
        runs[-1][1] = min(at + reach + 1, len(choices))
    return runs


def _best_roads(
    clock: Clock, rules: Rules, steps: Sequence[Sequence[_Way]], start_s: float
) -> list[Road]:
    """One way of each step: the fewest forbidden turns and private roads, then the soonest end."""
    # By state of turning: the breaches, the time, and the ways as a list linked from the last.
    best: dict[Turning, tuple[int, float, _Chain]] = {Turning(): (0, start_s, None)}
    for ways in steps:
        before, best = best, {}
        for (start, (breaches, time_s, linked)), way in product(before.items(), ways):
            turning = start
            for road in way:
                delay_s, turning = rules.turn(turning, road)
                breaches += (delay_s == FORBIDDEN) + road.private
                time_s = clock.drive(road.costs_s, time_s + (delay_s if delay_s < FORBIDDEN else 0))
            if turning not in best or (breaches, time_s) < best[turning][:2]:
                best[turning] = breaches, time_s, (way, linked)
    chosen, linked = [], min(best.values(), key=lambda each: each[:2])[2]
    while linked is not None:
        way, linked = linked
        chosen.append(way)
    return [road for way in chosen[::-1] for road in way]


_Chain = tuple[_Way, "_Chain"] | None


def _bridges(graph: Graph, source: int, target: int) -> list[list[Road]]:
    if ways := list(_ways_past_made_junctions(graph, source, target)):
        return ways
    here, there = graph.junction(source), graph.junction(target)
    message = f"The path has a gap: no road leads from junction {here.id} to junction {there.id}."
    if any(road.target == source for road in there.roads):
        message += " The road between them is one-way, the other way."
    raise InputError(message)


def _ways_past_made_junctions(graph: Graph, source: int, target: int) -> Iterator[list[Road]]:
    """A path that a user has saved still holds after a new POI has cut one of its roads in two."""
    ways = [[road] for road in graph.junction(source).roads]
    seen = {source}
    for way in ways:  # grows as it is walked
        node = way[-1].target
        if node == target:
            yield way
        elif node not in seen and _is_made(junction := graph.junction(node)):
            seen.add(node)
            ways += [[*way, road] for road in junction.roads]


def _is_made(junction: Junction) -> bool:
    return FIRST_MADE_ID <= junction.id < 2 * FIRST_MADE_ID and len(junction.roads) <= 2
