"""Roads that are shut, for a while or for good."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point
from stacy_neo.model.slots import DAY_S, WEEK_S, WEEKDAYS

_A_MONDAY = datetime.fromisoformat("2024-01-01")


@dataclass(frozen=True)
class Closure:
    """Roads that no route may use.

    Attributes:
        id: What `Network.remove_closure` takes.
        label: What was closed, in words.
        roads: The ids of the roads. Each is one direction.
        lines: What was closed, as lines of (lat, lon) in driving order.
        start: When it begins. None: it always has.
        end: When it ends. None: never.
        hours: For a speed of 0, when it holds in each week: pairs of a start and a length, in
            local seconds from Monday's midnight.
        segments: For a speed of 0, the two OSM nodes of the row that shuts each of `roads`.
    """

    id: int
    label: str
    roads: tuple[int, ...]
    lines: tuple[tuple[Point, ...], ...] = field(default=(), repr=False)
    start: datetime | None = None
    end: datetime | None = None
    hours: tuple[tuple[int, int], ...] = ()
    segments: tuple[tuple[int, int], ...] = field(default=(), repr=False)

    @property
    def when(self) -> str:
        """Its times in words, such as "until 2026-03-03 18:00"."""
        if self.hours:
            return _hours_in_words(self.hours)
        ends = (("from", self.start), ("until", self.end))
        return " ".join(f"{word} {at:%Y-%m-%d %H:%M}" for word, at in ends if at) or "for good"

    def in_brief(self) -> "Closure":
        """Without its lines and segments, which a search does not need."""
        return replace(self, lines=(), segments=())

    def as_json(self) -> dict[str, Any]:
        """Its attributes as values that `json.dumps` takes, with times in ISO 8601."""
        times = {"start": self.start, "end": self.end}
        return vars(self) | {name: at and at.isoformat() for name, at in times.items()}

    @classmethod
    def from_json(cls, item: Any) -> "Closure":
        """The reverse of `as_json`.

        Args:
            item: What `as_json` gave, or the same as `json.loads` reads it.
        """
        try:
            start, end = (_moment(item.get(name)) for name in ("start", "end"))
            closure = cls(
                int(item["id"]),
                str(item["label"]),
                tuple(map(int, item["roads"])),
                tuple(
                    tuple((float(lat), float(lon)) for lat, lon in line)
                    for line in item.get("lines", ())
                ),
                start,
                end,
                tuple((int(at_s), int(length_s)) for at_s, length_s in item.get("hours", ())),
                tuple((int(first), int(last)) for first, last in item.get("segments", ())),
            )
            if len(closure.segments) != (len(closure.roads) if closure.hours else 0):
                raise ValueError("hours need a segment for each road")
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
            raise InputError(f"Cannot read the closure {str(item)[:60]}: {error!r}.") from None
        return closure


def _moment(text: str | None) -> datetime | None:
    moment = None if text is None else datetime.fromisoformat(text)
    if moment is not None and moment.tzinfo is None:
        raise ValueError(f"{text} has no offset from UTC")
    return moment


def _hours_in_words(hours: tuple[tuple[int, int], ...]) -> str:
    def clock(second: int) -> str:
        return f"{second % DAY_S // 3600:02}:{second % 3600 // 60:02}"

    def day(second: int) -> str:
        return WEEKDAYS[second % WEEK_S // DAY_S].title()

    days: dict[str, list[str]] = {}
    for start_s, length_s in hours:
        if length_s >= WEEK_S:
            return "at all times"
        last_day = f"{day(start_s + length_s)} " if length_s > DAY_S else ""
        times = f"{clock(start_s)}-{last_day}{clock(start_s + length_s)}"
        days.setdefault(times, []).append(day(start_s))
    return "; ".join(
        f"{'daily' if len(names) == 7 else ','.join(names)} {times}"
        for times, names in days.items()
    )


def closed_roads(closures: Iterable[Closure], clock: Clock, until_s: float) -> frozenset[int]:
    """The ids of the roads that are shut at any moment from the departure to `until_s`."""
    in_force = [closure.roads for closure in closures if holds(closure, clock, until_s)]
    return frozenset().union(*in_force)


def holds(closure: Closure, clock: Clock, until_s: float) -> bool:
    """Whether it is in force at any moment from the departure to `until_s`."""
    depart_s = clock.depart.timestamp()
    if closure.start is not None and closure.start.timestamp() > depart_s + until_s:
        return False
    if closure.end is not None and closure.end.timestamp() <= depart_s:
        return False
    if not closure.hours or until_s >= WEEK_S:
        return True
    first, last = (clock.local_time(at_s).replace(tzinfo=None) for at_s in (0.0, until_s))
    # If the clocks go back on the way, the hour that comes twice lies within these wider ends.
    span = timedelta(seconds=until_s)
    first, last = min(first, last - span), max(last, first + span)
    first_s, span_s = (first - _A_MONDAY).total_seconds(), (last - first).total_seconds()
    return any(
        (first_s - start_s) % WEEK_S < length_s or (start_s - first_s) % WEEK_S <= span_s
        for start_s, length_s in closure.hours
    )
