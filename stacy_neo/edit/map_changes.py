"""What differs between two maps."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.legacy.missing import lacks_layers
from stacy_neo.roads.segments import values_of
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.tables import Tables

_WAY_TAGS = [
    name
    for name, attribute in ROAD_ATTRIBUTES.items()
    if attribute.kind != "list" and not attribute.divisible
    if name not in ("id", "source", "target", "osm_way_id", "stretches")
]
_POI_TAGS = ["category", "name", "opening_hours", "lat", "lon", "tags"]

_Items = dict[Hashable, set[str]]
"""What is known of each item, by what it is called on both maps."""


class Tally(NamedTuple):
    what: str
    new: int
    gone: int
    changed: int
    same: int

    @property
    def differs(self) -> bool:
        return bool(self.new or self.gone or self.changed)

    def __str__(self) -> str:
        return (
            f"{self.what}: {self.new:,} new, {self.gone:,} gone, {self.changed:,} changed, "
            f"{self.same:,} the same."
        )


def compare_maps(old: Tables, new: Tables) -> list[Tally]:
    """Roads go by their OSM ways. Those that came as tables go by their ends, with their costs."""
    by_way = all("osm_way_id" in tables.roads for tables in (old, new))
    key = ["osm_way_id"] if by_way else ["source", "target"]
    columns = _WAY_TAGS if by_way else [*_WAY_TAGS, *old.slots.columns, *new.slots.columns]
    poi_columns = _POI_TAGS
    if lacks_layers(old):  # what its import did not keep has not changed
        columns = [name for name in columns if name in old.roads]
        poi_columns = [name for name in poi_columns if name in old.pois]
    # Where a way is cut into roads depends on its neighbours, so only its whole length counts.
    lengths_m = [tables.roads.groupby(key)["length_m"].sum() for tables in (old, new)]
    gaps_m = (lengths_m[0] - lengths_m[1]).abs()
    moved = {(way,) if by_way else way for way in gaps_m.index[gaps_m > 0.1]}
    roads = [_items(tables.roads, key, columns) for tables in (old, new)]
    pois = [_items(tables.pois, ["id"], poi_columns) for tables in (old, new)]
    return [
        _tally("Ways" if by_way else "Roads", roads[0], roads[1], moved),
        _tally("Forbidden turns", _bans(old, key), _bans(new, key), set()),
        _tally("POIs of the map", pois[0], pois[1], set()),
    ]


def _tally(what: str, old: _Items, new: _Items, moved: set[Hashable]) -> Tally:
    both = old.keys() & new.keys()
    changed = sum(item in moved or old[item] != new[item] for item in both)
    return Tally(what, len(new) - len(both), len(old) - len(both), changed, len(both) - changed)


def _items(table: pd.DataFrame, key: list[str], columns: list[str]) -> _Items:
    table = table.dropna(subset=key)
    keys = zip(*(table[name].tolist() for name in key), strict=True)
    rows = zip(*(values_of(table, name) for name in columns), strict=True)
    found: _Items = {}
    for item, row in zip(keys, rows, strict=True):
        found.setdefault(item, set()).add(repr([_comparable(value) for value in row]))
    return found


def _comparable(value: object) -> object:
    """A stored value may come back with another type, and a false one not at all."""
    if isinstance(value, dict):
        return sorted(value.items()) or None
    return round(float(value), 6) or None if isinstance(value, int | float) else value or None


def _bans(tables: Tables, key: list[str]) -> _Items:
    """Each by the roads that it leads from and to, with its hours."""
    roads, turns = tables.roads, tables.turns[tables.turns["cost_s"].astype(float) == np.inf]
    keys = zip(*(values_of(roads, name) for name in key), strict=True)
    names = dict(zip(roads["id"].tolist(), keys, strict=True))
    found: _Items = {}
    for ids, when in zip(turns["roads"].tolist(), values_of(turns, "when"), strict=True):
        if (first := names[ids[0]]) != (last := names[ids[-1]]):
            found.setdefault((first, last), set()).add(str(when))
    return found
