"""Numbers with their units, as people and OpenStreetMap write them: "1,79 €" or "2 x 150 kW"."""

import re
from functools import lru_cache
from typing import NamedTuple

_UNITS = {
    "power": {"w watt watts va": 1e-3, "kw kva kilowatt kilowatts": 1.0, "mw mva megawatt": 1e3},
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "ft": 0.3048, "mi": 1609.344},
    "weight": {"kg": 1e-3, "t": 1.0},
    "time": {"min mins minute minutes": 1.0, "h hr hrs hour hours": 60.0, "day days": 1440.0},
}
_SCALES = {
    name: (kind, scale)
    for kind, units in _UNITS.items()
    for names, scale in units.items()
    for name in names.split()
}

_DIGITS = r"\d{1,3}(?:[ '\u2019]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*|[.,]\d+"
_MONEY = r"[a-z]{0,2}[$¢-¥\u20a0-\u20bf]|eur|euros?|usd|gbp|chf|[dns][eko]k|pln|czk|kr\.?|zł"
_ROUGHLY = r"[~≈]|ca\.?|approx\.?|about|from|ab|up to|bis(?: zu)?|max\.?|min\.?"
_NUMBER = re.compile(
    rf"(?:(?:{_ROUGHLY}) ?)?(?:\d+ ?[x\u00d7*] ?)?(?:(?P<money>{_MONEY}) ?)?"
    rf"(?P<digits>[-+\u2212]?(?:{_DIGITS}))(?P<exponent>e[-+]?\d{{1,2}}(?!\d))?"
    rf" ?(?P<unit>{_MONEY}(?![^\W\d_])|%|[^\W\d_]*)"
)
_POWERS = re.compile(
    rf"(?<![\d.,])(?:({_DIGITS}) ?[-/\u2013] ?)?({_DIGITS}) ?([km]?(?:w|va))(?![^\W\d_])"
)
_UNIT_OF_KEY = re.compile(r"[\W_]([km]?w)\W?$")
_LEAST_WATTS = 2000
"""No plug gives this many kW, so an output with no unit is in watts from here on."""
_MOST_LETTERS = 200


class Quantity(NamedTuple):
    number: float
    """As it is written, but a power is in kW."""
    kind: str | None = None
    """What its unit measures, if that is known."""
    scale: float = 1.0
    """Its unit, in the first unit of its kind."""


@lru_cache(maxsize=1 << 12)
def quantities_in(text: str, key: str) -> tuple[Quantity, ...]:
    """Every power in one value of this key, or else the number that it begins with."""
    text = _tidy(text)
    if powers := _POWERS.findall(text):
        return tuple(
            _quantity(number, unit, key)
            for *ends, unit in powers
            for digits in ends
            if digits and (number := _number(digits, unit, None)) is not None
        )
    found = _read(_NUMBER.match(text), key)
    return () if found is None else (found,)


@lru_cache(maxsize=1 << 12)
def as_quantity(text: str, key: str) -> Quantity | None:
    """None unless the whole text is a number, with money or a known unit at most."""
    found = _NUMBER.fullmatch(re.sub(r" ?/ ?[^\W\d_]+$", "", _tidy(text)))
    if found and (unit := found["unit"]) and unit not in _SCALES:
        return _read(found, key) if re.fullmatch(f"{_MONEY}|%|v|kwh|l", unit) else None
    return _read(found, key)


def difference(value: Quantity, wanted: Quantity) -> float | None:
    """0 if they are equal but for rounding. None if their units measure different things."""
    if value.kind and wanted.kind:
        if value.kind != wanted.kind:
            return None
        first, second = value.number * value.scale, wanted.number * wanted.scale
    else:
        first, second = value.number, wanted.number
    return 0.0 if abs(first - second) <= 1e-14 * abs(second) else first - second


def _tidy(text: str) -> str:
    return " ".join(text[:_MOST_LETTERS].lower().split())


def _read(found: re.Match[str] | None, key: str) -> Quantity | None:
    if found is None:
        return None
    number = _number(found["digits"], found["unit"], found["money"])
    if number is None:
        return None
    return _quantity(number * float("1" + (found["exponent"] or "")), found["unit"], key)


def _quantity(number: float, unit: str, key: str) -> Quantity:
    if not unit and (named := _UNIT_OF_KEY.search(key)):
        unit = named[1]
    elif not unit and key.endswith(":output") and number >= _LEAST_WATTS:
        unit = "w"
    kind, scale = _SCALES.get(unit, (None, 1.0))
    return Quantity(number * scale, kind) if kind == "power" else Quantity(number, kind, scale)


def _number(digits: str, unit: str, money: str | None) -> float | None:
    """A lone comma or point is decimal, as in the price 1,799, unless no one would write that."""
    digits = re.sub(r"[ '\u2019]", "", digits).replace("\u2212", "-")
    marks = re.findall("[.,]", digits)
    is_grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", digits)
    is_large = unit in ("w", "va", "kg") or (money in ("$", "£") and marks == [","])
    if is_grouped and (len(marks) > 1 or is_large):
        return float(re.sub("[.,]", "", digits))
    if len(marks) > 1:
        if marks[-1] in marks[:-1]:  # a date, or a list
            return None
        digits = digits.replace(marks[0], "")
    return float(digits.replace(",", "."))


def with_decimal_points(text: str) -> str:
    """The comma of "9,5min" is a decimal one, but that of "1,200" may set off the thousands."""
    return re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", text)
