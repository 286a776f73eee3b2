"""Rules of the road that hold at some times.

A condition is made of `opening_hours` texts, as in "Mo-Fr 07:00-09:00 and not Jul or Su". "not"
binds closest, then "and", then "or". Every condition says when something is banned, so it is in
force in a window if it may hold at any moment of it. "unless C" is in force exactly if C is not.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, tzinfo
from functools import lru_cache
from typing import NamedTuple

from stacy_neo.hours.opening_times import spans_of
from stacy_neo.model.clock import Clock
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.slots import DAY_S

OR, AND, NOT, UNLESS = " or ", " and ", "not ", "unless "

_LONGEST_WINDOW_S = 8 * DAY_S


def in_force(info: NetworkInfo, clock: Clock, until_s: float) -> frozenset[str]:
    """Those of the network's conditions that apply between the departure and `until_s`."""
    if not info.conditions:
        return frozenset()
    depart = clock.depart
    start_s = depart.timestamp() - _midnight(depart.date(), depart.tzinfo).timestamp()
    end_s = start_s + min(until_s, _LONGEST_WINDOW_S)
    days = math.floor(end_s / DAY_S) + 1
    calendar = _calendar(_Revision(info), depart.date(), depart.tzinfo, days)
    first = bisect_right(calendar.starts_s, start_s) - 1
    last = max(first + 1, bisect_left(calendar.starts_s, end_s))
    met = frozenset[str]().union(*calendar.holding[first:last])
    opposites = {UNLESS + text for text in calendar.opposed - met}
    return (met | opposites) & calendar.asked


def any_of(conditions: Iterable[str | None]) -> str | None:
    """The condition that holds when one of these does; None if there is none."""
    terms = {term for text in conditions if text for term in text.split(OR)}
    return OR.join(sorted(terms)) or None


class _Revision:
    """A network's description as a key of the cache."""

    def __init__(self, info: NetworkInfo) -> None:
        self.info = info
        self._key = info.revision, info.conditions, info.country, info.region

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Revision) and self._key == other._key


class _Calendar(NamedTuple):
    """From `starts_s[i]` after midnight to the next start, the conditions `holding[i]` may hold."""

    starts_s: list[float]
    holding: list[frozenset[str]]
    asked: frozenset[str]
    opposed: frozenset[str]
    """The conditions that stand behind an "unless"."""


@lru_cache(maxsize=64)
def _calendar(revision: _Revision, day: date, zone: tzinfo | None, days: int) -> _Calendar:
    info, until_s = revision.info, days * DAY_S
    clock = Clock(info.slots, _midnight(day, zone))
    place = (info.box.south + info.box.north) / 2, (info.box.west + info.box.east) / 2
    terms = {
        text: [term.split(AND) for term in text.split(OR)]
        for text in (condition.removeprefix(UNLESS) for condition in info.conditions)
    }
    texts = {part.removeprefix(NOT) for each in terms.values() for term in each for part in term}
    spans = {text: spans_of(text, info, clock, until_s, place) for text in texts}
    starts_s = sorted(
        {0.0} | {span.start_s for each in spans.values() for span in each if span.start_s > 0}
    )
    holding = []
    for start_s in starts_s:
        states = {
            text: next((span.state for span in each if span.end_s > start_s), "unknown")
            for text, each in spans.items()
        }
        possible = {text for text, state in states.items() if state != "closed"}
        possible |= {NOT + text for text, state in states.items() if state != "open"}
        holding.append(
            frozenset(text for text, each in terms.items() if any(map(possible.issuperset, each)))
        )
    opposed = (text.removeprefix(UNLESS) for text in info.conditions if text.startswith(UNLESS))
    return _Calendar(starts_s, holding, frozenset(info.conditions), frozenset(opposed))


def _midnight(day: date, zone: tzinfo | None) -> datetime:
    return datetime.combine(day, time(), zone).astimezone(UTC).astimezone(zone)
