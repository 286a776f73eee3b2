"""Public and school holidays. The calendars are imported when hours first depend on them."""

import warnings
from datetime import date
from functools import lru_cache
from typing import NamedTuple

# Kept by some towns or by custom, though not by the whole region's law.
_PARTLY_KEPT = {"DE": ("catholic",), "CH": ("de_facto", "optional"), "BR": ("optional",)}
_CITIES = {"DE-BY": "Augsburg", "ES-CT": "Barcelona", "BR-SP": "São Paulo Capital"}
# The calendars list only those of its regions that differ from the rest.
_ONLY_EXCEPTIONS_LISTED = ("FR",)
_LEAST_SCHOOL_HOLIDAYS = 50


class _Year(NamedTuple):
    surely: frozenset[date]
    perhaps: frozenset[date]


def is_holiday(kind: str, day: date, country: str | None, region: str | None) -> bool | None:
    """Of kind "ph" or "sh". None if there is no calendar, or if the possible regions differ."""
    calendar = (_public if kind == "ph" else _school)(day.year, country, region)
    if calendar is None:
        return None
    return True if day in calendar.surely else None if day in calendar.perhaps else False


def regions_of(country: str) -> list[str]:
    """The codes, such as "DE-NW", of the regions that have a calendar of their own."""
    return [f"{country}-{part}" for part in _parts_of(country) or ()]


def may_be_unlisted(country: str) -> bool:
    """Whether a region that `regions_of` lacks simply keeps the country's holidays."""
    return country in _ONLY_EXCEPTIONS_LISTED or not any(map(str.isupper, regions_of(country)))


@lru_cache(maxsize=256)
def _public(year: int, country: str | None, region: str | None) -> _Year | None:
    if country is None or (parts := _parts_of(country)) is None:
        return None
    own = region and region.partition("-")[2]
    possible: list[str | None] = [None, *parts]
    if own in parts:
        possible = [own, *(part for part in parts if part == _CITIES.get(region or ""))]
    elif own and may_be_unlisted(country):
        possible = [None]
    calendars = [_days(year, country, part, "public") for part in possible]
    kept = _PARTLY_KEPT.get(country, ())
    partly = [_days(year, country, part, category) for part in possible for category in kept]
    surely = frozenset.intersection(*calendars)
    return _Year(surely, surely.union(*calendars, *partly)) if any(calendars) else None


@lru_cache(maxsize=256)
def _school(year: int, country: str | None, region: str | None) -> _Year | None:
    if country is None or region not in regions_of(country):
        return None
    days = _days(year, country, region.partition("-")[2], "school")
    # Those that are fixed by law and listed for every year are only a part.
    return _Year(days, days) if len(days) >= _LEAST_SCHOOL_HOLIDAYS else None


@lru_cache(maxsize=64)
def _parts_of(country: str) -> tuple[str, ...] | None:
    import holidays

    try:
        return tuple(holidays.country_holidays(country).subdivisions)
    except NotImplementedError:
        return None


def _days(year: int, country: str, part: str | None, category: str) -> frozenset[date]:
    import holidays

    if category not in holidays.country_holidays(country).supported_categories:
        return frozenset()
    with warnings.catch_warnings(action="ignore"):  # some warn of years that they only estimate
        return frozenset(holidays.country_holidays(country, part, year, categories=category))
