"""Mends the lines of a CSV list that was written with no care for quotes.

To a reader of CSV, a quote that opens and does not close takes all rows up to the next quote into
one value. Here a line that has a place in the right columns is always a row.
"""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Sequence

from stacy_neo.errors import StacyWarning
from stacy_neo.formats.delimited import CsvFile

_PLACE = re.compile(r"(?:\W|POINT|[NSEW])*+\d[\d\W NSEW]*+")
# Each way to read a value that begins with a quote, the likeliest first: as CSV has it, up to a
# quote before a delimiter, and as any other value.
_QUOTED = (r'"(?:[^"]|"")*+"', r'".{0,2000}?"', "(?!)")
_MOST_SURPLUS = 100
"""The most delimiters inside the values of a line that is mended, which bounds the work."""


def mended_text(file: CsvFile, places: Sequence[int], *, leaves_out: bool) -> str:
    """The file's text, with each row on the line where it was. `places` are numbers of columns.

    With `leaves_out`, a few rows that have too many values are blanked, with a warning.
    """
    lines = _Lines(file, places)
    for start, end, cells in lines.records():
        if cells is not None and len(cells) == lines.width and end == start + 1:
            if cells == lines.header:
                lines.texts[start] = "\n"
        elif not lines.mend(start, end, cells) and leaves_out:
            lines.leave_out(start, end, cells)
    if len(lines.left_out) * 2 > lines.count:
        return file.text
    for numbers, what in (
        (lines.mended, "read a stray quote or delimiter as text in"),
        (lines.left_out, f"left out, for having more than {lines.width} values,"),
    ):
        if numbers:
            rows = f"{len(numbers):,} of {lines.count:,} rows, the first at line {numbers[0]}"
            warnings.warn(f"{file.path}: {what} {rows}.", StacyWarning, stacklevel=2)
    return "".join(lines.texts)


class _Lines:
    def __init__(self, file: CsvFile, places: Sequence[int]) -> None:
        self.texts = re.findall(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++", file.text)
        self.width = len(file.columns)
        self.count = 0
        self.mended: list[int] = []
        self.left_out: list[int] = []
        self._places, self._delimiter = places, file.delimiter
        self._at = file.header_line - 1
        mark = re.escape(file.delimiter)
        # Italy's register has "&#039;" between semicolons, and "A | B" between bars.
        plain = (rf"[^{mark}]*+", rf"(?:&#?\w{{2,6}};| \| |[^{mark}])*+")
        self._readings = [
            re.compile(rf"(?:^|{mark})( *{quoted} *(?={mark}|$)|{other})")
            for other in plain
            for quoted in _QUOTED
        ]
        self.header = next(self.records())[2]
        self.count = 0

    def records(self) -> Iterator[tuple[int, int, list[str] | None]]:
        """The lines of each row, and its values unless its quotes are wrong."""
        while (start := self._at) < len(self.texts):
            reader = csv.reader(
                self._from(start), delimiter=self._delimiter, skipinitialspace=True, strict=True
            )
            try:
                cells = next(reader)
            except csv.Error:
                cells = None
            self._at = start + reader.line_num
            if cells != []:
                self.count += 1
                yield start, self._at, cells

    def _from(self, start: int) -> Iterator[str]:
        """A quoted value may run on over lines, but not into another row."""
        yield self.texts[start]
        is_row = self._fitted(start) is not None
        for number in range(start + 1, len(self.texts)):
            if is_row and self._has_place(self._fitted(number)):
                return
            yield self.texts[number]

    def _fitted(self, number: int) -> list[str] | None:
        """One line's values, if some way to read its quotes gives one for each column."""
        line = self.texts[number].rstrip("\r\n")
        if not 0 <= line.count(self._delimiter) + 1 - self.width <= _MOST_SURPLUS:
            return None
        readings = (reading.findall(self._pad(line)) for reading in self._readings)
        fitting = [list(map(_unquoted, cells)) for cells in readings if len(cells) == self.width]
        return next(filter(self._has_place, fitting), fitting[0] if fitting else None)

    def _pad(self, line: str) -> str:
        """An empty first value would hide the delimiter after it from the pattern."""
        return " " + line if line.startswith(self._delimiter) else line

    def _has_place(self, cells: Sequence[str] | None) -> bool:
        return cells is not None and all(
            place < len(cells) and _PLACE.fullmatch(cells[place]) for place in self._places
        )

    def mend(self, start: int, end: int, cells: list[str] | None) -> bool:
        """Whether the row is sound now."""
        fits = cells is not None and not "".join(cells[self.width :]).strip()
        if fits and (self._has_place(cells) or len(cells or ()) >= self.width):
            return True
        fitted = self._fitted(start)
        if fitted is None or not (self._has_place(fitted) or (cells is None and end == start + 1)):
            return fits
        if fitted[-1].startswith('"') and not self.texts[end - 1].endswith(("\n", "\r")):
            return False  # the file stops inside a quote
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter, quoting=csv.QUOTE_ALL).writerow(fitted)
        self.texts[start], self._at = text.getvalue(), start + 1
        self.mended.append(start + 1)
        return True

    def leave_out(self, start: int, end: int, cells: list[str] | None) -> None:
        if cells is not None and end == start + 1:
            self.texts[start] = "\n"
            self.left_out.append(start + 1)


def _unquoted(cell: str) -> str:
    text = cell.strip()
    is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].replace('""', '"') if is_quoted else text
