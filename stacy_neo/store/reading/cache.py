"""The parts of maps that a client keeps, within a budget."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

from stacy_neo.cells.block import Block
from stacy_neo.cells.cell import Cell
from stacy_neo.cells.table import Part, Table
from stacy_neo.model.graph import CELLS_PER_DISTRICT, Floats
from stacy_neo.model.info import NetworkInfo

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

# The kinds of parts. That of a cell is the slots whose costs it has, paired with `AVOIDING` if
# it has what only such queries need.
DRAWINGS, DISTRICTS, POIS, DETAILS = "drawings", "districts", "pois", "details"
FACTS, SELECTIONS, AVOIDING, BLOCKS = "facts", "selections", "avoiding", "blocks"

_Key = tuple[str, Hashable, Hashable]


class Entry(NamedTuple, Generic[T]):
    part: T
    size_bytes: int
    nodes_by_id: Mapping[int, int] = MappingProxyType({})
    """Of the junctions in the part. They can be looked up for as long as it stays."""


@dataclass(eq=False)
class Revision:
    """A state of a network that was once seen to be current. Times are by `time.monotonic()`."""

    info: NetworkInfo
    district_boxes: Floats | None
    """None if it cannot be searched until it is refreshed."""
    asked: float
    trusted_until: float
    """No change can have returned by then. Every fetch renews it."""


@dataclass
class _Shelf:
    """What is known of the latest revision of one network."""

    revision: Revision
    nodes_by_id: dict[int, int] = field(default_factory=dict)
    cells: dict[Hashable, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))
    """By kind and number, with the blocks."""
    tables: dict[Hashable, Table[Any]] = field(default_factory=dict)


class Cache:
    """Forgets what was used longest ago. Threads may share it.

    A query keeps its own hold on the parts that it uses, so no budget is too small for it. One that
    runs on an outdated revision neither finds nor leaves anything here.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.size_bytes = 0
        self._entries: OrderedDict[_Key, Entry[Any]] = OrderedDict()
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
        name = new.info.name
        with self._lock:
            shelf = self._shelves.setdefault(name, _Shelf(new))
            old = shelf.revision
            if new.asked < old.asked:
                return
            shelf.revision = new
            if old.info.revision != new.info.revision:
                is_patched = old.info.stored_revision == new.info.stored_revision
                is_patched &= old.info.changes < new.info.changes
                self._drop(name, cells_changed_since(old.info.changes) if is_patched else None)

    def forget(self, name: str) -> None:
        with self._lock:
            self._drop(name, None)
            self._shelves.pop(name, None)

    def get(self, info: NetworkInfo, kind: Hashable, keys: Iterable[K]) -> dict[K, Any]:
        """Those of these parts that are here."""
        found = {}
        with self._lock:
            for key in keys if self._shelf_of(info) else ():
                if entry := self._entries.get(whole_key := (info.name, kind, key)):
                    self._entries.move_to_end(whole_key)
                    found[key] = entry.part
        return found

    def put(self, info: NetworkInfo, kind: Hashable, key: Hashable, entry: Entry[Any]) -> None:
        with self._lock:
            if (shelf := self._shelf_of(info)) is None:
                return
            if (whole_key := (info.name, kind, key)) in self._entries:
                self._remove(whole_key)
            self._entries[whole_key] = entry
            self.size_bytes += entry.size_bytes
            if isinstance(entry.part, Cell | Block):
                shelf.cells[kind][entry.part.number] = entry.part
                shelf.tables.pop(kind, None)
                shelf.nodes_by_id.update(entry.nodes_by_id)
            while self.size_bytes > self.budget_bytes:
                self._remove(next(iter(self._entries)))

    def table(self, info: NetworkInfo, kind: Hashable, empty: Table[Part]) -> Table[Part]:
        """All the cells or blocks of this kind. It keeps them alive, whatever is forgotten here."""
        with self._lock:
            shelf = self._shelf_of(info)
            if shelf is None or kind not in shelf.cells:
                return empty
            if kind not in shelf.tables:
                shelf.tables[kind] = Table(empty.record, dict(shelf.cells[kind]))
            return shelf.tables[kind]

    def nodes(self, info: NetworkInfo, ids: Iterable[int]) -> list[int | None]:
        with self._lock:
            shelf = self._shelf_of(info)
            return list(map((shelf.nodes_by_id if shelf else {}).get, ids))

    def _shelf_of(self, info: NetworkInfo) -> _Shelf | None:
        shelf = self._shelves.get(info.name)
        return shelf if shelf and shelf.revision.info.revision == info.revision else None

    def _drop(self, name: str, cells: set[int] | None) -> None:
        """All that a change to these cells may have touched; with None, everything."""
        districts = {cell // CELLS_PER_DISTRICT for cell in cells or ()}
        for key in [key for key in self._entries if key[0] == name]:
            _, kind, own = key
            own = own[0] if isinstance(own, tuple) else own  # details go by cell and category
            if (cells is None or kind == FACTS) or (
                bool(cells)
                if kind in (POIS, SELECTIONS)
                else kind != BLOCKS and own in (districts if kind == DISTRICTS else cells)
            ):
                self._remove(key)

    def _remove(self, key: _Key) -> None:
        entry, (name, kind, _) = self._entries.pop(key), key
        self.size_bytes -= entry.size_bytes
        if not isinstance(entry.part, Cell | Block):
            return
        shelf = self._shelves[name]
        del shelf.cells[kind][entry.part.number]
        shelf.tables.pop(kind, None)
        if not shelf.cells[kind]:
            del shelf.cells[kind]
        others = (cells for own, cells in shelf.cells.items() if own != BLOCKS)
        if not any(entry.part.number in cells for cells in others):
            for junction_id in entry.nodes_by_id:
                shelf.nodes_by_id.pop(junction_id, None)
