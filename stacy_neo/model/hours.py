"""Whether a POI is open during a trip."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, cast
from zoneinfo import ZoneInfo

from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.routes import OpenState

_LOOK_AHEAD_S = 6 * 3600.0
_DAY_MIN = 24 * 60
_OPEN_END_MIN = 6 * 60
_SUN = re.compile("sunrise|sunset|dawn|dusk", re.IGNORECASE)
_DASH = re.compile("[\u2010-\u2015\u2212]")
_REMARK = re.compile(r'(open|closed|off|unknown)?\s*"[^"]*"(\s*:)?', re.IGNORECASE)
_OPEN_END = re.compile(r"\b(\d?\d:\d\d)(?: *- *(\d?\d:\d\d))? *\+")
_HOLIDAY_WEEKDAYS = re.compile(r"\b[PS]H +(?=(?:Mo|Tu|We|Th|Fr|Sa|Su)\b)")


class _Span(NamedTuple):
    start_s: float
    end_s: float
    state: OpenState


class OpeningTimes:
    """OSM `opening_hours` on the clock of one trip. Missing or unreadable hours are unknown."""

    def __init__(self, info: NetworkInfo, clock: Clock, known_only: bool = False) -> None:
        self._info = info
        self._clock = clock
        self._allowed = ("open",) if known_only else ("open", "unknown")
        self._spans: dict[tuple[str | None, float, float], list[_Span]] = {}

    def state(self, poi: Poi, arrive_s: float, leave_s: float) -> OpenState:
        """Closed if it is closed at any time of the stay, and open only if it is throughout."""
        met = {
            span.state
            for span in self._spans_of(poi, leave_s)
            if span.end_s > arrive_s and (span.start_s < leave_s or span.start_s <= arrive_s)
        }
        return "closed" if "closed" in met else "unknown" if "unknown" in met else "open"

    def open_spans(self, poi: Poi, until_s: float) -> list[tuple[float, float]]:
        """The unbroken spans in which a stop is allowed, up to a moment past `until_s`."""
        joined: list[tuple[float, float]] = []
        for start_s, end_s, state in self._spans_of(poi, until_s):
            if state in self._allowed:
                if joined and joined[-1][1] == start_s:
                    start_s = joined.pop()[0]
                joined.append((start_s, end_s))
        return joined

    def _spans_of(self, poi: Poi, until_s: float) -> list[_Span]:
        key = poi.opening_hours, poi.lat, poi.lon  # the sun sets at another time in each place
        spans = self._spans.get(key)
        if spans is None or spans[-1].end_s <= until_s:
            spans = self._spans[key] = self._read(poi, until_s + _LOOK_AHEAD_S)
        return spans

    def _read(self, poi: Poi, until_s: float) -> list[_Span]:
        """Where the readings of the hours disagree, the state is unknown."""
        if not poi.opening_hours or until_s == math.inf:
            return [_Span(0.0, math.inf, "unknown")]
        country = self._info.country
        if "PH" not in poi.opening_hours or not _has_holidays(country, self._clock.depart.year):
            country = None
        try:
            readings = [
                list(self._evaluate(text, country, (poi.lat, poi.lon), until_s))
                for text in _readings(poi.opening_hours, holidays_known=country is not None)
            ]
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # a panic in the library's Rust is no `Exception`
            return [_Span(0.0, math.inf, "unknown")]
        edges_s = sorted({span.start_s for spans in readings for span in spans} | {until_s})
        agreed = []
        for start_s, end_s in pairwise(edges_s):
            states = {next(s.state for s in spans if s.end_s > start_s) for spans in readings}
            agreed.append(_Span(start_s, end_s, states.pop() if len(states) == 1 else "unknown"))
        return agreed

    def _evaluate(
        self, text: str, country: str | None, place: Point, until_s: float
    ) -> Iterator[_Span]:
        """Hours follow the wall clock, so each side of a clock change is read on its own."""
        from opening_hours import OpeningHours

        zone = ZoneInfo(self._info.timezone)
        # `auto_timezone` stays on, or the library ignores the place and the sun rises at 7.
        hours = OpeningHours(text, zone, country, place if _SUN.search(text) else None, False)
        for start_s, end_s in pairwise([0.0, *self._clock_changes_s(until_s), until_s]):
            start = self._clock.local_time(start_s).replace(tzinfo=None)
            past_end = start + timedelta(seconds=end_s - start_s, hours=2)
            intervals = list(hours.intervals(start, past_end))
            changes_s = [
                min(end_s, start_s + (change.replace(tzinfo=None) - start).total_seconds())
                for change, *_ in intervals[1:]
            ]
            for edges_s, each in zip(
                pairwise([start_s, *changes_s, end_s]), intervals, strict=True
            ):
                if edges_s[0] < edges_s[1]:
                    yield _Span(*edges_s, cast("OpenState", str(each[2])))

    def _clock_changes_s(self, until_s: float) -> list[float]:
        """No trip is long enough for more than one, and it falls on a whole second."""
        local_time, offset = self._clock.local_time, self._clock.depart.utcoffset()
        if local_time(until_s).utcoffset() == offset:
            return []
        fraction_s = self._clock.depart.microsecond / 1e6
        seconds = range(math.floor(until_s + fraction_s))
        second = bisect_left(
            seconds, True, key=lambda s: local_time(s - fraction_s).utcoffset() != offset
        )
        return [second - fraction_s]


@lru_cache(maxsize=4096)
def _readings(text: str, holidays_known: bool) -> frozenset[str]:
    """What the hours may mean. The library would take one meaning for certain."""
    text = _REMARK.sub(_doubt_remark, _DASH.sub("-", text)).strip().rstrip(";, ")
    texts = {
        _OPEN_END.sub(lambda found: _close_open_end(found, late=False), text),
        _OPEN_END.sub(lambda found: _close_open_end(found, late=True), text),
    }
    # It reads "SH Mo-Fr" as either of the two, not as both. The year 1900 stands for never.
    texts = {_HOLIDAY_WEEKDAYS.sub(when, each) for each in texts for when in ("", "1900 ")}
    # With no calendar it takes no day for a holiday, and it has none of school holidays.
    for holiday in ("SH",) if holidays_known else ("SH", "PH"):
        texts |= {each.replace(holiday, "Mo-Su") for each in texts}
    return frozenset(texts)


def _doubt_remark(found: re.Match[str]) -> str:
    """A rule with a remark and no state, such as `Sa "by appointment"`, promises nothing."""
    return found[0] if found[1] or found[2] else " unknown " + found[0].strip()


def _close_open_end(found: re.Match[str], late: bool) -> str:
    """After "18:00+" or "12:00-18:00+" a place may shut at once, at midnight or in the night."""
    start_min = _minutes(found[1])
    end_min = _minutes(found[2]) if found[2] else start_min + 1
    if end_min <= start_min:
        end_min += _DAY_MIN
    if late:
        end_min = min(max(end_min + _OPEN_END_MIN, _DAY_MIN), 2 * _DAY_MIN)
    return f"{found[1]}-{end_min // 60:02}:{end_min % 60:02}"


def _minutes(time: str) -> int:
    return int(time[:-3]) * 60 + int(time[-2:])


@lru_cache
def _has_holidays(country: str | None, year: int) -> bool:
    from opening_hours import OpeningHours, UnknownCountryError  # type: ignore[attr-defined]

    try:
        holidays = OpeningHours("PH", country=country)
    except UnknownCountryError:
        return False
    return len(list(holidays.intervals(datetime(year, 1, 1), datetime(year, 12, 31)))) > 1
