"""Dates as people type them and spreadsheets save them."""

import re
from contextlib import suppress
from datetime import date, timedelta

from stacy_neo.errors import InputError

_WEEKDAYS = ("monday", "tuesday", "wednesday weds", "thursday", "friday", "saturday", "sunday")
# In English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_DAYS_AHEAD = {"": 0, "today": 0, "tomorrow": 1}
_FILLERS = ("st", "nd", "rd", "th", "of", "de", "年", "月", "日")


def parse_date(text: str, today: date | None = None) -> date:
    """A date with its year. With `today`, also "", "tomorrow" or a weekday: the next such day."""
    text = text.strip(" ,").lower()
    if today is not None:
        if text in _DAYS_AHEAD:
            return today + timedelta(days=_DAYS_AHEAD[text])
        if (weekday := _place_among(_WEEKDAYS, text.rstrip("."), 2)) is not None:
            return today + timedelta(days=(weekday - today.weekday()) % 7)
    with suppress(ValueError):
        return date.fromisoformat(text.upper())
    parts = [part for part in re.findall(r"\d+|[^\W\d]+", text) if part not in _FILLERS]
    weekday = _place_among(_WEEKDAYS, parts[0], 2) if len(parts) == 4 else None
    days = sorted(_readings(parts if weekday is None else parts[1:], dotted=text.count(".") > 1))
    if not days:
        raise InputError(f"{text!r:.40} is not a date with a day, a month and a year")
    fitting = [day for day in days if weekday in (None, day.weekday())]
    if not fitting:
        raise InputError(f"{days[0]} is a {days[0]:%A}")
    if len(fitting) > 1:
        raise InputError(f"the date is ambiguous, as it can be {' or '.join(map(str, fitting))}")
    return fitting[0]


def _readings(parts: list[str], dotted: bool) -> set[date]:
    """Every date that three parts can mean. Only the day comes first where dots divide them."""
    if len(parts) != 3:
        return set()
    if not all(part.isdecimal() for part in parts):
        orders = ["dmy", "mdy"] if len(parts[0]) < 4 or parts[0].isalpha() else ["ymd"]
        months = {part: _place_among(_MONTHS, part, 3) for part in parts}
    else:
        orders = ["dmy"] if dotted and len(parts[0]) < 4 else ["dmy", "mdy", "ymd"]
        months = {part: int(part[:9]) - 1 for part in parts}
    days = set()
    for order in orders:
        year, month, day = (parts[order.index(field)] for field in "ymd")
        if len(year) in (2, 4) and len(day) < 3 and (place := months[month]) is not None:
            with suppress(ValueError):
                days.add(date(int(year) + 2000 * (len(year) == 2), place + 1, int(day)))
    return days


def _place_among(names: tuple[str, ...], word: str, least_letters: int) -> int | None:
    """The one entry that has a name which begins with `word`."""
    places = [place for place, spellings in enumerate(names) if f" {word}" in f" {spellings}"]
    return places[0] if len(places) == 1 and len(word) >= least_letters else None
