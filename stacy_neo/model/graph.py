"""The map as searches see it.

A *node* is a junction's rank in an order that keeps neighbours together, so that its cell is
`node // CELL_SIZE`. Nodes mean nothing outside one revision; users see junction ids.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
import numpy.typing as npt

from stacy_neo.model.geo import METRES_PER_DEGREE, Box, Point
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.slots import SlotCosts
from stacy_neo.model.turns import Turn

Floats = npt.NDArray[np.float64]
Ints = npt.NDArray[np.signedinteger[Any]]

CELL_SIZE = 64
CELLS_PER_DISTRICT = 64

FIRST_MADE_ID = 10**12
"""Junctions made for a POI count up from here: far above OSM's ids, yet exact as floats."""

UNREACHABLE = 2**31 - 1
"""Stands for "no way there" among the stored bounds, which are whole numbers."""

TICKS_PER_S = 100
"""The unit of the stored landmark potentials."""

NO_WAY_S = UNREACHABLE / TICKS_PER_S / 2
"""A bound this high comes from `UNREACHABLE`."""


class Road(NamedTuple):
    """One direction of a street between two junctions."""

    id: int
    target: int
    costs_s: SlotCosts
    turns: Sequence[Turn] = ()
    """The rows of the table of turns that begin with this road."""
    local: bool = False


class Poi(NamedTuple):
    id: str
    category: str
    name: str | None
    opening_hours: str | None
    lat: float
    lon: float
    brand: str | None = None


class Junction(NamedTuple):
    """A junction with the roads that leave it, in order of their ids, and its POIs."""

    id: int
    lat: float
    lon: float
    roads: Sequence[Road]
    pois: Sequence[Poi]


class SlotNotFetchedError(LookupError):
    """A trip has outlasted the slots that were fetched for it."""


class _SomeCosts(dict[int, float]):
    def __missing__(self, slot: int) -> float:
        raise SlotNotFetchedError


@dataclass(frozen=True, eq=False)
class Cell:
    """One small part of the map, as arrays. Its junction i is node `first_node + i`."""

    first_node: int
    ids: Sequence[int]
    points: Floats
    """[junction, lat or lon]"""
    landmarks: Ints
    """[landmark, junction]: potentials. None falls by more ticks from a to b than it takes."""
    lb_s: Floats
    """[category of `NetworkInfo.lb_categories`, junction]: the paper's LB, rounded down."""
    roads: Ints
    """[id or source or target, road]: the roads that start here, by source and then by id."""
    costs_s: Floats
    """[place in `slots`, road]"""
    slots: range | tuple[int, ...]
    """The slots that were fetched: a range if that is all of them."""
    pois: Mapping[int, Sequence[Poi]]
    """By node, for the junctions that have any."""
    junctions_made: dict[int, Junction] = field(default_factory=dict)
    """By node. Most searches come by only a few."""

    @cached_property
    def poi_nodes(self) -> dict[str, list[int]]:
        """By category."""
        nodes: dict[str, list[int]] = {}
        for node, pois in self.pois.items():
            for category in {poi.category for poi in pois}:
                nodes.setdefault(category, []).append(node)
        return nodes

    def junction(self, node: int) -> Junction:
        """One of its junctions as objects, for searches that go junction by junction."""
        if node not in self.junctions_made:
            self.junctions_made[node] = self._make_junction(node)
        return self.junctions_made[node]

    def _make_junction(self, node: int) -> Junction:
        row = node - self.first_node
        own = slice(*self._road_starts[row : row + 2])
        costs_s = self.costs_s[:, own].T.tolist()
        if not isinstance(self.slots, range):
            costs_s = [_SomeCosts(zip(self.slots, each, strict=True)) for each in costs_s]
        ids, _, targets = self.roads[:, own].tolist()
        roads = list(map(Road, ids, targets, costs_s))
        lat, lon = self.points[row].tolist()
        return Junction(self.ids[row], lat, lon, roads, self.pois.get(node, ()))

    @cached_property
    def _road_starts(self) -> list[int]:
        nodes = np.arange(self.first_node, self.first_node + len(self.ids) + 1)
        return list(self.roads[1].searchsorted(nodes).tolist())


class Atlas(NamedTuple):
    """Where cells lie, known without fetching them."""

    cells: Ints
    boxes: Floats
    """[south, west, north or east; cell]: around its junctions and the roads that leave them."""
    landmarks: Ints
    """[landmark, cell]: the mean potentials of its junctions."""

    def gaps_m(self, points: Floats) -> Floats:
        """About how far each (lat, lon) is from each cell's box: a row a point."""
        lat, lon = points[:, :1], points[:, 1:]
        south, west, north, east = self.boxes
        tall = np.maximum(np.maximum(south - lat, lat - north), 0.0)
        wide = np.maximum(np.maximum(west - lon, lon - east), 0.0) * np.cos(np.radians(lat))
        return np.asarray(np.sqrt(tall * tall + wide * wide) * METRES_PER_DEGREE)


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


class Graph(Protocol):
    """One revision of a network, fetched cell by cell as it is asked for."""

    @property
    def info(self) -> NetworkInfo: ...

    def cells(self, numbers: Iterable[int]) -> list[Cell]:
        """These cells. Those that are missing come together, in one round trip."""

    def junction(self, node: int) -> Junction:
        """If its cell is missing, that comes with the cells that are likely to be next."""

    def poi_landmarks(self, category: str) -> Ints:
        """[landmark, junction]: the potentials of the junctions with such a POI."""

    def atlas(self, box: Box) -> Atlas:
        """Every cell that overlaps the box, and some that lie near."""

    def streets(self, cells: Iterable[int]) -> list[Street]:
        """The roads that leave the junctions of these cells."""


def least_between_s(origins: Ints, destinations: Ints) -> Floats:
    """The landmarks' bound on the time between junctions, from potentials along the first axis."""
    return np.asarray((origins - destinations).max(axis=0, initial=0) / TICKS_PER_S)
