"""The time for which a query judges closures and conditional rules."""

from stacy_neo.hours.conditions import in_force
from stacy_neo.model.clock import Clock
from stacy_neo.model.closures import closed_roads
from stacy_neo.model.info import NetworkInfo
from stacy_neo.search.rules import Rules

SPARE_S = 15 * 60.0
"""How long the window lasts beyond the preferred path's time and the dwells."""


class Window:
    """It starts at the departure, and only ever grows."""

    def __init__(self, info: NetworkInfo, clock: Clock, until_s: float = SPARE_S) -> None:
        self._info, self._clock = info, clock
        self._until_s = 0.0
        self.rules = Rules()
        self.widen(until_s)

    def widen(self, until_s: float) -> bool:
        """Returns whether that changes the rules, so that what was found must be found again."""
        if until_s <= self._until_s:
            return False
        before, self._until_s = self.rules, until_s
        closed = closed_roads(self._info.closures, self._clock, until_s)
        self.rules = Rules(closed, in_force(self._info, self._clock, until_s))
        return self.rules != before
