"""Which list of a road holds the cost of which slot.

Neo4j reads a list whole. A week is therefore cut into several, so that a trip reads only its day.
"""

from collections.abc import Iterable
from itertools import groupby

from stacy_neo.model.limits import MAX_SLOTS

SLOTS_A_LIST = 24


def cost_keys(slots: int = MAX_SLOTS) -> list[str]:
    """The properties that hold so many slots. Each after the first is named for its first slot."""
    return [f"costs_s_{first}" if first else "costs_s" for first in range(0, slots, SLOTS_A_LIST)]


def cost_pieces(slots: Iterable[int]) -> list[tuple[str, int, int]]:
    """(key, start, end) of the slices of the lists that hold these slots, in their order."""
    keys, pieces = cost_keys(), []
    runs = groupby(enumerate(slots), lambda pair: (pair[1] // SLOTS_A_LIST, pair[1] - pair[0]))
    for (page, _), run in runs:
        places = [slot % SLOTS_A_LIST for _, slot in run]
        pieces.append((keys[page], places[0], places[-1] + 1))
    return pieces
