"""The rows of a CSV file, parsed by pandas.

pandas knows no line numbers, and mends ragged rows and stray quotes in silence. So it gets only
text in which each row is whole: the file's own, or else its rows checked and written again.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from stacy_neo.formats.delimited import CsvFile

_BLOCKS_AT_ONCE = 4
_BLOCK_CELLS = 200_000
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}
)


def csv_blocks(file: CsvFile, numeric: Mapping[str, str]) -> Iterator[pd.DataFrame]:
    """Blocks indexed by line. A column holds its cells, or numbers if all of them are.

    `numeric` has the columns that may, each with the kinds of dtype that will do, such as "if".
    """
    for lines, text in _own_blocks(file) if _has_a_row_a_line(file) else _rewritten_blocks(file):
        block = _parse(text, file, numeric)
        exact = {name: kinds for name, kinds in numeric.items() if block[name].dtype.kind in kinds}
        if any(
            pd.api.types.infer_dtype(block[name]) != "string" for name in numeric.keys() - exact
        ):
            block = _parse(text, file, exact)
        yield block.set_axis(pd.Index(lines))


def _own_blocks(file: CsvFile) -> Iterator[tuple[Sequence[int], str]]:
    """The text after the header, with the numbers of its lines."""
    blocks, start, first = file.blocks(), _header_end(file), file.header_line + 1
    while text := "".join(islice(blocks, _BLOCKS_AT_ONCE)):
        text, start = text[start:], max(start - len(text), 0)
        if text:
            count = text.count("\n") + (not text.endswith("\n"))
            yield range(first, first + count), text
            first += count


def _header_end(file: CsvFile) -> int:
    end = 0
    for _ in range(file.header_line):
        end = file.text.find("\n", end) + 1 or len(file.text)
    return end


def _has_a_row_a_line(file: CsvFile) -> bool:
    edge, filler = re.escape(file.delimiter) + r"\r\n", file.delimiter + " \t\r\xa0"
    quoted = re.compile(rf'"(?<![^{edge}]")[^"\n]*+(?:""[^"\n]*+)*+"(?![^{edge}])')
    header, delimiters = file.text[: _header_end(file)], len(file.columns) - 1

    def is_plain(text: str) -> bool:
        bare = quoted.sub("", text)
        lines = bare.removesuffix("\n").split("\n")
        return '"' not in bare and all(
            line.count(file.delimiter) == delimiters and line.strip(filler) for line in lines
        )

    return (
        header.count('"') % 2 == 0
        and all(text.count("\r") == text.count("\r\n") for text in file.blocks())
        and all(is_plain(text) for _, text in _own_blocks(file))
    )


def _rewritten_blocks(file: CsvFile) -> Iterator[tuple[Sequence[int], str]]:
    rows = file.rows()
    while block := list(islice(rows, max(100, _BLOCK_CELLS // len(file.columns)))):
        if bad := next((row for row in block if row.problem), None):
            raise file.error(bad.line, str(bad.problem))
        text = io.StringIO()
        writer = csv.writer(text, delimiter=file.delimiter, quoting=csv.QUOTE_ALL)
        writer.writerows(row.cells for row in block)
        yield [row.line for row in block], text.getvalue()


def _parse(text: str, file: CsvFile, numeric: Mapping[str, str]) -> pd.DataFrame:
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(text.encode()),
        sep=file.delimiter,
        header=None,
        dtype={place: object for place, name in enumerate(file.columns) if name not in numeric},
        na_filter=False,
        skipinitialspace=True,
        low_memory=False,
        **_EXACT_FLOATS,
    )
    return frame.set_axis(list(file.columns), axis="columns")
