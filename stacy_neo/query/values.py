"""Checks of the plain values that a query is given."""

import math
from numbers import Real
from typing import Any

from stacy_neo.errors import InputError


def is_many(value: Any) -> bool:
    return not isinstance(value, str | bytes) and hasattr(value, "__iter__")


def listed(value: Any) -> list[Any]:
    return list(value) if is_many(value) else [value]


def signed_seconds_of(name: str, value: Any, most: float) -> float:
    """As `seconds_of`, but it may be as far below 0."""
    if not isinstance(value, float | int | Real) or isinstance(value, bool) or value != value:
        raise InputError(f"{name} must be a number of seconds, not {value!r:.40}.")
    if value < -most:
        raise InputError(f"{name} is too far below 0: the limit is {-most:,.0f} s.")
    return float(value) if value < 0 else seconds_of(name, value, most)


def seconds_of(name: str, value: Any, most: float = math.inf) -> float:
    is_number = isinstance(value, float | int | Real) and not isinstance(value, bool)
    if not is_number or not value >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {value!r:.40}.")
    seconds = math.inf if value > 1e300 else float(value)  # an int can be too large for a float
    if seconds > most:
        raise InputError(f"{name} is {seconds:,.0f} s: the limit is {most:,.0f} s.")
    return seconds
