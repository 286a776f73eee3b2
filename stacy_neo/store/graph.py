"""One query's view of one revision: the `Graph` that fetches what the cache lacks."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, LiteralString, NamedTuple, TypeVar

import numpy as np

from stacy_neo.errors import InputError, StacyError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import (
    CELL_SIZE,
    CELLS_PER_DISTRICT,
    Atlas,
    Cell,
    Floats,
    Ints,
    Junction,
    NetworkInfo,
    Street,
)
from stacy_neo.store import cells as fetch
from stacy_neo.store.cache import Cache, Entry
from stacy_neo.store.connection import Connection

K = TypeVar("K", int, str)
T = TypeVar("T")

_PARTS_A_CALL = 256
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
        self._held: dict[Hashable, dict[Any, Any]] = defaultdict(dict)
        self._cells: dict[int, Cell] = self._held[slots]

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
        return self._parts(self._slots, numbers, self._fetch_cells)

    def junction(self, node: int) -> Junction:
        number = node // CELL_SIZE
        if number not in self._cells and self._missing(self._slots, [number]):
            self.cells([number, *self._cells_around(number)])
        return self._cells[number].junctions[node % CELL_SIZE]

    def atlas(self, box: Box) -> Atlas:
        south, west, north, east = self._district_boxes.T
        overlap = (
            (south <= box.north) & (north >= box.south) & (west <= box.east) & (east >= box.west)
        )
        return self._atlas_of(np.flatnonzero(overlap).tolist() or [0])

    def streets(self, cells: Iterable[int]) -> list[Street]:
        parts = self._parts("streets", dict.fromkeys(cells), self._fetch_streets)
        return [street for part in parts for street in part]

    def poi_landmarks(self, category: str) -> Ints:
        return self._parts("pois", [category], self._fetch_poi_landmarks)[0]

    def _atlas_of(self, districts: list[int]) -> Atlas:
        parts = self._parts("districts", districts, self._fetch_districts)
        return Atlas._make(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))

    def _cells_around(self, number: int) -> list[int]:
        district = self._atlas_of([number // CELLS_PER_DISTRICT])
        box = Box(*district.boxes[:, number % CELLS_PER_DISTRICT])
        atlas = self.atlas(box.widened(500))
        middle = np.array([[(box.south + box.north) / 2, (box.west + box.east) / 2]])
        nearest = np.argsort(atlas.gaps_m(middle)[0], kind="stable")[:_LIKELY_NEXT_CELLS]
        return list(atlas.cells[nearest].tolist())

    def _parts(
        self, kind: Hashable, keys: Iterable[K], fetch_some: Callable[[list[K]], list[Entry[T]]]
    ) -> list[T]:
        """From this query's own hold, else from the cache, else from Neo4j."""
        wanted, held = list(keys), self._held[kind]
        missing = self._missing(kind, wanted)
        for first in range(0, len(missing), _PARTS_A_CALL):
            some = missing[first : first + _PARTS_A_CALL]
            try:
                entries = dict(zip(some, fetch_some(some), strict=True))
            except StacyError:
                raise
            except (OverflowError, TypeError, ValueError) as error:
                raise InputError(
                    f"Network {self.info.name!r} was edited by hand, and cannot be read as it is. "
                    "Run `stacy check`, then `stacy refresh`."
                ) from error
            for key, entry in entries.items():
                held[key] = entry.part
                self._cache.put(self.info.revision, kind, key, entry)
        return [held[key] for key in wanted]

    def _missing(self, kind: Hashable, keys: list[K]) -> list[K]:
        held = self._held[kind]
        if absent := [key for key in keys if key not in held]:
            held.update(self._cache.get(self.info.revision, kind, absent))
        return list(dict.fromkeys(key for key in absent if key not in held))

    def _fetch_cells(self, numbers: list[int]) -> list[Entry[Cell]]:
        slots = self._slots
        if isinstance(slots, range):
            parts = self._fetch(fetch.CELLS, numbers=numbers)
        else:
            end = slots[0] + len(slots)
            wrapped = max(0, end - len(self.info.slots))
            query = fetch.CELLS_IN_SOME_SLOTS
            parts = self._fetch(query, numbers=numbers, first=slots[0], end=end, wrapped=wrapped)
        cells = [fetch.cell_from(part, self.info, slots) for part in parts]
        self.junctions_fetched += sum(len(cell.part.ids) for cell in cells)
        return cells

    def _fetch_streets(self, numbers: list[int]) -> list[Entry[list[Street]]]:
        return list(map(fetch.streets_from, self._fetch(fetch.STREETS, numbers=numbers)))

    def _fetch_districts(self, numbers: list[int]) -> list[Entry[Atlas]]:
        return list(map(fetch.district_from, self._fetch(fetch.DISTRICTS, numbers=numbers)))

    def _fetch_poi_landmarks(self, categories: list[str]) -> list[Entry[Ints]]:
        found = (self._fetch(fetch.POI_LANDMARKS, category=category) for category in categories)
        return [fetch.landmarks_from(rows, self.info) for rows in found]

    def _fetch(self, query: LiteralString, **parameters: Any) -> list[Any]:
        self.round_trips += 1
        whose = {"name": self.info.name, "revision": self.info.revision}
        records = self._connection.read(query, whose | parameters)
        if not records:
            raise RevisionChangedError
        self._confirmed = True
        return list(records[0][0])
