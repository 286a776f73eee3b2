"""A track as a row of roads, with an account of what did not fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.matching.side_trips import Call
from stacy_neo.matching.streets import MAX_OFF_ROAD_M, Link, Spot, StreetMap, Trail
from stacy_neo.matching.viterbi import State, likeliest_end
from stacy_neo.model.geo import Point, distance_m

_THIN_M = 30.0
"""Fixes closer together than this tell more of the receiver's noise than of the way."""
_STANDING_M = 10.0
_STUB_M = 10.0
"""An end that is this near a junction is at it, for all that a receiver can tell."""
_ON_ROAD_M = 0.5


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


class _Sighting(NamedTuple):
    """A fix, or a fixed stop in its place, with the spots at which the car may have been."""

    fix: int
    point: Point
    spots: list[Spot]
    is_stop: bool = False


def follow_track(streets: StreetMap, fixes: Sequence[Point], calls: Sequence[Call] = ()) -> Drive:
    """Matches that share `streets` read the shapes of the roads only once."""
    graph = streets.graph
    spaced = [fix for fix in _thinned(fixes) if not any(fix in call.fixes for call in calls)]
    found = streets.spots_near([fixes[fix] for fix in spaced])
    on_map = [
        _Sighting(fix, fixes[fix], spots) for fix, spots in zip(spaced, found, strict=True) if spots
    ]
    if len(on_map) < 2:
        raise _off_the_map(graph, streets, [fixes[fix] for fix in spaced], len(on_map))
    on_map += [_at_stop(streets, call) for call in calls if on_map[0].fix < call.nearest]
    on_map.sort(key=lambda each: each.fix)
    stops = {at for at, each in enumerate(on_map) if each.is_stop}
    points, spots = [each.point for each in on_map], [each.spots for each in on_map]
    end = likeliest_end(streets, points, spots, stops)
    states = [end]
    while before := states[-1].before:
        states.append(before)
    # A car that turns back at a stop has two states there, with no drive between them.
    steps = [(a, b) for a, b in pairwise(reversed(states)) if on_map[a.fix].fix < on_map[b.fix].fix]
    drives_m = [_driven_m(*step) for step in steps]
    if sum(drives_m) <= 0:
        raise InputError(
            f"No roads of {graph.info.name!r} lead along the track. "
            "Does it run against a one-way street?"
        )
    used = sorted({on_map[state.fix].fix for state in states})
    links, first_fix_m, after_m = _links_between(states[-1], end)
    outliers = [fix for fix in sorted(set(spaced) - set(used)) if used[0] < fix < used[-1]]
    return Drive(links, used, outliers, drives_m, (max(0.0, first_fix_m), after_m), first_fix_m)


def count_standing(fixes: Sequence[Point]) -> int:
    """How many fixes repeat the one before, or nearly so for this track's pace."""
    steps_m = [distance_m(*step) for step in pairwise(fixes)]
    most_m = min(_STANDING_M, sum(steps_m) / len(steps_m) / 10)
    return sum(step_m <= most_m for step_m in steps_m)


def _at_stop(streets: StreetMap, call: Call) -> _Sighting:
    near = streets.spots_near(call.points)
    spots = [spot for own in near for spot in own if spot.away_m <= own[0].away_m + _ON_ROAD_M]
    return _Sighting(call.nearest, call.points[0], spots, is_stop=True)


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
