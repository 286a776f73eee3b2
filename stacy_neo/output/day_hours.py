"""A stop's opening hours on the day of the visit, as a sign on its door would give them."""

from datetime import date, timedelta

from stacy_neo.hours.day import Locale, states_of_day
from stacy_neo.hours.rules import DAY_MIN
from stacy_neo.locales.holidays import is_holiday
from stacy_neo.model.info import NetworkInfo, territory_at
from stacy_neo.model.routes import Stop

_LATEST_NIGHT_MIN = 6 * 60
"""Hours that run past midnight and end by then belong to the evening before."""
_DASH = "\N{EN DASH}"

_Span = tuple[int, int]


def hours_that_day(stop: Stop, network: NetworkInfo, today: date | None) -> str | None:
    """Such as "Today 08:00-13:00, 14:00-18:30" or "Closed on Sunday". None if they are unknown."""
    if not stop.opening_hours:
        return None
    point = stop.lat, stop.lon
    locale = Locale(*territory_at(network, point)[:3], point)
    day = stop.arrive.date()
    before, spans, after = (
        _open_spans(stop.opening_hours, day + timedelta(days=days), locale) for days in (-1, 0, 1)
    )
    if spans is None:
        return None
    when = "today" if day == today else f"on {day:%A}"
    if spans == [(0, DAY_MIN)]:
        return f"Open all day {when}"
    late_min = _night_end_min(spans, after)
    if stop.arrive.hour * 60 + stop.arrive.minute >= _night_end_min(before, spans) > 0:
        spans = spans[1:]
    if not spans:
        is_public_holiday = is_holiday("ph", day, locale.country, locale.region)
        return f"Closed {when}" + (", a public holiday" if is_public_holiday else "")
    if late_min:
        spans[-1] = spans[-1][0], late_min
    times = ", ".join(f"{_clock(start)}{_DASH}{_clock(end)}" for start, end in spans)
    text = stop.opening_hours
    in_doubt = states_of_day(text, day, locale, True) != states_of_day(text, day, locale)
    doubt = ", unless shut for the holiday" if in_doubt else ""
    return f"{when.removeprefix('on ').title()} {times}{doubt}"


def _open_spans(text: str, day: date, locale: Locale) -> list[_Span] | None:
    """In minutes from midnight. None if a part of the day is in doubt."""
    states = states_of_day(text, day, locale)
    if any(state == "unknown" for _, state in states):
        return None
    starts = [0, *(end for end, _ in states)]
    return [
        (start, end) for start, (end, state) in zip(starts, states, strict=False) if state == "open"
    ]


def _night_end_min(evening: list[_Span] | None, morning: list[_Span] | None) -> int:
    """When the evening's hours end on the next morning, or 0 if they do not run into it."""
    if not (evening and morning and evening[-1][1] == DAY_MIN and morning[0][0] == 0):
        return 0
    return morning[0][1] if morning[0][1] <= _LATEST_NIGHT_MIN else 0


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
