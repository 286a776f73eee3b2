"""The parts of maps that a client keeps, within a budget."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

from stacy_neo.model.cell import Cell, CellTable

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

_Key = tuple[str, Hashable, Hashable]


class Entry(NamedTuple, Generic[T]):
    part: T
    size_bytes: int
    nodes_by_id: Mapping[int, int] = MappingProxyType({})
    """Of the junctions in the part. They can be looked up for as long as it stays."""


class Cache:
    """Forgets what was used longest ago. Threads may share it.

    A query keeps its own hold on the parts that it uses, so no budget is too small for it.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.size_bytes = 0
        self._entries: OrderedDict[_Key, Entry[Any]] = OrderedDict()
        self._nodes_by_id: dict[str, dict[int, int]] = {}
        self._cells: dict[str, dict[Hashable, dict[int, Cell]]] = {}
        """By revision, slots and number."""
        self._tables: dict[tuple[str, Hashable], CellTable] = {}
        self._lock = threading.Lock()

    def get(self, revision: str, kind: Hashable, keys: Iterable[K]) -> dict[K, Any]:
        """Those of these parts that are here."""
        found = {}
        with self._lock:
            for key in keys:
                if entry := self._entries.get(whole_key := (revision, kind, key)):
                    self._entries.move_to_end(whole_key)
                    found[key] = entry.part
        return found

    def put(self, revision: str, kind: Hashable, key: Hashable, entry: Entry[Any]) -> None:
        with self._lock:
            if (revision, kind, key) in self._entries:
                self._remove((revision, kind, key))
            self._entries[revision, kind, key] = entry
            self.size_bytes += entry.size_bytes
            if isinstance(entry.part, Cell):
                self._cells.setdefault(revision, {}).setdefault(kind, {})[entry.part.number] = (
                    entry.part
                )
                self._tables.pop((revision, kind), None)
                self._nodes_by_id.setdefault(revision, {}).update(entry.nodes_by_id)
            while self.size_bytes > self.budget_bytes:
                self._remove(next(iter(self._entries)))

    def table(self, revision: str, slots: Hashable) -> CellTable:
        """All the cells with these slots. It keeps them alive, whatever is forgotten here."""
        with self._lock:
            if (table := self._tables.get((revision, slots))) is None:
                cells = self._cells.get(revision, {}).get(slots, {})
                table = CellTable(dict(cells))
                if cells:
                    self._tables[revision, slots] = table
            return table

    def nodes(self, revision: str, ids: Iterable[int]) -> list[int | None]:
        with self._lock:
            return list(map(self._nodes_by_id.get(revision, {}).get, ids))

    def forget(self, revision: str) -> None:
        with self._lock:
            for key in [key for key in self._entries if key[0] == revision]:
                self._remove(key)

    def _remove(self, key: _Key) -> None:
        entry, (revision, kind, _) = self._entries.pop(key), key
        self.size_bytes -= entry.size_bytes
        if not isinstance(entry.part, Cell):
            return
        by_slots = self._cells[revision]
        del by_slots[kind][entry.part.number]
        self._tables.pop((revision, kind), None)
        if not any(entry.part.number in cells for cells in by_slots.values()):
            for junction_id in entry.nodes_by_id:
                self._nodes_by_id[revision].pop(junction_id, None)
        if not any(by_slots.values()):
            del self._cells[revision], self._nodes_by_id[revision]
