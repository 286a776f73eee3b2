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
    """What a path knows of itself beyond its junction ids."""

    revision: str
    roads: Sequence[int]
    start: MidRoad | None = None
    end: MidRoad | None = None
