"""One query for each of a range of departures or arrivals."""

import math
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from numbers import Real
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.model.limits import MAX_DEPARTURES
from stacy_neo.model.routes import BaseAnswer
from stacy_neo.parsing.times import Departure, parse_departure, parse_end
from stacy_neo.progress import progress_bar

AnswerT = TypeVar("AnswerT", bound=BaseAnswer)

_ATTEMPTS = 3


def first_time(start: Departure, arrive: object) -> dict[str, Any]:
    """The field of the sweep's first query. `arrive` says whether the range is one of arrivals."""
    if arrive not in (True, False, None):
        raise InputError(
            "In a sweep, arrive takes no time: it makes start and end the first and last arrival."
        )
    return {"arrive" if arrive else "depart": start}


def answer_each(
    ask: Callable[[datetime], AnswerT],
    zone: ZoneInfo,
    start: Departure,
    end: Departure,
    step_s: float,
    progress: bool = False,
) -> list[AnswerT]:
    """An answer for each time, all from one revision of the network."""
    moments = departures(start, end, step_s, zone)
    for _ in range(_ATTEMPTS):
        answers = []
        with progress_bar("Times", len(moments), "query", progress) as bar:
            for moment in moments:
                answers.append(ask(moment))
                bar.update()
        # An update in mid-sweep would pass for a change in the traffic.
        if len({answer.network.revision for answer in answers}) == 1:
            return answers
    name = answers[0].network.name
    raise DatabaseError(f"Network {name!r} keeps changing. Try again.", retryable=True)


def departures(start: Departure, end: Departure, step_s: float, zone: ZoneInfo) -> list[datetime]:
    """From `start` up to and including `end`, `step_s` true seconds apart, whatever clocks do."""
    if not isinstance(step_s, int | float | Real) or not 1 <= step_s < math.inf:
        raise InputError(f"The step must be one second or more, not {step_s!r}.")
    first = parse_departure(start, zone)
    last = parse_end(end, first, zone)
    span_s = last.timestamp() - first.timestamp()
    if span_s < 0:
        raise InputError(
            f"The end, {last:%Y-%m-%d %H:%M}, is before the start, {first:%Y-%m-%d %H:%M}."
        )
    step_s = float(min(step_s, 2 * span_s + 1))  # a whole number may be too large for a float
    count = math.floor(span_s / step_s + 1e-9) + 1
    if count > MAX_DEPARTURES:
        raise InputError(
            f"That makes {count:,} departures, and the limit is {MAX_DEPARTURES:,}. "
            "Take a longer step or a shorter range."
        )
    steps = (timedelta(seconds=number * step_s) for number in range(count))
    return [(first.astimezone(UTC) + step).astimezone(zone) for step in steps]
