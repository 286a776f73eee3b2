"""The fastest path through a trip's places, or why there is none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.legacy.missing import needs_update
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import NO_WAY_S, least_between_s
from stacy_neo.model.limits import CLOSE_BY_M, OFF_SCRAP_M
from stacy_neo.model.notes import Note
from stacy_neo.model.places import Pin
from stacy_neo.model.routes import Path
from stacy_neo.parsing.times import Departure
from stacy_neo.query.local_time import run_from
from stacy_neo.query.route_builder import RouteBuilder
from stacy_neo.query.window import SPARE_S, Window
from stacy_neo.search.corridor import landmarks_of
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.ends import MAX_SNAP_M, Spot, spots_for
from stacy_neo.search.fastest import fastest_way
from stacy_neo.search.private import behind_private, private_steps, with_open
from stacy_neo.search.problem import Candidate
from stacy_neo.search.rules import Rules
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View


class Placed(NamedTuple):
    """A trip's places on the map of one query."""

    graph: Graph
    """It has the cuts, and the trip's own private roads are open."""
    cuts: Cuts
    choices: list[dict[int, float]]
    """For each place the nodes that it may stand for, each with how far away it is."""
    on_scraps: list[bool]

    @property
    def nodes(self) -> list[list[int]]:
        return [list(each) for each in self.choices]


class Way(NamedTuple):
    cuts: Cuts
    found: Candidate
    moved_m: tuple[float, ...]
    notes: tuple[str, ...]


def fastest_path(
    view: View,
    places: Sequence[int | Pin],
    depart: Departure,
    obey_closures: bool = True,
    on_track: bool = False,
) -> Path:
    """The fastest path through these places. `on_track` is as for `way_through`."""

    def work(graph: LazyGraph, clock: Clock) -> Path:
        window = Window(graph.info if obey_closures else replace(graph.info, closures=()), clock)
        while True:
            way = way_through(graph, clock, window.rules, places, on_track)
            if not window.widen(way.found.travel_s + SPARE_S):
                break
        path = RouteBuilder(view, way.cuts, clock, way.found, way.moved_m).preferred
        return replace(path, notes=way.notes) if way.notes else path

    start = places[0] if isinstance(places[0], Pin) else [places[0]]
    return run_from(view, start, depart, work)


def way_through(
    graph: LazyGraph, clock: Clock, rules: Rules, places: Sequence[int | Pin], on_track: bool
) -> Way:
    """`on_track` says that vias which are junctions were driven, even behind a private gate."""
    tried: list[Placed] = []
    for placed in _placings(graph, rules, places, on_track):
        if any(placed.choices == earlier.choices for earlier in tried):
            continue
        tried.append(placed)
        if found := fastest_way(placed.graph, clock, rules, placed.nodes):
            positions = [0, *(via.position for via in found.halts), -1]
            taken = zip(placed.choices, positions, strict=True)
            moved_m = tuple(each[found.nodes[at]] for each, at in taken)
            first_m = [min(max(t.choices[at].values()) for t in tried) for at in range(len(places))]
            own = [at for at, place in enumerate(places) if isinstance(place, Pin) or not on_track]
            notes = list(_far_moves([(moved_m[at], first_m[at]) for at in own]))
            if notes and (age := needs_update(graph.info, "ferries, islands or private roads")):
                notes.append(age)
            return Way(placed.cuts, found, moved_m, tuple(notes))
    raise _no_way(tried[0], clock, rules, places)


def _placings(
    graph: LazyGraph, rules: Rules, places: Sequence[int | Pin], on_track: bool
) -> Iterator[Placed]:
    """The ways to put the places on roads, the best first. There is one unless a scrap is near."""
    nearest = _placed(graph, rules, places, 0.0, on_track)
    if all(nearest.on_scraps) or not any(nearest.on_scraps):
        yield nearest  # the whole trip may lie within one scrap
    if any(nearest.on_scraps):
        yield _placed(graph, rules, places, CLOSE_BY_M, on_track)
        yield nearest
        yield _placed(graph, rules, places, OFF_SCRAP_M, on_track)
        yield _placed(graph, rules, places, MAX_SNAP_M, on_track)


