"""Works out the options of an import from the network that it made."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from stacy_neo.edit.pois import keys_of
from stacy_neo.edit.recovery.old_costs import traffic_options
from stacy_neo.edit.recovery.old_pois import OSM_ID, RANDOM_ID
from stacy_neo.edit.sources import Recipe
from stacy_neo.locales.place import with_given_place, with_place
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.osm.places import PoiFilter
from stacy_neo.osm.read import tagged_objects
from stacy_neo.roads.snapping import no_pois, snap_pois
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.profiles import TrafficProfile

_LEAST_SHARE = 0.25
"""Of the objects with a tag, so many must be POIs. Others may be new, or far from any road."""
_WHOLE_KEY_SHARE = 0.8
_MORE_THAN_RETAGGED = 4


def read_as_before(old: Tables, source: Any, given: Mapping[str, Any]) -> tuple[Recipe, Tables]:
    """Reads a new map with the options that `old` appears to have had, or with the `given` ones."""
    options = _inferred_options(old, [] if "poi_tags" in given else Recipe(source).osm_files())
    new = Recipe(source, **{**options, **given}).tables()
    # Most regions were found in the map's file. Only another one was the user's choice.
    if old.region not in (None, new.region):
        options["region"], new = old.region, with_given_place(new, None, old.region)
    new = replace(new, notes=(_in_words(options), *new.notes))
    return Recipe(source, **{**options, **given}), new


def _inferred_options(old: Tables, osm_files: Sequence[Path]) -> dict[str, Any]:
    """Fields of a `Recipe`. The old POIs are looked up in the new map's files, for their tags."""
    options = traffic_options(old)
    if randoms := int(old.pois["id"].str.fullmatch(RANDOM_ID).sum()):
        options["poi_density"] = min(randoms / len(old.junctions), 1.0)
    elif tags := _poi_tags(old, osm_files):
        options["poi_tags"] = tags
    if _snaps_to_junctions(old):
        options["snap"] = "junction"
    found = with_place(replace(old, timezone=None, country=None, region=None, territories=()))
    if old.timezone != found.timezone:
        options["timezone"] = old.timezone
    return options


def _in_words(options: dict[str, Any]) -> str:
    shown = [
        f"{name}={value.name if isinstance(value, TrafficProfile) else value!r}"
        for name, value in options.items()
    ]
    found = ", ".join(shown) or "the defaults"
    return f"The options of the first import were not recorded. They appear to be: {found}."


def _snaps_to_junctions(old: Tables) -> bool:
    """No road was cut for a POI of OSM, though some would have needed that."""
    pois = old.pois[old.pois["id"].str.fullmatch(OSM_ID)]
    if pois.empty or (pois["junction"] >= FIRST_MADE_ID).any():
        return False
    again = snap_pois(replace(old, pois=no_pois()), pois.drop(columns="junction"))
    return len(again.junctions) > len(old.junctions)


def _poi_tags(old: Tables, osm_files: Sequence[Path]) -> list[str]:
    """The fewest tags that explain the POIs which `amenity` and `shop` do not."""
    stored, usual = set(keys_of(old.pois)), PoiFilter()
    categories, usual_categories = {category for _, category in stored}, set[str]()
    places: dict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    of_key = Counter[str]()
    for id_, tags in (each for path in osm_files for each in tagged_objects(path)):
        of_key.update(tags.keys())
        usual_categories.update(explained := usual.categories(tags))
        for key, value in tags.items():
            category = (key if value == "yes" else value).lower()
            # A key such as disused:amenity says what a place was when the old map was made.
            if category in categories and category not in explained and ":" not in key:
                places[key, value].add((id_, category))
    values = defaultdict(list)
    for (key, value), own in sorted(places.items(), key=lambda pair: -len(pair[1] & stored)):
        # A few places of a usual category have rather been tagged anew.
        least = _MORE_THAN_RETAGGED if value in usual_categories else 1
        if len(own & stored) >= max(least, _LEAST_SHARE * len(own)):
            values[key].append(value)
            stored -= own
    found = []
    for key, chosen in values.items():
        share = sum(len(places[key, value]) for value in chosen) / of_key[key]
        is_whole = len(chosen) > 1 and share >= _WHOLE_KEY_SHARE
        found += [key] if is_whole else [f"{key}={value}" for value in chosen]
    return sorted(found)
