"""Whether a POI is open, or a condition holds, during a trip."""

import math
import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from stacy_neo.hours.day import Locale, states_of_day
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import NetworkInfo, territory_at
from stacy_neo.model.routes import OpenState, Stop
from stacy_neo.model.slots import DAY_S
from stacy_neo.model.territories import Territory

_LOOK_AHEAD_S = 6 * 3600.0
_LOOK_BACK_S = 3600.0
_SUN = re.compile("sunrise|sunset|dawn|dusk", re.IGNORECASE)

_States = tuple[tuple[int, OpenState], ...]


class Span(NamedTuple):
    start_s: float
    end_s: float
    state: OpenState


class OpeningTimes:
    """OSM `opening_hours` on the clock of one trip. Missing or unreadable hours are unknown."""

    def __init__(
        self,
        info: NetworkInfo,
        clock: Clock,
        known_only: bool = False,
        doubts_holidays: bool = True,
    ) -> None:
        self._info = info
        self._clock = clock
        self._doubts_holidays = doubts_holidays
        self._allowed = ("open",) if known_only else ("open", "unknown")
        self._spans: dict[tuple[str | None, Point | None], list[Span]] = {}

    def state(self, poi: Poi | Stop, arrive_s: float, leave_s: float) -> OpenState:
        """Closed if it is closed at any time of the stay, and open only if it is throughout."""
        met = {
            span.state
            for span in self._spans_of(poi, leave_s, arrive_s)
            if span.end_s > arrive_s and (span.start_s < leave_s or span.start_s <= arrive_s)
        }
        return "closed" if "closed" in met else "unknown" if "unknown" in met else "open"

    def shuts_s(self, poi: Poi | Stop, arrive_s: float, leave_s: float) -> float | None:
        """When it shuts, if that is after the arrival and before the end of the stay."""
        spans = self._spans_of(poi, leave_s, arrive_s)
        shut = (span.start_s for span in spans if span.state == "closed" and span.end_s > arrive_s)
        start_s = next(shut, math.inf)
        return start_s if arrive_s < start_s < leave_s else None

    def open_spans(
        self, poi: Poi | Stop, until_s: float, from_s: float = 0.0
    ) -> list[tuple[float, float]]:
        """The unbroken spans in which a stop is allowed, up to a moment past `until_s`."""
        joined: list[tuple[float, float]] = []
        for start_s, end_s, state in self._spans_of(poi, until_s, from_s):
            if state in self._allowed and end_s > from_s:
                if joined and joined[-1][1] == start_s:
                    start_s = joined.pop()[0]
                joined.append((start_s, end_s))
        return joined

    def _spans_of(self, poi: Poi | Stop, until_s: float, from_s: float = 0.0) -> list[Span]:
        """`from_s` is below 0 for a route that leaves earlier than the clock, to be in time."""
        # Places with the same hours share their spans, unless a border or the sun can part them.
        is_local = self._info.territories or _SUN.search(poi.opening_hours or "")
        key = poi.opening_hours, (poi.lat, poi.lon) if is_local else None
        spans = self._spans.get(key)
        if spans is None or spans[-1].end_s <= until_s or spans[0].start_s > from_s:
            from_s = math.floor(from_s) - _LOOK_BACK_S if from_s < 0 else 0.0
            spans = self._spans[key] = self._read(poi, from_s, max(until_s, 0.0) + _LOOK_AHEAD_S)
        return spans

    def _read(self, poi: Poi | Stop, from_s: float, until_s: float) -> list[Span]:
        if not poi.opening_hours or until_s == math.inf:
            return [Span(from_s, math.inf, "unknown")]
        point, clock = (poi.lat, poi.lon), self._clock.shifted(from_s)
        territory = territory_at(self._info, point)
        if territory.timezone != self._info.timezone:
            clock = Clock(clock.slots, clock.depart.astimezone(ZoneInfo(territory.timezone)))
        text, length_s = poi.opening_hours, until_s - from_s
        spans = spans_of(text, territory, clock, length_s, point, self._doubts_holidays)
        if not from_s:
            return spans
        return [Span(start_s + from_s, end_s + from_s, state) for start_s, end_s, state in spans]


def spans_of(
    text: str,
    territory: Territory,
    clock: Clock,
    until_s: float,
    place: Point,
    doubts_holidays: bool = False,
) -> list[Span]:
    """The states from the departure to `until_s`. The sun is that of `place`.

    `clock` must show the territory's time.
    """
    locale = Locale(*territory[:3], place if _SUN.search(text) else None)
    spans: list[Span] = []

    def states_on(day: date) -> _States:
        return states_of_day(text, day, locale, doubts_holidays)

    # Hours follow the wall clock, so each side of a clock change is read on its own.
    # No trip is long enough for more than one.
    reset_s = clock.reset_s(0.0, until_s)
    for start_s, end_s in pairwise([0.0, until_s] if reset_s is None else [0.0, reset_s, until_s]):
        for span in _on_the_wall_clock(states_on, clock, start_s, end_s):
            joins = spans and spans[-1].state == span.state
            spans.append(span._replace(start_s=spans.pop().start_s) if joins else span)
    return spans


def _on_the_wall_clock(
    states_on: Callable[[date], _States], clock: Clock, start_s: float, end_s: float
) -> Iterator[Span]:
    now = clock.local_time(start_s)
    day = now.date()
    midnight_s = start_s - (now.hour * 3600 + now.minute * 60 + now.second + now.microsecond / 1e6)
    while True:
        for end_min, state in states_on(day):
            if (change_s := midnight_s + end_min * 60) > start_s:
                yield Span(start_s, min(change_s, end_s), state)
                if change_s >= end_s:
                    return
                start_s = change_s
        day += timedelta(days=1)
        midnight_s += DAY_S
