"""Marks each condition with the territory whose clock and holidays it follows.

A search knows a condition by its text alone, so the same hours need another text beyond a border:
"Mo-Fr 07:00-09:00 @ Europe/Madrid ES". The marks are added when a network is written, and taken
off when it is read whole.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.hours.conditions import AT
from stacy_neo.locales.place import road_territories
from stacy_neo.model.graph import Ints
from stacy_neo.tables.compact import with_cells
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables

_ROAD_COLUMNS = ("closed_when", "local_when")


def with_marked_conditions(tables: Tables) -> Tables:
    """A turn's condition is that of the territory of the road that it leads onto."""
    if not tables.territories:
        return tables
    tables = without_marks(tables)
    marks = np.array([*(AT + each.name for each in tables.territories), ""], object)
    numbers = road_territories(tables)

    roads, turns = tables.roads, tables.turns

    def marked(texts: "pd.Series[str]", road_rows: Callable[[Ints], Ints]) -> "pd.Series[str]":
        rows = np.flatnonzero(texts.notna() & ~texts.isin([""]))
        cells = texts.iloc[rows].to_numpy(object) + marks[numbers[road_rows(rows)]]
        return with_cells(texts, rows, cells)

    def roads_onto(rows: Ints) -> Ints:
        ids = lists_in(turns.iloc[rows], "roads").nth(-1)
        return np.asarray(pd.Index(roads["id"]).get_indexer(pd.Index(ids)))

    columns = {n: marked(roads[n], lambda rows: rows) for n in _ROAD_COLUMNS if n in roads}
    turns = turns.assign(when=marked(turns["when"], roads_onto))
    return replace(tables, roads=roads.assign(**columns), turns=turns)


def without_marks(tables: Tables) -> Tables:
    if not tables.territories:
        return tables
    names = {each.name for each in tables.territories}

    def unmarked(cell: object) -> object:
        text, _, name = str(cell).rpartition(AT)
        return text if name in names else cell

    def plain(texts: "pd.Series[str]") -> "pd.Series[str]":
        rows = np.flatnonzero(texts.notna())
        return with_cells(texts, rows, list(map(unmarked, texts.iloc[rows])))

    roads, turns = tables.roads, tables.turns
    return replace(
        tables,
        roads=roads.assign(**{name: plain(roads[name]) for name in _ROAD_COLUMNS if name in roads}),
        turns=turns.assign(when=plain(turns["when"])),
    )
