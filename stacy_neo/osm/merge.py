"""Several extracts as one file, in which each object is there once, in its newest version."""

import heapq
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import groupby, pairwise
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import osmium
from osmium.osm import NODE, RELATION, WAY

from stacy_neo.osm.stream import BODY, STATE, TAGS, VERSION, ids_in, line_blocks, write_pbf

_DRAFT = re.compile(rb"(?<=[nwr]-)\d+")
_DRAFTS_APART = 10**12
_GAP = b"n0"
"""No extract has this node, so a way is cut there."""

Edits = dict[tuple[str, int], str]
"""An editor's marks, "modify" or "delete", by object, such as ("n", 7)."""


class Part(NamedTuple):
    """One of the extracts."""

    pbf: Path
    edits: Edits
    date: str
    """The ISO time that the file's header gives, or ""."""
    errors: Callable[[], AbstractContextManager[None]]
    """Turns an error in reading into one that names the user's file."""


class _Copy(NamedTuple):
    """An object as one of the extracts has it."""

    id: int
    date: str
    line: bytes


class _Layout(NamedTuple):
    unsorted: set[bytes]
    """The kinds whose ids do not ascend."""
    drafts: dict[bytes, bytes]
    """The place of each node that has a negative id."""


def merged(parts: list[Part], folder: Path) -> Path:
    """The result is sorted by id, and is the same in whatever order the parts come."""
    layouts = [_layout(part, folder) for part in parts]
    shifts = _draft_shifts([layout.drafts for layout in layouts])

    def lines() -> Iterator[bytes]:
        for letter, kind in ((b"n", NODE), (b"w", WAY), (b"r", RELATION)):
            streams: list[Iterable[_Copy]] = []
            for part, layout, shift in zip(parts, layouts, shifts, strict=True):
                copies = _copies(part, kind, shift, folder)
                streams.append(sorted(copies) if shift or letter in layout.unsorted else copies)
            for _, group in groupby(heapq.merge(*streams), itemgetter(0)):
                first, *others = group
                yield _best([first, *others]) if others else first.line

    return write_pbf(lines(), folder / "merged.pbf")


def _layout(part: Part, folder: Path) -> _Layout:
    """Published extracts are sorted, and can be merged as they are read. Editors' files are not."""
    layout, last_ids = _Layout(set(), {}), dict[bytes, int]()
    with part.errors():
        for block in line_blocks(part.pbf, NODE | WAY | RELATION, folder):
            for letter in (b"n", b"w", b"r"):
                ids = ids_in(re.findall(rb"\n%b(\S+)" % letter, b"\n" + block))
                if len(ids):
                    if ids[0] < last_ids.get(letter, ids[0]) or (ids[1:] < ids[:-1]).any():
                        layout.unsorted.add(letter)
                    last_ids[letter] = ids[-1]
            layout.drafts.update(re.findall(rb"\nn(-\d+) \S+ \S+ \S+ (.*)", b"\n" + block))
    return layout


def _draft_shifts(drafts: list[dict[bytes, bytes]]) -> list[int]:
    """How far to move each part's negative ids.

    Editors number new objects from -1 in every file. Two files mean the same objects by them only
    if they agree on the places of the nodes.
    """
    shifts, numberings = [0] * len(drafts), list[dict[bytes, bytes]]()
    for part in sorted(range(len(drafts)), key=lambda part: sorted(drafts[part].items())):
        own = drafts[part]
        fits = [all(known.get(n, own[n]) == own[n] for n in own) for known in numberings]
        if not any(fits):
            numberings.append({})
        number = [*fits, True].index(True)
        numberings[number] |= own
        shifts[part] = number * _DRAFTS_APART
    return shifts


def _copies(
    part: Part, kind: osmium.osm.osm_entity_bits, shift: int, folder: Path
) -> Iterator[_Copy]:
    for block in line_blocks(part.pbf, kind, folder):
        for line in block.splitlines():
            if part.edits or shift:
                line = _as_edited(line, part.edits, shift)
            yield _Copy(int(line[1 : line.index(b" ")]), part.date, line)


