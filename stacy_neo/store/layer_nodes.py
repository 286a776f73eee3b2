"""Layers as nodes: a (:StacyLayer) each, and a (:StacyLayerRows) for each part of its tables.

A part holds a list for each column, so a million speeds are a thousand nodes. Neo4j's lists have
one type and no nulls. The cells of any other column are JSON, each on its own.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from stacy_neo.tables.layers import Columns, Layer, parts_of, table_of

Node = Mapping[str, Any]

OUR_LAYERS = "MATCH (l:StacyLayer {revision: $revision})"
OUR_LAYER_ROWS = "MATCH (t:StacyLayerRows {revision: $revision}) WHERE t.layer IS NOT NULL"
ALL_LAYERS = f"{OUR_LAYERS} RETURN properties(l) ORDER BY l.position"
ALL_LAYER_ROWS = f"{OUR_LAYER_ROWS} RETURN properties(t) ORDER BY t.part"
CREATE_LAYERS = "UNWIND $rows AS row CREATE (l:StacyLayer) SET l = row"
CREATE_LAYER_ROWS = "UNWIND $rows AS row CREATE (t:StacyLayerRows) SET t = row"

COLUMN = "column_"
"""Stands before the name of a column, which may be any text of the user's."""

_AS_JSON = ("options", "misfits")


def layer_properties(layer: Layer, owner: Node) -> dict[str, Any]:
    header = layer.header()
    return {**owner, **header, **{key: json.dumps(header[key]) for key in _AS_JSON}}


def part_properties(
    layer: Layer, name: str, table: pd.DataFrame, owner: Node, first_part: int = 0
) -> Iterator[dict[str, Any]]:
    for part, columns in enumerate(parts_of(table), first_part):
        as_json = [key for key, values in columns.items() if not _is_a_list_for_neo4j(values)]
        columns |= {key: list(map(json.dumps, columns[key])) for key in as_json}
        yield {
            **owner,
            "layer": layer.number,
            "table": name,
            "part": part,
            "columns": list(columns),
            "json_columns": as_json,
            **{COLUMN + key: values for key, values in columns.items()},
        }


def layers_from(headers: Iterable[Node], parts: Sequence[Node]) -> tuple[Layer, ...]:
    """Each table has the rows of these parts, in their order."""
    found: dict[int, dict[str, list[Columns]]] = defaultdict(lambda: defaultdict(list))
    for part in parts:
        found[part["layer"]][part["table"]].append(_columns_of(part))
    return tuple(
        Layer(
            **{key: header[key] for key in Layer("", "").header() if key not in _AS_JSON},
            **{key: json.loads(header[key]) for key in _AS_JSON},
            tables={name: table_of(own) for name, own in found[header["number"]].items()},
        )
        for header in headers
    )


def _columns_of(part: Node) -> Columns:
    columns = {key: part[COLUMN + key] for key in part["columns"]}
    as_json = columns.keys() & part["json_columns"]
    return columns | {key: json.loads(f"[{','.join(columns[key])}]") for key in as_json}


def _is_a_list_for_neo4j(values: list[Any]) -> bool:
    kinds = set(map(type, values))
    if kinds == {int}:
        return bool(-(2**63) <= min(values) <= max(values) < 2**63)
    return kinds in ({float}, {str}, {bool})
