"""What opening hours say of one day on the wall clock.

A set of minutes is an integer with a bit for each. A day's own rules cover 48 hours from its
midnight, so that its night outlasts whatever the next day's rules say.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache, reduce
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from stacy_neo.hours.holiday_doubt import speaks_of_holiday
from stacy_neo.hours.rules import DAY_MIN, Days, Rule, Rules, Time, Times, readings_of
from stacy_neo.locales.holidays import is_holiday, may_be_holiday
from stacy_neo.model.geo import Point
from stacy_neo.model.routes import OpenState

_WHOLE_DAY = (1 << DAY_MIN) - 1
_MOST_HOLIDAYS = 4
_GERMAN_SPEAKING = ("DE", "AT", "LI")

Holiday = tuple[str, int]


class Locale(NamedTuple):
    """Where the hours hold."""

    timezone: str
    country: str | None
    region: str | None
    place: Point | None
    """Only for hours that follow the sun."""


class _Minutes(NamedTuple):
    open: int = 0
    perhaps: int = 0
    """Open or unknown."""
    shut: int = 0
    """Closed in so many words, which also ends the night before."""


class _UnreadableError(Exception):
    """The rules make no sense on that day, as when the sun does not set."""


@lru_cache(maxsize=1 << 15)
def states_of_day(
    text: str, day: date, locale: Locale, doubts_holidays: bool = False
) -> tuple[tuple[int, OpenState], ...]:
    """Each state in turn, with the minute at which it ends.

    With `doubts_holidays`, hours that start on a public holiday and say nothing of it are unknown,
    unless they go round the clock. That suits a door, but not a rule of the road.
    """
    readings = readings_of(text, locale.country in _GERMAN_SPEAKING)
    try:
        if not readings:
            raise _UnreadableError
        night = _agreed(readings, day - timedelta(days=1), locale, DAY_MIN)
        own = _agreed(readings, day, locale, 0)
        if doubts_holidays:
            night = _doubted(night, readings[0], day - timedelta(days=1), locale)
            own = _doubted(own, readings[0], day, locale)
    except _UnreadableError:
        return ((DAY_MIN, "unknown"),)
    surely = (night.open & ~own.shut) | (own.open & ~night.shut)
    perhaps = (night.perhaps & ~own.shut) | (own.perhaps & ~night.shut)
    return tuple(_runs(surely, perhaps))


def usual_week(text: str) -> int | None:
    """The minutes from Monday's midnight at which the hours hold, in a week with no holiday.

    None if they cannot be read, or follow dates or the sun.
    """
    readings = readings_of(text)
    if not readings or not all(map(_is_weekly, readings[-1])):
        return None
    rules, week = readings[-1], 0
    holidays = {holiday: False for rule in rules for holiday in rule.holidays}
    for weekday in range(7):
        day = date.fromisocalendar(2001, 1, weekday + 1)
        try:
            minutes = _paint(rules, day, Locale("UTC", None, None, None), holidays).perhaps
        except _UnreadableError:
            return None
        week |= minutes << weekday * DAY_MIN
    # Sunday's night runs on into Monday.
    return (week | week >> 7 * DAY_MIN) & (1 << 7 * DAY_MIN) - 1 or None


def _doubted(minutes: _Minutes, rules: Rules, day: date, locale: Locale) -> _Minutes:
    """The calendar is asked last, since it takes a while to load."""
    is_in_doubt = (
        minutes.open
        and not speaks_of_holiday(rules, day)
        and not _is_round_the_clock(rules, day, locale)
        and may_be_holiday(day, locale.country, locale.region)
    )
    return minutes._replace(open=0) if is_in_doubt else minutes


def _is_round_the_clock(rules: Rules, day: date, locale: Locale) -> bool:
    """Whether they leave no gap on any day of the week, but for dates that they name."""
    usual = tuple(
        rule._replace(dates=None) for rule in rules if not rule.dates or rule.dates.includes(day)
    )
    holidays = {holiday: False for rule in usual for holiday in rule.holidays}
    week = (_paint(usual, day + timedelta(days), locale, holidays) for days in range(7))
    return all(minutes.perhaps & _WHOLE_DAY == _WHOLE_DAY for minutes in week)


def _is_weekly(rule: Rule) -> bool:
    by_sun = any(time and time.sun for times in rule.times for time in (times.start, times.end))
    return not (rule.dates or by_sun or any(days.nth for days in rule.days))


def _runs(surely: int, perhaps: int) -> Iterator[tuple[int, OpenState]]:
    changes = (surely ^ surely >> 1) | (perhaps ^ perhaps >> 1) | 1 << DAY_MIN - 1
    while changes:
        last = changes & -changes
        changes ^= last
        yield (
            last.bit_length(),
            "open" if surely & last else "unknown" if perhaps & last else "closed",
        )


def _agreed(readings: tuple[Rules, ...], day: date, locale: Locale, skip_min: int) -> _Minutes:
    """24 of the day's 48 hours. Where readings or possible holidays disagree, they are unknown."""
    holidays = sorted({holiday for rule in readings[0] for holiday in rule.holidays})
    if len(holidays) > _MOST_HOLIDAYS:
        raise _UnreadableError
    outcomes = {
        guess: {
            _Minutes(*(minutes >> skip_min & _WHOLE_DAY for minutes in painted))
            for rules in readings
            for painted in [_paint(rules, day, locale, dict(zip(holidays, guess, strict=True)))]
        }
        for guess in product((False, True), repeat=len(holidays))
    }
    if len(set[_Minutes]().union(*outcomes.values())) > 1:  # only now is a calendar needed
        for place, (kind, days_after) in enumerate(holidays):
            fact = is_holiday(kind, day - timedelta(days_after), locale.country, locale.region)
            outcomes = {
                guess: each for guess, each in outcomes.items() if fact in (None, guess[place])
            }
    return reduce(
        lambda a, b: _Minutes(a.open & b.open, a.perhaps | b.perhaps, a.shut & b.shut),
        set[_Minutes]().union(*outcomes.values()),
    )


