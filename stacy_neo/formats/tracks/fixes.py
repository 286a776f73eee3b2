"""The fixes of a track, and the checks that they pass, whatever their source."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from typing import Any, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.parsing.coordinates import SWAPPED, is_on_globe
from stacy_neo.parsing.times import parse_moment


class Fix(NamedTuple):
    lat: float
    lon: float
    time: datetime | None = None
    """It lacks a zone only where a table states none, and is then local time."""


Segment = list[Fix]
"""What was recorded or drawn without a break."""


class Reading(NamedTuple):
    segments: list[Segment]
    notes: tuple[str, ...] = ()
    """What was left out or is missing, a sentence each."""
    separate_drives: bool = False


def cut_off_note(name: str) -> str:
    return f"{name} was cut off before the recording ended, so the drive's end may be missing."


def fix_of(lat: Any, lon: Any, where: str, time: datetime | None = None) -> Fix:
    try:
        point = float(lat), float(lon)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{where}: {lat!r:.40}, {lon!r:.40} is not a latitude and a longitude."
        ) from None
    if not is_on_globe(point):
        hint = SWAPPED if is_on_globe(point[::-1]) else "Give degrees, in WGS 84."
        raise InputError(f"{where}: latitude {point[0]}, longitude {point[1]} is no place. {hint}")
    return Fix(*point, time)


def time_of(value: Any, zone: tzinfo | None = UTC) -> datetime | None:
    """None for what cannot be read, since a track can be followed without its times."""
    if value is not None:
        with suppress(InputError):
            time = parse_moment(str(value))
            return time if time.tzinfo else time.replace(tzinfo=zone)
    return None


def check_count(count: int, name: str) -> None:
    if count > limits.MAX_TRACK_FIXES:
        raise InputError(f"{name} has too many fixes: the limit is {limits.MAX_TRACK_FIXES:,}.")


def fixes_of_pairs(pairs: Iterable[Any], name: str, *, lon_first: bool = False) -> Segment:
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


def with_times(fixes: Segment, times: Any, zone: tzinfo | None = UTC) -> Segment:
    """`times` counts only if it is a list with one for each fix."""
    if not isinstance(times, list) or len(times) != len(fixes):
        return fixes
    return [fix._replace(time=time_of(time, zone)) for fix, time in zip(fixes, times, strict=True)]


def in_time_order(segments: Iterable[Segment]) -> list[Segment]:
    """Those that are not empty, by their first times. If one has no time, as they are."""
    kept = [segment for segment in segments if segment]
    starts = [next((fix.time for fix in segment if fix.time), None) for segment in kept]
    times = [start for start in starts if start is not None]
    if len(times) < len(kept) or len({time.tzinfo is None for time in times}) > 1:
        return kept
    return [kept[place] for place in sorted(range(len(kept)), key=times.__getitem__)]


def sorted_by_time(fixes: Iterable[Fix]) -> Segment:
    """For records that each stand alone, such as the rows of a table."""
    return [fix for (fix,) in in_time_order([fix] for fix in fixes)]


def without_shared_ends(lines: Iterable[Segment]) -> list[Segment]:
    """A line that is drawn in parts has each joint twice."""
    parts = in_time_order(lines)
    return [
        part[1:] if place and part[0] == parts[place - 1][-1] else part
        for place, part in enumerate(parts)
    ]
