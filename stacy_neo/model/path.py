"""The roads of a path, and where on the first and the last it starts and ends."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.model.geo import Point


class MidRoad(NamedTuple):
    """Where a path starts on its first road, or ends on its last."""

    share: float
    """Of the road's length, from its source."""
    point: Point


class Course(NamedTuple):
    """A `Path`'s road ids in one revision, and where on the first and last road it starts and ends.

    Pickled answers name this class and `MidRoad`, so both keep their module and their fields.
    """

    revision: str
    roads: Sequence[int]
    start: MidRoad | None = None
    end: MidRoad | None = None
