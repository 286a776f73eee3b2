"""Finds the side trip of a track that is meant for a fixed stop."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.cells.drawing import project
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.graph import Floats

_WALK_M = 250.0
"""A driver may park this far from a stop."""
_NOISE_M = 30.0


class Call(NamedTuple):
    """A track's call at a fixed stop: the drive must pass one of `points` in place of `fixes`."""

    fixes: range
    nearest: int
    """The fix that comes nearest to the stop."""
    points: Sequence[Point]


def call_at(
    fixes: Sequence[Point], path: Floats, on_roads: Sequence[Point], place: Point
) -> Call | None:
    """None unless the track comes near the stop, and clearly nearer than its path does.

    Args:
        fixes: The track.
        path: The straight pieces of the path that is left when the loops are cut out.
        on_roads: The points of roads at which the stop can be made.
        place: The stop itself. The driver may have parked on another side of it.
    """
    for target in dict.fromkeys([*on_roads, place]):
        away_m = [distance_m(fix, target) for fix in fixes]
        nearest = away_m.index(min(away_m))
        reach_m, path_m = away_m[nearest] + _NOISE_M, project(target, path)[0].min()
        if away_m[nearest] <= _WALK_M and reach_m < path_m and 0 < nearest < len(fixes) - 1:
            break
    else:
        return None
    # The fixes around the nearest one go too, or the drive would have to come back for them.
    first = last = nearest
    while first > 1 and away_m[first - 1] <= reach_m:
        first -= 1
    while last < len(fixes) - 2 and away_m[last + 1] <= reach_m:
        last += 1
    return Call(range(first, last + 1), nearest, on_roads)
