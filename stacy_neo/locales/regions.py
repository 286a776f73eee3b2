"""Countries and their regions, by the codes of ISO 3166, and the calendars that each may keep.

The `holidays` package calls its calendars within a country "subdivisions". Here they are "parts",
since many are not ISO's: they can be towns, groups of regions, or zones for school holidays.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from stacy_neo.errors import InputError, unknown_name

# The regions that the calendars know under another code, or as a country.
_RENAMED = {
    "BQ-BO": "BQ-BON",
    "BQ-SA": "BQ-SAB",
    "BQ-SE": "BQ-STA",
    "CN-HK": "HK",
    "CN-MO": "MO",
    "CN-TW": "TW",
    "FR-75": "FR-75C",
    "IT-23": "IT-AO",
    "NL-AW": "AW",
    "NL-BQ1": "BQ-BON",
    "NL-BQ2": "BQ-SAB",
    "NL-BQ3": "BQ-STA",
    "NL-CW": "CW",
    "NL-SX": "SX",
}
# The towns and districts that have a calendar of their own, and the regions that they lie in.
_LOCAL_PARTS = {
    "Andria": "IT-BT",
    "Augsburg": "DE-BY",
    "Barcelona": "ES-B",
    "Barletta": "IT-BT",
    "Brisbane": "AU-QLD",
    "Cesena": "IT-FC",
    "Forli": "IT-FC",
    "NSW Western": "AU-NSW",
    "Pesaro": "IT-PU",
    "South Canterbury": "NZ-CAN",
    "Stadt Zurich": "CH-ZH",
    "São Paulo Capital": "BR-SP",
    "Trani": "IT-BT",
    "Urbino": "IT-PU",
}
# The zones for school holidays, and the regions that lie in each, in whole or in part.
_SCHOOL_ZONES = {
    "Flemish": "BE-VLG BE-BRU",
    "French": "BE-WAL BE-BRU",
    "German": "BE-WLG",
    "Midden": "NL-FL NL-GE NL-NB NL-UT NL-ZH",
    "Noord": "NL-DR NL-FL NL-FR NL-GE NL-GR NL-NH NL-OV NL-UT",
    "Zuid": "NL-GE NL-LI NL-NB NL-ZE",
    "Zone A": "FR-ARA FR-BFC FR-NAQ",
    "Zone B": "FR-BRE FR-CVL FR-GES FR-HDF FR-NOR FR-PAC FR-PDL",
    "Zone C": "FR-IDF FR-OCC",
}
# The calendars list only those of its regions that differ from the rest.
_ONLY_EXCEPTIONS_LISTED = ("FR",)
_UNOFFICIAL_COUNTRIES = {"XK": "XK", "UK": "GB"}


def check_country(text: str) -> str:
    """The two letters of the country that a code or an English name stands for."""
    import pycountry

    plain = text.strip().upper()
    try:
        return _UNOFFICIAL_COUNTRIES.get(plain) or str(pycountry.countries.lookup(plain).alpha_2)
    except LookupError:
        raise InputError(
            f"The country {text!r:.60} is not an ISO 3166-1 code, such as DE or US."
        ) from None


def check_region(text: str) -> str:
    """The ISO 3166-2 code that a user means, in its usual spelling."""
    found = re.fullmatch(r"([A-Z]{2})[-_ ](\w{1,40})", str(text).strip().upper())
    if found is None or not (known := _parents(found[1])):
        raise InputError(
            f"The region {text!r:.60} is not an ISO 3166-2 code, such as DE-NW or US-WA."
        )
    code = f"{found[1]}-{found[2]}"
    if code not in known and code not in _RENAMED and _part_named(code) is None:
        raise unknown_name("region", code, sorted(known))
    return code


def is_region(text: str) -> bool:
    try:
        check_region(text)
    except InputError:
        return False
    return True


def country_of(region: str) -> str:
    """The country whose holidays a region keeps."""
    return _RENAMED.get(region, region)[:2]


def name_of(region: str) -> str:
    """In the language of the place. It is "" for a code that ISO lacks."""
    import pycountry

    subdivisions: Any = pycountry.subdivisions
    return str(getattr(subdivisions.get(code=region), "name", ""))


def lineage(region: str) -> list[str]:
    """The region, and then those that it lies in."""
    parent = _parents(region[:2]).get(region)
    return [region, *(lineage(parent) if parent else ())]


def possible_parts(country: str, region: str | None, *, school: bool = False) -> set[str | None]:
    """The calendars that a place in the region may keep. None is that of the whole country."""
    parts = parts_of(country) or {}
    everything = {None, *parts.values()}
    if region is None or (region := _RENAMED.get(region, region))[:3] != f"{country}-":
        return everything
    unlisted_are_alike = country in _ONLY_EXCEPTIONS_LISTED or not any(map(_is_code, parts))
    possible: set[str | None] = set()
    for smallest in _smallest_in(region):
        codes = lineage(smallest)
        if school and (zones := _parts_in(codes, _SCHOOL_ZONES)):
            possible |= zones
        elif (own := next(filter(None, map(_part_named, codes)), None)) or unlisted_are_alike:
            possible |= {own, *_parts_in(codes, _LOCAL_PARTS)}
        else:
            return everything
    return possible & everything or everything


def has_one_calendar(region: str) -> bool:
    """Whether all of it keeps the same public holidays, single towns aside."""
    return len(possible_parts(country_of(region), region) - _LOCAL_PARTS.keys()) == 1


@lru_cache(maxsize=64)
def parts_of(country: str) -> Mapping[str, str] | None:
    """Each part under its name and its aliases. None if the country has no calendar."""
    import holidays

    try:
        calendar = holidays.country_holidays(country)
    except NotImplementedError:
        return None
    return {**calendar.subdivisions_aliases, **{part: part for part in calendar.subdivisions}}


def _is_code(name: str) -> bool:
    return re.fullmatch("[A-Z0-9]{1,3}", name) is not None


def _part_named(region: str) -> str | None:
    country, _, own = _RENAMED.get(region, region).partition("-")
    return (parts_of(country) or {}).get(own)


def _parts_in(codes: list[str], regions_by_part: Mapping[str, str]) -> set[str]:
    return {part for part, where in regions_by_part.items() if set(where.split()) & set(codes)}


def _smallest_in(region: str) -> list[str]:
    parents = _parents(region[:2])
    undivided = parents.keys() - parents.values()
    return [code for code in undivided if region in lineage(code)] or [region]


@lru_cache(maxsize=64)
def _parents(country: str) -> Mapping[str, str | None]:
    """Each of the country's regions, with the one that it lies in."""
    import pycountry

    subdivisions: Any = pycountry.subdivisions
    regions = subdivisions.get(country_code=country) or ()
    return {region.code: region.parent_code for region in regions}
