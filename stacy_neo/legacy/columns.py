"""Users' columns in an old network whose names have since been given a meaning.

In the tables such a column is set aside as `as_given_NAME`, so that it is not taken for ours. In
Neo4j a road's property keeps the user's name until the map is updated, since an old map has no use
for that name.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import pandas as pd

from stacy_neo.legacy.layouts import later_road_columns
from stacy_neo.tables.shared_names import AS_GIVEN, with_ids
from stacy_neo.tables.tables import Tables

Row = dict[str, Any]


def set_aside(rows: list[Row], names: Collection[str]) -> list[Row]:
    """Stored rows, with the properties of these names under `as_given_NAME`."""
    return _renamed(rows, {name: AS_GIVEN.format(name) for name in names})


def put_back(rows: list[Row], names: Collection[str]) -> list[Row]:
    """Undoes `set_aside`, for rows that are about to be stored."""
    return _renamed(rows, {AS_GIVEN.format(name): name for name in names})


def _renamed(rows: list[Row], names: dict[str, str]) -> list[Row]:
    if not names:
        return rows
    return [
        row if row.keys().isdisjoint(names) else {names.get(k, k): v for k, v in row.items()}
        for row in rows
    ]


def format_1_roads(roads: pd.DataFrame) -> pd.DataFrame:
    """With ids, and with the columns moved aside whose names got a meaning in format 2."""
    moved = {name: f"table_{name}" for name in ("closed_when", "local_when")}
    return with_ids(roads.rename(columns={**moved, "local": AS_GIVEN.format("local")}))


def as_old_map(tables: Tables, map_format: int) -> Tables:
    """Tables that were read from an old network's export. Later names are the user's there."""
    roads = tables.roads
    later = later_road_columns(map_format).intersection(roads.columns)
    converted = [name for name in later if AS_GIVEN.format(name) in roads]
    roads = roads.drop(columns=converted).rename(columns={n: AS_GIVEN.format(n) for n in later})
    return replace(tables, roads=roads, map_format=map_format)


def is_from_osm(tables: Tables) -> bool:
    """An old network has not recorded its source, but most of its roads then name their ways."""
    return bool(tables.roads.reindex(columns=["osm_way_id"]).notna().to_numpy().mean() > 0.5)
