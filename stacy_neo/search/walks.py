"""From a list of junctions to the roads between them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE, FIRST_MADE_ID, Graph, Junction, Road
from stacy_neo.model.rules import Rules, Turning
from stacy_neo.model.turns import FORBIDDEN

_Way = Sequence[Road]


def roads_through(
    graph: Graph, clock: Clock, rules: Rules, nodes: Sequence[int], known: Sequence[int] = ()
) -> list[Road]:
    """Of parallel roads, those whose ids are `known`, else the fastest that are legal."""
    graph.cells({node // CELL_SIZE for node in nodes})
    junction = graph.junction
    choices = [
        [road for road in junction(source).roads if road.target == target]
        for source, target in pairwise(nodes)
    ]
    if set(map(len, choices)) <= {1}:
        return [roads[0] for roads in choices]
    if len(known) == len(choices):
        pairs = zip(choices, known, strict=True)
        choices = [[road for road in roads if road.id == id_] or roads for roads, id_ in pairs]
    ways = [
        [[road] for road in roads] or _bridges(graph, *step)
        for roads, step in zip(choices, pairwise(nodes), strict=True)
    ]
    return _best_roads(clock, rules, ways)


def _best_roads(clock: Clock, rules: Rules, steps: Sequence[Sequence[_Way]]) -> list[Road]:
    """One way of each step: the fewest forbidden turns, then the soonest end."""
    last_choice = max((at for at, ways in enumerate(steps) if len(ways) > 1), default=-1)
    # By state of turning: the breaches, the time, and the ways as a list linked from the last.
    best: dict[Turning, tuple[int, float, _Chain]] = {Turning(): (0, 0.0, None)}
    for at, ways in enumerate(steps):
        if at > last_choice and len(best) == 1:
            break
        before, best = best, {}
        for (start, (breaches, time_s, chain)), way in (
            (b, w) for b in before.items() for w in ways
        ):
            turning = start
            for road in way:
                delay_s, turning = rules.turn(turning, road)
                breaches += delay_s == FORBIDDEN
                time_s = clock.drive(road.costs_s, time_s + (delay_s if delay_s < FORBIDDEN else 0))
            if turning not in best or (breaches, time_s) < best[turning][:2]:
                best[turning] = breaches, time_s, (way, chain)
    chosen, chain = [], min(best.values(), key=lambda each: each[:2])[2]
    while chain is not None:
        way, chain = chain
        chosen.append(way)
    rest = [ways[0] for ways in steps[len(chosen) :]]
    return [road for way in (*chosen[::-1], *rest) for road in way]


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
