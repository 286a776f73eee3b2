"""A CSV file or a DataFrame as typed columns, whose rows can still be named in a message."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.csv_blocks import csv_blocks
from stacy_neo.formats.delimited import Aliases, CsvFile, name_columns, nameless_columns
from stacy_neo.formats.values import parse_integer, parse_number, unguard
from stacy_neo.parsing.coordinates import parse_degrees
from stacy_neo.roads.validation import Origin
from stacy_neo.tables.compact import converted, stacked

Kind = Literal["integer", "number", "text"]
Column: TypeAlias = "pd.Series[Any]"
_Value = TypeVar("_Value")

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,18})([.,]\d+)?(e[+-]\d\d+)?")


class TypedRows(NamedTuple):
    """Integers are Int64, numbers float64 and texts objects, each null where a cell is empty."""

    frame: pd.DataFrame
    origin: Origin


def rows_of_csv(
    file: CsvFile,
    kinds: Mapping[str, Kind],
    *,
    others: bool = True,
    nameless: bool = False,
    max_rows: int | None = None,
    pack: Callable[[TypedRows], pd.DataFrame] | None = None,
) -> TypedRows:
    """Read all rows. With `others`, columns beyond `kinds` are kept, as numbers if they all are.

    With `nameless`, so are those that have values but no name. `pack` turns each block of rows
    into a part of a compact table.
    """
    made = nameless_columns(file.columns) if nameless else {}
    header = [made.get(place, name) for place, name in enumerate(file.columns)]
    names = [name for name in header if name in kinds or (name and others)]
    wanted: dict[str, Kind] = {name: kinds.get(name, "text") for name in names}
    numeric = {name: "i" for name, kind in wanted.items() if kind == "integer"}
    if not file.decimal_comma:
        numeric |= {name: "if" for name, kind in wanted.items() if kind == "number"}
    blocks, lines, count = [], [], 0
    for block in csv_blocks(file, numeric):
        typed = _typed_block(block.set_axis(header, axis=1), wanted, file)
        blocks.append(pack(TypedRows(typed, _by_line(file, block.index))) if pack else typed)
        lines.append(block.index)
        count += len(block)
        if max_rows is not None and count > max_rows:
            raise InputError(f"{file.path} has too many rows: the limit is {max_rows:,}.")
    if not blocks:
        blocks, lines = [_typed_block(pd.DataFrame(columns=names), wanted, file)], [pd.Index([])]
    frame = stacked(blocks) if pack else pd.concat(blocks, ignore_index=True)
    line_of_row = lines[0].append(lines[1:])
    infer = partial(_inferred, decimal_comma=file.decimal_comma)
    for name in names:
        if name not in kinds:
            frame[name] = converted(frame[name], infer)
    return TypedRows(_without_blank(frame, made.values()), _by_line(file, line_of_row))


def rows_of_frame(
    given: pd.DataFrame,
    name: str,
    known: Aliases,
    kinds: Mapping[str, Kind],
    *,
    any_names: bool = False,
) -> TypedRows:
    """A copy of a user's frame. A named index counts as columns.

    With `any_names`, a further column whose name is empty or repeated gets one of its own.
    """
    if not isinstance(given, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame, not {type(given).__name__}.")
    origin = Origin(name, lambda row: f"row {given.index[row]}")
    levels = [level for level in given.index.names if level and level not in given.columns]
    frame = pd.DataFrame(given.reset_index(levels) if levels else given).reset_index(drop=True)
    names = name_columns([str(label) for label in frame.columns], known, name, repeats=any_names)
    made = nameless_columns(names) if any_names else {}
    frame.columns = pd.Index([made.get(place, each) for place, each in enumerate(names)])
    for column in frame.columns.intersection(list(kinds)):
        frame[column] = _typed_column(frame[column], kinds[column], origin)
    return TypedRows(_without_blank(frame, made.values()), origin)


def _without_blank(frame: pd.DataFrame, among: Iterable[str]) -> pd.DataFrame:
    blank = [name for name in among if frame[name].isna().all()]
    return frame.drop(columns=blank) if blank else frame


def _typed_column(column: Column, kind: Kind, origin: Origin) -> Column:
    """Values of any type as `kind`."""
    if kind == "number" and column.dtype.kind in "iuf":
        return pd.Series(column.to_numpy(dtype=np.float64, na_value=np.nan))
    if kind == "integer" and column.dtype.kind == "i":
        return column.astype("Int64")
    values = column.astype(object).where(column.notna(), "").tolist()
    if kind == "integer":
        origin.refuse(
            [isinstance(value, float) and abs(value) >= 2**53 for value in values],
            lambda _: f"{column.name} is a float too large to be exact. Use the dtype Int64.",
        )
    # One gap makes pandas hold whole numbers as floats.
    cells = [str(int(v) if isinstance(v, float) and v.is_integer() else v) for v in values]
    if kind == "text":
        return pd.Series([cell if cell.strip() else None for cell in cells], dtype=object)
    return _typed(cells, str(column.name), kind, False, origin)


def _typed_block(block: pd.DataFrame, kinds: Mapping[str, Kind], file: CsvFile) -> pd.DataFrame:
    origin = _by_line(file, block.index)
    columns = {
        name: _typed_column(block[name].reset_index(drop=True), kind, origin)
        if block[name].dtype.kind in "if"
        else _typed(block[name].tolist(), name, kind, file.decimal_comma, origin)
        for name, kind in kinds.items()
    }
    return pd.DataFrame(columns, pd.RangeIndex(len(block)))


def _by_line(file: CsvFile, lines: "pd.Index[int]") -> Origin:
    return Origin(str(file.path), lambda row: f"line {lines[row]}")


def _typed(cells: Sequence[str], name: str, kind: Kind, comma: bool, origin: Origin) -> Column:
    if kind == "text":
        texts = {cell: unguard(cell) or None for cell in set(cells)}
        return pd.Series([texts[cell] for cell in cells], dtype=object)
    if kind == "integer":
        try:
            return pd.Series(np.array(cells, dtype=np.int64), dtype="Int64")
        except (ValueError, OverflowError):
            return pd.Series(
                pd.array(parse_each(parse_integer, cells, name, origin), dtype="Int64")
            )
    try:
        if not comma:
            return pd.Series(np.array(cells, dtype=np.float64))
        if "." not in "".join(cells):
            return pd.Series(np.array([cell.replace(",", ".") for cell in cells], dtype=np.float64))
    except ValueError:
        pass
    numbers = parse_each(lambda cell: _number(cell, name, comma), cells, name, origin)
    return pd.Series(numbers, dtype=np.float64)


def _number(cell: str, name: str, comma: bool) -> float:
    try:
        return parse_number(cell, comma)
    except ValueError:
        # Degrees have no thousands, and may have minutes and a hemisphere.
        if name in ("lat", "lon"):
            with suppress(InputError):
                return parse_degrees(cell, "lat" if name == "lat" else "lon")
        raise


def parse_each(
    parse: Callable[[str], _Value], cells: Sequence[str], name: str, origin: Origin
) -> list[_Value]:
    """Each cell of the column `name`, parsed. A `ValueError` from `parse` ends the message."""
    parsed = {}
    for cell in dict.fromkeys(cells):
        try:
            parsed[cell] = parse(cell)
        except ValueError as error:
            cause = f"{name} {cell.strip()[:60]!r} {error}."
            raise origin.error(cells.index(cell), cause) from None
    return [parsed[cell] for cell in cells]


def _inferred(texts: Column, decimal_comma: bool) -> Column:
    """Booleans or numbers, if nothing is lost by that: "007" stays text."""
    distinct = texts.dropna().unique().tolist()
    if distinct and all(text.lower() in ("true", "false") for text in distinct):
        return texts.map({text: text.lower() == "true" for text in distinct}).astype("boolean")
    foreign_mark = "." if decimal_comma else ","
    if not distinct or not all(
        _PLAIN_NUMBER.fullmatch(text) and foreign_mark not in text for text in distinct
    ):
        return texts
    if not all(text.lstrip("-").isdigit() for text in distinct):
        return texts.map({text: float(text.replace(",", ".")) for text in distinct}).astype(float)
    if any(abs(int(text)) >= 2**63 for text in distinct):
        return texts
    whole = pd.array([None if text is None else int(text) for text in texts], dtype="Int64")
    return pd.Series(whole) if texts.hasnans else pd.Series(whole).astype(np.int64)
