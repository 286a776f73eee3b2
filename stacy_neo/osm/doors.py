"""Where a car reaches each POI: at its entrance, on its driveway, or in the street before it."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.geo import METRES_PER_DEGREE, Point, distance_m
from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import Tags
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.features import Feature, middle_of
from stacy_neo.osm.places import PoiFilter
from stacy_neo.osm.reach import Kerb, Reach
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.roads.geometry import Indices, nearest_on_own_lines
from stacy_neo.roads.snapping import no_pois

DRIVEWAY_GAP_M = 15.0
"""A driveway that ends this near to a place leads to it."""

STREET_BONUS_M = 10.0
"""A yard behind a shop must be this much nearer than the street before it, to count."""

_FURNITURE = frozenset(
    {"bench", "waste_basket", "waste_disposal", "grit_bin", "bicycle_parking", "shelter", "clock"}
    | {"post_box", "telephone", "vending_machine", "fountain", "drinking_water", "hunting_stand"}
)
"""No driveway is kept for the sake of these."""

_FOR_CARS, _MAIN, _ANY = range(3)
_ENTRANCE_RANKS = {"parking": _FOR_CARS, "main": _MAIN, "shop": _MAIN} | dict.fromkeys(
    ("yes", "secondary", "entrance"), _ANY
)


def entrance_rank(tags: Tags) -> int | None:
    """How well a node suits as a visitor's way in, the lower the better. None if not at all."""
    if tags.get("access") in ("no", "private", "delivery"):
        return None
    if tags.get("amenity") == "parking_entrance":
        return _FOR_CARS
    return _ENTRANCE_RANKS.get(tags.get("entrance", ""))


class _Site(NamedTuple):
    feature: Feature
    area: BaseGeometry | None
    middle: Point
    drive_in: bool


class Doors(NamedTuple):
    """The POIs, and for each the point on a road where it is reached, and that segment or -1."""

    pois: pd.DataFrame
    points: Floats
    segments: Indices


def find_doors(extract: Extract, wanted: PoiFilter, segments: Segments, reach: Reach) -> Doors:
    """Counts the POIs that are left out."""
    sites, rows = [], []
    for feature in sorted(extract.pois, key=lambda each: each.id):
        area = feature.area()
        middle = feature.centre() if area is None else middle_of(area)
        if middle is None:
            extract.skipped["POIs with no coordinates"] += 1
        elif places := wanted.places(feature.id, feature.tags, middle):
            drive_in = any(place["category"] in extract.vehicle.drive_in for place in places)
            sites.append(_Site(feature, area, middle, drive_in))
            rows.append(places)
        else:
            extract.skipped["POIs not for cars or not public"] += 1
    pois = pd.DataFrame([place for places in rows for place in places]) if rows else no_pois()
    aims, nearest = _nearest_kerbs(sites, extract, segments, reach)
    kerb, cut_off = reach.on_own_shore(aims, nearest)
    extract.skipped["POIs across the water from any road"] += int(cut_off.sum())
    site_of_row = np.repeat(np.arange(len(rows)), [len(places) for places in rows])
    found, points = kerb.segments[site_of_row], kerb.points[site_of_row]
    is_dry = found == nearest.segments[site_of_row]
    anywhere = pois["category"].isin(_FURNITURE).to_numpy() & is_dry
    points[anywhere], found[anywhere] = pois[["lat", "lon"]].to_numpy(np.float64)[anywhere], -1
    kept = ~cut_off[site_of_row]
    return Doors(pois[kept].reset_index(drop=True), points[kept], found[kept])


def _nearest_kerbs(
    sites: list[_Site], extract: Extract, segments: Segments, reach: Reach
) -> tuple[Floats, Kerb]:
    """The point of each site that a visitor heads for, and its kerb."""
    minor = segments.where(segments.ways["minor"])
    entrances = _entrances(sites, extract)
    driveways = _driveways(sites, segments, reach.kerbs & minor & ~reach.private & ~reach.scrap)
    aims = np.array([site.middle for site in sites]).reshape(-1, 2)
    bonus_m = np.array([0.0 if site.drive_in else STREET_BONUS_M for site in sites])
    for number, site in enumerate(sites):
        doors = (driveways, entrances) if site.drive_in else (entrances, driveways)
        if door := doors[0].get(number) or doors[1].get(number):
            aims[number], bonus_m[number] = door, 0.0
    street, yard = reach.nearest(aims, ~minor), reach.nearest(aims, minor)
    by_yard = yard.gaps_m + bonus_m < street.gaps_m
    for own, other in zip(street, yard, strict=True):
        own[by_yard] = other[by_yard]
    return aims, street


def _entrances(sites: list[_Site], extract: Extract) -> dict[int, Point]:
    """The best entrance in each site's own outline, or else in that of the building it is in."""
    ranks, found = extract.entrances, {}

    def choose(number: int, outline: Feature, ranked: range) -> None:
        middle = sites[number].middle
        doors = [
            (ranks[node], distance_m(middle, point), point)
            for node, point in outline.nodes()
            if ranks.get(node) in ranked
        ]
        if doors:
            found[number] = min(doors)[2]

    nodes = [n for n, site in enumerate(sites) if site.area is None and not site.drive_in]
    if nodes and extract.buildings:
        tree = shapely.STRtree(np.array([each.area() for each in extract.buildings], dtype=object))
        inside, hosts = tree.query(shapely.points([sites[n].middle for n in nodes]), "within")
        tenants = Counter(hosts.tolist())
        for at, host in zip(inside.tolist(), hosts.tolist(), strict=True):
            # Shops in a row have their own doors, which are seldom mapped.
            if tenants[host] == 1:
                choose(nodes[at], extract.buildings[host], range(_MAIN, _ANY + 1))
    for number, site in enumerate(sites):
        choose(number, site.feature, range(_FOR_CARS if site.drive_in else _MAIN, _ANY + 1))
    return found


def _driveways(sites: list[_Site], segments: Segments, minor: Mask) -> dict[int, Point]:
    """For each area that a minor road enters or ends at, the point on it nearest to the middle."""
    numbers = [number for number, site in enumerate(sites) if site.area is not None]
    chosen = np.flatnonzero(minor)
    if not numbers or not len(chosen):
        return {}
    areas = np.array([sites[number].area for number in numbers], dtype=object)
    ends = np.column_stack([segments.tails[chosen], segments.heads[chosen]])
    lines = segments.points[ends]
    entering = shapely.STRtree(np.asarray(shapely.linestrings(lines))).query(areas, "intersects")

    degrees = np.bincount(np.concatenate([segments.tails, segments.heads]))
    tips = segments.points[ends[degrees[ends] == 1]]
    flat = np.array([1.0, np.cos(np.radians(lines[0, 0, 0]))]) * METRES_PER_DEGREE
    ending = shapely.STRtree(np.asarray(shapely.points(tips * flat))).query(
        shapely.transform(areas, lambda points: points * flat), "dwithin", DRIVEWAY_GAP_M
    )
    middles = np.array([sites[number].middle for number in numbers])
    own_numbers = np.arange(len(numbers))
    points = nearest_on_own_lines(middles, own_numbers, lines[entering[1]], entering[0])
    at_tips = np.stack([tips[ending[1]]] * 2, axis=1)
    points = np.where(
        np.isnan(points), nearest_on_own_lines(middles, own_numbers, at_tips, ending[0]), points
    )
    return {
        number: (lat, lon)
        for number, (lat, lon) in zip(numbers, points.tolist(), strict=True)
        if not np.isnan(lat)
    }
