"""What differs between two maps, told from a digest of each, so that only one is in memory."""

from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.legacy.missing import lacks_layers
from stacy_neo.model.graph import Floats
from stacy_neo.roads.segments import values_of
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables

_WAY_TAGS = [
    name
    for name, attribute in ROAD_ATTRIBUTES.items()
    if attribute.kind != "list" and not attribute.divisible
    if name not in ("id", "source", "target", "osm_way_id", "stretches")
]
_POI_TAGS = ["category", "name", "opening_hours", "lat", "lon", "tags"]

_Hashes = npt.NDArray[np.uint64]
_MOVED_M = 0.1


class _Items(NamedTuple):
    """A row for each item, in the order of their names."""

    names: _Hashes
    """What it is called on both maps."""
    contents: _Hashes
    """Of the distinct rows that it has."""
    lengths_m: Floats


Digest = dict[str, _Items]
"""By the words for each kind of item."""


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


def digest_of(tables: Tables, old: Tables, new: Tables) -> Digest:
    """That of `tables`, for a comparison of `old` with `new`, of which only the columns are read.

    Roads go by their OSM ways. Those that came as tables go by their ends, with their costs.
    """
    by_way = all("osm_way_id" in each.roads for each in (old, new))
    key = ["osm_way_id"] if by_way else ["source", "target"]
    columns = _WAY_TAGS if by_way else [*_WAY_TAGS, *old.slots.columns, *new.slots.columns]
    poi_columns = _POI_TAGS
    if lacks_layers(old):  # what its import did not keep has not changed
        columns = [name for name in columns if name in old.roads]
        poi_columns = [name for name in poi_columns if name in old.pois]
    roads, pois = tables.roads, tables.pois
    names, known = _names(roads, key), roads[key].notna().all(axis=1).to_numpy()
    # Where a way is cut into roads depends on its neighbours, so only its whole length counts.
    lengths_m = roads["length_m"].to_numpy(np.float64)
    ways = _items(names[known], _contents(roads, columns)[known], lengths_m[known])
    return {
        "Ways" if by_way else "Roads": ways,
        "Forbidden turns": _bans(tables, names),
        "POIs of the map": _items(_names(pois, ["id"]), _contents(pois, poi_columns)),
    }


def compare_maps(old: Digest, new: Digest) -> list[Tally]:
    return [_tally(what, old[what], new[what]) for what in old]


def _tally(what: str, old: _Items, new: _Items) -> Tally:
    both, was, now = np.intersect1d(old.names, new.names, assume_unique=True, return_indices=True)
    moved = np.abs(old.lengths_m[was] - new.lengths_m[now]) > _MOVED_M
    changed, kept = int((moved | (old.contents[was] != new.contents[now])).sum()), len(both)
    return Tally(what, len(new.names) - kept, len(old.names) - kept, changed, kept - changed)


def _items(names: _Hashes, contents: _Hashes, lengths_m: Floats | None = None) -> _Items:
    """From a row for each part of an item."""
    order = np.lexsort((contents, names))
    names, contents = names[order], contents[order]
    begins = np.ones(len(names), dtype=np.bool_)
    begins[1:] = names[1:] != names[:-1]
    contents[1:][~begins[1:] & (contents[1:] == contents[:-1])] = 0
    firsts = np.flatnonzero(begins)
    lengths_m = np.zeros(len(names)) if lengths_m is None else lengths_m[order]
    return _Items(
        names[firsts], np.add.reduceat(contents, firsts), np.add.reduceat(lengths_m, firsts)
    )


def _bans(tables: Tables, road_names: _Hashes) -> _Items:
    """Each by the roads that it leads from and to, with its hours."""
    turns = tables.turns[tables.turns["cost_s"].isin([np.inf])]
    ids, lists = pd.Index(tables.roads["id"]), lists_in(turns, "roads")
    first, last = (road_names[ids.get_indexer(pd.Index(lists.nth(at)))] for at in (0, -1))
    return _items(
        _mixed(_mixed(first) ^ last)[first != last], _contents(turns, ["when"])[first != last]
    )


def _names(table: pd.DataFrame, key: list[str]) -> _Hashes:
    names = np.zeros(len(table), dtype=np.uint64)
    for _, column in table[key].items():
        if column.dtype.kind == "i":
            values = column.to_numpy(np.int64, na_value=0)
        else:  # a whole number hashes to itself, even as a float
            values = np.fromiter((0 if pd.isna(v) else hash(v) for v in column), np.int64)
        names = _mixed(names ^ values.view(np.uint64))
    return names


def _contents(table: pd.DataFrame, columns: list[str]) -> _Hashes:
    """A column that is absent counts as one of nulls."""
    contents = np.zeros(len(table), dtype=np.uint64)
    for place, name in enumerate(columns):
        if name not in table:
            continue
        coded = Coded.of(table[name])
        values = _value_hashes(coded.distinct)
        values = np.where(values == 0, values, _mixed(_mixed(values) + np.uint64(place)))
        contents += values[coded.codes]
    return contents


def _value_hashes(column: "pd.Series[Any]") -> _Hashes:
    """0 for a null. A stored value may come back with another type, and a false one not at all."""
    if column.dtype.kind in "iufb":
        return (column.to_numpy(np.float64, na_value=0.0).round(6) + 0.0).view(np.uint64)
    values = values_of(column.to_frame("cells"), "cells")
    numbers = pd.Series([v if isinstance(v, int | float) else 0 for v in values], dtype=np.float64)
    others = [0 if isinstance(v, int | float) or not v else hash(_words(v)) for v in values]
    return _value_hashes(numbers) + np.array(others, dtype=np.int64).view(np.uint64)


def _words(value: object) -> str:
    return repr(sorted(value.items()) if isinstance(value, dict) else value)


def _mixed(hashes: _Hashes) -> _Hashes:
    return pd.util.hash_array(hashes)
