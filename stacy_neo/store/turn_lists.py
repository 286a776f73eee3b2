"""The table of turns as it is stored: each road holds the rows that begin with it, as lists."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Ints
from stacy_neo.store.columns import Columns
from stacy_neo.tables.compact import compact, plain_column
from stacy_neo.tables.lists import Lists
from stacy_neo.tables.packed import narrowed

TURN_KEYS = ("turn_to", "turn_s", "turn_after_stop_s", "turn_then", "turn_when")


class TurnLists:
    """Makes the lists of some roads at a time. A list that would say nothing is left out."""

    def __init__(self, turns: pd.DataFrame) -> None:
        self._roads = Lists.of(turns["roads"])
        self._columns = {name: turns[name] for name in turns if name != "roads"}
        firsts = narrowed(self._roads.nth(0).astype(np.int64, copy=False))
        self._order = narrowed(np.argsort(firsts, kind="stable"))
        self._road_ids, starts = np.unique(firsts[self._order], return_index=True)
        self._road_ids = self._road_ids.astype(np.int64)
        self._starts = narrowed(np.append(starts, len(firsts)))

    def of(self, road_ids: Ints) -> Columns:
        starts, ends = (
            self._starts[self._road_ids.searchsorted(road_ids, side)].astype(np.int64)
            for side in ("left", "right")
        )
        if not (sizes := ends - starts).any():
            return {}
        owners = np.repeat(np.arange(len(sizes)), sizes)
        ends = sizes.cumsum()
        rows = self._order[np.arange(ends[-1]) + (starts + sizes - ends)[owners]]
        spans = list(map(slice, (ends - sizes).tolist(), ends.tolist()))
        columns: Columns = {}
        for key, (values, says_something) in self._cells(rows).items():
            if roads := np.unique(owners[says_something]).tolist():
                columns[key] = own = [None] * len(spans)
                for road in roads:
                    own[road] = values[spans[road]]
        return columns

    def _cells(self, rows: Any) -> dict[str, tuple[list[Any], Any]]:
        """By key, the value of each of these turns, and an index of those that need the list."""
        roads, costs_s = self._roads[rows], self._column("cost_s", rows).to_numpy(np.float64)
        after_stop_s = self._column("after_stop_s", rows).astype("float64").to_numpy()
        after_stop_s = np.where(np.isnan(after_stop_s), costs_s, after_stop_s)
        then, is_long = [""] * len(rows), roads.sizes() > 2
        for row in np.flatnonzero(is_long).tolist():
            then[row] = " ".join(map(str, roads[row][2:]))
        when = self._column("when", rows).astype(object).to_numpy(na_value="")
        return {
            "turn_to": (roads.nth(1).astype(np.int64).tolist(), slice(None)),
            "turn_s": (costs_s.tolist(), slice(None)),
            "turn_after_stop_s": (after_stop_s.tolist(), after_stop_s != costs_s),
            "turn_then": (then, is_long),
            "turn_when": (when.tolist(), when != ""),
        }

    def _column(self, name: str, rows: Any) -> "pd.Series[Any]":
        if name not in self._columns:
            return pd.Series(np.full(len(rows), np.nan))
        return plain_column(self._columns[name].iloc[rows])


def turns_from(roads: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """The compact table of the turns that these stored roads hold."""
    lists: tuple[list[Any], ...] = [], [], [], [], []
    for road in roads:
        if "turn_to" in road:
            try:
                for whole, own in zip(lists, _lists_of(road), strict=True):
                    whole += own
            except (AttributeError, KeyError, TypeError, ValueError):
                raise InputError(
                    f"The turns of the road from {road['source']} to {road['target']} make no "
                    "sense. turn_to is a list of road ids, and turn_s a list of as many numbers."
                ) from None
    sizes, ids, costs_s, after_stop_s, when = lists
    columns = {
        "roads": Lists.from_sizes(np.array(sizes, np.int64), np.array(ids, np.int64)),
        "cost_s": np.array(costs_s, np.float64),
        "after_stop_s": np.where(np.equal(after_stop_s, costs_s), np.nan, after_stop_s),
        "when": pd.Series([text or None for text in when], dtype=object),
    }
    return compact(pd.DataFrame(columns))


def _lists_of(road: Mapping[str, Any]) -> tuple[list[Any], ...]:
    """How many roads each of its turns has, those roads in turn, its two costs and its hours."""
    blanks = [""] * len(road["turn_to"])
    costs_s = list(map(float, road["turn_s"]))
    after_stop_s = list(map(float, road.get("turn_after_stop_s", costs_s)))
    ids: list[int] = []
    sizes, when = [], list(road.get("turn_when", blanks))
    for onto, then in zip(road["turn_to"], road.get("turn_then", blanks), strict=True):
        further = list(map(int, then.split()))
        sizes.append(2 + len(further))
        ids += (road["id"], int(onto), *further)
    if not len(sizes) == len(costs_s) == len(after_stop_s) == len(when):
        raise ValueError
    return sizes, ids, costs_s, after_stop_s, when
