"""A hash of all that bounds and cells depend on, by which `stacy check` finds edits by hand."""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.legacy.fingerprint import format_1_fingerprint
from stacy_neo.legacy.layouts import layout_of
from stacy_neo.model.info import NetworkInfo
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import Lists, lists_in
from stacy_neo.tables.tables import Tables

_Words = npt.NDArray[np.uint64]


def fingerprint(tables: Tables) -> str:
    """A sum over the rows, so that a change to some of them needs no look at the others."""
    return f"{_sum(tables) % 2**64:016x}"


def patched_fingerprint(whole: str, before: Tables, after: Tables) -> str:
    """That of a network in which the part `before` has become `after`."""
    return f"{(int(whole, 16) - _sum(before) + _sum(after)) % 2**64:016x}"


def has_changed(tables: Tables, info: NetworkInfo) -> bool:
    """Whether these stored tables differ from those that the bounds were computed from."""
    is_a_sum = layout_of(info.format_version).changes_in_place
    return (fingerprint if is_a_sum else format_1_fingerprint)(tables) != info.fingerprint


def _sum(tables: Tables) -> int:
    junctions, roads, pois, turns = tables.junctions, tables.roads, tables.pois, tables.turns
    codes = {
        name: int.from_bytes(hashlib.sha256(str(name).encode()).digest()[:7])
        for name in pois["category"].unique()
    }
    columns, places = tables.distinct_costs_s()
    ends = [roads[end].to_numpy() for end in ("source", "target")]
    return (
        _rows_sum([junctions["id"]], [junctions["lat"], junctions["lon"]])
        + sum(
            _rows_sum([end[rows] for end in ends], [columns[at][rows] for at in places])
            for rows in chunks(len(roads))
        )
        + _rows_sum([pois["junction"], pois["category"].map(codes)], [])
        + sum(_turns_sum(turns.iloc[rows]) for rows in chunks(len(turns)))
    )


def _turns_sum(turns: pd.DataFrame) -> int:
    costs_s = turns["cost_s"].to_numpy(np.float64)
    after_stop_s = turns.get("after_stop_s", turns["cost_s"]).to_numpy(np.float64, na_value=np.nan)
    after_stop_s = np.where(np.isnan(after_stop_s), costs_s, after_stop_s)
    return _rows_sum([_sequences(lists_in(turns, "roads")).view(np.int64)], [costs_s, after_stop_s])


def _sequences(lists: Lists) -> _Words:
    sizes, items = lists.sizes(), lists.flat().astype(np.int64).view(np.uint64)
    firsts = sizes.cumsum() - sizes
    places = (np.arange(len(items)) - np.repeat(firsts, sizes)).astype(np.uint64)
    return np.add.reduceat(_mixed(_mixed(items) + places), firsts) if len(lists) else items


def _rows_sum(whole_numbers: list[Any], numbers: Iterable[Any]) -> int:
    hashes = np.zeros(len(whole_numbers[0]), dtype=np.uint64)
    for column in whole_numbers:
        hashes = _mixed(hashes ^ np.array(column, dtype=np.int64).view(np.uint64))
    for column in numbers:
        hashes = _mixed(hashes ^ (np.array(column, dtype=np.float64) + 0.0).view(np.uint64))
    return int(hashes.sum())


def _mixed(words: _Words) -> _Words:
    """Spreads each bit over all 64. It is part of the format, so no library's hash will do."""
    for _ in range(2):
        words = (words + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        words ^= words >> np.uint64(29)
    return words
