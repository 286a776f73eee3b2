"""The state or province that a map lies in, for its holidays."""

import re
from collections import Counter

import numpy as np
import shapely

from stacy_neo.locales.place import with_place
from stacy_neo.locales.regions import has_one_calendar, is_region, lineage
from stacy_neo.model.tables import Tables
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.features import Feature

REGION_KEY = "ISO3166-2"

_STATE_KEYS = ("is_in:iso_3166_2", "is_in:state_code", "addr:state", "addr:province")
_CODE = re.compile(r"(?:([A-Z]{2})-)?([A-Z0-9]{1,3})")
_NEARLY_ALL = 0.9


def region_of(extract: Extract, tables: Tables) -> str | None:
    """An ISO 3166-2 code, or None if the map does not tell, or spans several regions."""
    states = Counter(
        feature.tags[key].strip().upper()
        for feature in extract.labelled
        for key in _STATE_KEYS
        if key in feature.tags
    )
    if not extract.boundaries and not states:
        return None
    country = with_place(tables).country
    boundaries = [
        each
        for each in extract.boundaries
        if (code := each.tags[REGION_KEY]).startswith(f"{country}-") and is_region(code)
    ]
    # Holidays go by province in some countries, and by state in others.
    telling = [each for each in boundaries if has_one_calendar(each.tags[REGION_KEY])]
    return (
        _by_boundary(telling, tables)
        or _by_addresses(states, country)
        or _by_boundary(boundaries, tables)
    )


def _by_boundary(boundaries: list[Feature], tables: Tables) -> str | None:
    """An extract clips most boundaries, but holds the relation of each that it touches."""
    codes = {each.tags[REGION_KEY] for each in boundaries}
    widest = [each for each in boundaries if codes.isdisjoint(lineage(each.tags[REGION_KEY])[1:])]
    points = tables.junctions[["lat", "lon"]].to_numpy(np.float64)
    for boundary in widest:
        area = boundary.area()
        alone = len({each.tags[REGION_KEY] for each in widest}) == 1
        if alone if area is None else shapely.contains_xy(area, points).mean() >= _NEARLY_ALL:
            return boundary.tags[REGION_KEY]
    return None


def _by_addresses(states: Counter[str], country: str | None) -> str | None:
    codes: Counter[str] = Counter()
    for text, count in states.items():
        if (code := _CODE.fullmatch(text)) and code[1] in (None, country):
            codes[f"{country}-{code[2]}"] += count
    agreed = (code for code, count in codes.items() if count >= _NEARLY_ALL * codes.total())
    return next(filter(is_region, agreed), None)
