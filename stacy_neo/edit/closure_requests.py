"""Closures as a user asks for them."""

import operator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from stacy_neo.errors import InputError
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Point
from stacy_neo.model.info import NetworkInfo, zone_at
from stacy_neo.parsing.coordinates import is_on_globe, parse_point
from stacy_neo.parsing.dates import parse_date
from stacy_neo.parsing.times import parse_departure
from stacy_neo.store.closure_nodes import ALL_CLOSURES, closure_from
from stacy_neo.store.reading.view import View


def read_closures(view: View) -> list[Closure]:
    def read(info: NetworkInfo) -> list[Closure]:
        if not info.closures:
            return []
        rows = view.connection.read(ALL_CLOSURES, {"revision": info.stored_revision})
        return [_in_local_time(closure_from(row[0], info.timezone), info) for row in rows]

    return view.read(read)[1]


def _in_local_time(closure: Closure, info: NetworkInfo) -> Closure:
    if not (closure.lines and closure.lines[0]):
        return closure
    zone = zone_at(info, closure.lines[0][0])
    start, end = (at and at.astimezone(zone) for at in (closure.start, closure.end))
    return replace(closure, start=start, end=end)


def add_closure(
    view: View, way: Any, street: Any, point: Any, direction: Any, times: tuple[Any, Any]
) -> Closure:
    from stacy_neo.edit import changes
    from stacy_neo.roads.closures import Selection

    with suppress(TypeError, ValueError):
        way = int(way.removeprefix("way/")) if isinstance(way, str) else operator.index(way)
    place = None if point is None else _point(point)
    selection = Selection(way, street, place, str(direction).lower().replace("-", "").strip())
    info = view.current()
    _span(times, ZoneInfo(info.timezone))  # a time that cannot be read need not wait for the lock
    return changes.add_closure(view, selection, lambda at: _span(times, zone_at(info, at)))


def _span(times: tuple[Any, Any], zone: ZoneInfo) -> tuple[datetime | None, datetime | None]:
    start, end = _moment(times[0], zone, 0), _moment(times[1], zone, 1)
    if start is not None and end is not None and end.timestamp() <= start.timestamp():
        raise InputError(
            f"The closure would end at {end:%Y-%m-%d %H:%M}, which is not after its start at "
            f"{start:%Y-%m-%d %H:%M}."
        )
    return start, end


def _point(given: Any) -> Point:
    with suppress(TypeError, ValueError):
        lat, lon = map(float, (parse_point(given) or ()) if isinstance(given, str) else given)
        if is_on_globe((lat, lon)):
            return lat, lon
    raise InputError(f"{given!r} is not a point. Write LAT,LON, such as 50.77,6.08.")


def _moment(given: Any, zone: ZoneInfo, days_on: int) -> datetime | None:
    """A date alone stands for midnight, so many days on."""
    if given is None:
        return None
    if isinstance(given, str):
        with suppress(InputError):
            given = parse_date(given, datetime.now(zone).date()) if given.strip() else given
    if type(given) is date and given < date.max:
        given = datetime.combine(given + timedelta(days=days_on), time())
    return parse_departure(given, zone)
