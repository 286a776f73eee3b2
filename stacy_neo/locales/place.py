"""The time zone, the country and the region of a network, and of its parts beyond a border."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from zoneinfo import available_timezones

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import unknown_name
from stacy_neo.locales.areas import Area, outlines_of, territory_numbers
from stacy_neo.locales.regions import check_region, country_of, possible_parts
from stacy_neo.locales.zones import Piece, zone_pieces
from stacy_neo.model.graph import Floats, Ints
from stacy_neo.model.territories import Territory
from stacy_neo.tables.tables import Tables

Regions = Callable[[Area, str, Floats], Iterable[tuple[str | None, Area]]]
"""Divides a part of a country among its regions, given the map's points in that part."""

_known_timezones = cache(available_timezones)  # it opens each zone's file


def check_timezone(name: str) -> str:
    known = _known_timezones()
    if name not in known:
        raise unknown_name("time zone", name, sorted(known))
    return name


def with_place(tables: Tables, regions: Regions | None = None) -> Tables:
    """Check the time zone and the region, and fill in what is missing from the coordinates.

    The network's own are those of most of it, since the middle of a map can lie abroad or at sea.
    """
    if tables.region:
        region = check_region(tables.region)
        tables = replace(tables, country=country_of(region), region=region)
    if tables.timezone is not None:
        check_timezone(tables.timezone)
        if tables.country is not None or tables.territories:
            return tables
    points = np.concatenate(
        [each[["lon", "lat"]].to_numpy(np.float64) for each in (tables.junctions, tables.pois)]
    )
    own, *others = _territories(points[np.isfinite(points).all(axis=1)], regions)
    found = _with_territories(tables, own, others)
    return _throughout(found, tables.timezone, tables.country, tables.region)


def with_given_place(tables: Tables, timezone: str | None, region: str | None) -> Tables:
    """As `with_place`, but what the user gives holds in place of what is found."""
    region = check_region(region) if region else None
    return _throughout(with_place(tables), timezone, region and country_of(region), region)


def road_territories(tables: Tables) -> Ints:
    """Each road's place among the territories, or -1, by the point halfway between its ends."""
    if not tables.territories:
        return np.full(len(tables.roads), -1)
    ids = pd.Index(tables.junctions["id"])
    points = tables.junctions[["lon", "lat"]].to_numpy(np.float64)
    start, end = (points[ids.get_indexer(pd.Index(tables.roads[e]))] for e in ("source", "target"))
    return territory_numbers(tables.territories, (start + end) / 2)


def _territories(points: Floats, regions: Regions | None) -> list[Territory]:
    """The network's own, and then the others."""
    if not len(points):
        return [Territory("UTC", None, None)]
    pieces = zone_pieces(points)
    if regions is not None:
        pieces = [part for piece in pieces for part in _by_region(piece, points, regions)]
    own, *others = _joined(pieces).items()
    outlines = outlines_of([shapely.union_all(areas) for _, areas in others]) if others else []
    written = zip(others, outlines, strict=True)
    return [own[0], *(each._replace(outline=text) for (each, _), text in written if text)]


def _by_region(piece: Piece, points: Floats, regions: Regions) -> list[Piece]:
    """The region with the most points comes first, and takes all the land that has none."""
    territory, area = piece
    points = points[shapely.contains_xy(area, points)]
    if territory.country is None or not len(points):
        return [piece]
    counts, areas = Counter[str | None](), defaultdict(list)
    for region, part in regions(area, territory.country, points):
        if count := int(shapely.contains_xy(part, points).sum()):
            counts[region] += count
            areas[region].append(part)
    first, *others = [region for region, _ in counts.most_common()] or [None]
    parts = {region: shapely.union_all(areas[region]) for region in others}
    parts = {first: area - shapely.union_all([shapely.Polygon(), *parts.values()])} | parts
    return [(territory._replace(region=region), part) for region, part in parts.items()]


def _joined(pieces: list[Piece]) -> dict[Territory, list[Area]]:
    """Regions that keep the same holidays need no border between them."""
    if len(pieces) == 1:
        return {pieces[0][0]: [pieces[0][1]]}
    firsts: dict[object, Territory] = {}
    areas = defaultdict(list)
    for territory, area in pieces:
        zone, country, region, _ = territory
        calendars = [
            frozenset(possible_parts(country, region, school=school))
            for school in (False, True)
            if country
        ]
        areas[firsts.setdefault((zone, country, *calendars), territory)].append(area)
    return areas


def _throughout(
    tables: Tables, timezone: str | None, country: str | None, region: str | None
) -> Tables:
    """Let what is given hold in every territory. Those that are then alike become one.

    A region says nothing of other countries, unless the network lies in none but those.
    """
    own = Territory(tables.timezone or "UTC", tables.country, tables.region)
    alike = defaultdict(list)
    is_met = region and any(each.country == country for each in (own, *tables.territories))
    for each in (own, *tables.territories):
        is_given = country and (each.country == country or not is_met)
        holidays = (country, region) if is_given else (each.country, each.region)
        alike[Territory(timezone or each.timezone, *holidays)].append(each.outline)
    own, *others = alike
    return _with_territories(tables, own, [_with_outlines(each, alike[each]) for each in others])


def _with_outlines(territory: Territory, outlines: list[str]) -> Territory:
    if len(outlines) > 1:
        outlines = outlines_of([shapely.union_all(shapely.make_valid(shapely.from_wkt(outlines)))])
    return territory._replace(outline=outlines[0])


def _with_territories(tables: Tables, own: Territory, others: list[Territory]) -> Tables:
    zone, country, region, _ = own
    return replace(tables, timezone=zone, country=country, region=region, territories=tuple(others))
