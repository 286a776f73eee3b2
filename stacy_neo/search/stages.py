"""The shape of a route, as a small automaton that runs beside the road network.

By default a route leaves P* only for a stop: every stretch off P* needs a stop on it or at one of
its ends. With shortcuts a route may come and go as it likes.
"""

from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from stacy_neo.cells.records import Array, array_of
from stacy_neo.search.kernel.layout import StageRow, StopRow


class Phase(Enum):
    """Where a partial route is, relative to P*."""

    FOLLOWING = auto()
    """On P*, by one of its roads."""
    BEFORE_STOP = auto()
    """On a stretch that has had no stop yet, and so cannot end."""
    AFTER_STOP = auto()
    """On a stretch that has had its stop, and so may end. With shortcuts, every stretch may."""


_PENDING_ON_LAST_STRETCH = {Phase.BEFORE_STOP: 1, Phase.AFTER_STOP: 0}


class Stages(NamedTuple):
    """What a partial route may do next, in each stage. It starts in stage 0."""

    rows: Array
    stops: Array
    dwells_ahead_s: Sequence[float]
    most_pending: int


@lru_cache(maxsize=64)
def stages_of(
    visits: tuple[int, ...], dwells_s: tuple[float, ...], any_order: bool, shortcuts: bool
) -> Stages:
    """The stages for these visits, given by number. Equal visits share a number and stages."""
    start = Phase.AFTER_STOP if shortcuts else Phase.FOLLOWING
    keys = [(start, visits)]

    def index(phase: Phase, pending: tuple[int, ...]) -> int:
        if (phase, pending) not in keys:
            keys.append((phase, pending))
        return keys.index((phase, pending))

    rows, ahead_s = [], []
    stops: list[tuple[int, int]] = []
    for phase, pending in keys:  # grows as it is walked
        following = phase is Phase.FOLLOWING
        on_path = -1 if phase is Phase.BEFORE_STOP else index(start, pending)
        off_path = (
            -1
            if following and not pending
            else index(Phase.BEFORE_STOP if following else phase, pending)
        )
        dominated_by = index(start, pending) if phase is Phase.BEFORE_STOP else -1
        first, choices = len(stops), len(pending) if any_order else min(len(pending), 1)
        stops += [
            (
                visit,
                index(Phase.AFTER_STOP, pending[:at] + pending[at + 1 :]) if at < choices else -1,
            )
            for at, visit in enumerate(pending)
        ]
        last_stretch = not shortcuts and len(pending) == _PENDING_ON_LAST_STRETCH.get(phase)
        ahead_s.append(sum(dwells_s[visit] for visit in pending))
        moves = on_path, off_path, dominated_by, first, first + choices, len(stops)
        rows.append((ahead_s[0] - ahead_s[-1], *moves, following, last_stretch))
    tables = array_of(StageRow, rows), array_of(StopRow, stops)
    return Stages(*tables, ahead_s, len(visits))


@lru_cache(maxsize=64)
def stages_for_way(vias: int, stops: int) -> Stages:
    """The stages of a way with no preferred path, through so many vias and fixed stops.

    Each kind keeps its own order, and the two may interleave. The vias are numbered first.
    """
    rows = []
    moves: list[tuple[int, int]] = []
    for stage, (via, stop) in enumerate(product(range(vias + 1), range(stops + 1))):
        first = len(moves)
        moves += [(vias + stop, stage + 1)] * (stop < stops)
        moves += [(via, stage + stops + 1)] * (via < vias)
        rows.append((0.0, -1, stage, -1, first, len(moves), len(moves), False, True))
    tables = array_of(StageRow, rows), array_of(StopRow, moves)
    return Stages(*tables, [0.0] * len(rows), stops)
