"""Closures as a page shows them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from stacy_neo.model.clock import Clock
from stacy_neo.model.closures import Closure, holds
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Street
from stacy_neo.model.info import NetworkInfo

MAX_CLOSURES = 300
"""A file of speeds can close thousands of roads. Those nearest the trip are shown."""

_NO_NAME = re.compile(r"^(?:way -?\d+|the road(?= at )|a speed of 0)")
_HOW_FOUND = re.compile(r" \(way -?\d+\)| at -?\d+\.\d{5},-?\d+\.\d{5}")


def closure_marks(
    closures: Iterable[Closure], info: NetworkInfo, near: Box, depart: datetime, drive_s: float
) -> list[dict[str, Any]]:
    """Those that have not ended by the departure. `inForce` is for the time of the drive."""
    clock = Clock(info.slots, depart)
    # Further lines are stretches that an update of the map has left without a road.
    drawn = (replace(each, lines=each.lines[: len(each.roads)]) for each in closures)
    lasting = [each for each in drawn if each.lines and (each.end is None or each.end > depart)]
    lasting.sort(key=lambda closure: near.distance_m(closure.lines[0][0]))
    return [
        {
            "label": _street_of(closure),
            "when": f"Closed {closure.when}",
            "lines": closure.lines,
            "inForce": holds(closure, clock, drive_s),
        }
        for closure in lasting[:MAX_CLOSURES]
    ]


def drawn_on(streets: Iterable[Street], info: NetworkInfo) -> list[Closure]:
    """The network's closures, each with the lines of those of its roads that are in `streets`."""
    lines = {street.road: tuple(street.points) for street in streets}
    return [
        replace(closure, lines=tuple(lines[road] for road in closure.roads if road in lines))
        for closure in info.closures
    ]


def _street_of(closure: Closure) -> str:
    """The label without the way's id or the point by which the road was picked."""
    label = _HOW_FOUND.sub("", _NO_NAME.sub("A road", closure.label))
    return re.sub(r", (?:forward|backward)$", ", in one direction", label)
