"""Turns as a search meets them."""

import math
from typing import NamedTuple

FORBIDDEN = math.inf
"""The cost of a turn that may not be made."""


class Turn(NamedTuple):
    """A row of the table of turns, as the road that it begins with holds it."""

    onto: tuple[int, ...]
    """The ids of the roads that follow, in driving order."""
    cost_s: float
    after_stop_s: float
    """What a car pays that has just stopped. The same as `cost_s`, unless the row says so."""
    when: str | None = None
    """The row holds only while this condition is in force."""
