"""The roads of a path, and where on them it starts, has its waypoints and ends."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.model.geo import Point


class MidRoad(NamedTuple):
    """Where a path starts on its first road, or ends on its last."""

    share: float
    """Of the road's length, from its source."""
    point: Point


class Waypoint(NamedTuple):
    """A via or a fixed stop that a path was made to pass."""

    place: int | Point
    """A junction id, or a point in mid-road."""
    position: int
    """Where it comes among the path's junctions. In mid-road, that of its road's target."""
    is_stop: bool
    turns_back: bool
    """Whether the car turns in mid-road there, so that it drives two roads only in part."""


class Course(NamedTuple):
    """A `Path`'s road ids in one revision, and where on the first and last road it starts and ends.

    Pickled answers name the classes here, so these keep their module and their fields.
    """

    revision: str
    roads: Sequence[int]
    start: MidRoad | None = None
    end: MidRoad | None = None
    waypoints: tuple[Waypoint, ...] = ()
