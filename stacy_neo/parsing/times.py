"""Moments and durations as people write them."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import product

from stacy_neo.errors import InputError
from stacy_neo.parsing.dates import parse_date

Departure = str | datetime | time

_MOST_CHARACTERS = 80
# `fromisoformat` alone takes "T08.15" for 08:00, and "08-15" for 08:00 in a far time zone.
_ISO = re.compile(
    r"\d{4}-?(?:\d\d-?\d\d|W\d\d-?\d)[T ]\d\d"
    r"(?:Z|:?\d\d(?::?\d\d(?:[.,]\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?"
)
_UNIX = re.compile(r"\d{9,10}(?:\.\d+)?|(\d{12,13})")
_CLOCK = r"""(?:(?P<word>noon|midday|midnight)
    |(?P<hour>\d\d?)(?:
        (?P<mark>[:.])(?P<minute>\d\d)(?:(?P=mark)(?P<second>\d\d(?:[.,]\d+)?))?
        |\ ?h\ ?(?P<after_h>\d\d)|(?<=\d\d)(?P<joined>\d\d)$|(?=\ ?(?:[ap]\.?\ ?m|h|uhr))
    )\ ?(?:(?P<half>[ap])\.?\ ?m\.?|h|hrs|uhr)?)
    (?:\ ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<ahead>\d\d?)(?::?(?P<ahead_min>[0-5]\d))?)?)"""
_MOMENT = (
    rf"(?:(?P<date>.*?)(?P<gap>,?\ (?:(?:at|um|à|-)\ )?|(?<=\d)[t_,]|(?<=-\d\d-\d\d)-))??{_CLOCK}"
)
_DURATION_PART = re.compile(
    r"(\d+(?:\.\d+)?|\.\d+) *(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"
    r"(?![a-z])(?:\.(?!\d))? *(?:and +)?"
)
_UNIT_S = {"h": 3600, "m": 60, "s": 1}


def parse_departure(depart: Departure, zone: tzinfo, noun: str = "departure") -> datetime:
    """The moment meant, in `zone`.

    A bare time is today's, and "Sun 08:15" the coming Sunday's. A time that the clocks skip counts
    as that long after the change; one that they show twice is the first.
    """
    moment = _read_departure(depart, datetime.now(zone), noun)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
    if not 1900 <= moment.year <= 9000:
        raise InputError(f"The {noun} {depart!s} is not between the years 1900 and 9000.")
    return moment.astimezone(UTC).astimezone(zone)


def parse_end(end: Departure, start: datetime, zone: tzinfo) -> datetime:
    """The end of a range. With no date, as "02:00" or "Mon 09:00", it is the next such time."""
    text = str(end).strip().lower()
    if not (isinstance(end, datetime) or text.startswith(("now", "today", "tomorrow"))):
        for ahead, fold in product(range(8), (0, 1)):
            day = start + timedelta(days=ahead)
            read = _read_departure("midnight" if text == "24:00" else end, day, "departure")
            moment = parse_departure(read.replace(fold=fold), zone)
            if moment.timestamp() >= start.timestamp():
                return moment
    return parse_departure(end, zone)


def parse_moment(text: str) -> datetime:
    """A date with a time, or Unix seconds or milliseconds. It has a zone if the text has one."""
    if unix := _UNIX.fullmatch(text.strip()):
        return datetime.fromtimestamp(float(unix[0]) / (1000 if unix[1] else 1), UTC)
    try:
        return _read_moment(text, None)
    except InputError as cause:
        raise InputError(
            f"Cannot read the time {text!r:.80}: {cause}. Write it as 2026-03-02T08:15."
        ) from None


def parse_duration_s(text: str) -> float:
    """Seconds in "90", "90s", "10min", "1h30min", "1:30:00" or "PT10M"."""
    cleaned = text.strip().lower()
    if re.fullmatch(r"\d+(\.\d+)?", cleaned):
        return float(cleaned)
    if clock := re.fullmatch(r"(\d{1,4}):([0-5]\d):([0-5]\d)", cleaned):
        return float(int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3]))
    cleaned = cleaned.removeprefix("pt")
    if not cleaned or len(cleaned) > _MOST_CHARACTERS or _DURATION_PART.sub("", cleaned):
        cause = ": it can be hours or minutes" if re.fullmatch(r"\d+:\d\d", cleaned) else ""
        raise InputError(
            f"Cannot read the duration {text!r:.80}{cause}. Write 90s, 10min or 1h30min."
        )
    return sum(float(size) * _UNIT_S[unit[0]] for size, unit in _DURATION_PART.findall(cleaned))


def signed(parse_s: Callable[[str], float], text: str) -> float:
    """A duration that may have a sign, as "-30s" and "+3min" have."""
    text = text.strip()
    if text.startswith(("-", "\N{MINUS SIGN}")):
        return -parse_s(text[1:])
    return parse_s(text.removeprefix("+"))


def _read_departure(depart: Departure, now: datetime, noun: str) -> datetime:
    if isinstance(depart, datetime):
        return depart
    if isinstance(depart, time):
        return datetime.combine(now.date(), depart)
    if str(depart).strip().lower() == "now":
        return now.replace(microsecond=0)
    try:
        return _read_moment(str(depart), now.date())
    except InputError as cause:
        raise InputError(
            f"Cannot read the {noun} {depart!r:.80}: {cause}. "
            "Write 08:15, 'Sun 08:15' or 2026-03-02T08:15."
        ) from None


def _read_moment(text: str, today: date | None) -> datetime:
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    text = " ".join(text.lower().split())
    found = re.fullmatch(_MOMENT, text, re.VERBOSE) if len(text) <= _MOST_CHARACTERS else None
    if found is None or (found["joined"] and _is_date(text)):
        raise InputError(_why_no_time(text))
    if found["gap"] == "t" and found["mark"] == "." and not found["second"]:
        raise InputError("after a T, the dot is ambiguous, as it can mark a fraction of an hour")
    if found["joined"] and not found["date"] and 1990 <= int(text) < 2060:
        raise InputError("it is ambiguous, as it can be a year")
    day = parse_date(found["date"] or "", today)
    if day == date.max:
        raise InputError("it is too far ahead")
    return datetime.combine(day, time(), _zone(found)) + _since_midnight(found)


def _is_date(text: str) -> bool:
    try:
        parse_date(text)
    except InputError:
        return False
    return True


def _why_no_time(text: str) -> str:
    if _is_date(text):
        return "a date alone names no time of day"
    if re.fullmatch(r"\d{5}[.,]\d+", text):
        return "it looks like a spreadsheet's count of days, so format the cell as a date"
    if zone := re.search(r"[\dm] ([a-z]{1,3}t)$", text):
        return f"a zone is given as an offset, such as +01:00, not as {zone[1].upper()}"
    return "it does not end in a time of day"


def _since_midnight(found: re.Match[str]) -> timedelta:
    if found["word"]:
        return timedelta(hours=24 if found["word"] == "midnight" else 12)
    hour = int(found["hour"])
    minute = int(found["minute"] or found["after_h"] or found["joined"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        if hour > 12 and found["half"] == "a":
            raise InputError(f"there is no {hour} am")
        hour = hour if hour > 12 else hour % 12 + 12 * (found["half"] == "p")
    if minute > 59 or second >= 60 or hour > 23:
        raise InputError("a day runs from 00:00 to 23:59")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(found: re.Match[str]) -> tzinfo | None:
    if not found["sign"]:
        return UTC if found["utc"] else None
    ahead = timedelta(hours=int(found["ahead"]), minutes=int(found["ahead_min"] or 0))
    if ahead > timedelta(hours=14) or not (found["date"] or found["utc"]):
        raise InputError("it is a span of time, or its offset from UTC is wrong")
    return timezone(ahead if found["sign"] == "+" else -ahead)
