"""The time zone, the country and the region of a network."""

import re
from dataclasses import replace
from functools import cache
from importlib.resources import files
from zoneinfo import available_timezones

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.model.days_off import may_be_unlisted, regions_of
from stacy_neo.model.tables import Tables

_known_timezones = cache(available_timezones)  # it opens each zone's file


def check_timezone(name: str) -> str:
    known = _known_timezones()
    if name not in known:
        raise unknown_name("time zone", name, sorted(known))
    return name


def check_region(text: str) -> str:
    """The ISO 3166-2 code that a user means, in its usual spelling."""
    found = re.fullmatch(r"([A-Z]{2})[-_ ](\w+)", str(text).strip().upper())
    if found is None or found[1] not in _countries_by_zone().values():
        raise InputError(f"The region {text!r} is not an ISO 3166-2 code, such as DE-NW or US-WA.")
    code, known = f"{found[1]}-{found[2]}", regions_of(found[1])
    if code not in known and not may_be_unlisted(found[1]):
        raise unknown_name("region", code, [each for each in known if each.isupper()])
    return code


def with_place(tables: Tables) -> Tables:
    """Fill in the time zone and the country from the coordinates, where they are not given."""
    if tables.region:
        tables = replace(tables, country=tables.region[:2].upper(), region=tables.region.upper())
    if tables.timezone is not None:
        check_timezone(tables.timezone)
        if tables.country is not None:
            return tables
    from tzfpy import get_tz

    middle = tables.junctions[["lat", "lon"]].median()
    zone = get_tz(middle["lon"], middle["lat"]) or "UTC"
    return replace(
        tables,
        timezone=tables.timezone or zone,
        country=tables.country or _countries_by_zone().get(zone),
    )


def _countries_by_zone() -> dict[str, str]:
    # Unlike zone1970.tab, zone.tab gives each zone a single country.
    table = (files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
