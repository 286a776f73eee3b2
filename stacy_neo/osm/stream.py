"""An OSM file of any size as a stream of OPL lines, and the way back.

Osmium's own filter by id takes 1.5 GB for the ids of today's nodes, and its merger holds all the
files in memory. So all reading works on these lines, a few blocks of the file at a time.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import osmium

from stacy_neo.osm.pbf_blocks import pbf_blocks

NAME, VERSION, STATE, TAGS, BODY = range(5)
"""The words of a line such as "w7 v2 dV Thighway=primary Nn1,n2". A node's body is "x9.1 y45.4"."""

_PIECE_BYTES = 200_000
_LINES_A_WRITE = 20_000
_SCRATCH_PBF = "pbf,add_metadata=version,history=true"  # only a history marks what is deleted


def as_pbf(file: osmium.io.File | osmium.io.FileBuffer, target: Path) -> Path:
    with osmium.io.Reader(file) as reader, _pbf_writer(target) as writer:
        osmium.apply(reader, writer)
    return target


def line_blocks(
    pbf: Path,
    kinds: osmium.osm.osm_entity_bits,
    folder: Path,
    steps: Sequence[Any] = (),
    located: bool = False,
) -> Iterator[bytes]:
    """The objects of these kinds, in the file's order, as texts of some thousand lines each.

    They first pass osmium's filters and handlers in `steps`. A `located` way has its nodes' places.
    """
    scratch = folder / "piece.opl"
    options = f"opl,add_metadata=version,locations_on_ways={str(located).lower()}"
    for piece in _pieces(pbf):
        with (
            osmium.io.Reader(osmium.io.FileBuffer(piece, "pbf"), kinds) as reader,
            osmium.SimpleWriter(osmium.io.File(str(scratch), options), overwrite=True) as writer,
        ):
            osmium.apply(reader, *steps, writer)
        if block := scratch.read_bytes():
            yield block


def write_pbf(lines: Iterable[bytes], target: Path) -> Path:
    """A run of PBF files is one too, once the headers after the first are left out."""
    lines, scratch = iter(lines), target.with_suffix(".piece")
    _pbf_writer(target).close()
    with target.open("ab") as file:
        while text := b"\n".join(islice(lines, _LINES_A_WRITE)):
            as_pbf(osmium.io.FileBuffer(text + b"\n", "opl"), scratch)
            file.writelines(islice(pbf_blocks(scratch), 1, None))
    return target


def ids_in(words: Iterable[bytes]) -> npt.NDArray[np.int64]:
    """The ids in words such as "w7" or "Nn1,n2"."""
    text = b" ".join(words).replace(b",", b" ").translate(None, b"Nnwr").strip()
    return np.fromstring(text, np.int64, sep=" ")


def _pieces(pbf: Path) -> Iterator[bytes]:
    """Small PBF files that together hold all the objects."""
    blocks = pbf_blocks(pbf)
    piece = header = next(blocks)
    for block in blocks:
        if len(piece) > _PIECE_BYTES:
            yield piece
            piece = header
        piece += block
    yield piece


def _pbf_writer(target: Path) -> osmium.SimpleWriter:
    return osmium.SimpleWriter(osmium.io.File(str(target), _SCRATCH_PBF), overwrite=True)
