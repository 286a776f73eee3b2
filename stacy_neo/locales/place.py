"""The time zone, the country and the region of a network."""

from collections import Counter
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import product
from zoneinfo import available_timezones

import numpy as np

from stacy_neo.errors import unknown_name
from stacy_neo.locales.regions import check_region, country_of
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.tables import Tables

_known_timezones = cache(available_timezones)  # it opens each zone's file

# The outlines of time zones follow OpenStreetMap's borders, except that these span two countries.
_SHARED_ZONES = {"Asia/Bangkok": ("TH", "VN"), "Europe/Belgrade": ("RS", "XK")}
_VOTERS = 200
_PROBES_DEGREES = np.linspace(-1, 1, 11).tolist()


def check_timezone(name: str) -> str:
    known = _known_timezones()
    if name not in known:
        raise unknown_name("time zone", name, sorted(known))
    return name


def with_place(tables: Tables) -> Tables:
    """Check the time zone and the region, and fill in what is missing from the coordinates.

    Most of the junctions decide, since the middle of a map can lie abroad or at sea.
    """
    if tables.region:
        region = check_region(tables.region)
        tables = replace(tables, country=country_of(region), region=region)
    if tables.timezone is not None:
        check_timezone(tables.timezone)
        if tables.country is not None:
            return tables
    from tzfpy import get_tz

    points = _spread_points(tables)
    zones = [get_tz(lon, lat) or "UTC" for lat, lon in points]
    ashore = [zone for zone in zones if zone in _countries_by_zone()]
    countries = filter(None, map(_country_at, points, zones))
    return replace(
        tables,
        timezone=tables.timezone or _commonest(Counter(ashore or zones)) or "UTC",
        country=tables.country or _commonest(Counter(countries)),
    )


def _spread_points(tables: Tables) -> list[Point]:
    """Some junctions from south to north: the same ones in whatever order the rows are."""
    points = np.unique(tables.junctions[["lat", "lon"]].to_numpy(np.float64) @ (1, 1j))
    return [(point.real, point.imag) for point in points[:: len(points) // _VOTERS + 1].tolist()]


def _commonest(votes: Counter[str]) -> str | None:
    return max(sorted(votes), key=votes.__getitem__, default=None)


def _country_at(point: Point, zone: str) -> str | None:
    if zone not in _SHARED_ZONES:
        return _countries_by_zone().get(zone)
    # These are GeoNames' towns, which take a second to load.
    import reverse_geocode  # type: ignore[import-untyped]

    # The very nearest town may lie in a third country, so those around it are asked for too.
    lat, lon = point
    probes = [(lat + north, lon + east) for north, east in product(_PROBES_DEGREES, repeat=2)]
    towns = [
        (distance_m(point, (town["latitude"], town["longitude"])), town["country_code"])
        for town in reverse_geocode.search(probes)
        if town["country_code"] in _SHARED_ZONES[zone]
    ]
    return str(min(towns)[1]) if towns else _countries_by_zone()[zone]


@cache
def _countries_by_zone() -> dict[str, str]:
    # Unlike zone1970.tab, zone.tab gives each zone a single country.
    table = (files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