def _paint(rules: Rules, day: date, locale: Locale, holidays: Mapping[Holiday, bool]) -> _Minutes:
    surely = perhaps = shut = 0
    for rule in rules:
        if not all(_is_among(days, day, holidays) for days in rule.days):
            continue
        if rule.dates and not rule.dates.includes(day):
            continue
        stated, open_end = _minutes_of(rule, day, locale)
        if rule.joint == "||":
            stated &= ~perhaps
        elif rule.state == "off" and rule.times:
            shut |= stated | open_end
        elif rule.joint == ";" or rule.state == "off":
            surely = perhaps = shut = 0
        if rule.state == "off":
            surely, perhaps = surely & ~shut, perhaps & ~shut
        else:
            surely = surely | stated if rule.state == "open" else surely & ~stated
            perhaps |= stated | open_end
            shut &= ~stated
    return _Minutes(surely, perhaps, shut)


def _is_among(days: Days, day: date, holidays: Mapping[Holiday, bool]) -> bool:
    return (
        day.weekday() in days.weekdays
        or any(holidays[holiday] for holiday in days.holidays)
        or any(nth.includes(day) for nth in days.nth)
    )


def _minutes_of(rule: Rule, day: date, locale: Locale) -> tuple[int, int]:
    """Those that the rule states, and those after its open ends."""
    stated, open_end = 0 if rule.times else _WHOLE_DAY, 0
    for times in rule.times:
        start, end = _bounds(times, lambda at: _minute(at, day, locale))
        stated |= (1 << end) - (1 << start)
        if times.open_ended:
            open_end |= (1 << _latest_closing(end if times.end else start)) - (1 << start)
    return stated, open_end


def _bounds(times: Times, minute: Callable[[Time], int]) -> tuple[int, int]:
    start = minute(times.start)
    end = minute(times.end) if times.end else start + 1
    if not 0 <= start <= DAY_MIN or end < 0:
        raise _UnreadableError
    if end <= start and times.end and _is_empty_in_winter(times, start, end):
        return start, start
    return start, end if end > start else end + DAY_MIN


def _is_empty_in_winter(times: Times, start: int, end: int) -> bool:
    """ "17:00-sunset" is no night when the sun sets at 16:30."""
    return bool(times.start.sun or (times.end and times.end.sun)) and start - end < 5 * 60


def _latest_closing(end: int) -> int:
    """A guess for an open end, no earlier than that of opening_hours.js."""
    hours = 8 if end >= 22 * 60 else 10 if end >= 17 * 60 else 6
    return max(end + hours * 60, DAY_MIN)


def _minute(at: Time, day: date, locale: Locale) -> int:
    if at.sun is None or locale.place is None:
        return at.minutes
    from astral import Observer, sun

    event, place, zone = getattr(sun, at.sun), Observer(*locale.place), ZoneInfo(locale.timezone)
    try:
        moment: datetime = event(place, day, tzinfo=zone)
    except ValueError:
        raise _UnreadableError from None
    minute = moment.hour * 60 + moment.minute
    after_midnight = at.sun in ("sunset", "dusk") and minute < 6 * 60
    return at.minutes + minute + DAY_MIN * after_midnight
