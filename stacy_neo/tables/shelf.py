"""Keeps one network's tables out of memory while another's are in it."""

import pickle
import tempfile
from dataclasses import replace
from typing import Self

from stacy_neo.tables.compact import frame_of, plain, shared_columns
from stacy_neo.tables.tables import Tables, no_addresses, no_turns


class Shelf:
    """A temporary file that no other process can name, and that goes when it is closed."""

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile()
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def put(self, tables: Tables) -> Tables:
        """Returns the tables without the rows of their roads, turns and addresses."""
        roads = tables.roads
        # Pickled as they are, equal slots would come back as copies.
        others = replace(tables, roads=roads.drop(columns=tables.slots.columns))
        parts = others, list(roads.columns), tables.slots.columns, *tables.distinct_costs_s()
        pickle.dump(parts, self._file, pickle.HIGHEST_PROTOCOL)
        return without_rows(tables)

    def take(self) -> Tables:
        self._file.seek(0)
        tables, names, slots, distinct, places = pickle.load(self._file)
        costs = shared_columns([distinct[place] for place in places], tables.roads.index)
        columns = dict(tables.roads.items()) | dict(zip(slots, costs, strict=True))
        whole: Tables = replace(
            tables, roads=frame_of({n: columns[n] for n in names}, tables.roads)
        )
        return whole


def without_rows(tables: Tables) -> Tables:
    """The junctions, the POIs, the columns of the roads and all that describes the network."""
    roads = plain(tables.roads.iloc[:0])
    return replace(tables, roads=roads, turns=no_turns(), addresses=no_addresses(), controls=None)
