"""Cuts rows into tasks by place, so that the trips of a task need the same cells."""

import math
import pickle
import sqlite3
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from itertools import islice
from typing import Any

from stacy_neo.batch.rows import Row
from stacy_neo.errors import StacyError
from stacy_neo.model.geo import Point
from stacy_neo.query.from_keys import ends_in

_MOST_ROWS_A_TASK = 128
_TASKS_A_WORKER = 8
"""Several, so that the workers end at about the same time."""
_MOST_ROWS_AHEAD = 10_000
"""Where results are due in the order of the rows, so many may wait for those before them."""
_STEPS = 2**20


def tasks_by_place(
    rows: Iterable[Row], workers: int, streams: bool
) -> Generator[bytes, None, None]:
    """Each task is some pickled rows. Those that wait are kept in a temporary file.

    If the job `streams` its results, the rows are taken in lots, small at first. Else all at once.
    """
    waiting, lot = iter(rows), workers if streams else None
    try:
        with closing(sqlite3.connect("")) as spool:
            spool.execute("CREATE TABLE rows (network, place, row)")
            while count := _spool(spool, islice(waiting, lot)):
                size = min(math.ceil(count / workers / _TASKS_A_WORKER), _MOST_ROWS_A_TASK)
                ordered = spool.execute("SELECT row FROM rows ORDER BY network, place, rowid")
                while some := ordered.fetchmany(size):
                    yield b"".join(row for (row,) in some)
                spool.execute("DELETE FROM rows")
                lot = lot and min(2 * lot, _MOST_ROWS_AHEAD)
    except sqlite3.OperationalError as error:
        raise StacyError(
            f"Cannot sort the rows in a temporary file: {error}. TMPDIR chooses another folder."
        ) from None


def _spool(spool: sqlite3.Connection, rows: Iterable[Row]) -> int:
    return spool.executemany("INSERT INTO rows VALUES (?, ?, ?)", map(_record, rows)).rowcount


def _record(row: Row) -> tuple[str, int | str, bytes]:
    try:
        pickled = pickle.dumps(row)
    except (pickle.PickleError, AttributeError, RecursionError, TypeError) as error:
        row = Row(row.line, {}, {}, f"it has a value that cannot be sent to a worker ({error}).")
        pickled = pickle.dumps(row)
    return ascii(row.values.get("network")), _place(row), pickled


def _place(row: Row) -> int | str:
    """The middle of a trip's ends. Without coordinates, trips with the same start come together."""
    ends: list[Any] = []
    with suppress(Exception):  # The worker says what is wrong.
        ends = ends_in(row.values)
    if points := [end for end in ends if isinstance(end, tuple)]:
        (lat, lon), (last_lat, last_lon) = points[0], points[-1]
        return z_order(((lat + last_lat) / 2, (lon + last_lon) / 2))
    return ascii(ends[:1])[:60]


def z_order(point: Point) -> int:
    """A number that is mostly close for points that are close."""
    row, column = (int((degrees + 180) / 360 * (_STEPS - 1)) for degrees in point)
    # Binary digits that are read in base 4 leave a gap after each, for those of the other number.
    return int(f"{row:b}", 4) << 1 | int(f"{column:b}", 4)
