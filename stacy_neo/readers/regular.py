"""The fast way through a large CSV file in which every line is one whole row.

pandas' parser is many times faster than the `csv` module, but it knows no line numbers and mends
ragged rows in silence. So it gets only text that has been checked to need neither.
"""

import io
import re
from collections.abc import Collection, Iterator
from typing import Any

import pandas as pd

from stacy_neo.readers.delimited import CsvFile

_BLOCK_CHARACTERS = 1 << 22
_PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}
)


class IrregularError(Exception):
    """The file has to be read row by row."""


def regular_blocks(
    table: CsvFile, integers: Collection[str], numbers: Collection[str]
) -> Iterator[pd.DataFrame]:
    """Blocks indexed by line. A column holds the kind of number asked for, or else its cells."""
    text, start = table.text, 0
    for _ in range(table.header_line):
        start = text.find("\n", start) + 1 or len(text)
    if text.count("\r") != text.count("\r\n") or text.count('"', 0, start) % 2:
        raise IrregularError
    line = table.header_line + 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        _check_regular(text[start:end], table.delimiter, len(table.columns))
        block = _parse(text[start:end], table, integers, numbers)
        yield block.set_axis(pd.RangeIndex(line, line + len(block)))
        start, line = end, line + len(block)


def _check_regular(block: str, delimiter: str, width: int) -> None:
    if '"' in block:
        edge = re.escape(delimiter) + r"\r\n"
        block = re.sub(rf'"(?<![^{edge}]")[^"\n]*+(?:""[^"\n]*+)*+"(?![^{edge}])', "", block)
    filler = delimiter + " \t\r\xa0"
    if '"' in block or not all(
        line.count(delimiter) == width - 1 and line.strip(filler)
        for line in block.removesuffix("\n").split("\n")
    ):
        raise IrregularError


def _parse(
    block: str, table: CsvFile, integers: Collection[str], numbers: Collection[str]
) -> pd.DataFrame:
    kinds = dict.fromkeys(integers, "i") | dict.fromkeys(numbers, "if")
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(block.encode()),
        sep=table.delimiter,
        header=None,
        dtype={place: object for place, name in enumerate(table.columns) if name not in kinds},
        na_filter=False,
        skipinitialspace=True,
        low_memory=False,
        **_EXACT_FLOATS,
    ).set_axis(list(table.columns), axis="columns")
    for name, kind in kinds.items():
        if frame[name].dtype.kind not in kind and pd.api.types.infer_dtype(frame[name]) != "string":
            raise IrregularError
    return frame
