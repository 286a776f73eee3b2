"""The rows of a file of queries: CSV or JSON Lines."""

import json
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from stacy_neo.errors import InputError, StacyWarning, unknown_name
from stacy_neo.formats.delimited import CsvFile, open_csv
from stacy_neo.formats.text import read_text
from stacy_neo.parsing.guard import Items
from stacy_neo.query.from_keys import COLUMNS, column_of

_STANDARD_INPUT = "standard input"
_DURATIONS = ("dwell", "max_detour", "time_limit")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")


class Row(NamedTuple):
    """A row with its blank values left out, or the reason why it cannot be read."""

    line: int
    values: dict[str, Any]
    problem: str | None = None


class QueryFile:
    """A file, or standard input for "-". Its text is held, and parsed row by row."""

    def __init__(self, name: str, encoding: str | None = None) -> None:
        self.name = _STANDARD_INPUT if name == "-" else name
        self.folder = Path() if name == "-" else Path(name).parent
        self._text = _piped_text(encoding) if name == "-" else read_text(Path(name), encoding)
        self._unknown: set[str] = set()
        self._csv: CsvFile | None = None
        if re.match(r"\s*(\[|\{\s*\n)", self._text):
            raise InputError(f"{self.name} is not JSON Lines. Write one whole object on each line.")
        is_json = re.match(r"\s*\{", self._text) or name.lower().endswith((".jsonl", ".ndjson"))
        if not is_json:
            self._csv = open_csv(Path(self.name), COLUMNS, text=self._text)
            self._warn_of(self._csv.columns)

    def count(self) -> int:
        return sum(1 for _ in (self._csv.rows() if self._csv else self._lines()))

    def __iter__(self) -> Iterator[Row]:
        if self._csv is None:
            return (self._from_json(*line) for line in self._lines())
        return self._from_csv(self._csv)

    def _from_csv(self, file: CsvFile) -> Iterator[Row]:
        for row in file.rows():
            record = {} if row.problem else file.record(row)
            problem = row.problem or (_with_thousands(record) if file.decimal_comma else None)
            read = self._row(row.line, record)
            yield read._replace(problem=problem or read.problem)

    def _lines(self) -> Iterator[tuple[int, str]]:
        lines = enumerate((found[1] for found in _LINE.finditer(self._text)), 1)
        return ((number, line) for number, line in lines if line.strip())

    def _from_json(self, number: int, line: str) -> Row:
        try:
            Items(self.name, xml=False).add(line).check()
            record = json.loads(line, parse_constant=lambda _: None)  # as pandas writes a blank
        except (ValueError, RecursionError) as error:
            return Row(number, {}, f"not JSON ({getattr(error, 'msg', 'too large')}).")
        if not isinstance(record, dict):
            return Row(number, {}, 'not a JSON object, such as {"visit": "cafe"}.')
        self._warn_of(record)
        return self._row(number, record)

    def _row(self, line: int, record: dict[str, Any]) -> Row:
        values: dict[str, Any] = {}
        for key, value in record.items():
            column = column_of(key)
            if column and value not in (None, "", []):
                if column in values:
                    return Row(line, values, f"{column} is given twice, once as {key!r}.")
                values[column] = value
        return Row(line, values)

    def _warn_of(self, names: Iterable[str]) -> None:
        for name in names:
            if name and not column_of(name) and name not in self._unknown:
                self._unknown.add(name)
                hint = unknown_name("column", name, COLUMNS)
                warnings.warn(f"{self.name}: {hint} It is ignored.", StacyWarning, stacklevel=2)


def _with_thousands(record: dict[str, str]) -> str | None:
    """In a file with decimal commas, a dot may set off the thousands."""
    for key, cell in record.items():
        if column_of(key) in _DURATIONS and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
            return f"{key}: {cell} is ambiguous here. Write {cell.replace('.', '')} or {cell}s."
    return None


def _piped_text(encoding: str | None) -> str:
    """By way of a file, so that it is decoded and unpacked as files are."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "queries")
        with path.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)
        try:
            return read_text(path, encoding)
        except InputError as error:
            raise InputError(str(error).replace(str(path), _STANDARD_INPUT)) from None
