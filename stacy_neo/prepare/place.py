"""The time zone and the country of a network."""

from dataclasses import replace
from importlib.resources import files
from zoneinfo import available_timezones

from stacy_neo.errors import unknown_name
from stacy_neo.model.tables import Tables


def check_timezone(name: str) -> str:
    known = available_timezones()
    if name not in known:
        raise unknown_name("time zone", name, sorted(known))
    return name


def with_place(tables: Tables) -> Tables:
    """Fill in the time zone and the country from the coordinates, where they are not given."""
    if tables.timezone is not None:
        check_timezone(tables.timezone)
        if tables.country is not None:
            return tables
    from tzfpy import get_tz

    middle = tables.junctions[["lat", "lon"]].median()
    zone = get_tz(middle["lon"], middle["lat"]) or "UTC"
    return replace(
        tables, timezone=tables.timezone or zone, country=tables.country or _country_of(zone)
    )


def _country_of(zone: str) -> str | None:
    # Unlike zone1970.tab, zone.tab gives each zone a single country.
    table = (files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return next((row[0] for row in rows if row[2] == zone), None)
