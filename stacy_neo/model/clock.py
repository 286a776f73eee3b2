"""The time of one trip: which slot holds when, and how long a road then takes."""

import math
from bisect import bisect_right
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from stacy_neo.model.slots import DAY_S, SlotCosts, Slots

EPSILON_S = 1e-6
"""Costs that differ by less are the same cost."""

TIE_S = EPSILON_S / 1000
"""The same for parts of routes: many such ties must not add up to a real difference."""


class Span(NamedTuple):
    slot: int
    start_s: float
    end_s: float


class Clock:
    """Counts true seconds from a departure. Slots follow the wall clock, also when it is reset."""

    def __init__(self, slots: Slots, depart: datetime) -> None:
        self.slots = slots
        self.depart = depart
        self._depart_utc = depart.astimezone(UTC)
        # Span i of the trip has slot _span_slots[i] and ends at _span_ends_s[i].
        self._span_slots: list[int] = []
        self._span_ends_s: list[float] = []
        self._add_span()

    def local_time(self, elapsed_s: float) -> datetime:
        return (self._depart_utc + timedelta(seconds=elapsed_s)).astimezone(self.depart.tzinfo)

    def no_later_than(self, elapsed_s: float) -> datetime:
        """As `local_time`, but rounded down to a microsecond, errors of floating point aside."""
        return self.local_time(math.floor(elapsed_s * 1e6 + 0.01) / 1e6)

    def shifted(self, by_s: float) -> "Clock":
        """The clock of a trip that leaves so much later."""
        return Clock(self.slots, self.local_time(by_s)) if by_s else self

    def stopped_in(self, slot: int) -> "Clock":
        """A clock on which this slot never ends."""
        stopped = Clock(self.slots, self.depart)
        stopped._span_slots, stopped._span_ends_s = [slot], [math.inf]
        return stopped

    def slot_at(self, elapsed_s: float) -> tuple[int, float]:
        """The slot that holds at that moment, and the moment up to which it surely does."""
        while elapsed_s >= self._span_ends_s[-1]:
            self._add_span()
        span = bisect_right(self._span_ends_s, elapsed_s)
        return self._span_slots[span], self._span_ends_s[span]

    def spans(self, until_s: float) -> list[Span]:
        """The slots met from the departure to that moment, in order."""
        spans: list[Span] = []
        start_s = 0.0
        while not spans or start_s < until_s:
            slot, end_s = self.slot_at(start_s)
            spans.append(Span(slot, start_s, end_s))
            start_s = end_s
        return spans

    def drive(self, costs_s: SlotCosts, enter_s: float) -> float:
        """When a road ends that is entered at `enter_s`. Speed changes in mid-road keep it FIFO."""
        end_s = enter_s + costs_s[self._span_slots[0]]
        if end_s <= self._span_ends_s[0]:  # most trips end in the slot in which they start
            return end_s
        share_left = 1.0
        while True:
            slot, slot_end_s = self.slot_at(enter_s)
            cost_s = costs_s[slot]
            if enter_s + share_left * cost_s <= slot_end_s:
                return enter_s + share_left * cost_s
            share_left -= (slot_end_s - enter_s) / cost_s
            enter_s = slot_end_s

    def reset_s(self, before_s: float, after_s: float) -> float | None:
        """The moment between the two at which the clocks are reset, if they are: a whole second."""
        offset = self.local_time(before_s).utcoffset()
        if self.local_time(after_s).utcoffset() == offset:
            return None
        fraction_s = self.depart.microsecond / 1e6
        seconds = range(math.floor(before_s + fraction_s), math.ceil(after_s + fraction_s) + 1)
        first_changed = bisect_right(
            seconds, False, key=lambda s: self.local_time(s - fraction_s).utcoffset() != offset
        )
        return seconds[first_changed] - fraction_s

    def _add_span(self) -> None:
        if len(self.slots) == 1:
            self._span_slots.append(0)
            self._span_ends_s.append(math.inf)
            return
        start_s = self._span_ends_s[-1] if self._span_ends_s else 0.0
        now = self.local_time(start_s)
        second = now.weekday() * DAY_S + now.hour * 3600 + now.minute * 60 + now.second
        wall_s = second + now.microsecond / 1e6
        end_s = start_s + self.slots.left_s(wall_s)
        if (reset_s := self.reset_s(start_s, end_s)) is not None:
            end_s = reset_s
        self._span_slots.append(self.slots.index_at(wall_s))
        self._span_ends_s.append(end_s)
