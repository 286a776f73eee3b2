"""The checks that the fixes of a track pass, whatever their source."""

from collections.abc import Iterable
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.model.geo import Point

SWAPPED = "Are latitude and longitude swapped?"


def fix_of(lat: Any, lon: Any, where: str) -> Point:
    try:
        point = float(lat), float(lon)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{where}: {lat!r:.40}, {lon!r:.40} is not a latitude and a longitude."
        ) from None
    if not is_on_globe(point):
        hint = SWAPPED if is_on_globe(point[::-1]) else "Give degrees, in WGS 84."
        raise InputError(f"{where}: latitude {point[0]}, longitude {point[1]} is no place. {hint}")
    return point


def is_on_globe(point: Point) -> bool:
    return abs(point[0]) <= 90 and abs(point[1]) <= 180


def check_count(count: int, name: str) -> None:
    if count > limits.MAX_TRACK_FIXES:
        raise InputError(f"{name} has too many fixes: the limit is {limits.MAX_TRACK_FIXES:,}.")


def fixes_of_pairs(pairs: Iterable[Any], name: str, *, lon_first: bool = False) -> list[Point]:
    """Whatever follows the first two numbers, such as a height, is ignored."""
    fixes = []
    for number, pair in enumerate(pairs, 1):
        check_count(number, name)
        where = f"{name}, point {number}"
        try:
            first, second, *_ = None if isinstance(pair, str | bytes | dict) else pair  # type: ignore[misc]
        except (TypeError, ValueError):
            raise InputError(f"{where}: {pair!r:.60} is not a pair of coordinates.") from None
        fixes.append(fix_of(second, first, where) if lon_first else fix_of(first, second, where))
    return fixes
