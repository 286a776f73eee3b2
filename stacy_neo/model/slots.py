"""How a day or a week is cut into slots, and how a slot is named."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_SLOTS

DAY_S = 86_400
WEEK_S = 7 * DAY_S
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
COST_PREFIX = "cost_"

_SLOT_NAME = re.compile(
    rf"(?:({'|'.join(WEEKDAYS)})[a-z]*[ _]?)?([01]?\d|2[0-3]):?([0-5]\d)(?::00)?(?:\s?([ap])m)?",
    re.IGNORECASE,
)


class SlotCosts(Protocol):
    """The seconds that a road takes, by slot. It can be indexed, and no more."""

    def __getitem__(self, slot: int, /) -> float: ...


def parse_slot_start(name: str) -> tuple[int, bool]:
    """Read "08:00", "0800" or "Mon 08:00": its second in the period, and whether that is a week."""
    match = _SLOT_NAME.fullmatch(name.strip())
    if match is None or (match[4] and not 1 <= int(match[2]) <= 12):
        raise InputError(f"{name!r} is not the start of a slot, such as 0800 or mon_0800.")
    day, hour, minute, half = match.groups()
    # A spreadsheet may save 20:00 again as 8:00:00 PM.
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    day_start_s = WEEKDAYS.index(day.lower()) * DAY_S if day else 0
    return day_start_s + hours * 3600 + int(minute) * 60, day is not None


@dataclass(frozen=True)
class Slots:
    """Slot starts in local seconds since midnight, or since Monday's. The last slot wraps round."""

    starts_s: tuple[int, ...]
    period_s: int = DAY_S

    @classmethod
    def parse(cls, names: Iterable[str]) -> "Slots":
        """Slots from their starts in any order, such as "08:00", or "mon_0800" for a week."""
        starts = [parse_slot_start(name) for name in names]
        if not starts:
            raise InputError("There must be at least one slot.")
        if len(starts) > MAX_SLOTS:
            raise InputError(f"{len(starts)} slots are too many: the limit is {MAX_SLOTS}.")
        if len({weekly for _, weekly in starts}) > 1:
            raise InputError("Either every slot names its day of the week, or none does.")
        if len(set(starts)) < len(starts):
            raise InputError("Two slots start at the same time.")
        return cls(tuple(sorted(start for start, _ in starts)), WEEK_S if starts[0][1] else DAY_S)

    @classmethod
    def of_columns(cls, columns: Iterable[str]) -> "Slots":
        """The slots of a roads table."""
        names = [name for name in columns if name.startswith(COST_PREFIX)]
        return cls.parse(name.removeprefix(COST_PREFIX) for name in names)

    def __len__(self) -> int:
        return len(self.starts_s)

    @property
    def weekly(self) -> bool:
        return self.period_s == WEEK_S

    @property
    def names(self) -> list[str]:
        """Such as "08:00", or "mon 08:00" in a week."""
        clock = [f"{start % DAY_S // 3600:02}:{start % 3600 // 60:02}" for start in self.starts_s]
        if not self.weekly:
            return clock
        days = [WEEKDAYS[start // DAY_S] for start in self.starts_s]
        return [f"{day} {time}" for day, time in zip(days, clock, strict=True)]

    @property
    def columns(self) -> list[str]:
        """Such as "cost_0800", or "cost_mon_0800" in a week."""
        return [COST_PREFIX + name.replace(":", "").replace(" ", "_") for name in self.names]

    def refined(self, other: "Slots") -> "Slots":
        """The slots that start wherever one of these or one of the others does."""
        period_s = max(self.period_s, other.period_s)
        starts_s = {
            again_s
            for slots in (self, other)
            for start_s in slots.starts_s
            for again_s in range(start_s, period_s, slots.period_s)
        }
        return Slots(tuple(sorted(starts_s)), period_s)

    def index_at(self, second: float) -> int:
        return (bisect_right(self.starts_s, second % self.period_s) - 1) % len(self)

    def left_s(self, second: float) -> float:
        """Seconds on the wall clock until the next slot starts."""
        second %= self.period_s
        following = bisect_right(self.starts_s, second)
        if following == len(self):
            return self.starts_s[0] + self.period_s - second
        return self.starts_s[following] - second
