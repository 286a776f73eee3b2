"""One query for each of a range of departures."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, time, timedelta
from os import PathLike
from typing import TYPE_CHECKING, Any, overload
from zoneinfo import ZoneInfo

from stacy_neo.client.answer import Answer
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.model.limits import MAX_DEPARTURES
from stacy_neo.parsing.times import Departure, parse_departure
from stacy_neo.progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_ATTEMPTS = 3


class Sweep(Sequence[Answer]):
    """An answer for each departure, earliest first. It acts as a list of them.

    `print` shows a table, and a notebook a chart too.
    """

    def __init__(self, answers: Iterable[Answer]) -> None:
        self._answers = list(answers)

    @overload
    def __getitem__(self, index: int) -> Answer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Answer]: ...
    def __getitem__(self, index: int | slice) -> Answer | list[Answer]:
        return self._answers[index]

    def __len__(self) -> int:
        return len(self._answers)

    def __repr__(self) -> str:
        first, last = (f"{self[end].depart:%Y-%m-%d %H:%M}" for end in (0, -1))
        return f"<stacy_neo.Sweep {self[0].visits} from {first} to {last}: {len(self)} answers>"

    def __str__(self) -> str:
        from stacy_neo.output.sweep_table import sweep_table

        return sweep_table(self)

    def _repr_html_(self) -> str:
        from stacy_neo.output.sweep_chart import notebook_view

        return notebook_view(self)

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of all its answers, each once."""
        return tuple(dict.fromkeys(note for answer in self for note in answer.notes))

    def to_dict(self) -> dict[str, Any]:
        """Under "answers", each one's `to_dict()`: what `--format json` prints."""
        return {"answers": [answer.to_dict() for answer in self]}

    def to_frame(self) -> "pd.DataFrame":
        """The rows of each `Answer.to_frame()`, with `depart`, `preferred_s` and `exact`.

        A departure with no route has one row, in which the route's columns are missing values.
        """
        from stacy_neo.output.frame import sweep_frame

        return sweep_frame(self)

    def chart(self) -> "Figure":
        """A Matplotlib figure of driving time and detour against the departure."""
        from stacy_neo.output.sweep_chart import sweep_figure

        return sweep_figure(self)

    def save_chart(self, path: str | PathLike[str]) -> None:
        """Write the chart to a .png, .svg or .pdf file.

        Args:
            path: The file. One that exists is overwritten.
        """
        from stacy_neo.output.sweep_chart import save_chart

        save_chart(self, path)


def sweep(
    ask: Callable[..., Answer],
    zone: ZoneInfo,
    start: Departure,
    end: Departure,
    step_s: float,
    progress: bool = False,
) -> Sweep:
    moments = departures(start, end, step_s, zone)
    for _ in range(_ATTEMPTS):
        answers = []
        with progress_bar("Departures", len(moments), "query", progress) as bar:
            for moment in moments:
                answers.append(ask(depart=moment))
                bar.update()
        # An update in mid-sweep would pass for a change in the traffic.
        if len({answer.network.revision for answer in answers}) == 1:
            return Sweep(answers)
    name = answers[0].network.name
    raise DatabaseError(f"Network {name!r} keeps changing. Try again.", retryable=True)


def departures(start: Departure, end: Departure, step_s: float, zone: ZoneInfo) -> list[datetime]:
    """From `start` up to and including `end`, `step_s` true seconds apart, whatever clocks do."""
    if not isinstance(step_s, int | float) or not 1 <= step_s < math.inf:
        raise InputError(f"The step must be one second or more, not {step_s!r}.")
    first = parse_departure(start, zone)
    last = _last_departure(first, end, zone)
    span_s = last.timestamp() - first.timestamp()
    if span_s < 0:
        raise InputError(
            f"The end, {last:%Y-%m-%d %H:%M}, is before the start, {first:%Y-%m-%d %H:%M}."
        )
    step_s = min(step_s, 2 * span_s + 1)  # a whole number may be too large for a float
    count = math.floor(span_s / step_s + 1e-9) + 1
    if count > MAX_DEPARTURES:
        raise InputError(
            f"That makes {count:,} departures, and the limit is {MAX_DEPARTURES:,}. "
            "Take a longer step or a shorter range."
        )
    steps = (timedelta(seconds=number * step_s) for number in range(count))
    return [(first.astimezone(UTC) + step).astimezone(zone) for step in steps]


def _last_departure(first: datetime, end: Departure, zone: ZoneInfo) -> datetime:
    """An end with no date, such as "02:00" or "Mon 09:00", is the next such time from `first`."""
    text = str(end).strip().lower()
    if text == "24:00":
        return datetime.combine(first.date() + timedelta(days=1), time(), zone)
    if isinstance(end, datetime) or text == "now" or text[:4].isdigit():
        return parse_departure(end, zone)
    read = parse_departure(end, UTC)  # where no time of day is ever skipped
    clock = end if isinstance(end, time) else read.time()
    days = (first.date() + timedelta(days=ahead) for ahead in range(8))
    moments = (
        parse_departure(datetime.combine(day, clock.replace(fold=fold)), zone)
        for day in days
        if not text[0].isalpha() or day.weekday() == read.weekday()
        for fold in (0, 1)
    )
    return next(moment for moment in moments if moment.timestamp() >= first.timestamp())
