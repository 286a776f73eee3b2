"""A part of the preferred path, and the POIs that lie beside it."""

from collections.abc import Sequence
from typing import NamedTuple

from stacy_neo.cells.line import Line
from stacy_neo.model.graph import Poi

_SLACK_M = 1e-6
"""A POI at a limit counts, however the two were rounded."""


class Part(NamedTuple):
    line: Line
    """All of P*."""
    first_m: float
    last_m: float

    @property
    def is_empty(self) -> bool:
        return self.first_m > min(self.last_m, self.line.length_m) + _SLACK_M

    def holds(self, pois: Sequence[Poi]) -> list[bool]:
        """For each POI, whether its `along_m` is within the part."""
        first_m, last_m = self.first_m - _SLACK_M, self.last_m + _SLACK_M
        places_m = self.line.along_m([(poi.lat, poi.lon) for poi in pois])
        return [first_m <= at_m <= last_m for at_m in places_m]
