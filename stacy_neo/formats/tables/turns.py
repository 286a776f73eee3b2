"""The table of turns, from a table of its own or from the column that carries it on the roads."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.formats.delimited import Aliases
from stacy_neo.formats.typed_rows import Kind, TypedRows, parse_each
from stacy_neo.formats.values import parse_integer, parse_number
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.roads.validation import Origin, require_values
from stacy_neo.tables.compact import compact
from stacy_neo.tables.lists import Lists
from stacy_neo.tables.tables import no_turns

NO = "no"
"""Stands for the cost of a forbidden turn."""
TURNS_COLUMN = "stacy_turns"
"""Frames and graphs have no place for a table of turns, so each road carries its own rows.

A cell's first line is the road's id, which thus outlasts any edit of the column `id`. Each further
line is a turn: the ids of the roads that follow, `cost_s`, `after_stop_s` and `when`, with commas.
"""
TURN_ALIASES: Aliases = {"roads": (), "cost_s": ("cost",), "after_stop_s": (), "when": ()}
TURN_KINDS: Mapping[str, Kind] = dict.fromkeys(TURN_ALIASES, "text")

_PLAIN_IDS = re.compile(r"[0-9]{1,18}(?: [0-9]{1,18})*")

_Turn = tuple[list[int], float, float, str | None]


def turns_of_rows(rows: TypedRows, decimal_comma: bool = False) -> pd.DataFrame:
    """The turns as they are written, from texts. `validate` checks them against the roads."""
    given, origin = rows
    if given.empty:
        return no_turns()
    require_values(given, ["roads", "cost_s"], origin)
    given = given.reindex(columns=list(TURN_KINDS)).astype(object)
    given = given.where(given.notna(), None)
    turns = given.assign(roads=_road_lists(given["roads"].tolist(), origin))
    for name in ("cost_s", "after_stop_s"):
        cells = [cell or "" for cell in given[name].tolist()]
        turns[name] = parse_each(lambda cell: _cost_s(cell, decimal_comma), cells, name, origin)
    return compact(turns)


def _road_lists(cells: list[str], origin: Origin) -> Lists:
    if not all(map(_PLAIN_IDS.fullmatch, cells)):
        return Lists.of(parse_each(_road_ids, cells, "roads", origin))
    sizes = np.array([cell.count(" ") + 1 for cell in cells])
    return Lists.from_sizes(sizes, np.array(" ".join(cells).split(), dtype=np.int64))


def turns_of_column(roads: pd.DataFrame, origin: Origin) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The carried turns that the roads, edited or filtered since, can still make; and notes."""
    rows_of: dict[int, list[int]] = defaultdict(list)
    carried: list[tuple[int, _Turn]] = []
    for row, cell in enumerate(roads[TURNS_COLUMN].tolist()):
        if pd.api.types.is_scalar(cell) and not pd.isna(cell):
            try:
                key, *lines = str(cell).splitlines()
                (earlier_id,) = _road_ids(key)
                carried += [(row, _turn(line)) for line in lines]
            except ValueError:
                raise origin.error(row, f"{TURNS_COLUMN} is damaged: {cell!r:.60}.") from None
            rows_of[earlier_id].append(row)
    ids, sources, targets = (roads[name].tolist() for name in ("id", "source", "target"))

    def drivable(row: int, onto: list[int]) -> Iterator[list[int]]:
        """More than one only if the user has copied a road."""
        ways = [[row]]
        for road in onto:
            rows = rows_of.get(road, ())
            ways = [[*way, r] for way in ways for r in rows if sources[r] == targets[way[-1]]]
        return ([ids[r] for r in way] for way in ways)

    turns: list[_Turn] = []
    lost = 0
    for row, (onto, cost_s, after_stop_s, when) in carried:
        found = [(way, cost_s, after_stop_s, when) for way in drivable(row, onto)]
        turns += found
        lost += not found
    notes = (f"Left out {lost:,} turns onto roads that are gone or moved.",) if lost else ()
    frame = pd.DataFrame(turns, columns=list(TURN_KINDS), dtype=object)
    return frame.astype({"cost_s": float, "after_stop_s": float}), notes


def _turn(line: str) -> _Turn:
    onto, cost_s, after_stop_s, when = line.split(",", 3)
    ids = list(map(int, onto.split()))
    return ids, _exact_cost_s(cost_s), _exact_cost_s(after_stop_s), when or None


def _exact_cost_s(text: str) -> float:
    return FORBIDDEN if text == NO else float(text) if text else math.nan


def _road_ids(cell: str) -> list[int]:
    try:
        ids: list[Any] = [parse_integer(word) for word in cell.split()]
    except ValueError:
        ids = [None]
    if None in ids:
        raise ValueError("must be road ids with spaces between them")
    return ids


def _cost_s(cell: str, decimal_comma: bool) -> float:
    if cell.strip().lower() in (NO, "forbidden"):
        return FORBIDDEN
    try:
        return parse_number(cell, decimal_comma)
    except ValueError as error:
        raise ValueError(f"{error}. Write seconds, or {NO!r} to forbid the turn") from None
