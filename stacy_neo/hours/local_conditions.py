"""Marks each condition with the territory whose clock and holidays it follows.

A search knows a condition by its text alone, so the same hours need another text beyond a border:
"Mo-Fr 07:00-09:00 @ Europe/Madrid ES". The marks are added when a network is written, and taken
off when it is read whole.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.hours.conditions import AT
from stacy_neo.locales.place import road_territories
from stacy_neo.model.graph import Ints
from stacy_neo.tables.tables import Tables

_ROAD_COLUMNS = ("closed_when", "local_when")


def with_marked_conditions(tables: Tables) -> Tables:
    """A turn's condition is that of the territory of the road that it leads onto."""
    if not tables.territories:
        return tables
    tables = without_marks(tables)
    marks = np.array([*(AT + each.name for each in tables.territories), ""], object)
    numbers = road_territories(tables)

    def marked(texts: "pd.Series[str]", territories: Ints) -> "pd.Series[str]":
        cells = texts.to_numpy(object, copy=True)
        rows = np.flatnonzero(texts.fillna("") != "")
        cells[rows] += marks[territories[rows]]
        return pd.Series(cells, texts.index, dtype=object)

    roads, turns = tables.roads, tables.turns
    onto = pd.Index(roads["id"]).get_indexer(pd.Index([ids[-1] for ids in turns["roads"]]))
    return replace(
        tables,
        roads=roads.assign(**{n: marked(roads[n], numbers) for n in _ROAD_COLUMNS if n in roads}),
        turns=turns.assign(when=marked(turns["when"], numbers[onto])),
    )


def without_marks(tables: Tables) -> Tables:
    if not tables.territories:
        return tables
    names = {each.name for each in tables.territories}

    def plain(texts: "pd.Series[str]") -> "pd.Series[str]":
        cells = texts.to_numpy(object, copy=True)
        for row in np.flatnonzero(texts.notna()).tolist():
            text, _, name = str(cells[row]).rpartition(AT)
            if name in names:
                cells[row] = text
        return pd.Series(cells, texts.index, dtype=object)

    roads, turns = tables.roads, tables.turns
    return replace(
        tables,
        roads=roads.assign(**{name: plain(roads[name]) for name in _ROAD_COLUMNS if name in roads}),
        turns=turns.assign(when=plain(turns["when"])),
    )
