"""Closures as a page shows them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from stacy_neo.model.clock import Clock
from stacy_neo.model.closures import Closure, holds
from stacy_neo.model.geo import Box
from stacy_neo.model.info import NetworkInfo

MAX_CLOSURES = 300
"""A file of speeds can close thousands of roads. Those nearest the trip are shown."""


def closure_marks(
    closures: Iterable[Closure], info: NetworkInfo, near: Box, depart: datetime, drive_s: float
) -> list[dict[str, Any]]:
    """Those that have not ended by the departure. `inForce` is for the time of the drive."""
    clock = Clock(info.slots, depart)
    lasting = [each for each in closures if each.lines and (each.end is None or each.end > depart)]
    lasting.sort(key=lambda closure: near.distance_m(closure.lines[0][0]))
    return [
        {
            "label": closure.label,
            "when": f"Closed {closure.when}",
            "lines": closure.lines,
            "inForce": holds(closure, clock, drive_s),
        }
        for closure in lasting[:MAX_CLOSURES]
    ]
