"""The shape of a route, as a small automaton that runs beside the road network.

By default a route leaves P* only for a stop: every stretch off P* needs a stop on it or at one of
its ends. With shortcuts a route may come and go as it likes.
"""

from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from stacy_neo.model.question import Visit


class Phase(Enum):
    FOLLOWING = auto()
    """On P*, by one of its roads."""
    SEEKING = auto()
    """On a stretch that has had no stop yet, and so cannot end."""
    FREE = auto()
    """On a stretch that has had its stop."""


_PENDING_ON_LAST_STRETCH = {Phase.SEEKING: 1, Phase.FREE: 0}


class Stage(NamedTuple):
    """What a partial route may do next. Moves name the stage that they lead to, by its index."""

    phase: Phase
    pending: tuple[Visit, ...]
    dwelt_s: float
    along: int | None
    """After a road of P*; None where that is not allowed."""
    away: int | None
    """After any other road."""
    stops: tuple[tuple[Visit, int], ...]
    last_stretch: bool
    """Whether all that can follow is the rest of this stretch, then P* to its end."""


Stages = Sequence[Stage]


@lru_cache(maxsize=64)
def stages_of(visits: tuple[Visit, ...], any_order: bool, shortcuts: bool) -> Stages:
    """The stages that a route can reach. It starts in stage 0."""
    start = Phase.FREE if shortcuts else Phase.FOLLOWING
    keys = [(start, visits)]

    def index(phase: Phase, pending: tuple[Visit, ...]) -> int:
        if (phase, pending) not in keys:
            keys.append((phase, pending))
        return keys.index((phase, pending))

    total_dwell_s = sum(visit.dwell_s for visit in visits)
    stages = []
    for phase, pending in keys:  # grows as it is walked
        along = None if phase is Phase.SEEKING else index(start, pending)
        if phase is Phase.FOLLOWING:
            away = index(Phase.SEEKING, pending) if pending else None
        else:
            away = index(phase, pending)
        stops = tuple(
            (visit, index(Phase.FREE, pending[:at] + pending[at + 1 :]))
            for at, visit in enumerate(pending if any_order else pending[:1])
        )
        last_stretch = not shortcuts and len(pending) == _PENDING_ON_LAST_STRETCH.get(phase)
        dwelt_s = total_dwell_s - sum(visit.dwell_s for visit in pending)
        stages.append(Stage(phase, pending, dwelt_s, along, away, stops, last_stretch))
    return stages
