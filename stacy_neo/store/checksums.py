"""The checksums by which edits with Cypher are told from what an import or a change has written.

The writer stores one with each junction, road and POI. A row that no longer matches is read with
`edited_by_hand`, which names the parts that differ. That is an ordinary column, so it outlasts
refreshes and exports, until an update makes a layer of the row.
"""

from collections.abc import Collection, Iterable, Mapping
from itertools import compress, repeat
from operator import is_not
from struct import pack
from types import NoneType
from typing import Any
from zlib import crc32

import numpy as np

from stacy_neo.legacy.layouts import has_checksums
from stacy_neo.model.graph import Ints
from stacy_neo.store.columns import Columns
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

    def stamped(self, columns: Columns, links: Columns, map_format: int) -> Columns:
        """The properties that are about to be stored. `links` has the junctions of each row."""
        if not has_checksums(map_format) or not columns:
            return columns
        return columns | {CHECKSUM_KEY: self._checksums(columns | links).tolist()}

    def marked(self, columns: Columns) -> tuple[Columns, int]:
        """The stored rows with their edits named, and how many of them a writer has made."""
        if not columns:
            return columns, 0
        due = self._checksums(columns).tolist()
        stored = columns.get(CHECKSUM_KEY, [None] * len(due))
        edits = {
            row: _parts_that_differ(found, checksum)
            for row, (found, checksum) in enumerate(zip(stored, due, strict=True))
            if type(found) is not int or found != checksum
        }
        marks = list(columns.get(EDITED_BY_HAND, [None] * len(due)))
        for row, parts in edits.items():
            if parts:
                marks[row] = " ".join(sorted(parts | parts_named(marks[row])))
        ours = len(due) - sum(ADDED in parts for parts in edits.values())
        return (columns | {EDITED_BY_HAND: marks} if any(edits.values()) else columns), ours

    def _checksums(self, columns: Columns) -> Ints:
        parts: dict[str, Columns] = {}
        for key in sorted(columns):
            listed_as = TAG_PREFIX if key.startswith(TAG_PREFIX) else key
            if part := self._part_of.get(listed_as, FURTHER):
                parts.setdefault(part, {})[key] = columns[key]
        checksums = np.zeros(len(next(iter(columns.values()))), dtype=np.int64)
        for part, own in parts.items():
            first_bit, bits = _BITS[part]
            checksums += _hashes(part, own) % (1 << bits) << first_bit
        return checksums


def _parts_that_differ(stored: Any, checksum: int) -> set[str]:
    if type(stored) is not int:
        return {ADDED}
    return {part for part, (at, bits) in _BITS.items() if ((stored ^ checksum) >> at) % (1 << bits)}


def _hashes(part: str, columns: Columns) -> Ints:
    """Of the names and the values that each row has of one part. It is 0 if the row has none."""
    present = list(zip(*(map(is_not, own, repeat(None)) for own in columns.values()), strict=True))
    names = {
        has: crc32(ascii(list(compress(columns, has))).encode()) if any(has) else 0
        for has in set(present)
    }
    hashes = map(crc32, _contents(part, columns.values()), map(names.__getitem__, present))
    return np.fromiter(hashes, np.int64, len(present))


def _contents(part: str, columns: Iterable[list[Any]]) -> Iterable[bytes]:
    if part == COSTS:
        packed = ([b"" if v is None else pack(f"<{len(v)}d", *v) for v in own] for own in columns)
        return map(b"".join, zip(*packed, strict=True))
    texts = map(_list_texts if part == TURNS else _texts, columns)
    rows = map("".join, zip(*texts, strict=True))
    if part == TURNS:
        return [f"[{row[2:]}]".encode() if row else b"" for row in rows]
    return [row[1:].encode(errors="replace") for row in rows]


def _list_texts(values: list[Any]) -> list[str]:
    return ["" if value is None else f", {value!a}" for value in values]


def _texts(values: list[Any]) -> Iterable[str]:
    """Each after a NUL. Other values come back in other types, so only their presence counts."""
    kinds = set(map(type, values)) - {NoneType}
    if kinds in ({str}, {bool}):  # these repeat
        texts = {value: f"\0{value}" for value in set(values)} | {None: ""}
        return map(texts.__getitem__, values)
    plain = {kind for kind in kinds if issubclass(kind, str | int | float)}
    return [f"\0{value!s}" if type(value) in plain else "" for value in values]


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
