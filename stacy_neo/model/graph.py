"""The map as searches see it.

A *node* is a junction's rank in an order that keeps neighbours together, so that its cell is
`node // CELL_SIZE`. Nodes mean nothing outside one revision; users see junction ids.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from stacy_neo.model.geo import Box, Point
from stacy_neo.model.slots import SlotCosts, Slots

CELL_SIZE = 64

UNREACHABLE = 2**31 - 1
"""Stands for "no way there" among the stored bounds, which are whole numbers."""

TICKS_PER_S = 100
"""The unit of the stored bounds."""


class Road(NamedTuple):
    """One direction of a street between two junctions."""

    id: int
    target: int
    costs_s: SlotCosts


class Poi(NamedTuple):
    id: str
    category: str
    name: str | None
    opening_hours: str | None
    lat: float
    lon: float


class Junction(NamedTuple):
    """A junction with the roads that leave it, in order of their ids, and its POIs."""

    id: int
    lat: float
    lon: float
    roads: Sequence[Road]
    pois: Sequence[Poi]
    landmarks: Sequence[int]
    """Potentials: no way from a to b is faster than a.landmarks[i] - b.landmarks[i] ticks."""
    lb: Sequence[int]
    """Ticks to the nearest POI of each of `NetworkInfo.lb_categories`: the paper's LB."""


class Street(NamedTuple):
    """What a road looks like. Searches for routes do without it."""

    road: int
    source: int
    target: int
    length_m: float
    name: str | None
    highway: str | None
    points: Sequence[Point]
    """From the source junction to the target junction, both included."""


@dataclass(frozen=True)
class NetworkInfo:
    """What is known of one revision of a network as a whole."""

    name: str
    revision: str
    slots: Slots
    timezone: str
    country: str | None
    traffic: str
    """Where the costs come from, in words for the user."""
    attribution: str | None
    junctions: int
    roads: int
    box: Box
    categories: dict[str, int]
    """How many POIs each category has, the commonest first."""
    lb_categories: tuple[str, ...]
    top_speed_mps: float
    """No road covers the straight line between its ends faster, in any slot."""
    slot_scales: tuple[float, ...]
    """In slot i every road takes at least slot_scales[i] times what the stored bounds count."""
    easing_slots: tuple[bool, ...]
    """Whether some road is faster in slot i than in the slot before it."""


class Graph(Protocol):
    """One revision of a network, fetched cell by cell as it is asked for."""

    @property
    def info(self) -> NetworkInfo: ...

    def junction(self, node: int) -> Junction: ...

    def prefetch(self, cells: Iterable[int]) -> None:
        """Say which cells are needed next, so that they can come together."""

    def cells_in(self, boxes: Iterable[Box]) -> list[int]:
        """The cells with a junction, or a part of a road that leaves one, that may be in a box."""

    def streets(self, cells: Iterable[int]) -> list[Street]:
        """The roads that leave the junctions of these cells."""
