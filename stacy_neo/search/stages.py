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
from stacy_neo.model.limits import MAX_STOPS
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
    one_stretch: bool
    pending: tuple[tuple[int, ...], ...]
    """For each stage, the visits still to be made that the relaxed search may take account of."""
    any_order: bool = False


class Layers(NamedTuple):
    """The stages of the relaxed search, under the names that they have in `Search`."""

    layers: Array
    layer_stops: Array
    stage_layers: Array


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
    one_stretch, pendings = len(visits) == 1 and not shortcuts, tuple(key[1] for key in keys)
    return Stages(*tables, ahead_s, len(visits), one_stretch, pendings, any_order)


@lru_cache(maxsize=64)
def stages_for_way(vias: int, stops: int) -> Stages:
    """The stages of a way with no preferred path, through so many vias and fixed stops.

    Each kind keeps its own order, and the two may interleave. The vias are numbered first.
    """
    rows, pending = [], []
    moves: list[tuple[int, int]] = []
    for stage, (via, stop) in enumerate(product(range(vias + 1), range(stops + 1))):
        first = len(moves)
        moves += [(vias + stop, stage + 1)] * (stop < stops)
        moves += [(via, stage + stops + 1)] * (via < vias)
        rows.append((0.0, -1, stage, -1, first, len(moves), len(moves), False, True))
        is_short = vias + stops <= MAX_STOPS and not (vias and stops)
        pending.append(tuple(range(via + stop, vias + stops)) if is_short else ())
    tables = array_of(StageRow, rows), array_of(StopRow, moves)
    return Stages(*tables, [0.0] * len(rows), stops, True, tuple(pending))


@lru_cache(maxsize=64)
def layers_of(
    pending: tuple[tuple[int, ...], ...], any_order: bool, has_targets: tuple[bool, ...]
) -> Layers:
    """The layers for the `pending` of some `Stages`. `has_targets` is by visit."""
    counted = {visit for visit, has in enumerate(has_targets) if has}
    left = [tuple(visit for visit in each if visit in counted) for each in pending]
    layers = stages_of(left[0], (0.0,) * MAX_STOPS, any_order, shortcuts=True)
    return Layers(layers.rows, layers.stops, array_of(int, map(layers.pending.index, left)))
