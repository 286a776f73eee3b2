"""Times at which traffic is taken to be alike: the hours of a workday, a Saturday and a Sunday."""

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.model.slots import DAY_S, Slots
from stacy_neo.roads.geometry import Indices

_KIND_OF_DAY = np.array([0, 0, 0, 0, 0, 1, 2])
_HOUR_S = 3600


class Hours:
    """Numbers the hours of each kind of day. One in which a slot starts counts as two."""

    def __init__(self, slots: Slots) -> None:
        self.slots = slots
        self._kinds = _KIND_OF_DAY if slots.weekly else _KIND_OF_DAY[:1]
        slot_starts_s = np.unique(self._folded(np.array(slots.starts_s)))
        whole_hours_s = np.arange(0, (self._kinds[-1] + 1) * DAY_S, _HOUR_S)
        self._starts_s = np.union1d(slot_starts_s, whole_hours_s)
        kinds = self._starts_s // DAY_S
        begun = np.searchsorted(slot_starts_s, self._starts_s, "right")
        of_earlier_kinds = np.searchsorted(slot_starts_s, kinds * DAY_S)
        of_own_kind = np.searchsorted(slot_starts_s, (kinds + 1) * DAY_S) - of_earlier_kinds
        # The hours before a day's first slot go with those after its last: both are the night.
        nth = (begun - of_earlier_kinds - 1) % np.maximum(of_own_kind, 1)
        self.parts: Indices = np.unique(kinds * len(slots) + nth, return_inverse=True)[1]
        """For each hour its part of the day: the same number within one of the network's slots."""

    def __len__(self) -> int:
        return len(self._starts_s)

    def at(self, seconds: Floats | Indices) -> Indices:
        """The hours of these local seconds since a Monday's midnight."""
        return np.searchsorted(self._starts_s, self._folded(seconds), "right") - 1

    def slots_at(self, seconds: Floats | Indices) -> Indices:
        starts_s = self.slots.starts_s
        return (np.searchsorted(starts_s, seconds % self.slots.period_s, "right") - 1) % len(
            starts_s
        )

    def starts_s(self) -> Indices:
        """Each moment of the network's day or week at which an hour starts."""
        return np.concatenate(
            [
                self._starts_s[self._starts_s // DAY_S == kind] % DAY_S + day * DAY_S
                for day, kind in enumerate(self._kinds)
            ]
        )

    def _folded(self, seconds: Floats | Indices) -> Indices:
        days, in_day_s = np.divmod(seconds.astype(np.int64) % self.slots.period_s, DAY_S)
        return np.asarray(self._kinds[days] * DAY_S + in_day_s)
