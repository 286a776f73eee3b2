"""The `territories` of `network.json`."""

from typing import Any

import shapely

from stacy_neo.errors import InputError
from stacy_neo.locales.place import check_timezone
from stacy_neo.locales.regions import check_country, check_region, country_of
from stacy_neo.model.territories import Territory


def read_territories(items: list[Any], owner: str) -> tuple[Territory, ...]:
    territories = []
    for number, item in enumerate(items, 1):
        try:
            territories.append(_territory(item))
        except InputError as error:
            raise InputError(f"{owner}, territory {number}: {error}") from None
    if len({each.name for each in territories}) < len(territories):
        raise InputError(f"{owner}: two territories have the same time zone and region.")
    return tuple(territories)


def _territory(item: Any) -> Territory:
    given = [item.get(key) for key in Territory._fields] if isinstance(item, dict) else [None] * 4
    timezone, country, region, outline = given
    if not (timezone and outline and all(isinstance(each, str | None) for each in given)):
        raise InputError("It needs a timezone and an outline, as text.")
    region = check_region(region) if region else None
    country = country_of(region) if region else check_country(country) if country else None
    return Territory(check_timezone(timezone), country, region, _checked_outline(outline))


def _checked_outline(text: str) -> str:
    # A collection could be nested deeply enough to crash the parser.
    is_flat = text.lstrip().upper().startswith(("POLYGON", "MULTIPOLYGON"))
    area = shapely.from_wkt(text, on_invalid="ignore") if is_flat else None
    if area is None or area.is_empty or not (abs(shapely.get_coordinates(area)) <= (181, 91)).all():
        raise InputError("Its outline is not a polygon in WKT, in degrees and longitude first.")
    parts = [part for part in shapely.get_parts(area) if not part.is_empty]
    return shapely.to_wkt(shapely.MultiPolygon(parts), 5, output_dimension=2)
