"""What a list says of its places beyond the known columns: further columns, or else tags."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.formats.delimited import fold_name
from stacy_neo.model.tags import as_tags, as_text
from stacy_neo.parsing.guard import check_cells
from stacy_neo.tables.attributes import AS_GIVEN_PREFIX, POI_ATTRIBUTES
from stacy_neo.tables.shared_names import OURS, dict_in

Values = Mapping[str, Any]

_MOST_COLUMNS = 100
"""Each is a column of every POI in the network, so the rarest of a wider list become tags."""
_MOST_NAME_CHARACTERS = 100
_NULLABLE: Mapping[type, str] = {int: "Int64", bool: "boolean", float: "float64"}
_TAKEN = {
    "geometry",
    *(name for name, each in POI_ATTRIBUTES.items() if each.reserved or each.fetched is None),
    *(name for name, each in POI_ATTRIBUTES.items() if each.kind == "tags"),
}


def plain_values(row: Mapping[Any, Any]) -> dict[str, Any]:
    """Texts, numbers and flags, without what is empty. Tags that come as one value stay a dict."""
    values: dict[str, Any] = {}
    for key, value in row.items():
        if key in ("tags", OURS.format("tags")) and (tags := dict_in(value)) is not None:
            values[OURS.format("tags")] = tags
        elif (plain := _plain(value)) is not None:
            values[as_text(str(key)) or ""] = plain
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, int) and abs(value) < 2**63:
        return value
    text = as_text(value)
    return text if text and not text.isspace() else None


def own_tags(row: Values) -> Values | None:
    """The tags that came as one value, as in an export or an answer of Overpass."""
    return row.get(OURS.format("tags"))


def joined_by(places: Iterable[Hashable], rows: Sequence[Values]) -> list[Values]:
    """Each row with the values of all rows of its place, as "22;150": a register has one a plug."""
    numbers: dict[Hashable, list[int]] = {}
    for number, place in enumerate(places):
        numbers.setdefault(place, []).append(number)
    result = list(rows)
    for same in (each for each in numbers.values() if len(each) > 1):
        values: dict[str, dict[str | None, Any]] = {}
        for key, value in chain.from_iterable(rows[number].items() for number in same):
            values.setdefault(key, {}).setdefault(as_text(value), value)
        whole = {key: _joined(list(each.values())) for key, each in values.items()}
        for number in same:
            result[number] = whole
    return result


def _joined(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 or isinstance(values[0], dict) else as_text(values)


def further_table(rows: Sequence[Values], name: str, *, as_columns: bool) -> pd.DataFrame:
    """A row for each of these `plain_values`. What cannot be a column is in the column `tags`."""
    counts = Counter(key for row in rows for key in row)
    # Neo4j never forgets the name of a property.
    keys = {key for row in rows for key in own_tags(row) or ()}
    check_cells(0, len(keys | counts.keys()), 0, name)
    fit = (key for key, _ in counts.most_common() if _can_be_column(key, rows))
    columns = set(islice(fit, _MOST_COLUMNS if as_columns else 0))
    table = {key: _column([row.get(key) for row in rows]) for key in counts if key in columns}
    others = counts.keys() - columns - {OURS.format("tags")}
    tags = [
        as_tags({**{key: row[key] for key in row if key in others}, **(own_tags(row) or {})})
        for row in rows
    ]
    if any(tags):
        table["tags"] = pd.Series([each or None for each in tags], dtype=object)
    return pd.DataFrame(table, pd.RangeIndex(len(rows)))


def _can_be_column(key: str, rows: Sequence[Values]) -> bool:
    """Whether it would come back as it is from an export."""
    return (
        0 < len(key) <= _MOST_NAME_CHARACTERS
        and key == key.strip()
        and key.isprintable()
        and fold_name(key) not in _TAKEN
        and not key.startswith((AS_GIVEN_PREFIX, OURS.format("")))
        and not any(isinstance(value := row.get(key), str) and "\0" in value for row in rows)
    )


def _column(values: list[Any]) -> "pd.Series[Any]":
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {int, float} and all(abs(value or 0) < 2**53 for value in values):
        kinds = {float}
    if len(kinds) == 1 and (dtype := _NULLABLE.get(kinds.pop())):
        return pd.Series(values, dtype=dtype)
    return pd.Series(list(map(as_text, values)), dtype=object)
