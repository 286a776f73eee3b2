"""The dates that a rule of opening hours is for, in the spelling of `plain_spelling`."""

import re
from calendar import monthrange
from datetime import date
from typing import NamedTuple

from stacy_neo.hours.words import MONTHS, WEEKDAYS

DAY = rf"(?:(?:{'|'.join(WEEKDAYS)})(?![a-z]))"
OFFSET = r"(?:[+-]\d\d? ?days?)"
NTH = rf"{DAY}\[[-\d,]+\]{OFFSET}?"

_MONTH = f"(?:{'|'.join(MONTHS)})"
_NUMBER = r"\d\d?(?!\d|:\d\d(?!:)| ?[ap]m)"
_YEAR = r"(?:19|20)\d\d"
_MOVING = rf"{_MONTH} {DAY}\[-?[1-5]\]{OFFSET}?"
_FIXED = rf"(?:{_YEAR} ?)?(?:{_MONTH}(?: ?{_NUMBER})?|easter){OFFSET}?"
_RANGE = (
    rf"{_MOVING}-(?:{_MOVING}|{_FIXED})|{_FIXED}(?:-(?:{_MOVING}|{_FIXED}|{_NUMBER}))?"
    rf"|{_YEAR}(?:-{_YEAR})?"
)
_WEEKS = rf"week ?{_NUMBER}(?:[-,/]{_NUMBER})*"
DATES = rf"(?:{_RANGE})(?:,(?:{_RANGE}|{_NUMBER}(?:-{_NUMBER})?))*(?: {_WEEKS})?|{_WEEKS}"

_EDGE = (
    rf"(?P<year>{_YEAR})? ?(?:(?P<easter>easter)|(?P<month>{_MONTH}))? ?"
    rf"(?:(?P<day>\d\d?)|(?P<weekday>{DAY})\[(?P<nth>-?\d)\])?(?P<offset>{OFFSET})?"
)


class Nth(NamedTuple):
    """Such as the first and the last Saturday of a month, or some days after them."""

    weekday: int
    places: frozenset[int]
    days_after: int

    def includes(self, day: date) -> bool:
        day = date.fromordinal(day.toordinal() - self.days_after)
        left = monthrange(day.year, day.month)[1] - day.day
        places = (day.day + 6) // 7, -1 - left // 7
        return day.weekday() == self.weekday and not self.places.isdisjoint(places)


class _Edge(NamedTuple):
    """The start or the end of a range. What it leaves out, it spans."""

    year: int | None
    month: int | None
    day: int | None
    weekday_and_place: tuple[int, int] | None
    easter: bool
    days_after: int

    def ordinal(self, year: int, *, last: bool) -> int:
        """The 30th of February starts on the 1st of March, and ends with February."""
        if self.easter:
            from dateutil.easter import easter

            return easter(year).toordinal() + self.days_after
        month = self.month or (12 if last else 1)
        first_weekday, length = monthrange(year, month)
        day = min(self.day, length + (not last)) if self.day else length if last else 1
        if self.weekday_and_place:
            weekday, place = self.weekday_and_place
            days = range(1 + (weekday - first_weekday) % 7, length + 1, 7)
            day = days[max(-len(days), min(place - (place > 0), len(days) - 1))]
        return date(year, month, 1).toordinal() + day - 1 + self.days_after


class Dates(NamedTuple):
    ranges: tuple[tuple[_Edge, _Edge], ...]
    weeks: frozenset[int]

    def includes(self, day: date) -> bool:
        return (not self.weeks or day.isocalendar().week in self.weeks) and (
            not self.ranges or any(_is_between(*edges, day) for edges in self.ranges)
        )


def read_nth(text: str) -> Nth:
    inside, _, offset = text[3:].partition("]")
    places: set[int] = set()
    for part in inside.split(","):
        if not re.fullmatch(r"-[1-5]|[1-5](-[1-5])?", part):
            raise ValueError(text)
        places.update([int(part)] if part[0] == "-" else range(int(part[0]), int(part[-1]) + 1))
    return Nth(WEEKDAYS.index(text[:2]), frozenset(places), days_in(offset))


def read_dates(text: str) -> Dates:
    """A text that `DATES` matches. Raises `ValueError` if it makes no sense."""
    listed, _, weeks = text.partition("week")
    ranges: list[tuple[_Edge, _Edge]] = []
    for part in filter(None, listed.strip().split(",")):
        first, *rest = re.split(r"-(?!\d\]|\d\d? ?day)", part)
        start = _edge(first, ranges[-1][1] if ranges else None)
        ranges.append((start, _end(rest[0], start) if rest else start))
    return Dates(tuple(ranges), frozenset(_weeks(weeks.strip())))


def days_in(offset: str | None) -> int:
    return int((offset or "").strip(" days") or 0)


def _edge(text: str, before: _Edge | None) -> _Edge:
    """It takes the year, and for a bare day the month, from the one before it."""
    found = re.fullmatch(_EDGE, text)
    if found is None or not 1 <= int(found["day"] or 1) <= 31:
        raise ValueError(text)
    year = int(found["year"]) if found["year"] else before and before.year
    month = MONTHS.index(found["month"]) + 1 if found["month"] else None
    if found["day"] and not month:
        if not (before and before.day):
            raise ValueError(text)
        month = before.month
    nth = (WEEKDAYS.index(found["weekday"]), int(found["nth"])) if found["nth"] else None
    day = int(found["day"]) if found["day"] else None
    return _Edge(year or None, month, day, nth, bool(found["easter"]), days_in(found["offset"]))


def _end(text: str, start: _Edge) -> _Edge:
    end = _edge(text, start._replace(year=None))
    if end.year and not start.year:
        raise ValueError(text)
    if text.isdecimal() and end.month and (end.day or 0) < (start.day or 0):  # "Dec 24-06"
        return end._replace(month=end.month % 12 + 1)
    return end


def _weeks(text: str) -> list[int]:
    weeks = []
    for part in filter(None, text.split(",")):
        span, _, step = part.partition("/")
        first, last = int(span.split("-")[0]), int(span.split("-")[-1])
        if not (1 <= first <= 53 and 1 <= last <= 53):
            raise ValueError(text)
        steps = range(0, (last - first) % 53 + 1, int(step or 1))
        weeks += [(first - 1 + each) % 53 + 1 for each in steps]
    return weeks


def _is_between(start: _Edge, end: _Edge, day: date) -> bool:
    for year in [start.year] if start.year else range(day.year - 1, day.year + 2):
        first = start.ordinal(year, last=False)
        last = end.ordinal(end.year or year, last=True)
        if last < first and end != start and not end.year:  # over the new year
            last = end.ordinal(year + 1, last=True)
        if first <= day.toordinal() <= last:
            return True
    return False
