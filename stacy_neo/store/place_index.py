"""Stores what places are found by: a node for each street, landmark and postcode.

A street's node holds its addresses as parallel lists, so a city needs thousands of nodes and not
hundreds of thousands.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.model.geo import Box, Point, distance_m
from stacy_neo.model.graph import Ints
from stacy_neo.model.outlines import box_around
from stacy_neo.model.places import TOWN_REACH_M
from stacy_neo.parsing.other_names import halves_of
from stacy_neo.parsing.place_words import place_words
from stacy_neo.roads.streets import WholeStreet, most_central, streets_of
from stacy_neo.store.columns import Columns
from stacy_neo.store.connection import Connection
from stacy_neo.store.growing import GrowingTable
from stacy_neo.store.terms import NAMES_KEY, WORDS_KEY, address_terms, category_term, index_terms
from stacy_neo.store.tiles import HOUSE_TILES, TOWN_TILES, tiles_at, tiles_over
from stacy_neo.tables.compact import frame_of
from stacy_neo.tables.tables import ADDRESS_COLUMNS, ADDRESS_DEGREES, Tables, no_addresses

CREATE_PLACES = "UNWIND $rows AS row CREATE (p:StacyPlace) SET p = row"

_ADDRESSES = """MATCH (p:StacyPlace {revision: $revision}) WHERE p.rows IS NOT NULL
RETURN p {.*, stacy_words: null, junctions: null}"""

_KEYS = {column: column.removesuffix("s") + "s" for column in ADDRESS_COLUMNS}
_KEYS |= {"city": "cities", "category": "categories"}
"""The list that holds each column."""
_NAMED_BY = {"street": "street", "landmark": "name"}
_MOST_TOWN_TILES = 5000
_PLACES_AT_ONCE = 500

Properties = dict[str, Any]


def place_rows(tables: Tables, network: str, revision: str) -> Iterator[Properties]:
    """The properties of each (:StacyPlace). The tables are read at once, and not again."""
    nodes = _Nodes(tables.addresses, network, revision)
    # The order of the junctions decides ties, and must not depend on the source.
    by_id = replace(tables, junctions=tables.junctions[["id", "lat", "lon"]].sort_values("id"))
    return chain(
        map(nodes.street, streets_of(by_id, nodes.street_rows())),
        map(nodes.landmark, nodes.landmark_rows()),
        nodes.postcodes(),
    )


def read_addresses(connection: Connection, revision: str) -> pd.DataFrame:
    """The table of addresses, as it was stored."""
    table = GrowingTable()
    with connection.session(fetch_size=_PLACES_AT_ONCE) as session:
        places = session.run(_ADDRESSES, revision=revision)
        while records := places.fetch(_PLACES_AT_ONCE):
            table.add(_address_columns(place for (place,) in records))
    empty = no_addresses()
    if not table.size:
        return empty
    numbers = table.pop("rows").to_numpy()
    order = len(numbers) - 1 - np.unique(numbers[::-1], return_index=True)[1]
    columns = {
        name: table.pop(name, dtype=kind).iloc[order].reset_index(drop=True)
        for name, kind in zip(ADDRESS_COLUMNS, empty.dtypes, strict=True)
    }
    return frame_of(columns, empty)


def _address_columns(places: Iterable[Properties]) -> Columns:
    columns: Columns = {name: [] for name in ("rows", *_KEYS)}
    for place in places:
        size = len(place["rows"])
        lists = {_KEYS[_NAMED_BY[place["kind"]]]: [place["name"]] * size, **place}
        columns["rows"] += place["rows"]
        for name, key in _KEYS.items():
            cells = zip(lists.get(key, [""] * size), range(size), strict=True)
            columns[name] += [None if value == "" else value for value, _ in cells]
    return columns


class _Nodes:
    """A row with both a name and a house number is in two nodes. `rows` tells that it is one."""

    def __init__(self, addresses: pd.DataFrame, network: str, revision: str) -> None:
        table = addresses.reindex(columns=ADDRESS_COLUMNS)
        self._owner = {"network": network, "revision": revision}
        self._columns = {
            name: column.to_numpy(float) if name in ADDRESS_DEGREES else _texts(column)
            for name, column in ((name, table[name]) for name in ADDRESS_COLUMNS)
        }
        self._points = table[["lat", "lon"]].to_numpy(float)
        self._is_named = self._columns["name"] != ""
        self._has_number = self._columns["number"] != ""
        self._renames_street = (self._columns["other_names"] != "") & ~self._is_named

    def street_rows(self) -> Ints:
        is_house = (self._columns["street"] != "") & self._has_number
        return np.flatnonzero(is_house | ~self._is_named)

    def landmark_rows(self) -> list[int]:
        return list(np.flatnonzero(self._is_named).tolist())

    def street(self, street: WholeStreet) -> Properties:
        lists = self._lists("street", street.name, street.rows) if len(street.rows) else {}
        others = self._other_names(street)
        towns = dict.fromkeys(
            text for key in ("cities", "postcodes") for text in lists.get(key, ())
        )
        terms = address_terms([word for text in towns for word in place_words(text)])
        houses = street.rows[self._has_number[street.rows]]
        terms += tiles_at(self._points[houses], HOUSE_TILES) if len(houses) else []
        lists |= {"middles": list(street.middle), "junctions": street.junctions.ravel().tolist()}
        if others:
            lists["name_points"] = [degrees for point in others.values() for degrees in point]
        return self._node("street", street.name, list(others), street.middle, terms) | lists

    def _other_names(self, street: WholeStreet) -> dict[str, Point]:
        """Each with the point of its row that is nearest to the street's middle."""
        texts = self._columns["other_names"]
        rows = street.rows[self._renames_street[street.rows]].tolist()
        rows.sort(key=lambda row: -distance_m(street.middle, self._point(row)))
        names = {name: self._point(row) for row in rows for name in texts[row].split(";")}
        return names | dict.fromkeys([*halves_of(street.name), *street.refs], street.middle)

    def landmark(self, row: int) -> Properties:
        name, others, category, outline = (
            self._columns[key][row] for key in ("name", "other_names", "category", "outline")
        )
        names, point = others.split(";") if others else [], self._point(row)
        terms = [category_term(category)] if category else []
        lists = self._lists("landmark", name, np.array([row]))
        if outline or category in TOWN_REACH_M:
            reach = Box.of([point]).widened(TOWN_REACH_M.get(category, 0.0))
            tiles = tiles_over(box_around(outline) if outline else reach, TOWN_TILES)
            terms += tiles if len(tiles) <= _MOST_TOWN_TILES else []
            names += [half for half in halves_of(name) if half not in names]
            lists["categories"] = [category]
        return self._node("landmark", name, names, point, terms) | lists

    def postcodes(self) -> Iterator[Properties]:
        """Each lies at the most central of its addresses, unless it has a row of its own."""
        codes = self._columns["postcode"]
        mapped = {"", *self._columns["name"][self._columns["category"] == "postcode"]}
        for row in most_central(self._points, pd.factorize(codes)[0]).tolist():
            if (code := codes[row]) not in mapped:
                lat, lon = point = self._point(row)
                lists = {"lats": [lat], "lons": [lon], "cities": [self._columns["city"][row]]}
                node = self._node("postcode", code, [], point, [])
                yield node | lists | {"categories": ["postcode"]}

    def _point(self, row: int) -> Point:
        return float(self._points[row, 0]), float(self._points[row, 1])

    def _lists(self, kind: str, name: str, rows: Ints) -> Properties:
        """Without the columns that are empty, or that only repeat the node's name."""
        lists = {"rows": rows.tolist()}
        for column, values in self._columns.items():
            own = values[rows].tolist()
            usual = name if column == _NAMED_BY[kind] else ""
            if own.count(usual) < len(own):
                lists[_KEYS[column]] = own
        return lists

    def _node(
        self, kind: str, name: str, others: Sequence[str], point: Point, terms: Sequence[str]
    ) -> Properties:
        node = {**self._owner, "kind": kind, "name": name, "lat": point[0], "lon": point[1]}
        words = index_terms(self._owner["network"], [name, *others], terms)
        return node | {WORDS_KEY: words, NAMES_KEY: others or None}


def _texts(column: "pd.Series[Any]") -> Any:
    """An array of texts, which are empty where unknown."""
    texts = np.full(len(column), "", dtype=object)
    known = column.notna().to_numpy()
    texts[known] = list(map(str, column[known].tolist()))
    return texts
