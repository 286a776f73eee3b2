"""The checksums by which edits with Cypher are told from what an import or a change has written.

The writer stores one with each junction, road and POI. A row that no longer matches is read with
`edited_by_hand`, which names the parts that differ. That is an ordinary column, so it outlasts
refreshes and exports, until an update makes a layer of the row.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from struct import pack
from typing import Any
from zlib import crc32

import pandas as pd

from stacy_neo.legacy.layouts import has_checksums
from stacy_neo.store.cost_lists import cost_keys
from stacy_neo.store.property_names import (
    CHECKSUM_KEY,
    JUNCTION_KEYS,
    POI_KEYS,
    ROAD_KEYS,
    TAG_PREFIX,
)
from stacy_neo.store.turn_lists import TURN_KEYS
from stacy_neo.tables.attributes import JUNCTION_ATTRIBUTES, POI_ATTRIBUTES, ROAD_ATTRIBUTES
from stacy_neo.tables.hand_edits import (
    ADDED,
    ATTRIBUTES,
    COSTS,
    EDITED_BY_HAND,
    FURTHER,
    MOVED,
    TURNS,
    parts_named,
)

Row = dict[str, Any]

# Each part's first bit and number of bits. A node that was made as a copy of another has its
# checksum, but differs in the part ADDED.
_BITS = {
    COSTS: (0, 15),
    ATTRIBUTES: (15, 12),
    FURTHER: (27, 10),
    TURNS: (37, 8),
    MOVED: (45, 8),
    ADDED: (53, 10),
}


class Checksums:
    """Those of one kind of row. A road has its `source` and `target`, and a POI its `junction`."""

    def __init__(self, parts: Mapping[str, Iterable[str]], unchecked: Collection[str]) -> None:
        self._part_of: dict[str, str | None] = dict.fromkeys((*unchecked, EDITED_BY_HAND))
        self._part_of |= {key: part for part, keys in parts.items() for key in keys}
        self._keys_by_part = lru_cache(1024)(self._sorted_into_parts)

    def stamped(self, rows: list[Row], links: pd.DataFrame, map_format: int) -> list[Row]:
        """The properties that are about to be stored. `links` has the junctions of each row."""
        if has_checksums(map_format):
            names = list(links.columns)
            for row, ids in zip(rows, links.to_numpy().tolist(), strict=True):
                row[CHECKSUM_KEY] = self._checksum(row | dict(zip(names, ids, strict=True)))
        return rows

    def marked(self, rows: list[Row]) -> tuple[list[Row], int]:
        """The stored rows with their edits named, and how many of them a writer has made."""
        edits = [self._edits(row) for row in rows]
        marked = [
            row | {EDITED_BY_HAND: " ".join(sorted(own | parts_named(row.get(EDITED_BY_HAND))))}
            if own
            else row
            for row, own in zip(rows, edits, strict=True)
        ]
        return marked, sum(ADDED not in own for own in edits)

    def _edits(self, row: Row) -> set[str]:
        if type(stored := row.get(CHECKSUM_KEY)) is not int:
            return {ADDED}
        if not (difference := stored ^ self._checksum(row)):
            return set()
        return {part for part, (at, bits) in _BITS.items() if (difference >> at) % (1 << bits)}

    def _checksum(self, row: Row) -> int:
        checksum = 0
        for part, keys, names, at, size in self._keys_by_part(tuple(row)):
            if part == COSTS:
                content = b"".join([pack(f"<{len(row[key])}d", *row[key]) for key in keys])
            elif part == TURNS:
                content = ascii([row[key] for key in keys]).encode()
            else:  # Neo4j returns other values in other types, so only their presence counts
                values = [v for key in keys if isinstance(v := row[key], (str, int, float))]
                content = "\0".join(map(str, values)).encode(errors="replace")
            checksum += crc32(content, names) % size << at
        return checksum

    def _sorted_into_parts(
        self, keys: tuple[str, ...]
    ) -> list[tuple[str, list[str], int, int, int]]:
        """For each part: its keys, a hash of their names, its first bit and its modulus."""
        parts: dict[str, list[str]] = {}
        for key in sorted(keys):
            if part := self._part_of.get(
                TAG_PREFIX if key.startswith(TAG_PREFIX) else key, FURTHER
            ):
                parts.setdefault(part, []).append(key)
        return [
            (part, own, crc32(ascii(own).encode()), _BITS[part][0], 1 << _BITS[part][1])
            for part, own in parts.items()
        ]


JUNCTION_CHECKSUMS = Checksums(
    {MOVED: ("lat", "lon"), ADDED: ("id",)}, (*JUNCTION_KEYS, *JUNCTION_ATTRIBUTES)
)
ROAD_CHECKSUMS = Checksums(
    {
        ATTRIBUTES: ROAD_ATTRIBUTES,
        COSTS: cost_keys(),
        TURNS: TURN_KEYS,
        MOVED: ("length_m",),
        ADDED: ("source", "target"),
    },
    ROAD_KEYS,
)
POI_CHECKSUMS = Checksums(
    {ATTRIBUTES: (*POI_ATTRIBUTES, TAG_PREFIX), MOVED: ("junction",), ADDED: ("id", "category")},
    POI_KEYS,
)
