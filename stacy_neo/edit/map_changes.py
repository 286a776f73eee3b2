"""What differs between two maps, in words."""

import pandas as pd

from stacy_neo.model.attributes import ROAD_ATTRIBUTES
from stacy_neo.model.tables import Tables

_WAY_TAGS = [
    name
    for name, attribute in ROAD_ATTRIBUTES.items()
    if attribute.kind != "list" and not attribute.divisible
    if name not in ("id", "source", "target", "osm_way_id", "stretches")
]
_POI_TAGS = ["name", "opening_hours", "lat", "lon", "tags"]


def changes_in_words(old: Tables, new: Tables) -> list[str]:
    by_way = all("osm_way_id" in tables.roads for tables in (old, new))
    key = ["osm_way_id"] if by_way else ["source", "target"]
    roads = _compared(old.roads, new.roads, key, _WAY_TAGS, "length_m")
    pois = _compared(old.pois, new.pois, ["id"], ["category", *_POI_TAGS])
    sentences = [f"{'Ways' if by_way else 'Roads'}: {roads}.", f"POIs of the map: {pois}."]
    if old.timezone != new.timezone:
        sentences.append(f"The time zone was {old.timezone}, and is now {new.timezone}.")
    return sentences


def _compared(
    old: pd.DataFrame, new: pd.DataFrame, key: list[str], columns: list[str], total: str = ""
) -> str:
    """An item has changed if its rows have other values in `columns`, or another sum of `total`."""
    shared = [name for name in columns if name in old and name in new]
    before, after = (_values(table, key, shared) for table in (old, new))
    both = before.keys() & after.keys()
    changed = {item for item in both if before[item] != after[item]}
    if total:
        sums = [table.groupby(key)[total].sum() for table in (old, new)]
        gaps = (sums[0] - sums[1]).abs()
        changed |= {item if len(key) > 1 else (item,) for item in gaps.index[gaps > 0.1]}
    counts = {
        "new": len(after) - len(both),
        "gone": len(before) - len(both),
        "changed": len(changed),
        "the same": len(both) - len(changed),
    }
    return ", ".join(f"{count:,} {what}" for what, count in counts.items())


def _values(table: pd.DataFrame, key: list[str], columns: list[str]) -> dict[object, set[str]]:
    rows = table.dropna(subset=key)[[*key, *columns]].astype(object)
    found: dict[object, set[str]] = {}
    for row in rows.where(rows.notna(), None).to_numpy().tolist():
        values = [sorted(v.items()) if isinstance(v, dict) else v or None for v in row[len(key) :]]
        found.setdefault(tuple(row[: len(key)]), set()).add(repr(values))
    return found
