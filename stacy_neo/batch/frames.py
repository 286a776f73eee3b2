"""The rows of a DataFrame, with its cells as a line of JSON would have them."""

from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from os import PathLike, fspath
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.batch.files import QueryFile
from stacy_neo.batch.rows import Row, Source
from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import Aliases
from stacy_neo.model.routes import Path

_WAYS = {"from", "from_lat", "path", "track"}


def source_of(given: Any, encoding: str | None, own: Aliases) -> Source:
    """For what Python's users give: a file's name, a DataFrame, or a list of dicts."""
    if isinstance(given, str | PathLike):
        return QueryFile(fspath(given), encoding, own)
    return QueryFrame(frame_of(given), own)


def frame_of(given: Any) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, list | tuple) and all(isinstance(row, Mapping) for row in given):
        return pd.DataFrame(list(given), dtype=object)
    raise InputError(f"The trips are a DataFrame or a list of dicts, not {given!r:.60}.")


class QueryFrame(Source):
    """A row with no `id` has its label in the index. A GeoDataFrame's lines are tracks."""

    def __init__(self, frame: pd.DataFrame, own: Aliases) -> None:
        super().__init__("The table", own)
        if twice := [*frame.columns[frame.columns.duplicated()]]:
            raise InputError(f"The table has two columns named {twice[0]!r}.")
        self._lines = getattr(frame, "active_geometry_name", None)
        self._frame = _in_degrees(frame)
        names = self._row(0, dict.fromkeys(map(str, frame.columns))).further
        self.further_seen.pop(str(self._lines), None)
        self.further = [name for name in frame.columns if str(name) in names]
        """The user's own columns. They stay in the frame, and no row has them."""

    def count(self) -> int:
        return len(self._frame)

    def locate(self, line: int) -> str:
        return f"row {_plain(self._frame.index[line])!r}"

    def __iter__(self) -> Iterator[Row]:
        frame = self._frame
        known = [name for name in frame.columns if name not in self.further]
        shapes = frame[self._lines] if self._lines in self.further else [None] * len(frame)
        cells = zip(frame.index, shapes, *(frame[name] for name in known), strict=True)
        names = list(map(str, known))
        for line, (label, shape, *values) in enumerate(cells):
            row = self._row(line, dict(zip(names, map(_plain, values), strict=True)))
            row.values.setdefault("id", label.item() if isinstance(label, np.generic) else label)
            if "Line" in getattr(shape, "geom_type", "") and _WAYS.isdisjoint(row.values):
                row.values["track"] = _plain(shape)
            yield row


def _in_degrees(frame: pd.DataFrame) -> pd.DataFrame:
    for name, column in frame.items():
        if getattr(column.array, "crs", None) is not None:
            frame = frame.copy(deep=False)
            frame[name] = getattr(column.array, "to_crs")(4326)  # noqa: B009
    return frame


def _plain(value: Any) -> Any:
    if isinstance(value, str | Path):
        return value.strip() if isinstance(value, str) else value
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(each) for each in value]
    if shape := getattr(value, "__geo_interface__", None):
        return [*shape["coordinates"][:2]][::-1] if shape["type"] == "Point" else shape
    if pd.isna(value) is True or pd.isna(value) is np.True_:
        return None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, PathLike):
        return fspath(value)
    return value.item() if isinstance(value, np.generic) else value
