"""Departures and durations as people write them."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

from stacy_neo.errors import InputError
from stacy_neo.model.slots import WEEKDAYS

Departure = str | datetime | time

_TIME_OF_DAY = re.compile(
    rf"(?:({'|'.join(WEEKDAYS)})[a-z]* +)?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.IGNORECASE
)
_DURATION_PART = re.compile(
    r"(\d+(?:\.\d+)?) *(h(?:ours?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?) *"
)
_UNIT_S = {"h": 3600, "m": 60, "s": 1}


def parse_departure(depart: Departure, zone: tzinfo) -> datetime:
    """The moment meant, in `zone`.

    A bare time is today's, and "Sun 08:15" the coming Sunday's. A time that the clocks skip counts
    as that long after the change; one that they show twice is the first.
    """
    moment = _read_departure(depart, zone)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
    if not 1900 <= moment.year <= 9000:
        raise InputError(f"The departure {depart!s} is not between the years 1900 and 9000.")
    return moment.astimezone(UTC).astimezone(zone)


def _read_departure(depart: Departure, zone: tzinfo) -> datetime:
    if isinstance(depart, datetime):
        return depart
    today = datetime.now(zone).date()
    if isinstance(depart, time):
        return datetime.combine(today, depart)
    text = str(depart).strip()
    if text.lower() == "now":
        return datetime.now(zone).replace(microsecond=0)
    if match := _TIME_OF_DAY.fullmatch(text):
        day, hour, minute, second = match.groups()
        ahead = (WEEKDAYS.index(day.lower()) - today.weekday()) % 7 if day else 0
        clock = time(int(hour), int(minute), int(second or 0))
        return datetime.combine(today + timedelta(days=ahead), clock)
    try:
        if len(text) > len("2026-01-31"):  # a date alone names no time
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    raise InputError(
        f"Cannot read the departure {depart!r}. Write 08:15, 'Sun 08:15' or 2026-03-02T08:15."
    )


def parse_duration_s(text: str) -> float:
    """Seconds in "90", "90s", "10min" or "1h30min"."""
    cleaned = text.strip().lower()
    if re.fullmatch(r"\d+(\.\d+)?", cleaned):
        return float(cleaned)
    if not cleaned or _DURATION_PART.sub("", cleaned):
        raise InputError(f"Cannot read the duration {text!r}. Write 90s, 10min or 1h30min.")
    return sum(float(size) * _UNIT_S[unit[0]] for size, unit in _DURATION_PART.findall(cleaned))
