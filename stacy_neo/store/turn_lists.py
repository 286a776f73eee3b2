"""The table of turns as it is stored: each road holds the rows that begin with it, as lists."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.tables.tables import no_turns

TURN_KEYS = ("turn_to", "turn_s", "turn_after_stop_s", "turn_then", "turn_when")


def turn_lists(turns: pd.DataFrame) -> dict[int, dict[str, list[Any]]]:
    """By road id, the properties that hold its rows. A list that would say nothing is left out."""
    turns = turns.reindex(columns=no_turns().columns)
    costs_s = turns["cost_s"].astype("float64")
    columns = zip(
        turns["roads"].tolist(),
        costs_s.tolist(),
        turns["after_stop_s"].astype("float64").fillna(costs_s).tolist(),
        turns["when"].astype(object).where(turns["when"].notna(), "").tolist(),
        strict=True,
    )
    rows = defaultdict(list)
    for (first, second, *then), cost_s, after_stop_s, when in columns:
        further = " ".join(map(str, then)) if then else ""
        rows[int(first)].append((int(second), cost_s, after_stop_s, further, when))
    return {road: _as_lists(own) for road, own in rows.items()}


def _as_lists(rows: list[tuple[int, float, float, str, str]]) -> dict[str, list[Any]]:
    onto, costs_s, after_stop_s, then, when = map(list, zip(*rows, strict=True))
    lists = {"turn_to": onto, "turn_s": costs_s}
    if after_stop_s != costs_s:
        lists["turn_after_stop_s"] = after_stop_s
    if any(then):
        lists["turn_then"] = then
    if any(when):
        lists["turn_when"] = when
    return lists


def turns_from(roads: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """The table of turns that these stored roads hold."""
    rows = []
    for road in roads:
        if "turn_to" in road:
            try:
                rows += _rows_of(road)
            except (AttributeError, KeyError, TypeError, ValueError):
                raise InputError(
                    f"The turns of the road from {road['source']} to {road['target']} make no "
                    "sense. turn_to is a list of road ids, and turn_s a list of as many numbers."
                ) from None
    kinds = no_turns().dtypes
    return pd.DataFrame(rows, columns=kinds.index, dtype=object).astype(kinds.to_dict())


def _rows_of(road: Mapping[str, Any]) -> list[tuple[list[int], float, float, str | None]]:
    costs_s, blanks = road["turn_s"], [""] * len(road["turn_to"])
    columns = zip(
        road["turn_to"],
        map(float, costs_s),
        map(float, road.get("turn_after_stop_s", costs_s)),
        road.get("turn_then", blanks),
        road.get("turn_when", blanks),
        strict=True,
    )
    return [
        (
            [road["id"], int(onto), *map(int, then.split())],
            cost_s,
            math.nan if after_stop_s == cost_s else after_stop_s,
            when or None,
        )
        for onto, cost_s, after_stop_s, then, when in columns
    ]
