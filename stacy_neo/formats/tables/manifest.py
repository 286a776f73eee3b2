"""What is said of a network as a whole: in `network.json`, or in the attributes of a graph."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from stacy_neo.errors import InputError
from stacy_neo.formats.json_text import parse_json
from stacy_neo.formats.tables.closures import with_closures
from stacy_neo.formats.tables.territories import read_territories
from stacy_neo.formats.text import read_text
from stacy_neo.legacy.columns import as_old_map
from stacy_neo.legacy.exports import implied_profile, upgraded_manifest
from stacy_neo.legacy.traffic import stored_kind
from stacy_neo.locales.regions import check_country, check_region
from stacy_neo.model.info import FORMAT_VERSION
from stacy_neo.model.territories import Territory
from stacy_neo.profiles.named import profile_named
from stacy_neo.profiles.profile import Profile
from stacy_neo.tables.tables import Tables

MANIFEST_FILE = "network.json"
_ATTRIBUTE_PREFIX = "stacy_"
_LISTS = ("text_columns", "slots", "closures", "territories")
_CHECKS: dict[str, Callable[[str], str]] = {
    "region": check_region,
    "country": check_country,
    "profile": lambda name: profile_named(name).name,
}


@dataclass(frozen=True)
class Manifest:
    timezone: str | None = None
    country: str | None = None
    traffic: str | None = None
    attribution: str | None = None
    text_columns: list[str] = field(default_factory=list)
    """Further columns that hold text even where it looks like numbers, such as "roads.ref"."""
    region: str | None = None
    traffic_kind: str | None = None
    slots: list[str] = field(default_factory=list)
    """Columns that are slots even where they look like a year's costs, such as "cost_2024"."""
    closures: list[Any] = field(default_factory=list)
    territories: list[Any] = field(default_factory=list)
    profile: str | None = None
    map_format: int = FORMAT_VERSION
    """Only a folder has it. A graph or frames are the user's own tables."""

    @classmethod
    def of(cls, tables: Tables) -> "Manifest":
        shared = {f.name: getattr(tables, f.name) for f in fields(cls) if f.name not in _LISTS}
        closures = [closure.as_json() for closure in tables.closures]
        territories = [each._asdict() for each in tables.territories]
        return cls(**shared, slots=tables.slots.columns, closures=closures, territories=territories)

    @classmethod
    def of_attributes(cls, attributes: Mapping[str, Any], owner: str) -> "Manifest":
        given = {f.name: attributes.get(_ATTRIBUTE_PREFIX + f.name) for f in fields(cls)}
        try:
            lists = {key: parse_json(given[key] or "[]", owner, grows=True) for key in _LISTS}
        except (ValueError, TypeError):
            raise InputError(f"{owner}: an attribute {_ATTRIBUTE_PREFIX}... is damaged.") from None
        return _checked(given | lists, owner)

    def attributes(self) -> dict[str, str]:
        """As plain texts, which outlast GraphML, Parquet and any number of copies."""
        return {
            _ATTRIBUTE_PREFIX + key: json.dumps(value) if key in _LISTS else value
            for key, value in asdict(self).items()
            if value and key != "map_format"
        }

    def for_profile(self, wanted: Profile | None, owner: str) -> "Manifest":
        """Tables that name no profile take the one that is wanted. An export keeps its own."""
        own = self.profile or implied_profile(self.map_format)
        if wanted is None or own == wanted.name:
            return self
        if own is not None:
            raise InputError(
                f"{owner} holds a network of the profile {own}, not {wanted.name}. "
                f"Only a map can give one for travelling {wanted.words.by}."
            )
        return replace(self, profile=wanted.name)

    def applied_to(self, tables: Tables) -> Tables:
        tables = as_old_map(tables, self.map_format)
        if self.traffic or self.traffic_kind:
            traffic = self.traffic or tables.traffic
            kind = stored_kind(self.traffic_kind, traffic)
            tables = replace(tables, traffic=traffic, traffic_kind=kind)
        tables = self.place_applied_to(with_closures(tables, self.closures))
        attribution = self.attribution or tables.attribution
        return replace(tables, attribution=attribution, profile=self.profile or tables.profile)

    def place_applied_to(self, tables: Tables) -> Tables:
        return replace(
            tables,
            timezone=self.timezone,
            country=self.country,
            region=self.region,
            territories=tuple(Territory(**each) for each in self.territories),
        )


def read_manifest(folder: Path) -> Manifest:
    """The file is optional, and so is each of its keys."""
    path = folder / MANIFEST_FILE
    if not path.exists():
        return Manifest()
    content = parse_json(read_text(path), str(path), grows=True)
    if not isinstance(content, dict):
        raise InputError(f'{path} must hold one object, such as {{"timezone": "Europe/Oslo"}}.')
    return _checked(upgraded_manifest(content), str(path))


def _checked(content: Mapping[str, Any], owner: str) -> Manifest:
    given = {f.name: content[f.name] for f in fields(Manifest) if content.get(f.name) is not None}
    map_format = given.pop("map_format", FORMAT_VERSION)
    if type(map_format) is not int or not 0 < map_format <= FORMAT_VERSION:
        raise InputError(
            f"{owner}: map_format is {map_format!r:.40}. This release reads 1 to {FORMAT_VERSION}."
        )
    for key, value in given.items():
        if not isinstance(value, list if key in _LISTS else str):
            raise InputError(f"{owner}: {key} must be {'a list' if key in _LISTS else 'text'}.")
    try:
        ZoneInfo(given.get("timezone", "UTC"))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"{owner}: unknown time zone {given['timezone']!r}. Write one such as Europe/Oslo."
        ) from None
    for key, check in _CHECKS.items():
        try:
            given[key] = check(given[key]) if given.get(key) else None
        except InputError as error:
            raise InputError(f"{owner}: {error}") from None
    territories = read_territories(given.get("territories", []), owner)
    if territories and "timezone" not in given:
        raise InputError(f"{owner}: with territories, it needs a timezone for all the rest.")
    manifest = Manifest(**given, map_format=map_format)
    return replace(manifest, territories=[each._asdict() for each in territories])
