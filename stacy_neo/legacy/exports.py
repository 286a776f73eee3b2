"""The folders that earlier releases exported. Their `network.json` names no format."""

from collections.abc import Mapping
from typing import Any

from stacy_neo.locales.regions import is_region
from stacy_neo.profiles.car import CAR

_WRITTEN_BY_ALL = {"timezone", "country", "traffic", "attribution", "text_columns"}


def upgraded_manifest(content: Mapping[str, Any]) -> Mapping[str, Any]:
    """With its `map_format`, if a release wrote it. A user's own file hardly has all those keys."""
    if "map_format" in content or not content.keys() >= _WRITTEN_BY_ALL:
        return content
    content = {**content, "map_format": 2 if "traffic_kind" in content else 1}
    region = content.get("region")
    if isinstance(region, str) and content["country"] == region[:2].upper():
        return content if is_region(region) else content | {"country": None, "region": None}
    return content


def implied_profile(map_format: int) -> str | None:
    """That of an export that names none. Before format 3, every network was a car's."""
    return CAR.name if map_format < 3 else None
