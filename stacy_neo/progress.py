"""Shows on standard error how long work is getting on.

Work on a whole network is one `task` of several stages, with one time left for all of them. The
code of a stage announces itself with one line, which does nothing if no task is shown:

    stage(Stage.BOUNDS)
    advance = stage(Stage.WRITING, total=rows)  # and then advance(len(batch)), from any thread
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from enum import Enum
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

_REDRAW_S = 0.5
_LOG_EVERY_S = 30.0
# The usual pace counts for as much as this share of the task's own.
_TRUST_IN_USUAL_PACE = 0.05


class Stage(Enum):
    """What is shown, and the seconds that it usually takes for a million junctions."""

    READING = "reading the map", 10
    BUILDING = "building the roads", 25
    TRAFFIC = "adding traffic", 8
    FETCHING = "reading the network", 140
    BOUNDS = "finding the bounds", 35
    WRITING = "writing to Neo4j", 120
    EXPORTING = "writing the files", 110

    def __init__(self, label: str, usual_s: float) -> None:
        self.label = label
        self.usual_s = usual_s


class Forecast:
    """The time left of some stages: their usual times, at the pace that this run has kept."""

    def __init__(self, usual_s: Mapping[Stage, float]) -> None:
        self._usual_s = dict(usual_s)
        self._weight_s = _TRUST_IN_USUAL_PACE * sum(self._usual_s.values())
        self._begun_at_s = self._before_s = self._current_s = 0.0

    def begin(self, stage: Stage, elapsed_s: float) -> None:
        """The stages before it are over, or were not needed."""
        if stage in self._usual_s:
            for skipped in list(self._usual_s)[: list(self._usual_s).index(stage)]:
                del self._usual_s[skipped]
        self._before_s += self._current_s
        self._current_s, self._begun_at_s = self._usual_s.pop(stage, 0.0), elapsed_s

    def left_s(self, elapsed_s: float, share_done: float | None) -> float:
        """A stage that counts nothing is taken to keep the pace, but never to be quite over."""
        if share_done is None:
            expected_s = self._current_s * self._pace(self._begun_at_s, self._before_s)
            share_done = min(0.9, (elapsed_s - self._begun_at_s) / max(expected_s, 1e-9))
        done_s = self._current_s * share_done
        pace = self._pace(elapsed_s, self._before_s + done_s)
        return (self._current_s - done_s + sum(self._usual_s.values())) * pace

    def _pace(self, elapsed_s: float, usual_s: float) -> float:
        return (elapsed_s + self._weight_s) / (usual_s + self._weight_s)


class _Task:
    """One line that is redrawn on a terminal. A log gets a line a stage, and two a minute."""

    def __init__(self, title: str, forecast: Forecast) -> None:
        self._title, self._forecast = title, forecast
        self._on_terminal = sys.stderr.isatty()
        self._started = time.monotonic()
        self._stage: Stage | None = None
        self._done = self._total = self._width = 0
        self._lock = threading.Lock()
        self._over = threading.Event()
        threading.Thread(target=self._keep_showing, daemon=True).start()

    def begin(self, stage: Stage, total: int) -> Callable[[int], None]:
        def advance(count: int) -> None:
            with self._lock:
                self._done += count if self._stage is stage else 0

        with self._lock:
            is_new = stage is not self._stage
            self._stage, self._done, self._total = stage, 0, total
            if is_new:
                self._forecast.begin(stage, time.monotonic() - self._started)
                self._show()
        return advance

    def close(self) -> None:
        with self._lock:
            self._over.set()
            if self._width:
                self._write("")

    def _keep_showing(self) -> None:
        while not self._over.wait(_REDRAW_S if self._on_terminal else _LOG_EVERY_S):
            with self._lock:
                self._show()

    def _show(self) -> None:
        if self._stage is None or self._over.is_set():
            return
        share = min(1.0, self._done / self._total) if self._total else None
        left = _roughly(self._forecast.left_s(time.monotonic() - self._started, share))
        percent = f" ({share:.0%})" if share else ""
        self._write(f"{self._title}: {self._stage.label}{percent}, about {left} left")

    def _write(self, line: str) -> None:
        if self._on_terminal:
            import shutil

            # A line that wraps cannot be drawn over.
            line = line[1 - shutil.get_terminal_size().columns :]
            line, self._width = f"\r{line:{self._width}}\r", len(line)
        with suppress(OSError):  # the work goes on if nobody reads the line
            print(line, end="" if self._on_terminal else "\n", file=sys.stderr, flush=True)


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


_task: ContextVar[_Task | None] = ContextVar("task", default=None)


@contextmanager
def task(title: str, usual_s: Mapping[Stage, float], show: bool) -> Iterator[None]:
    """Work with these stages, in order. Within another task, it is a part of that one."""
    if not show or _task.get() is not None:
        yield
        return
    shown = _Task(title, Forecast(usual_s))
    token = _task.set(shown)
    try:
        yield
    finally:
        _task.reset(token)
        shown.close()


def stage(which: Stage, total: int = 0) -> Callable[[int], None]:
    """Say, in the task's own thread, that a stage begins. Returns what counts towards `total`."""
    shown = _task.get()
    return shown.begin(which, total) if shown else lambda count: None


def progress_bar(label: str, total: int | None, unit: str, show: bool = True) -> "tqdm[NoReturn]":
    """A bar on standard error. It redraws seldom where that is a log and not a terminal."""
    from tqdm import tqdm

    return tqdm(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=total is None or total >= 10_000,
        disable=not show,
        mininterval=0.1 if sys.stderr.isatty() else 5.0,
    )
