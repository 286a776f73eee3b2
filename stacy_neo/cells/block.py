"""A run of hubs of the contraction hierarchy, as arrays that the compiled search reads in place."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stacy_neo.cells.records import Array, Int32, Record, Rows, address_of, dtype_of
from stacy_neo.model.graph import BLOCK_SIZE, UNREACHABLE, Ints


class ArcRow(Record):
    """The least time between a hub and the higher hub `head`, in one direction."""

    head: Int32
    ticks: Int32


class BlockRow(Record):
    """The addresses of a `Block`'s arrays, under the same names."""

    first_arcs: Rows[Int32]
    arcs: Rows[ArcRow]


@dataclass(frozen=True, eq=False)
class Block:
    """Its hub i is `number * BLOCK_SIZE + i`. It never changes."""

    number: int
    first_arcs: Ints
    """Where the arcs that lead up from hub i begin, at 2 i, and next those that come down to it."""
    arcs: Array
    above: Sequence[int]
    """The other blocks that a search upward from its hubs can reach."""

    @cached_property
    def row(self) -> bytes:
        """Its `BlockRow`."""
        return np.array([address_of(self.first_arcs), address_of(self.arcs)], np.uint64).tobytes()


def pack_block(
    number: int, blocks: int, first_arcs: Ints, heads: Ints, ticks: Ints, above: Sequence[int]
) -> Block:
    """`ValueError` unless the search could read it safely, in a hierarchy of so many `blocks`."""
    sizes = np.diff(first_arcs)
    if len(sizes) != 2 * BLOCK_SIZE or first_arcs[0] or not len(heads) == len(ticks) == sizes.sum():
        raise ValueError("The lists of a block differ in length.")
    hubs = np.repeat(np.arange(2 * BLOCK_SIZE) // 2 + number * BLOCK_SIZE, sizes)
    is_sound = (
        (hubs < heads) & (heads < blocks * BLOCK_SIZE) & (ticks >= 0) & (ticks <= UNREACHABLE)
    )
    if not is_sound.all() or not all(type(n) is int and number < n < blocks for n in above):
        raise ValueError("An arc does not lead up the hierarchy.")
    arcs = np.empty(len(heads), dtype_of(ArcRow))
    arcs["head"], arcs["ticks"] = heads, ticks
    return Block(number, first_arcs.astype(np.int32), arcs, above)
