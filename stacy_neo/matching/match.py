"""A track as a row of roads, with an account of what did not fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.matching.streets import MAX_OFF_ROAD_M, Link, StreetMap, Trail
from stacy_neo.matching.viterbi import State, likeliest_end
from stacy_neo.model.geo import Point, distance_m

_THIN_M = 30.0
"""Fixes closer together than this tell more of the receiver's noise than of the way."""
_STANDING_M = 10.0
_STUB_M = 10.0
"""An end that is this near a junction is at it, for all that a receiver can tell."""


@dataclass(frozen=True)
class Drive:
    """The roads that a track follows, loops and all. Fixes are counted from 0."""

    links: list[Link]
    used: list[int]
    outliers: list[int]
    """The fixes between the first and the last one used that are off the map or out of the way."""
    drives_m: list[float]
    """The length of road from each fix that is used to the next."""
    overhang_m: tuple[float, float]
    """How much of the first road lies before the track, and of the last one after it."""
    first_fix_m: float
    """Where the first fix lies along the first road: below 0 if it is just before it."""


def follow_track(graph: Graph, fixes: Sequence[Point]) -> Drive:
    return follow_on(StreetMap(graph), fixes)


def follow_on(streets: StreetMap, fixes: Sequence[Point]) -> Drive:
    """For many tracks, which share the shapes of the roads."""
    graph = streets.graph
    spaced = _thinned(fixes)
    found = streets.spots_near([fixes[fix] for fix in spaced])
    on_map = [fix for fix, spots in zip(spaced, found, strict=True) if spots]
    if len(on_map) < 2:
        raise _off_the_map(graph, streets, [fixes[fix] for fix in spaced], len(on_map))
    end = likeliest_end(streets, [fixes[fix] for fix in on_map], list(filter(None, found)))
    states = [end]
    while before := states[-1].before:
        states.append(before)
    drives_m = [_driven_m(*step) for step in pairwise(reversed(states))]
    if sum(drives_m) <= 0:
        raise InputError(
            f"No roads of {graph.info.name!r} lead along the track. "
            "Does it run against a one-way street?"
        )
    used = [on_map[state.fix] for state in reversed(states)]
    links, first_fix_m, after_m = _links_between(states[-1], end)
    outliers = [fix for fix in sorted(set(spaced) - set(used)) if used[0] < fix < used[-1]]
    return Drive(links, used, outliers, drives_m, (max(0.0, first_fix_m), after_m), first_fix_m)


def count_standing(fixes: Sequence[Point]) -> int:
    """How many fixes repeat the one before, or nearly so for this track's pace."""
    steps_m = [distance_m(*step) for step in pairwise(fixes)]
    most_m = min(_STANDING_M, sum(steps_m) / len(steps_m) / 10)
    return sum(step_m <= most_m for step_m in steps_m)


def _thinned(fixes: Sequence[Point]) -> list[int]:
    kept = [0]
    for fix in range(1, len(fixes)):
        if distance_m(fixes[kept[-1]], fixes[fix]) >= _THIN_M:
            kept.append(fix)
    if len(kept) == 1:
        raise InputError(f"The track goes nowhere: it stays within {_THIN_M:.0f} m of its start.")
    return [*kept[:-1], len(fixes) - 1]


def _driven_m(start: State, end: State) -> float:
    driven_m, trail = end.spot.along_m - start.spot.along_m, end.trail
    while trail is not start.trail and trail.before:
        trail = trail.before
        driven_m += trail.link.length_m
    return driven_m


def _links_between(start: State, end: State) -> tuple[list[Link], float, float]:
    """The roads but for stubs, where the drive starts on the first, and what the last has left."""
    links = []
    trail: Trail | None = end.trail
    while trail:
        links.append(trail.link)
        trail = trail.before
    links.reverse()
    before_m, after_m = start.spot.along_m, links[-1].length_m - end.spot.along_m
    if len(links) > 1 and links[0].length_m - before_m < min(_STUB_M, before_m):
        links, before_m = links[1:], before_m - links[0].length_m
    if len(links) > 1 and end.spot.along_m < min(_STUB_M, after_m):
        links, after_m = links[:-1], 0.0
    return links, before_m, after_m


def _off_the_map(graph: Graph, streets: StreetMap, fixes: list[Point], on_map: int) -> InputError:
    outside_km = min(map(graph.info.box.distance_m, fixes)) / 1000
    if outside_km > 2:
        cause = f"it lies {outside_km:,.0f} km outside"
    else:
        cause = f"{'only one' if on_map else 'no'} fix is within {MAX_OFF_ROAD_M:.0f} m of a road"
    message = f"The track is off the map {graph.info.name!r}: {cause}."
    swapped = [(lon, lat) for lat, lon in fixes[:: len(fixes) // 20 + 1] if abs(lon) <= 90]
    if sum(map(bool, streets.spots_near(swapped))) > on_map:
        message += " Are latitude and longitude swapped?"
    return InputError(message)
