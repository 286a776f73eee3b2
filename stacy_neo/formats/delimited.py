"""The one reader of CSV files, as people save them. It needs only the standard library."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.formats.text import read_long_text, read_text
from stacy_neo.formats.values import unguard, uses_decimal_commas
from stacy_neo.parsing.guard import MAX_ROW_CELLS, check_cells

Aliases = Mapping[str, Sequence[str]]
"""Each column that a reader knows, with its other names, the likeliest first."""

LAT_LON: Aliases = {"lat": ("latitude", "y"), "lon": ("longitude", "lng", "long", "x")}

_DELIMITERS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n?|\n")
_NUMERIC = re.compile(r"[\s'+-]*\d[\d\s.,'eE+]*")
_ROWS_TO_FIND_HEADER = 30
_ROWS_TO_FIND_DECIMAL_MARK = 500
_BLOCK_CHARACTERS = 1 << 20
_MAX_CELL_CHARACTERS = 1 << 24


class NoHeaderError(InputError):
    """No early row names a column that the reader knows."""


class Row(NamedTuple):
    """A row that is not blank, and the line on which it starts."""

    line: int
    cells: list[str]
    """One a column, untrimmed, unless there is a problem."""
    problem: str | None = None


@dataclass(frozen=True)
class CsvFile:
    """A CSV file whose layout is known. `rows` goes on past a bad row, and marks it."""

    path: Path
    text: str
    delimiter: str
    columns: Sequence[str] = ()
    """Known columns under their own names, others as written, and "" where there is no name."""
    header_line: int = 0
    decimal_comma: bool = False
    rest: Iterable[str] = ()
    """What follows `text`, in a file that was opened as a long one."""

    def blocks(self) -> Iterator[str]:
        """All of the text, some whole lines at a time."""
        return chain(_blocks(self.text), self.rest)

    def rows(self) -> Iterator[Row]:
        width = len(self.columns)
        for row in _split(self.blocks(), self.delimiter, self.path):
            if row.line > self.header_line:
                yield row if len(row.cells) == width or row.problem else self._fitted(row)

    def record(self, row: Row) -> dict[str, str]:
        """The row's trimmed cells by column. A bad row raises `InputError`."""
        if row.problem:
            raise self.error(row.line, row.problem)
        cells = zip(self.columns, row.cells, strict=True)
        return {column: unguard(cell) for column, cell in cells if column}

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def _fitted(self, row: Row) -> Row:
        """Spreadsheets add and drop empty cells at the end of a row."""
        width, found = len(self.columns), len(row.cells)
        counts = f"{found} values for {width} columns."
        if "".join(row.cells[width:]).strip():
            hint = f"Put quotes around a value that holds {self.delimiter!r}."
            return row._replace(problem=f"{counts} {hint}")
        if any(self.columns[found:]) and self._is_cut_off(row):
            return row._replace(problem=f"{counts} Is the file truncated?")
        return row._replace(cells=(row.cells + [""] * width)[:width])

    def _is_cut_off(self, row: Row) -> bool:
        number, text = self._last_line
        return row.line == number and text[-1] not in "\r\n" and text.endswith(row.cells[-1])

    @cached_property
    def _last_line(self) -> tuple[int, str]:
        lines = (line for block in self.blocks() for line in io.StringIO(block, newline=""))
        return deque(enumerate(lines, 1), maxlen=1)[0]


def open_csv(
    path: Path,
    known: Aliases,
    *,
    encoding: str | None = None,
    headerless: Sequence[str] = (),
    text: str | None = None,
    rest: Iterable[str] = (),
    repeats: bool = False,
    long: bool = False,
    likeness: Callable[[Sequence[str]], int] = lambda _: 0,
) -> CsvFile:
    """Find the delimiter and the header: the early row that names the most `known` columns.

    A file with no header is an error, unless `headerless` names its columns. `text` and `rest`
    are the file's text, for a caller that has read it already. `repeats` is as for `name_columns`.
    `likeness` counts the further signs that a row is the header. `long` is for `read_long_text`.
    """
    if text is None:
        text, rest = read_long_text(path, encoding) if long else (read_text(path, encoding), ())
    stated = _SEPARATOR_LINE.match(text)
    if stated:
        text = "\n" + text[stated.end() :]
    starts = [
        (delimiter, row)
        for delimiter in (stated[1] if stated else _DELIMITERS)
        for row in islice(_split([text[:_BLOCK_CHARACTERS]], delimiter, path), _ROWS_TO_FIND_HEADER)
    ]
    if not starts:
        raise NoHeaderError(f"{path} is empty.")
    scores = [(_known_in(row, known) + likeness(row.cells), -row.line) for _, row in starts]
    delimiter, header = starts[scores.index(max(scores))]
    if max(scores)[0]:
        columns = name_columns(header.cells, known, f"{path}, line {header.line}", repeats=repeats)
        file = CsvFile(path, text, delimiter, columns, header.line)
    else:
        file = _without_header(path, text, starts, headerless, known)
    file = replace(file, rest=rest)
    counts = [(each.count("\n"), each.count("\r"), len(each)) for each in file.blocks()]
    feeds, returns, length = map(sum, zip(*counts, strict=True))
    check_cells(max(feeds, returns), len(file.columns), length, str(path))
    return with_decimal_mark(file)


