"""The drives in Google's Timeline, as Android, an iPhone or Takeout exports it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.readers.tracks.fixes import Fix, Segment, fix_of, in_time_order, time_of

_LISTS = ("semanticSegments", "rawSignals", "timelineObjects", "locations")
_BY_CAR = re.compile("vehicle|driving|taxi|motorcycl", re.IGNORECASE)
_PAUSE = timedelta(minutes=20)
_WORST_ACCURACY_M = 100
_LISTED_DRIVES = 5


class _Moment(NamedTuple):
    time: datetime
    fix: Fix


def is_timeline(content: Any) -> bool:
    match content:
        case [{"startTime": _, "endTime": _}, *_] | {"locations": [{"latitudeE7": _}, *_]}:
            return True
    return isinstance(content, Mapping) and any(key in content for key in _LISTS[:3])


def read_timeline(content: Any, name: str) -> list[Segment]:
    """A segment a drive. Where the export names no activity at all, a pause ends a drive."""
    lists = [content] if isinstance(content, list) else [content.get(key, []) for key in _LISTS]
    try:
        entries = [entry for entries in lists for entry in entries]
        trail = sorted({each.time: each for at in entries for each in _trail(at, name)}.values())
        moves = [move for entry in entries if (move := _move(entry, name))]
    except (AttributeError, KeyError, TypeError, OverflowError):
        raise InputError(f"{name} is a Timeline export in a layout that is not known.") from None
    times = [moment.time for moment in trail]
    drives = [
        [
            start.fix,
            *(way or _fixes(trail[bisect_right(times, start.time) : bisect_left(times, end.time)])),
            end.fix,
        ]
        for means, start, way, end in moves
        if _BY_CAR.search(means)
    ]
    if drives := in_time_order(drives if moves else _between_pauses(trail)):
        return drives
    raise InputError(f"{name} is a Timeline export with no drive by car in it.")


def choose_drive(drives: list[Segment], name: str, wanted: datetime | None) -> Segment:
    """The only one, or the one under way at `wanted`. A time with no zone is the file's own."""
    spans = [(drive[0].time or datetime.min, drive[-1].time or datetime.min) for drive in drives]
    if wanted is None:
        if len(drives) == 1:
            return drives[0]
        cause, listed = f"holds {len(drives):,} drives. The last start", spans[-_LISTED_DRIVES:]
    else:
        away = [_away(wanted, *span) for span in spans]
        if min(away) < timedelta(minutes=1):
            return drives[away.index(min(away))]
        nearest = sorted(zip(away, spans, strict=True))[:_LISTED_DRIVES]
        cause = f"has no drive at {wanted:%Y-%m-%dT%H:%M}. The nearest start"
        listed = sorted(span for _, span in nearest)
    starts = [f"{start:%Y-%m-%dT%H:%M}" for start, _ in listed]
    raise InputError(
        f"{name} {cause} at {', '.join(starts)}. "
        f"Choose one by a time after the file's name, as in 'Timeline.json#{starts[-1]}'."
    )


def _away(wanted: datetime, start: datetime, end: datetime) -> timedelta:
    wanted = wanted if wanted.tzinfo else wanted.replace(tzinfo=start.tzinfo)
    return max(start - wanted, wanted - end, timedelta())


def _move(entry: Any, name: str) -> tuple[str, _Moment, Segment, _Moment] | None:
    """The means of travel, the start, the way if the entry holds it, and the end."""
    match entry:
        case {"activity": {"start": start, "end": end} as activity}:
            means = activity.get("topCandidate", {}).get("type", "")
            ends = _moment(start, entry["startTime"], name), _moment(end, entry["endTime"], name)
            return means, ends[0], [], ends[1]
        case {
            "activitySegment": {
                "startLocation": {"latitudeE7": _},
                "endLocation": {"latitudeE7": _},
            } as move
        }:
            start, end = (
                _moment(move[f"{side}Location"], _stamp(move["duration"], f"{side}Timestamp"), name)
                for side in ("start", "end")
            )
            recorded = move.get("simplifiedRawPath", {}).get("points", [])
            guessed = move.get("waypointPath", {}).get("waypoints", [])
            way = [_fix(at, time_of(_stamp(at)), name) for at in max(recorded, guessed, key=len)]
            return move.get("activityType", ""), start, way, end
    return None


def _trail(entry: Any, name: str) -> Iterator[_Moment]:
    match entry:
        case {"timelinePath": path}:
            for step in path:
                first = _moment(step["point"], step.get("time") or entry["startTime"], name)
                minutes = str(step.get("durationMinutesOffsetFromStartTime", 0))
                time = first.time + timedelta(minutes=int(minutes) if minutes.isdecimal() else 0)
                yield _Moment(time, first.fix._replace(time=time))
        case {"position": {"LatLng": place, "timestamp": stamp} as position}:
            if position.get("accuracyMeters", 0) <= _WORST_ACCURACY_M:
                yield _moment(place, stamp, name)
        case {"latitudeE7": _} if entry.get("accuracy", 0) <= _WORST_ACCURACY_M:
            yield _moment(entry, _stamp(entry), name)


def _between_pauses(trail: list[_Moment]) -> list[Segment]:
    runs: list[Segment] = []
    for place, moment in enumerate(trail):
        if not place or moment.time - trail[place - 1].time > _PAUSE:
            runs.append([])
        runs[-1].append(moment.fix)
    return [run for run in runs if len(run) > 1]


def _fixes(moments: list[_Moment]) -> Segment:
    return [moment.fix for moment in moments]


def _stamp(entry: Any, key: str = "timestamp") -> Any:
    return entry.get(key) or entry.get(key + "Ms")


def _moment(place: Any, stamp: Any, name: str) -> _Moment:
    if (time := time_of(stamp)) is None:
        raise InputError(f"{name}: {stamp!r:.40} is not a time.")
    return _Moment(time, _fix(place, time, name))


def _fix(place: Any, time: datetime | None, name: str) -> Fix:
    match place:
        case {"latitudeE7": lat, "longitudeE7": lon} | {"latE7": lat, "lngE7": lon}:
            return fix_of(lat / 1e7, lon / 1e7, name, time)
    text = place if isinstance(place, str) else place["latLng"]
    lat, _, lon = text.removeprefix("geo:").replace("°", "").partition(",")
    return fix_of(lat, lon, name, time)
