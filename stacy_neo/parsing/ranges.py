"""A part of a trip as people type it: `40km..120km`, `70%..`, or near one end."""

import math
import re
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.parsing.quantities import with_decimal_points

_MILE_M = 1609.344
_UNITS_M = {"m": 1.0, "km": 1000.0, "mi": _MILE_M, "mile": _MILE_M, "miles": _MILE_M}
_LIMIT = r"\s*(?:([0-9]+(?:\.[0-9]+)?)\s*(%|[a-z]+)?\s*)?"
_RANGE = re.compile(rf"{_LIMIT}\.\.{_LIMIT}")


class _Limit(NamedTuple):
    """So many metres plus so much of the trip's length. At least one of the two is 0."""

    metres: float
    share: float

    def at_m(self, trip_m: float) -> float:
        return self.metres + self.share * trip_m


class TripRange(NamedTuple):
    """A part of any trip, both limits included."""

    first: _Limit
    last: _Limit
    words: str
    """Such as "between 40 km and 120 km of the way"."""

    def limits_m(self, trip_m: float) -> tuple[float, float]:
        return self.first.at_m(trip_m), self.last.at_m(trip_m)


_START, _NO_END = _Limit(0.0, 0.0), _Limit(math.inf, 0.0)
NEAR = {
    "start": TripRange(_START, _Limit(0.0, 1 / 3), "in the first third of the way"),
    "end": TripRange(_Limit(0.0, 2 / 3), _NO_END, "in the last third of the way"),
}


def range_of(between: str | None, near: str | None) -> TripRange | None:
    """The part that one stop's two options name, if any."""
    if between and near:
        raise InputError("Give a stop `between` or `near`, not both.")
    if near and near.lower() not in NEAR:
        raise InputError(
            f"`near` is 'start' or 'end', not {near!r:.40}. "
            "For another part of the trip, give `between`, such as 40%..60%."
        )
    return NEAR[near.lower()] if near else _parse(between) if between else None


def _parse(text: str) -> TripRange:
    found = _RANGE.fullmatch(with_decimal_points(text.lower()))
    if not found or not (found[1] or found[3]):
        raise _unreadable(text, "")
    # One unit serves both numbers, as in 40..120km.
    low, low_unit, high, high_unit = found[1], found[2] or found[4], found[3], found[4] or found[2]
    first = _limit(text, low, low_unit) if low else _START
    last = _limit(text, high, high_unit) if high else _NO_END
    is_comparable = not high or (low_unit == "%") == (high_unit == "%")
    if is_comparable and first.at_m(1.0) > last.at_m(1.0):
        raise InputError(f"The range {text!r:.40} ends before it starts.")
    low, high = (
        number and f"{number} {unit}".replace(" %", "%")
        for number, unit in ((low, low_unit), (high, high_unit))
    )
    words = f"between {low} and {high}" if low and high else f"after {low}" if low else ""
    return TripRange(first, last, f"{words or f'in the first {high}'} of the way")


def _limit(text: str, number: str, unit: str | None) -> _Limit:
    if unit == "%":
        if float(number) > 100:
            raise InputError(f"The range {text!r:.40} goes past 100% of the trip.")
        return _Limit(0.0, float(number) / 100)
    if unit not in _UNITS_M:
        raise _unreadable(text, ": it needs one of the units km, m, mi and %")
    return _Limit(float(number) * _UNITS_M[unit], 0.0)


def _unreadable(text: str, cause: str) -> InputError:
    return InputError(
        f"Cannot read the range {text!r:.40}{cause}. Write 40km..120km, ..5mi or 70%.."
    )