def with_decimal_mark(file: CsvFile) -> CsvFile:
    sample = islice(file.rows(), _ROWS_TO_FIND_DECIMAL_MARK)
    cells = (cell for row in sample for cell in row.cells)
    return replace(file, decimal_comma=uses_decimal_commas(cells, file.delimiter))


def fold_name(name: str) -> str:
    """One spelling for "Length (m)" and " length_m"."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def name_columns(
    header: Sequence[str], known: Aliases, where: str, *, repeats: bool = False
) -> list[str]:
    """The header with each known column under its own name.

    Two columns of one name are an error. With `repeats` that holds only for the known ones, and
    of the others the second "note" becomes "note_2".
    """
    names = [unguard(name) for name in header]
    folded = [fold_name(name) for name in names]
    for column, aliases in known.items():
        if spelling := next((name for name in (column, *aliases) if name in folded), None):
            # Overpass writes "@id" beside "id": only the same spelling twice is a conflict.
            places = [place for place, name in enumerate(folded) if name == spelling]
            plain = [place for place in places if names[place].casefold() == spelling]
            for place in plain or places[:1]:
                names[place] = column
    for name, count in Counter(names).items():
        if name and count > 1 and (name in known or not repeats):
            raise InputError(f"{where}: there are {count} columns named {name!r}.")
    return _numbered(names)


def nameless_columns(names: Sequence[str]) -> dict[int, str]:
    """A name for each column that has none, by its place: the fifth is "column_5"."""
    made = {place: f"column_{place + 1}" for place, name in enumerate(names) if not name}
    return dict(zip(made, _numbered([*names, *made.values()])[len(names) :], strict=True))


def _numbered(names: Sequence[str]) -> list[str]:
    taken, last = set(names), Counter[str]()
    numbered = []
    for name in names:
        last[name] += 1
        while name and last[name] > 1 and f"{name}_{last[name]}" in taken:
            last[name] += 1
        numbered.append(f"{name}_{last[name]}" if name and last[name] > 1 else name)
    return numbered


def _known_in(row: Row, known: Aliases) -> int:
    folded = set(map(fold_name, set(row.cells)))
    return sum(not folded.isdisjoint((column, *aliases)) for column, aliases in known.items())


def _without_header(
    path: Path, text: str, starts: list[tuple[str, Row]], columns: Sequence[str], known: Aliases
) -> CsvFile:
    fitting = [
        (delimiter, row)
        for delimiter, row in starts
        if len(row.cells) >= len(columns) > 0 and _NUMERIC.fullmatch(row.cells[0])
    ]
    if not fitting:
        raise NoHeaderError(
            f"{path}, line {starts[0][1].line}: found no header. "
            f"A row should name the columns, among them: {', '.join(islice(known, 8))}."
        )
    delimiter, first = min(fitting, key=lambda start: start[1].line)
    width = max(len(row.cells) for other, row in fitting if other == delimiter)
    return CsvFile(
        path, text, delimiter, [*columns] + [""] * (width - len(columns)), first.line - 1
    )


def _split(blocks: Iterable[str], delimiter: str, path: Path) -> Iterator[Row]:
    def lines() -> Iterator[str]:
        counted_row = cells = 0
        for block in blocks:
            cells = cells * (counted_row == line) + block.count(delimiter)
            counted_row = line
            if cells > MAX_ROW_CELLS + _BLOCK_CHARACTERS:
                raise InputError(f"{path} has a row of over {MAX_ROW_CELLS:,} values.")
            yield from io.StringIO(block, newline="")

    # The module's own limit is too small for the shape of a long road.
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL_CHARACTERS))
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    while True:
        try:
            for cells in reader:
                if cells and (cells[0].strip() or "".join(cells).strip()):
                    yield Row(line, cells)
                line = reader.line_num + 1
            return
        except csv.Error as error:
            if "end of data" in str(error):
                yield Row(line, [], "a quote opens and never closes. Is the file truncated?")
            else:
                yield Row(line, [], 'a stray quote. Inside a quoted value, write a quote as "".')
            line = reader.line_num + 1


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a part at a time, since a StringIO takes four bytes a letter."""
    start = 0
    while start < len(text):
        found = _LINE_END.search(text, start + _BLOCK_CHARACTERS)
        end = found.end() if found else len(text)
        yield text[start:end]
        start = end
