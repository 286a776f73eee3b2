"""Public and school holidays. The calendars are imported when hours first depend on them."""

import warnings
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from stacy_neo.locales.regions import country_of, parts_of, possible_parts

# Kept by some towns or by custom, though not by the whole region's law.
_PARTLY_KEPT = {"DE": ("catholic",), "CH": ("de_facto", "optional"), "BR": ("optional",)}
_LEAST_SCHOOL_HOLIDAYS = 50


class _Year(NamedTuple):
    surely: frozenset[date]
    perhaps: frozenset[date]


def is_holiday(kind: str, day: date, country: str | None, region: str | None) -> bool | None:
    """Of kind "ph" or "sh". None if there is no calendar, or if the possible regions differ."""
    if country is None:
        return None
    calendar = (_public if kind == "ph" else _school)(day.year, country, region)
    if calendar is None:
        return None
    return True if day in calendar.surely else None if day in calendar.perhaps else False


def may_be_holiday(day: date, country: str | None, region: str | None) -> bool:
    """Whether it is a public holiday in some part of the region. With no calendar, no day is.

    With no region, only those of the whole country count: in Italy, some town has one every week.
    """
    calendar = _public(day.year, country, region) if country else None
    if calendar is None:
        return False
    has_region = region is not None and country_of(region) == country and "-" in region
    return day in (calendar.perhaps if has_region else calendar.surely)


@lru_cache(maxsize=256)
def _public(year: int, country: str, region: str | None) -> _Year | None:
    if parts_of(country) is None:
        return None
    possible = possible_parts(country, region)
    calendars = [_days(year, country, part, "public") for part in possible]
    kept = _PARTLY_KEPT.get(country, ())
    partly = [_days(year, country, part, category) for part in possible for category in kept]
    surely = frozenset.intersection(*calendars)
    return _Year(surely, surely.union(*calendars, *partly)) if any(calendars) else None


@lru_cache(maxsize=256)
def _school(year: int, country: str, region: str | None) -> _Year | None:
    if region is None or parts_of(country) is None:
        return None
    possible = possible_parts(country, region, school=True)
    calendars = [_days(year, country, part, "school") for part in possible]
    # Those that are fixed by law and listed for every year are only a part.
    if min(map(len, calendars)) < _LEAST_SCHOOL_HOLIDAYS:
        return None
    return _Year(frozenset.intersection(*calendars), frozenset.union(*calendars))


def _days(year: int, country: str, part: str | None, category: str) -> frozenset[date]:
    import holidays

    if category not in holidays.country_holidays(country).supported_categories:
        return frozenset()
    with warnings.catch_warnings(action="ignore"):  # some warn of years that they only estimate
        return frozenset(holidays.country_holidays(country, part, year, categories=category))
