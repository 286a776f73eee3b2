"""Objects in bulk, by way of OPL, osmium's text format with one object a line.

Pyosmium makes a Python object for each tag and each node of a way, which takes most of the time of
an import. Letting it write the objects as text, and splitting that, is much faster.
"""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import osmium

_FORMAT = "opl,add_metadata=version,locations_on_ways=true"
_TO_SPACES = bytes.maketrans(b"Nnxy,", b"     ")

WayNodes = Sequence[float]
"""Flat: id, longitude, latitude, id... The coordinates are NaN if the extract lacks the node."""


class Member(NamedTuple):
    kind: str
    id: int
    role: str


class Item(NamedTuple):
    """A node, a way or a relation: of the kind "n", "w" or "r"."""

    kind: str
    id: int
    tags: dict[str, str]
    body: str

    def point(self) -> tuple[float, float]:
        """A node's latitude and longitude, or NaN."""
        lon, lat = (float(text[1:] or math.nan) for text in self.body.split())
        return lat, lon

    def nodes(self) -> list[float]:
        """A way's `WayNodes`, from "Nn1x9.1y45.4,n2xy", in which node 2 has no place."""
        numbers = self.body.replace("xy", "x?y?").encode().translate(_TO_SPACES)
        return list(map(float, numbers.replace(b"?", b"nan").split()))

    def members(self) -> list[Member]:
        """A relation's members, from "Mw7@from,n2@via"."""
        parts = (text.partition("@") for text in self.body.strip()[1:].split(",") if text)
        return [Member(ref[0], int(ref[1:]), _unescape(role)) for ref, _, role in parts]


def visible_items(
    file: osmium.io.File, kinds: osmium.osm.osm_entity_bits, steps: Sequence[Any], scratch: Path
) -> Iterator[Item]:
    """The objects that pass osmium's filters and handlers. `scratch` is a file to overwrite."""
    with (
        osmium.io.Reader(file, kinds) as reader,
        osmium.SimpleWriter(osmium.io.File(str(scratch), _FORMAT), overwrite=True) as writer,
    ):
        osmium.apply(reader, *steps, writer)
    with scratch.open(encoding="utf-8") as lines:
        for line in lines:
            name, _, state, tag_text, body = line.split(" ", 4)
            if state == "dV":
                # Commas and equals signs within a tag are escaped, and no tag holds a NUL.
                tag_text = _unescape(tag_text[1:].replace(",", "\0").replace("=", "\0"))
                words = iter(tag_text.split("\0"))
                yield Item(name[0], int(name[1:]), dict(zip(words, words, strict=False)), body)


def _unescape(text: str) -> str:
    """Every other part between percent signs is a code point in hexadecimal."""
    if "%" not in text:
        return text
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)
