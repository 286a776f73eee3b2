"""Release 0.2 stored any text as a region, and took its first two letters for the country."""

from dataclasses import replace

from stacy_neo.locales.regions import is_region
from stacy_neo.tables.tables import Tables


def stored_country(country: str | None, region: str | None) -> str | None:
    """None if it was taken from a region that is plainly no code. This loads no list of codes."""
    return None if region and region[2:3] not in ("-", "_", " ") else country


def without_wrong_region(stored: Tables) -> Tables:
    """The next write then finds the country from the coordinates."""
    if not stored.region or is_region(stored.region):
        return stored
    return replace(stored, country=None, region=None)
