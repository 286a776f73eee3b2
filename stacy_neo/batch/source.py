"""The rows of a file of queries: CSV or JSON Lines."""

import difflib
import json
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import CsvFile, fold_name, open_csv
from stacy_neo.formats.text import read_text
from stacy_neo.parsing.guard import Items, check_cells
from stacy_neo.query.from_keys import COLUMNS, INSTEAD, Fields, column_of, fields_of

_STANDARD_INPUT = "standard input"
_DURATIONS = ("dwell", "max_detour", "max_extra", "time_limit")
_RANKING = ("k", "by")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")


class Row(NamedTuple):
    """A row with its blank values left out, or the reason why it cannot be read."""

    line: int
    values: dict[str, Any]
    further: dict[str, Any]
    """The user's own columns, which are only copied."""
    problem: str | None = None

    def fields(self) -> Fields:
        """What it says of a `Query`. A bad row raises `InputError`."""
        if self.problem:
            raise InputError(self.problem)
        values = dict(self.values)
        ranking = {key: str(values.pop(key)).strip().lower() for key in _RANKING if key in values}
        # A table with blanks among its whole numbers often has them as 3.0.
        whole = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", ranking.get("k", ""))
        return fields_of(values) | ranking | ({"k": int(whole[1])} if whole else {})


class QueryFile:
    """A file, or standard input for "-". Its text is held, and parsed row by row.

    `ranks` says that all its rows ask for the nearest places.
    """

    def __init__(self, name: str, encoding: str | None = None, *, ranks: bool = False) -> None:
        self._ranks = ranks
        self.name = _STANDARD_INPUT if name == "-" else name
        self.folder = Path() if name == "-" else Path(name).parent
        self._text = _piped_text(encoding) if name == "-" else read_text(Path(name), encoding)
        self._seen: set[str] = set()
        self._csv: CsvFile | None = None
        if re.match(r"\s*(\[|\{\s*\n)", self._text):
            raise InputError(f"{self.name} is not JSON Lines. Write one whole object on each line.")
        is_json = re.match(r"\s*\{", self._text) or name.lower().endswith((".jsonl", ".ndjson"))
        if not is_json:
            self._csv = open_csv(Path(self.name), COLUMNS, text=self._text, repeats=True)

    def count(self) -> int:
        return sum(1 for _ in (self._csv.rows() if self._csv else self._lines()))

    def further_columns(self) -> list[str]:
        """Those of all rows, which takes a pass over a file of JSON Lines."""
        if self._csv:
            return list(self._row(0, dict.fromkeys(filter(None, self._csv.columns))).further)
        names: dict[str, Any] = {}
        for row in self:
            names |= row.further
        check_cells(self.count(), len(names), len(self._text), self.name)
        return list(names)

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
            return Row(number, {}, {}, f"not JSON ({getattr(error, 'msg', 'too large')}).")
        if not isinstance(record, dict):
            return Row(number, {}, {}, 'not a JSON object, such as {"visit": "cafe"}.')
        return self._row(number, record)

    def _row(self, line: int, record: dict[str, Any]) -> Row:
        # Without k, "by" may well say who has ordered the trip.
        ranking = _RANKING if self._ranks or "k" in map(fold_name, record) else ()
        row = Row(line, {}, {})
        for key, value in record.items():
            column = column_of(key) or (fold_name(key) if fold_name(key) in ranking else None)
            if not column:
                row.further[key] = value
            elif value not in (None, "", []):
                if column in row.values:
                    row = row._replace(problem=f"{column} is given twice, once as {key!r}.")
                row.values.setdefault(column, value)
        self._warn_of(row.further)
        return row

    def _warn_of(self, names: Collection[str]) -> None:
        for name in names:
            if name not in self._seen and (doubt := _doubt_about(name)):
                message = f"{self.name}: {doubt} It is only copied to the results."
                warnings.warn(message, StacyWarning, stacklevel=2)
        self._seen.update(names)


def _doubt_about(name: str) -> str | None:
    """Words for a further column that may be meant as an option."""
    if (folded := fold_name(name[:40])) == "by":
        return f"The column {name!r} ranks places only beside k or --nearest."
    if folded in INSTEAD:
        return f"Unknown column {name!r}. {INSTEAD[folded]}"
    spellings = {each: column for column, others in COLUMNS.items() for each in (column, *others)}
    alike = [each for each in spellings if sorted(each) == sorted(folded)]
    alike += difflib.get_close_matches(folded, spellings, n=1, cutoff=0.8)
    return f"Unknown column {name!r}. Did you mean {spellings[alike[0]]!r}?" if alike else None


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
