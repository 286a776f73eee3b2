"""Shares the time that a trip took among the roads that it drove."""

from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.matching.match import Drive, follow_track
from stacy_neo.matching.streets import StreetMap
from stacy_neo.model.graph import Floats
from stacy_neo.model.slots import DAY_S
from stacy_neo.roads.crossings import Flags
from stacy_neo.roads.geometry import Indices, distances_m
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.learning.moving import under_way
from stacy_neo.traffic.learning.week import Hours

_WAY_ROUND_M = 100.0
_FASTEST_MPS = 60.0
_BELIEVABLE = (0.2, 6.0)
"""How many times the network's time a drive can take. Beyond lie walks and wrong clocks."""


class Passes(NamedTuple):
    """Roads, or parts of them, as they were driven."""

    roads: Indices
    """Rows of the table of roads."""
    hours: Indices
    cost_s: Floats
    """What the network's costs give for it."""
    delay_s: Floats
    """What its turns give for the turn at its end."""
    taken_s: Floats
    """What it took, that turn included."""

    @classmethod
    def joined(cls, parts: "list[Passes]") -> "Passes":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


class Stopwatch:
    """Compares trips with one revision of a network."""

    def __init__(self, tables: Tables) -> None:
        self.hours = Hours(tables.slots)
        self._zone = ZoneInfo(tables.timezone or "UTC")
        self._ids = pd.Index(tables.roads["id"])
        self._costs_s = tables.costs_s()
        delays = tables.turns[np.isfinite(tables.turns["cost_s"])].sort_values("cost_s")
        pairs = map(tuple, delays["roads"].tolist())
        self._delays_s = dict(zip(pairs, delays["cost_s"].tolist(), strict=True))

    def passes(self, streets: StreetMap, trip: Floats) -> Passes | None:
        """Of rows of (Unix seconds, lat, lon). None if no part of them is a drive on this map."""
        parts = []
        for stretch in under_way(trip):
            try:
                drive = follow_track(streets, [(lat, lon) for _, lat, lon in stretch.tolist()])
            except InputError:
                continue
            part = self._along(drive, stretch[drive.used])
            expected_s = part.cost_s.sum() + part.delay_s.sum()
            if _BELIEVABLE[0] * expected_s < part.taken_s.sum() < _BELIEVABLE[1] * expected_s:
                parts.append(part)
        return Passes.joined(parts) if parts else None

    def _along(self, drive: Drive, fixes: Floats) -> Passes:
        """Each step between two fixes is shared out as the network's own times would share it."""
        lengths_m = np.array([link.length_m for link in drive.links])
        ends_m = lengths_m.cumsum()
        fixes_m = (drive.first_fix_m + np.cumsum([0.0, *drive.drives_m])).clip(0, ends_m[-1])
        fixes_m, onward = np.unique(np.maximum.accumulate(fixes_m), return_index=True)
        fixes = fixes[onward]
        marks_m = np.union1d(fixes_m, ends_m.clip(fixes_m[0], fixes_m[-1]))
        links = np.searchsorted(ends_m, marks_m[:-1], "right")
        steps = np.searchsorted(fixes_m, marks_m[:-1], "right") - 1

        ids = [link.street.road for link in drive.links]
        roads = self._ids.get_indexer(pd.Index(ids))[links]
        local_s = self._local_s(fixes[:, 0])[steps]
        shares = np.diff(marks_m) / lengths_m[links]
        cost_s = shares * self._costs_s[roads, self.hours.slots_at(local_s)]
        turns = zip(ids, [*ids[1:], None], strict=True)
        delays_s = np.array([self._delays_s.get(turn, 0.0) for turn in turns])
        delay_s = delays_s[links] * (np.diff(links, append=links[-1:]) > 0)
        expected_s = cost_s + delay_s
        taken_s = np.diff(fixes[:, 0])[steps] * expected_s / np.bincount(steps, expected_s)[steps]
        sound = _are_sound(fixes, np.diff(fixes_m))[steps]
        columns = (roads, self.hours.at(local_s), cost_s, delay_s, taken_s)
        return Passes._make(column[sound] for column in columns)

    def _local_s(self, times_s: Floats) -> Floats:
        start = datetime.fromtimestamp(times_s[0], self._zone)
        start_s = start.weekday() * DAY_S + start.hour * 3600 + start.minute * 60 + start.second
        return np.asarray(times_s - times_s[0] + start_s)


def _are_sound(fixes: Floats, driven_m: Floats) -> Flags:
    """A step is not if the matcher went far round, or the receiver jumped."""
    straight_m = distances_m(fixes[:-1, 1:], fixes[1:, 1:])
    direct = driven_m < 2 * straight_m + _WAY_ROUND_M
    return np.asarray(direct & (driven_m < _FASTEST_MPS * np.diff(fixes[:, 0])))
