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
from zoneinfo import ZoneInfo

from stacy_neo.hours.opening_times import spans_of
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Box
from stacy_neo.model.info import NetworkInfo, own_territory
from stacy_neo.model.slots import DAY_S
from stacy_neo.model.territories import Territory

OR, AND, NOT, UNLESS = " or ", " and ", "not ", "unless "
AT = " @ "
"""Ends a condition that is not in the network's own territory, before that territory's name."""

_LONGEST_WINDOW_S = 8 * DAY_S


def in_force(info: NetworkInfo, clock: Clock, until_s: float) -> frozenset[str]:
    """Those of the network's conditions that apply between the departure and `until_s`."""
    if not info.conditions:
        return frozenset()
    revision = _Revision(info)
    return frozenset[str]().union(
        *(_in_force_in(revision, name, clock.depart, until_s) for name in _groups(revision))
    )


def any_of(conditions: Iterable[str | None]) -> str | None:
    """The condition that holds when one of these does; None if there is none."""
    terms = {term for text in conditions if text for term in text.split(OR)}
    return OR.join(sorted(terms)) or None


class _Revision:
    """A network's description as a key of the cache."""

    def __init__(self, info: NetworkInfo) -> None:
        self.info = info
        self._key = info.revision, info.conditions, info.timezone, info.country, info.region

    def __hash__(self) -> int:
        return hash(self.info.revision)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Revision) and self._key == other._key


class _Group(NamedTuple):
    """The conditions of one territory."""

    territory: Territory
    box: Box
    stored: dict[str, str]
    """Each as it is stored, by its text without the territory's mark."""


class _Calendar(NamedTuple):
    """From `starts_s[i]` after midnight to the next start, the conditions `holding[i]` may hold."""

    starts_s: list[float]
    holding: list[frozenset[str]]
    opposed: frozenset[str]
    """The conditions that stand behind an "unless"."""


@lru_cache(maxsize=64)
def _groups(revision: _Revision) -> dict[str, _Group]:
    """By the name in their mark, which is "" in the network's own territory."""
    info = revision.info
    groups = {each.name: _Group(each, each.box, {}) for each in info.territories}
    groups[""] = _Group(own_territory(info), info.box, {})
    for condition in info.conditions:
        text, mark, name = condition.rpartition(AT)
        if not (mark and name and name in groups):
            text, name = condition, ""
        groups[name].stored[text] = condition
    return {name: group for name, group in groups.items() if group.stored}


def _in_force_in(
    revision: _Revision, name: str, depart: datetime, until_s: float
) -> frozenset[str]:
    territory = _groups(revision)[name].territory
    depart = depart.astimezone(ZoneInfo(territory.timezone))
    start_s = depart.timestamp() - _midnight(depart.date(), depart.tzinfo).timestamp()
    end_s = start_s + min(until_s, _LONGEST_WINDOW_S)
    days = depart.date(), math.floor(end_s / DAY_S) + 1
    starts_s = _calendar(revision, name, *days).starts_s
    first = bisect_right(starts_s, start_s) - 1
    return _met(revision, name, days, first, max(first + 1, bisect_left(starts_s, end_s)))


@lru_cache(maxsize=512)
def _met(
    revision: _Revision, name: str, days: tuple[date, int], first: int, end: int
) -> frozenset[str]:
    """The conditions that apply within these spans of the calendar."""
    stored, calendar = _groups(revision)[name].stored, _calendar(revision, name, *days)
    met = frozenset[str]().union(*calendar.holding[first:end])
    opposites = {UNLESS + text for text in calendar.opposed - met}
    return frozenset(stored[text] for text in met | opposites if text in stored)


@lru_cache(maxsize=512)
def _calendar(revision: _Revision, name: str, day: date, days: int) -> _Calendar:
    (territory, box, conditions), until_s = _groups(revision)[name], days * DAY_S
    clock = Clock(revision.info.slots, _midnight(day, ZoneInfo(territory.timezone)))
    place = (box.south + box.north) / 2, (box.west + box.east) / 2
    terms = {
        text: [term.split(AND) for term in text.split(OR)]
        for text in (condition.removeprefix(UNLESS) for condition in conditions)
    }
    texts = {part.removeprefix(NOT) for each in terms.values() for term in each for part in term}
    spans = {
        text: spans_of(text, territory, clock, until_s, place) if text else [] for text in texts
    }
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
    opposed = (text.removeprefix(UNLESS) for text in conditions if text.startswith(UNLESS))
    return _Calendar(starts_s, holding, frozenset(opposed))


def _midnight(day: date, zone: tzinfo | None) -> datetime:
    return datetime.combine(day, time(), zone).astimezone(UTC).astimezone(zone)
