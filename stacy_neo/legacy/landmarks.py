"""The bounds of formats 1 and 2, in the terms of a hierarchy.

They gave each junction some *potentials*: times to and from landmarks, which along no road fall by
more than it takes. Counted down, a potential rises by no more than that, like the time from a hub.
So each one serves as a hub with no arcs, which every junction lies past.
"""

from collections.abc import Sequence

from stacy_neo.model.graph import UNREACHABLE, Approaches


def approaches_from(potentials: Sequence[int]) -> Approaches:
    return [(hub, UNREACHABLE - potential) for hub, potential in enumerate(potentials)]
