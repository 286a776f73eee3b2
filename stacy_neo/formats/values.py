"""How a number or a text is spelled in a cell of a spreadsheet."""

import math
import re
from collections.abc import Iterable

_NO_NUMBER = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n", "-"})
_SPACES = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_POINTS_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+")
_COMMAS_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+\.\d+")
_FRACTION = re.compile(r"[+-]?[\d., ]*([.,])\d+")
_INTEGER = re.compile(r"([+-]?\d+)(?:[.,]0{1,2})?")
_SCIENTIFIC = re.compile(r"([+-]?\d)(?:[.,](\d+))?([eE])\+?(\d{1,3})")
_GROUPED_INTEGER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})+")
_NEEDS_GUARD = re.compile(r"'*[=+\-@\s]|.*\s\Z", re.DOTALL)


def uses_decimal_commas(cells: Iterable[str], delimiter: str) -> bool:
    """Whether most of these cells' fractions have a comma. "1,234" counts only beside a ";"."""
    marks = [
        match[1]
        for cell in cells
        if (match := _FRACTION.fullmatch(cell.strip()))
        and (not _AMBIGUOUS.fullmatch(match[0]) or (match[1] == ",") == (delimiter == ";"))
    ]
    return marks.count(",") > marks.count(".")


def parse_number(cell: str, decimal_comma: bool = False) -> float:
    """The number, or NaN for none. A `ValueError` says what is wrong with it."""
    text = _plain(cell)
    if text.lower() in _NO_NUMBER:
        return math.nan
    if _AMBIGUOUS.fullmatch(text) and ("," in text) != decimal_comma:
        raise ValueError("can be read in two ways. Write it without a thousands separator")
    if _POINTS_GROUP.fullmatch(text):
        text = text.replace(".", "")
    elif _COMMAS_GROUP.fullmatch(text):
        text = text.replace(",", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError("is not a number") from None


def parse_integer(cell: str) -> int | None:
    """The whole number, exactly, or None for none. A `ValueError` says what is wrong with it."""
    text = _plain(cell)
    if text.lower() in _NO_NUMBER:
        return None
    if _GROUPED_INTEGER.fullmatch(text):
        text = re.sub("[.,]", "", text)
    if scientific := _SCIENTIFIC.fullmatch(text):
        lead, fraction, letter, exponent = scientific.groups("")
        # R writes 100000 as 1e+05 and loses nothing. Excel's 1.23457E+11 has lost digits.
        if letter == "E" and len(fraction) < int(exponent):
            raise ValueError("has been rounded, as spreadsheets do. Format the column as text")
        if len(fraction.rstrip("0")) <= int(exponent) < 15:
            text = lead + fraction.rstrip("0").ljust(int(exponent), "0")
    match = _INTEGER.fullmatch(text)
    if match is None:
        raise ValueError("is not a whole number")
    if len(text) > 40 or not -(2**63) <= int(match[1]) < 2**63:
        raise ValueError("does not fit in 64 bits")
    return int(match[1])


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that `unguard` would trim."""
    return "'" + text if _NEEDS_GUARD.match(text) else text


def unguard(cell: str) -> str:
    """The text that `guard` was given. Any other cell is trimmed."""
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell, 1) else cell.strip()


def _plain(cell: str) -> str:
    return _SPACES.sub("", cell.strip().removeprefix("'").replace("\u2212", "-"))
