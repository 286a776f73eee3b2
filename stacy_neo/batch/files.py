"""The rows of a file: CSV or JSON Lines."""

import json
import re
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from stacy_neo.batch.rows import Row, Source
from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import Aliases, CsvFile, open_csv
from stacy_neo.formats.text import read_long_text
from stacy_neo.model.limits import MAX_FILE_BYTES
from stacy_neo.parsing.guard import Intake, Items, check_cells, opened
from stacy_neo.query.from_keys import COLUMNS, column_of

_STANDARD_INPUT = "standard input"
_DURATIONS = ("dwell", "max_detour", "max_extra", "time_limit")
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(?:\r\n?|\n|\Z)")
_PACKED = (".gz", ".bz2")


class QueryFile(Source):
    """A file, or standard input for "-". A long one in UTF-8 is never in memory as a whole."""

    def __init__(self, name: str, encoding: str | None, own: Aliases) -> None:
        path = Path(name).expanduser()
        super().__init__(_STANDARD_INPUT if name == "-" else name, own, path.parent)
        if name == "-" or path.is_fifo() or path.suffix.lower() in _PACKED:
            self._text, self._rest = self._read_copy(None if name == "-" else path, encoding)
        else:
            self._text, self._rest = read_long_text(path, encoding)
        self._csv: CsvFile | None = None
        if re.match(r"\s*(\[|\{\s*\n)", self._text):
            raise InputError(f"{self.name} is not JSON Lines. Write one whole object on each line.")
        is_json = re.match(r"\s*\{", self._text) or name.lower().endswith((".jsonl", ".ndjson"))
        if not is_json:
            text, rest = self._text, self._rest
            self._csv = open_csv(Path(self.name), COLUMNS, text=text, rest=rest, repeats=True)
            self.decimal_comma = self._csv.decimal_comma

    def count(self) -> int:
        return self._count

    @cached_property
    def _count(self) -> int:
        return sum(1 for _ in (self._csv.rows() if self._csv else self._lines()))

    def locate(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def further_columns(self) -> list[str]:
        """Those of all rows, which takes a pass over a file of JSON Lines."""
        if self._csv:
            return list(self._row(0, dict.fromkeys(filter(None, self._csv.columns))).further)
        names: dict[str, Any] = {}
        for row in self:
            names |= row.further
        length = len(self._text) + sum(map(len, self._rest))
        check_cells(self.count(), len(names), length, self.name)
        return list(names)

    def __iter__(self) -> Iterator[Row]:
        if self._csv is None:
            return (self._from_json(*line) for line in self._lines())
        return self._from_csv(self._csv)

    def _read_copy(self, path: Path | None, encoding: str | None) -> tuple[str, Iterable[str]]:
        """What is piped or packed is read from a plain copy, which lasts as long as this does."""
        folder = tempfile.mkdtemp()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        given, copy = Path(folder, "given"), Path(folder, "queries")
        try:
            if path is None:
                with given.open("wb") as file:
                    shutil.copyfileobj(sys.stdin.buffer, file)
            with copy.open("wb") as file, opened(path or given) as stream:
                file.writelines(Intake(self.name, MAX_FILE_BYTES).blocks(stream))
            given.unlink(missing_ok=True)
            return read_long_text(copy, encoding)
        except InputError as error:
            message = str(error).replace(str(copy), self.name).replace(str(given), self.name)
            raise InputError(message) from None

    def _from_csv(self, file: CsvFile) -> Iterator[Row]:
        for row in file.rows():
            record = {} if row.problem else file.record(row)
            problem = row.problem or (_with_thousands(record) if file.decimal_comma else None)
            read = self._row(row.line, record)
            yield read._replace(problem=problem) if problem else read

    def _lines(self) -> Iterator[tuple[int, str]]:
        blocks = chain([self._text], self._rest)
        lines = enumerate((found[1] for block in blocks for found in _LINE.finditer(block)), 1)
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


def _with_thousands(record: dict[str, str]) -> str | None:
    """In a file with decimal commas, a dot may set off the thousands."""
    for key, cell in record.items():
        if column_of(key) in _DURATIONS and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
            return f"{key}: {cell} is ambiguous here. Write {cell.replace('.', '')} or {cell}s."
    return None
