"""A hash of all that bounds and cells depend on, by which `stacy check` finds edits by hand."""

import hashlib
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import numpy.typing as npt

from stacy_neo.legacy.fingerprint import format_1_fingerprint
from stacy_neo.legacy.layouts import layout_of
from stacy_neo.model.info import NetworkInfo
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
    costs_s = turns["cost_s"].astype("float64")
    after_stop_s = turns.get("after_stop_s", costs_s).astype("float64").fillna(costs_s)
    return (
        _rows_sum([junctions["id"]], [junctions["lat"], junctions["lon"]])
        + _rows_sum([roads["source"], roads["target"]], tables.costs_s().T)
        + _rows_sum([pois["junction"], pois["category"].map(codes)], [])
        + _rows_sum([_sequences(turns["roads"].tolist()).view(np.int64)], [costs_s, after_stop_s])
    )


def _sequences(lists: list[list[int]]) -> _Words:
    sizes = np.fromiter(map(len, lists), np.int64)
    firsts = sizes.cumsum() - sizes
    items = np.fromiter(chain.from_iterable(lists), np.int64).view(np.uint64)
    places = (np.arange(len(items)) - np.repeat(firsts, sizes)).astype(np.uint64)
    return np.add.reduceat(_mixed(_mixed(items) + places), firsts) if lists else items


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