def _as_edited(line: bytes, edits: Edits, shift: int) -> bytes:
    name, version, state, tags, body = line.split(b" ", BODY)
    if action := edits.get((chr(name[0]), int(name[1:]))):
        version, state = b"v%d" % (int(version[1:]) + 1), b"dD" if action == "delete" else state
    name, body = (_DRAFT.sub(lambda n: b"%d" % (int(n[0]) + shift), each) for each in (name, body))
    return b" ".join((name, version, state, tags, body))


def _best(copies: list[_Copy]) -> bytes:
    """The newest version wins, then the newest file, then the copy that says the most.

    Where a copy has no version, the dates of the files come first, if they all have one.
    """
    if all(copy.line == copies[0].line for copy in copies):
        return copies[0].line
    has_version = all(copy.line.split(b" ", BODY)[VERSION] != b"v0" for copy in copies)
    by_date = not has_version and all(copy.date for copy in copies)

    def rank(copy: _Copy) -> tuple[bool, int, bool, str, int, bytes]:
        words = copy.line.split(b" ", BODY)
        # Overpass sends the nodes of a way as skeletons, without the tags that they have.
        may_be_whole = words[VERSION] != b"v0" or words[TAGS] != b"T"
        version, placed = 0 if by_date else int(words[VERSION][1:]), words[BODY] != b"x y"
        return may_be_whole, version, placed, copy.date, len(words[TAGS]), copy.line

    best, *others = (copy.line.split(b" ", BODY) for copy in sorted(copies, key=rank)[::-1])
    same = [
        words[BODY]
        for words in others
        if words[STATE:BODY] == best[STATE:BODY]
        and (words[VERSION] == best[VERSION] or b"v0" in (words[VERSION], best[VERSION]))
    ]
    if same and best[STATE] == b"dV" and not best[0].startswith(b"n"):
        lists = [body[1:].split(b",") for body in (best[BODY], *same) if body[1:]]
        whole = (_stitched if best[0].startswith(b"w") else _all_members)(lists, has_version)
        best[BODY] = best[BODY][:1] + b",".join(whole)
    return b" ".join(best)


def _stitched(pieces: list[list[bytes]], has_version: bool) -> list[bytes]:
    """A way's nodes, from extracts that each leave out those beyond their edge.

    Without a version, pieces that share nodes and do not fit together are taken to be of different
    dates: the first holds.
    """
    whole, *rest = pieces or [[]]
    while rest:
        fitting = ((piece, both) for piece in rest if (both := _overlaid(whole, piece)))
        piece, both = next(fitting, (rest[0], None))
        if both is None and (has_version or set(whole).isdisjoint(piece)):
            both = [*whole, _GAP, *piece]
        whole = both or whole
        rest.remove(piece)
    return whole


def _overlaid(one: list[bytes], other: list[bytes]) -> list[bytes] | None:
    """The two as one, if one holds the other's nodes in order, or starts as the other ends."""
    for first, second in ((one, other), (other, one)):
        remaining = iter(first)
        if all(node in remaining for node in second):
            return first
    for first, second in pairwise((one, other, one)):
        for at, node in enumerate(first):
            if node == second[0] and first[at:] == second[: len(first) - at]:
                return first[:at] + second
    return None


def _all_members(lists: list[list[bytes]], has_version: bool) -> list[bytes]:
    """A relation's members, from extracts that each leave out those that they lack.

    Without a version, another member in a role that is filled may be of another date.
    """
    whole, *rest = lists or [[]]
    for members in rest:
        known = set(whole)
        if known <= set(members):
            whole = members
        else:
            filled = set() if has_version else set(map(_role_of, whole))
            whole = whole + [m for m in members if m not in known and _role_of(m) not in filled]
    return whole


def _role_of(member: bytes) -> bytes:
    return member.partition(b"@")[2]