def _placed(
    graph: LazyGraph, rules: Rules, places: Sequence[int | Pin], off_scrap_m: float, on_track: bool
) -> Placed:
    def spots(place: int | Pin, own_private: set[int] | None) -> list[Spot]:
        if not isinstance(place, Pin):
            return []
        return spots_for(graph, rules, place, off_scrap_m, own_private)

    start, end = spots(places[0], None), spots(places[-1], None)
    ends = _cut_at(graph, [places[0], places[-1]], [start, end])
    steps = private_steps(ends.graph, ends.nodes[0], ends.nodes[-1], ends.cuts.nodes)
    if len(places) == 2:
        return ends._replace(graph=with_open(ends.graph, steps))
    vias = [spots(via, {road for _, road in steps}) for via in places[1:-1]]
    placed = _cut_at(graph, places, [start, *vias, end])
    driven = [
        nodes[0]
        for place, nodes in zip(places, placed.nodes, strict=True)
        if on_track and not isinstance(place, Pin)
    ]
    starts, goals = [*placed.nodes[0], *driven], [*placed.nodes[-1], *driven]
    steps = private_steps(placed.graph, starts, goals, placed.cuts.nodes)
    return placed._replace(graph=with_open(placed.graph, steps))


def _cut_at(graph: LazyGraph, places: Sequence[int | Pin], spots: Sequence[list[Spot]]) -> Placed:
    cuts = Cuts(graph, [spot for own in spots for spot in own])
    nodes, choices = iter(cuts.nodes), []
    for place, own in zip(places, spots, strict=True):
        if isinstance(place, Pin):
            choices.append({next(nodes): spot.away_m for spot in own})
        elif stored := graph.nodes([place]):
            choices.append({stored[0]: 0.0})
        else:
            raise InputError(f"Junction {place} has gone, with the POI that it was made for.")
    return Placed(cuts.graph, cuts, choices, [any(s.is_scrap for s in own) for own in spots])


def _far_moves(moves_m: Sequence[tuple[float, float]]) -> Iterator[str]:
    """A warning for each place that was moved far. A move is how far, and how far at first try."""
    names = ["The start", *(f"Via {number}" for number in range(1, len(moves_m) - 1)), "The end"]
    for name, (gap_m, nearest_m) in zip(names, moves_m, strict=True):
        if gap_m <= CLOSE_BY_M:
            continue
        far = f"{gap_m:.0f} m" if gap_m < 1000 else f"{gap_m / 1000:.1f} km"
        if gap_m > nearest_m:
            cause = "the road nearest to it is cut off from the rest of the map"
        else:
            cause = "no road that you may use comes nearer"
        yield f"{name} cannot be reached by car, and was moved by {far}: {cause}."


def _no_way(placed: Placed, clock: Clock, rules: Rules, places: Sequence[int | Pin]) -> InputError:
    graph, nodes = placed.graph, placed.nodes
    legs = range(1, len(places) - 1)
    to = next(
        (n for n in legs if not fastest_way(graph, clock, rules, nodes[: n + 1])), len(legs) + 1
    )
    here, there = (
        "{:.5f},{:.5f}".format(*place.point) if isinstance(place, Pin) else f"junction {place}"
        for place in places[to - 1 : to + 1]
    )
    ends = landmarks_of(graph, [nodes[to - 1][0], nodes[to][0]])
    vias = [node for own in nodes[1:-1] for node in own]
    if (least_between_s(ends, ends[::-1]) >= NO_WAY_S).all():
        cause = " One cannot be reached from the other: no road or car ferry leads across."
    elif behind_private(graph, vias):
        cause = " A via lies on a private road, which is no way through."
    elif rules != Rules() and fastest_way(graph, clock, Rules(), nodes):
        cause = " The ways there are closed at that time."
    else:
        cause = ""
    plain = f"No roads lead from your start to your end{' by those vias' * bool(legs)}.{cause}"
    return InputError(Note(f"No roads lead from {here} to {there}.{cause}", plain))
