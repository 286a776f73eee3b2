"""The parts of maps that a client keeps, within a budget."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from stacy_neo.cells.block import Block
from stacy_neo.cells.cell import Cell
from stacy_neo.cells.table import NO_BLOCKS, NO_CELLS, Table
from stacy_neo.model.graph import CELLS_PER_DISTRICT, Floats
from stacy_neo.model.info import NetworkInfo

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

# The kinds of parts. That of a cell is the slots whose costs it has, paired with `AVOIDING` if
# it has what only such queries need.
DRAWINGS, DISTRICTS, POIS, DETAILS = "drawings", "districts", "pois", "details"
FACTS, SELECTIONS, AVOIDING, BLOCKS = "facts", "selections", "avoiding", "blocks"


@dataclass(eq=False, slots=True)
class Entry(Generic[T]):
    part: T
    size_bytes: int
    made_bytes: int = 0
    """What it is counted with besides, for the objects that have been made of a cell."""


Hold = Mapping[Hashable, Mapping[Any, Entry[Any]]]
"""All that one query has used, by kind and key."""


@dataclass(eq=False)
class Revision:
    """A state of a network that was once seen to be current. Times are by `time.monotonic()`."""

    info: NetworkInfo
    district_boxes: Floats | None
    """None if it cannot be searched until it is refreshed."""
    asked: float
    trusted_until: float
    """No change can have returned by then. Every fetch renews it."""


@dataclass(eq=False)
class _Shelf:
    """What is known of the latest revision of one network."""

    revision: Revision
    entries: dict[Hashable, dict[Any, Entry[Any]]] = field(default_factory=dict)
    """By kind and key."""
    nodes_by_id: dict[int, int] = field(default_factory=dict)
    """Of the junctions of its cells."""
    tables: dict[Hashable, Table[Any]] = field(default_factory=dict)
    """For each kind of cell, and the blocks."""
    _changes: dict[Hashable, dict[int, Any]] = field(default_factory=dict)

    def add(self, kind: Hashable, key: Any, entry: Entry[Any]) -> None:
        self.entries.setdefault(kind, {})[key] = entry
        if isinstance(entry.part, Cell | Block):
            self._changes.setdefault(kind, {})[key] = entry.part
        if isinstance(entry.part, Cell):
            self.nodes_by_id.update(entry.part.nodes_by_id())

    def remove(self, kind: Hashable, key: Any) -> None:
        part = self.entries[kind].pop(key).part
        if isinstance(part, Cell | Block):
            self._changes.setdefault(kind, {})[key] = None
        kinds = (each for each in (*self.tables, *self._changes) if each != BLOCKS)
        if isinstance(part, Cell) and not any(key in self.entries[each] for each in kinds):
            for junction_id in part.nodes_by_id():
                self.nodes_by_id.pop(junction_id, None)

    def table(self, kind: Hashable) -> Table[Any]:
        return self.tables.get(kind) or no_parts(kind)

    def update_tables(self) -> None:
        for kind, changes in self._changes.items():
            self.tables[kind] = self.table(kind).with_parts(changes)
            if not self.entries[kind]:
                del self.tables[kind]
        self._changes.clear()


def no_parts(kind: Hashable) -> Table[Any]:
    return NO_BLOCKS if kind == BLOCKS else NO_CELLS


class Cache:
    """Forgets what was used longest ago, but no part of a query for another part of the same.

    So a trip that is too large for it keeps what fits, and fetches only the rest again. For that,
    nothing is forgotten before a query's end, when all that it needs is known.

    A query keeps its own hold on the parts that it uses, so no budget is too small for it. One that
    runs on an outdated revision neither finds nor leaves anything here. Threads may share it.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.size_bytes = 0
        self._places: OrderedDict[Entry[Any], tuple[_Shelf, Hashable, Any]] = OrderedDict()
        """The shelf, kind and key of each entry, in the order of their last use."""
        self._shelves: dict[str, _Shelf] = {}
        self._lock = threading.Lock()

    @property
    def is_filling_up(self) -> bool:
        return 2 * self.size_bytes >= self.budget_bytes

    def latest(self, name: str) -> Revision | None:
        shelf = self._shelves.get(name)
        return shelf.revision if shelf else None

    def follow(self, new: Revision, cells_changed_since: Callable[[int], set[int] | None]) -> None:
        """Go on to this revision, with the parts that the changes up to it have not touched."""
        with self._lock:
            shelf = self._shelves.setdefault(new.info.name, _Shelf(new))
            old = shelf.revision
            if new.asked < old.asked:
                return
            shelf.revision = new
            if old.info.revision != new.info.revision:
                is_patched = old.info.stored_revision == new.info.stored_revision
                is_patched &= old.info.changes < new.info.changes
                self._drop(shelf, cells_changed_since(old.info.changes) if is_patched else None)

    def forget(self, name: str) -> None:
        with self._lock:
            if shelf := self._shelves.pop(name, None):
                self._drop(shelf, None)

    def get(self, info: NetworkInfo, kind: Hashable, keys: Iterable[K]) -> dict[K, Entry[Any]]:
        """Those of these parts that are here."""
        with self._lock:
            shelf = self._shelf_of(info)
            entries = shelf.entries.get(kind, {}) if shelf else {}
            found = {key: entry for key in keys if (entry := entries.get(key))}
            for entry in found.values():
                self._places.move_to_end(entry)
        return found

    def put(self, info: NetworkInfo, kind: Hashable, entries: Mapping[Any, Entry[Any]]) -> None:
        """Keep those that there is room for, in place of any with their keys."""
        with self._lock:
            if shelf := self._shelf_of(info):
                for key, entry in entries.items():
                    self._add(shelf, kind, key, entry)
                shelf.update_tables()

    def settle(self, info: NetworkInfo, hold: Hold) -> None:
        """At a query's end: count what it has made, and make room for what found none."""
        with self._lock:
            if (shelf := self._shelf_of(info)) is None:
                return
            waiting = []
            for kind, entries in hold.items():
                kept = shelf.entries.get(kind, {})
                waiting += [(kind, key, own) for key, own in entries.items() if key not in kept]
                for entry in entries.values():
                    self._count_made(entry)
            waiting = [place for place in waiting if _bytes_of(place[2]) <= self.budget_bytes]
            if waiting or self.size_bytes > self.budget_bytes:
                self._make_room(sum(_bytes_of(entry) for *_, entry in waiting), shelf, hold)
                # The small ones first, since each may spare a round trip.
                for place in sorted(waiting, key=lambda place: place[2].size_bytes):
                    self._add(shelf, *place)
                for each in self._shelves.values():
                    each.update_tables()

    def table(self, info: NetworkInfo, kind: Hashable) -> Table[Any]:
        """All the cells or blocks of this kind. It keeps them alive, whatever is forgotten here."""
        with self._lock:
            shelf = self._shelf_of(info)
            return shelf.table(kind) if shelf else no_parts(kind)

    def nodes(self, info: NetworkInfo, ids: Iterable[int]) -> list[int | None]:
        with self._lock:
            shelf = self._shelf_of(info)
            return list(map((shelf.nodes_by_id if shelf else {}).get, ids))

    def _shelf_of(self, info: NetworkInfo) -> _Shelf | None:
        shelf = self._shelves.get(info.name)
        return shelf if shelf and shelf.revision.info.revision == info.revision else None

    def _count_made(self, entry: Entry[Any]) -> None:
        if type(entry.part) is Cell and (more := entry.part.made_bytes - entry.made_bytes):
            entry.made_bytes += more
            self.size_bytes += more if entry in self._places else 0

    def _make_room(self, wanted_bytes: int, shelf: _Shelf, hold: Hold) -> None:
        """A part that the query holds goes only if the cache is over its budget as it is."""
        while self._places and self.size_bytes + wanted_bytes > self.budget_bytes:
            oldest, (own_shelf, kind, key) = next(iter(self._places.items()))
            is_held = own_shelf is shelf and key in hold.get(kind, ())
            if is_held and self.size_bytes <= self.budget_bytes:
                return
            self._remove(oldest)

    def _drop(self, shelf: _Shelf, cells: set[int] | None) -> None:
        """All that a change to these cells may have touched; with None, everything."""
        districts = {cell // CELLS_PER_DISTRICT for cell in cells or ()}
        for kind, entries in shelf.entries.items():
            for key, entry in list(entries.items()):
                own = key[0] if isinstance(key, tuple) else key  # details go by cell and category
                if (cells is None or kind == FACTS) or (
                    bool(cells)
                    if kind in (POIS, SELECTIONS)
                    else kind != BLOCKS and own in (districts if kind == DISTRICTS else cells)
                ):
                    self._remove(entry)
        shelf.update_tables()

    def _add(self, shelf: _Shelf, kind: Hashable, key: Any, entry: Entry[Any]) -> None:
        if old := shelf.entries.get(kind, {}).get(key):
            self._remove(old)
        if self.size_bytes + _bytes_of(entry) <= self.budget_bytes:
            shelf.add(kind, key, entry)
            self._places[entry] = shelf, kind, key
            self.size_bytes += _bytes_of(entry)

    def _remove(self, entry: Entry[Any]) -> None:
        shelf, kind, key = self._places.pop(entry)
        shelf.remove(kind, key)
        self.size_bytes -= _bytes_of(entry)


def _bytes_of(entry: Entry[Any]) -> int:
    return entry.size_bytes + entry.made_bytes
