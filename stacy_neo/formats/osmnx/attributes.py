"""The attributes of OSMnx's nodes and edges: text, numbers, NaN, or lists of these."""

import ast
import math
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from stacy_neo.osm.access import Tags

Attributes = Mapping[str, Any]


def values(attribute: Any) -> list[Any]:
    """What an attribute holds, less what is missing. GraphML has lists as their text."""
    if isinstance(attribute, str) and attribute.startswith("[") and attribute.endswith("]"):
        attribute = _parse_list(attribute)
    many = isinstance(attribute, list | tuple | set | np.ndarray)
    return [value for value in (attribute if many else [attribute]) if not _is_missing(value)]


def texts(attribute: Any) -> list[str]:
    """Sorted, since the order of OSMnx's lists changes from run to run."""
    return sorted({str(value) for value in values(attribute)})


def number(attribute: Any) -> float | None:
    """The mean, if there are several. Raises ValueError for what is no number."""
    found = [float(value) for value in values(attribute)]
    return sum(found) / len(found) if found else None


def is_true(attribute: Any) -> bool:
    found = texts(attribute)
    return bool(found) and all(text.lower() in ("true", "yes", "1", "-1") for text in found)


def tag_sets(attributes: Attributes, keys: Iterable[str]) -> list[Tags]:
    """Tags for the ways that were merged into an edge. Each value of a list is in one of them."""
    lists = {key: found for key in keys if key in attributes and (found := texts(attributes[key]))}
    firsts = {key: found[0] for key, found in lists.items()}
    return [
        firsts | {key: value for key, value in zip(lists, row, strict=True) if value is not None}
        for row in zip_longest(*lists.values())
    ] or [{}]


def _parse_list(text: str) -> Any:
    try:
        return ast.literal_eval(text.replace("[nan", "[None").replace(", nan", ", None"))
    except (SyntaxError, ValueError, TypeError, RecursionError):
        return text


def _is_missing(value: Any) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return str(value) in ("", "nan", "None", "<NA>")
