"""Speed limits that hold at some times of the week, and the slots that they need.

A road's `speed_when` reads "30 @ (Mo-Fr 07:00-17:00); 50 @ (22:00-06:00)", in km/h. As in
OpenStreetMap, the last rule that holds counts.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.hours.conditions import AND
from stacy_neo.hours.day import usual_week
from stacy_neo.model.graph import Floats
from stacy_neo.model.slots import WEEK_S, Slots
from stacy_neo.roads.geometry import Indices

_RULE = re.compile(r"([1-9]\d*(?:\.\d+)?) @ \((.*?)\)(?:;|$)")
_WEEK_MIN = WEEK_S // 60

# Every road stores a cost for every slot, so a few school zones must not add slots to a city.
_LEAST_SHARE = 0.02
_MOST_NEW_SLOTS = 42


class TimedRoads(NamedTuple):
    """The roads that share their rules and their clock."""

    rows: Indices
    kph: Floats
    """For each minute of the network's week. 0 where the plain limit holds."""

    def shares(self, slots: Slots) -> dict[float, Floats]:
        """For each limit, the share of each slot in which it holds."""
        starts = np.array(slots.starts_s) // 60
        slot_of_minute = (starts.searchsorted(np.arange(_WEEK_MIN), "right") - 1) % len(slots)
        return {
            kph: np.bincount(slot_of_minute, self.kph == kph) / np.bincount(slot_of_minute)
            for kph in np.unique(self.kph[self.kph > 0]).tolist()
        }


def text_of(rules: Sequence[tuple[str, float]]) -> str | None:
    """From pairs of hours and km/h, of which the first that holds counts."""
    return "; ".join(f"{kph:g} @ ({hours})" for hours, kph in reversed(rules)) or None


@lru_cache(maxsize=1024)
def minutes_of(hours: str) -> npt.NDArray[np.bool_] | None:
    """Marks the minutes of the week in which the hours hold. None unless all weeks are alike."""
    week = -1
    for part in hours.split(AND):
        if (minutes := usual_week(part)) is None:
            return None
        week &= minutes
    packed = np.frombuffer(week.to_bytes(_WEEK_MIN // 8, "little"), np.uint8)
    return np.unpackbits(packed, bitorder="little").astype(np.bool_)


def timed_roads(roads: pd.DataFrame, aheads_s: Indices) -> list[TimedRoads]:
    """`aheads_s` says how far each road's clock is ahead of the network's."""
    if "speed_when" not in roads:
        return []
    rows = np.flatnonzero(roads["speed_when"].notna())
    texts = roads["speed_when"].iloc[rows].to_numpy(object)
    keys = pd.DataFrame({"text": texts, "ahead_s": aheads_s[rows]}, rows)
    found = []
    for _, group in keys.groupby(["text", "ahead_s"]):
        text, ahead_s = group.iloc[0]
        kph = np.zeros(_WEEK_MIN)
        for limit, hours in _RULE.findall(text):
            if (minutes := minutes_of(hours)) is not None:
                kph[minutes] = float(limit)
        found.append(TimedRoads(group.index.to_numpy(), np.roll(kph, -ahead_s // 60)))
    return found


def with_slots_for(slots: Slots, timed: Sequence[TimedRoads], lengths_m: Floats) -> Slots:
    """The slots, and more that start where the limit changes on a fair share of the roads."""
    changing_m: Counter[int] = Counter()
    for rows, kph in timed:
        starts_s = 60 * np.flatnonzero(kph != np.roll(kph, 1))
        changing_m.update(dict.fromkeys(starts_s.tolist(), lengths_m[rows].sum()))
    least_m = _LEAST_SHARE * lengths_m.sum()
    new = [at_s for at_s, m in changing_m.most_common() if m >= least_m]
    new = [at_s for at_s in new if at_s not in slots.starts_s][:_MOST_NEW_SLOTS]
    return Slots(tuple(sorted([*slots.starts_s, *new])), WEEK_S)
