"""One query's view of one revision: the `Graph` that fetches what the cache lacks."""

from collections.abc import Iterable, Sequence
from typing import Any, LiteralString, NamedTuple

import numpy as np

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import (
    CELL_SIZE,
    CELLS_PER_DISTRICT,
    Atlas,
    Cell,
    Floats,
    Junction,
    NetworkInfo,
    Street,
)
from stacy_neo.store import cells as fetch
from stacy_neo.store.cache import Cache
from stacy_neo.store.connection import Connection

_CELLS_A_CALL = 256
_LIKELY_NEXT_CELLS = 12


class RevisionChangedError(Exception):
    """The network was replaced or dropped while it was being read. Start again."""


class Revision(NamedTuple):
    info: NetworkInfo
    district_boxes: Floats


class LazyGraph:
    """Not for sharing between threads: each query has its own."""

    def __init__(
        self,
        connection: Connection,
        cache: Cache,
        revision: Revision,
        slots: range | tuple[int, ...],
    ) -> None:
        self.info = revision.info
        self.round_trips = 0
        self.junctions_fetched = 0
        self._confirmed = False
        self._connection = connection
        self._cache = cache
        self._district_boxes = revision.district_boxes
        self._slots = slots
        self._cells: dict[int, Cell] = {}
        self._districts: dict[int, Atlas] = {}
        self._poi_landmarks_s: dict[str, Floats] = {}

    def confirm(self) -> None:
        """Make sure that the revision was still current at some moment of this query."""
        if not self._confirmed:
            self._fetch(fetch.NOTHING)

    def nodes(self, ids: Sequence[int]) -> list[int]:
        nodes = self._cache.nodes(self.info.revision, ids)
        missing = [id_ for id_, node in zip(ids, nodes, strict=True) if node is None]
        found: dict[int, int] = dict(self._fetch(fetch.NODES, ids=missing)) if missing else {}
        for id_ in missing:
            if found.get(id_) is None:
                raise InputError(f"The network {self.info.name!r} has no junction {id_}.")
        return [found[id_] if node is None else node for id_, node in zip(ids, nodes, strict=True)]

    def cells(self, numbers: Iterable[int]) -> list[Cell]:
        wanted = list(numbers)
        missing = [number for number in dict.fromkeys(wanted) if not self._is_at_hand(number)]
        for first in range(0, len(missing), _CELLS_A_CALL):
            self._fetch_cells(missing[first : first + _CELLS_A_CALL])
        return [self._cells[number] for number in wanted]

    def junction(self, node: int) -> Junction:
        number, place = divmod(node, CELL_SIZE)
        if number not in self._cells and not self._is_at_hand(number):
            self.cells([number, *self._cells_around(number)])
        return self._cells[number].junctions[place]

    def atlas(self, box: Box) -> Atlas:
        south, west, north, east = self._district_boxes.T
        overlap = (
            (south <= box.north) & (north >= box.south) & (west <= box.east) & (east >= box.west)
        )
        return self._atlas_of(np.flatnonzero(overlap).tolist() or [0])

    def streets(self, cells: Iterable[int]) -> list[Street]:
        revision = self.info.revision
        parts = {number: self._cache.get(revision, ("streets", number)) for number in cells}
        missing = [number for number, part in parts.items() if part is None]
        for first in range(0, len(missing), _CELLS_A_CALL):
            numbers = missing[first : first + _CELLS_A_CALL]
            rows = self._fetch(fetch.STREETS, numbers=numbers)
            for number, part in zip(numbers, map(fetch.streets_from, rows), strict=True):
                parts[number] = part
                self._cache.put(revision, ("streets", number), part, fetch.streets_bytes(part))
        return [street for part in parts.values() for street in part]

    def poi_landmarks_s(self, category: str) -> Floats:
        if category not in self._poi_landmarks_s:
            landmarks_s = self._cache.get(self.info.revision, ("pois", category))
            if landmarks_s is None:
                rows = self._fetch(fetch.POI_LANDMARKS, category=category)
                landmarks_s = fetch.landmarks_from(rows, self.info)
                size_bytes = 500 + landmarks_s.nbytes
                self._cache.put(self.info.revision, ("pois", category), landmarks_s, size_bytes)
            self._poi_landmarks_s[category] = landmarks_s
        return self._poi_landmarks_s[category]

    def _is_at_hand(self, number: int) -> bool:
        if number not in self._cells:
            cell = self._cache.get(self.info.revision, (number, self._slots))
            if cell is None:
                return False
            self._cells[number] = cell
        return True

    def _fetch_cells(self, numbers: list[int]) -> None:
        slots = self._slots
        if isinstance(slots, range):
            parts = self._fetch(fetch.CELLS, numbers=numbers)
        else:
            end = slots[0] + len(slots)
            wrapped = max(0, end - len(self.info.slots))
            query = fetch.CELLS_IN_SOME_SLOTS
            parts = self._fetch(query, numbers=numbers, first=slots[0], end=end, wrapped=wrapped)
        for number, part in zip(numbers, parts, strict=True):
            cell = self._cells[number] = fetch.cell_from(part, number, self.info, slots)
            self.junctions_fetched += len(cell.ids)
            nodes = {id_: node for node, id_ in enumerate(cell.ids, cell.first_node)}
            self._cache.put(
                self.info.revision, (number, slots), cell, fetch.cell_bytes(cell), nodes
            )

    def _cells_around(self, number: int) -> list[int]:
        district = self._atlas_of([number // CELLS_PER_DISTRICT])
        box = Box(*district.boxes[number % CELLS_PER_DISTRICT])
        atlas = self.atlas(box.widened(500))
        middle = np.array([[(box.south + box.north) / 2, (box.west + box.east) / 2]])
        nearest = np.argsort(atlas.gaps_m(middle)[0], kind="stable")[:_LIKELY_NEXT_CELLS]
        return list(atlas.cells[nearest].tolist())

    def _atlas_of(self, numbers: list[int]) -> Atlas:
        revision = self.info.revision
        for number in numbers:
            if district := self._cache.get(revision, ("district", number)):
                self._districts[number] = district
        if missing := [number for number in numbers if number not in self._districts]:
            for part in self._fetch(fetch.DISTRICTS, numbers=missing):
                district = self._districts[part[0]] = fetch.district_from(part)
                size_bytes = 1000 + sum(array.nbytes for array in district)
                self._cache.put(revision, ("district", part[0]), district, size_bytes)
        districts = [self._districts[number] for number in numbers]
        return Atlas(*map(np.concatenate, zip(*districts, strict=True)))

    def _fetch(self, query: LiteralString, **parameters: Any) -> list[Any]:
        self.round_trips += 1
        whose = {"name": self.info.name, "revision": self.info.revision}
        records = self._connection.read(query, whose | parameters)
        if not records:
            raise RevisionChangedError
        self._confirmed = True
        return list(records[0][0])
