"""The parts of maps that a client keeps, within a budget."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple


class _Entry(NamedTuple):
    part: Any
    size_bytes: int
    revision: str
    nodes_by_id: Mapping[int, int]


class Cache:
    """Forgets what was used longest ago. Threads may share it.

    A query keeps its own hold on the parts that it uses, so no budget is too small for it.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.size_bytes = 0
        self._entries: OrderedDict[tuple[str, Hashable], _Entry] = OrderedDict()
        self._nodes_by_id: dict[str, dict[int, int]] = {}
        self._lock = threading.Lock()

    def get(self, revision: str, key: Hashable) -> Any:
        with self._lock:
            entry = self._entries.get((revision, key))
            if entry is None:
                return None
            self._entries.move_to_end((revision, key))
            return entry.part

    def put(
        self,
        revision: str,
        key: Hashable,
        part: Any,
        size_bytes: int,
        nodes_by_id: Mapping[int, int] | None = None,
    ) -> None:
        """Keep a part, and for as long as it stays, the nodes of the junction ids in it."""
        with self._lock:
            if (revision, key) in self._entries:
                self._remove((revision, key))
            self._entries[revision, key] = _Entry(part, size_bytes, revision, nodes_by_id or {})
            self.size_bytes += size_bytes
            if nodes_by_id:
                self._nodes_by_id.setdefault(revision, {}).update(nodes_by_id)
            while self.size_bytes > self.budget_bytes:
                self._remove(next(iter(self._entries)))

    def nodes(self, revision: str, ids: Iterable[int]) -> list[int | None]:
        with self._lock:
            return list(map(self._nodes_by_id.get(revision, {}).get, ids))

    def forget(self, revision: str) -> None:
        with self._lock:
            for key in [key for key in self._entries if key[0] == revision]:
                self._remove(key)

    def _remove(self, key: tuple[str, Hashable]) -> None:
        entry = self._entries.pop(key)
        self.size_bytes -= entry.size_bytes
        nodes = self._nodes_by_id.get(entry.revision, {})
        for junction_id in entry.nodes_by_id:
            nodes.pop(junction_id, None)
        if not nodes:
            self._nodes_by_id.pop(entry.revision, None)
