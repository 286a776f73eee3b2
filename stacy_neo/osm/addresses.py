"""Addresses and landmarks: what people search for by name, beside streets and POIs."""

import re
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import Tags
from stacy_neo.osm.features import Feature
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.roads.geometry import distances_m, nearest_on_own_lines
from stacy_neo.tables.tables import ADDRESS_TEXTS, no_addresses

HOUSE_NUMBER = "addr:housenumber"

MAX_KERB_M = 150.0
"""A house that is farther from the street of its address is reached some other way."""

_OTHER_NAMES = ("alt_name", "short_name", "official_name", "loc_name", "name:en")
_LANDMARK_KEYS = frozenset(
    {"tourism", "leisure", "historic", "office", "healthcare", "craft", "building", "place"}
)
_LANDMARK_TAGS = {
    "railway": ("station", "halt"),
    "aeroway": ("aerodrome", "terminal"),
    "highway": ("services", "rest_area"),
    "landuse": ("cemetery", "retail", "commercial", "industrial"),
}
_NO_LANDMARKS = {
    "tourism": ("information", "artwork"),
    "historic": ("memorial", "wayside_cross", "boundary_stone"),
    "place": ("continent", "country", "state", "region", "province", "county"),
}


def is_labelled(tags: Tags, is_poi: bool) -> bool:
    """Whether the object has an address, or a name by which someone might ask for it."""
    if HOUSE_NUMBER in tags:
        return True
    return "name" in tags and (is_poi or _is_landmark(tags))


def addresses_table(
    features: list[Feature], poi_ids: Collection[str], segments: Segments, kerbs: Mask
) -> pd.DataFrame:
    """A row for each address, and for each name that the POIs with these ids do not give."""
    rows = []
    # A house comes before the shops in it, which repeat its address.
    for feature in sorted(features, key=lambda each: (each.id in poi_ids, each.id)):
        labels = list(_labels(feature.tags, feature.id in poi_ids))
        if labels and (centre := feature.centre()):
            town = feature.tags.get("addr:postcode"), feature.tags.get("addr:city")
            own_street = feature.tags.get("addr:street")
            rows += [(*label[:2], *town, label[2], *centre, own_street) for label in labels]
    if not rows:
        return no_addresses()
    table = pd.DataFrame(rows, columns=[*ADDRESS_TEXTS, "lat", "lon", "own_street"], dtype=object)
    table = table.astype({"lat": "float64", "lon": "float64"})
    table = table[~_repeats(table)].reset_index(drop=True)
    points = table[["lat", "lon"]].to_numpy(np.float64)
    table[["kerb_lat", "kerb_lon"]] = _kerbs(points, table.pop("own_street"), segments, kerbs)
    return table


def _is_landmark(tags: Tags) -> bool:
    if any(tags.get(key) in values for key, values in _LANDMARK_TAGS.items()):
        return True
    keys = _LANDMARK_KEYS.intersection(tags)
    return any(tags[key] not in _NO_LANDMARKS.get(key, ()) for key in keys)


def _labels(tags: Tags, is_offered: bool) -> Iterator[tuple[str | None, str | None, str | None]]:
    """Street, number and name."""
    if street := tags.get("addr:street") or tags.get("addr:place"):
        for number in re.split("[;,]", tags.get(HOUSE_NUMBER, "")):
            if number.strip():
                yield street, number.strip(), None
    if "name" in tags:
        others = (name.strip() for key in _OTHER_NAMES for name in tags.get(key, "").split(";"))
        names = {tags["name"], *others} - {"", tags["name"] if is_offered else ""}
        for name in sorted(names):
            yield None, None, name


def _repeats(table: pd.DataFrame) -> "pd.Series[bool]":
    """The rows that have the same label as an earlier row within some 100 m."""
    labels = table.groupby(["street", "number", "name"], dropna=False, sort=False)
    firsts = labels[["lat", "lon"]].transform("first").to_numpy(np.float64)
    near = distances_m(table[["lat", "lon"]].to_numpy(np.float64), firsts) < 100
    return (labels.cumcount() > 0) & near


def _kerbs(points: Floats, streets: "pd.Series[str]", segments: Segments, kerbs: Mask) -> Floats:
    """For each point, the nearest on the street of that name; NaN if there is none near."""
    codes, names = pd.factorize(segments.ways["name"])
    chosen = np.flatnonzero(kerbs & (codes[segments.way_rows] >= 0))
    feet = nearest_on_own_lines(
        points,
        pd.Index(names).get_indexer(pd.Index(streets)),
        segments.points[np.column_stack([segments.tails[chosen], segments.heads[chosen]])],
        codes[segments.way_rows[chosen]],
    )
    feet[~(distances_m(points, feet) <= MAX_KERB_M)] = np.nan
    return feet.round(7)
