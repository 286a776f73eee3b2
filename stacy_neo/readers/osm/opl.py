"""Ways in bulk, by way of OPL, osmium's text format with one object a line.

Pyosmium makes a Python object for each tag and each node of a way, which takes most of the time of
an import. Letting it write the ways as text, and splitting that, is much faster.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium

_FORMAT = "opl,add_metadata=false,locations_on_ways=true"
_TO_SPACES = bytes.maketrans(b"Nnxy,", b"     ")


def located_ways(
    file: osmium.io.File, only: Any, locations: osmium.NodeLocationsForWays
) -> Iterator[tuple[int, dict[str, str], list[float]]]:
    """The id, tags and `WayNodes` of each way that passes the osmium filter `only`."""
    with tempfile.TemporaryDirectory(prefix="stacy-osm-") as folder:
        path = Path(folder, "ways.opl")
        with (
            osmium.io.Reader(file, osmium.osm.WAY) as reader,
            osmium.SimpleWriter(osmium.io.File(str(path), _FORMAT)) as writer,
        ):
            osmium.apply(reader, only, locations, writer)
        with path.open(encoding="utf-8") as lines:
            for line in lines:
                yield _parse_way(line)


def _parse_way(line: str) -> tuple[int, dict[str, str], list[float]]:
    """Reads "w7 Thighway=road,name=Via%20%Roma Nn1x9.1y45.4,n2xy", in which node 2 has no place."""
    way, tag_text, node_text = line.split(" ")
    # Commas and equals signs within a tag are escaped, and no tag holds a NUL.
    words = iter(_unescape(tag_text[1:].replace(",", "\0").replace("=", "\0")).split("\0"))
    numbers = node_text.replace("xy", "x?y?").encode().translate(_TO_SPACES).replace(b"?", b"nan")
    return int(way[1:]), dict(zip(words, words, strict=False)), list(map(float, numbers.split()))


def _unescape(text: str) -> str:
    """Every other part between percent signs is a code point in hexadecimal."""
    if "%" not in text:
        return text
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)
