"""Whether a POI is open during a trip."""

import math
import re
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, cast
from zoneinfo import ZoneInfo

from stacy_neo.model.answer import OpenState
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import NetworkInfo, Poi

if TYPE_CHECKING:
    from opening_hours import OpeningHours

_LOOK_AHEAD_S = 6 * 3600.0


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
        self._spans: dict[str | None, list[_Span]] = {}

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
        spans = self._spans.get(poi.opening_hours)
        if spans is None or spans[-1].end_s <= until_s:
            spans = self._spans[poi.opening_hours] = self._read(poi, until_s + _LOOK_AHEAD_S)
        return spans

    def _read(self, poi: Poi, until_s: float) -> list[_Span]:
        hours = self._parse(poi)
        if hours is None:
            return [_Span(0.0, math.inf, "unknown")]
        depart = self._clock.depart
        intervals = list(hours.intervals(depart, self._clock.local_time(until_s)))
        changes_s = [start.timestamp() - depart.timestamp() for start, *_ in intervals[1:]]
        edges_s = pairwise([0.0, *changes_s, until_s])
        states = (cast("OpenState", str(interval[2])) for interval in intervals)
        return [_Span(*edges, state) for edges, state in zip(edges_s, states, strict=True)]

    def _parse(self, poi: Poi) -> "OpeningHours | None":
        # A bare remark, such as "by appointment", would read as always open.
        if not poi.opening_hours or re.fullmatch(r'\s*"[^"]*"\s*', poi.opening_hours):
            return None
        from opening_hours import (  # type: ignore[attr-defined]  # its stubs lack the errors
            OpeningHours,
            ParserError,
            UnknownCountryError,
        )

        zone = ZoneInfo(self._info.timezone)
        place = (poi.lat, poi.lon)
        try:
            try:
                return OpeningHours(poi.opening_hours, zone, self._info.country, place, False)
            except UnknownCountryError:  # no calendar of holidays, so hours that need one are moot
                if "PH" in poi.opening_hours:
                    return None
                return OpeningHours(poi.opening_hours, zone, None, place, False)
        except ParserError:
            return None
