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

_BLOCK_CHARACTERS = 1 << 22
_BLOCK_CELLS = 200_000
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}
)


def csv_blocks(file: CsvFile, numeric: Mapping[str, str]) -> Iterator[pd.DataFrame]:
    """Blocks indexed by line. A column holds its cells, or numbers if all of them are.

    `numeric` has the columns that may, each with the kinds of dtype that will do, such as "if".
    """
    for lines, text in _own_blocks(file) or _rewritten_blocks(file):
        block = _parse(text, file, numeric)
        exact = {name: kinds for name, kinds in numeric.items() if block[name].dtype.kind in kinds}
        if any(
            pd.api.types.infer_dtype(block[name]) != "string" for name in numeric.keys() - exact
        ):
            block = _parse(text, file, exact)
        yield block.set_axis(pd.Index(lines))


def _own_blocks(file: CsvFile) -> Iterator[tuple[Sequence[int], str]] | None:
    """None unless every line after the header is one whole row."""
    text, start = file.text, 0
    for _ in range(file.header_line):
        start = text.find("\n", start) + 1 or len(text)
    if text.count("\r") != text.count("\r\n") or text.count('"', 0, start) % 2:
        return None
    edge, filler = re.escape(file.delimiter) + r"\r\n", file.delimiter + " \t\r\xa0"
    quoted = re.compile(rf'"(?<![^{edge}]")[^"\n]*+(?:""[^"\n]*+)*+"(?![^{edge}])')
    blocks, first, delimiters = [], file.header_line + 1, len(file.columns) - 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        bare = quoted.sub("", text[start:end])
        lines = bare.removesuffix("\n").split("\n")
        if '"' in bare or not all(
            line.count(file.delimiter) == delimiters and line.strip(filler) for line in lines
        ):
            return None
        blocks.append((range(first, first + len(lines)), slice(start, end)))
        start, first = end, first + len(lines)
    return ((lines, text[part]) for lines, part in blocks)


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
