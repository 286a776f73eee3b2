"""The round trips of one query, each of which also proves that its revision is current."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Any, LiteralString, NamedTuple, TypeVar

from stacy_neo.cells.cell import edited_by_hand
from stacy_neo.errors import StacyError
from stacy_neo.store.catalog import IF_CURRENT, LEASE_S, state_parameters
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.cache import Revision

T = TypeVar("T")


class Request(NamedTuple):
    """A query that ends with `IF_CURRENT`, and what to make of the part in each of its rows."""

    query: LiteralString
    decode: Callable[[Any], Any]
    keys: list[Any]
    more: Mapping[str, Any] = MappingProxyType({})
    """Its further parameters."""
    split_from: float = math.inf
    """Neo4j gives a query one thread. So many keys are worth two, which get half of them each."""

    def shares(self) -> list["Request"]:
        if len(self.keys) < self.split_from:
            return [self]
        half = len(self.keys) // 2
        return [self._replace(keys=self.keys[:half]), self._replace(keys=self.keys[half:])]


_NOTHING = Request("UNWIND $keys AS part" + IF_CURRENT, int, [0])


class RevisionChangedError(Exception):
    """The network was changed or dropped while it was being read. Start again."""


@dataclass
class Tally:
    """What a query has fetched, in all of its attempts."""

    round_trips: int = 0
    junctions: int = 0


class Fetcher:
    def __init__(self, connection: Connection, revision: Revision, tally: Tally) -> None:
        self._connection, self.revision, self.tally = connection, revision, tally
        self._started = time.monotonic()
        self._asking: Future[list[int]] | None = None

    def confirm(self) -> None:
        """Make sure that no change had been completed when this query began."""
        if self._asking:
            is_current = bool(self._asking.result())
        else:
            is_current = self._is_trusted or bool(self.fetch(_NOTHING)[0])
        if not is_current:
            raise RevisionChangedError

    def confirm_ahead(self) -> None:
        """Begin to ask what `confirm` needs to know, so that the cache is searched meanwhile."""
        if not self._asking and not self._is_trusted:
            self.tally.round_trips += 1
            self._asking = _in_background(partial(self._read, _NOTHING))

    def fetch(self, *requests: Request) -> list[list[Any]]:
        """The rows of each, side by side in one round trip. Fewer, if the revision has changed."""
        self.tally.round_trips += 1
        shares = [(at, share) for at, each in enumerate(requests) for share in each.shares()]
        others = [_in_background(partial(self._read, share)) for _, share in shares[1:]]
        try:
            first = self._read(shares[0][1])
        except Exception:
            wait(others)
            raise
        wait(others)
        rows: list[list[Any]] = [[] for _ in requests]
        for (at, _), own in zip(shares, [first, *map(Future.result, others)], strict=True):
            rows[at] += own
        return rows

    @property
    def _is_trusted(self) -> bool:
        return self._started < self.revision.trusted_until

    def _read(self, request: Request) -> list[Any]:
        (query, decode, keys, more, _), revision, asked = request, self.revision, time.monotonic()
        parameters = {**state_parameters(revision.info), "keys": keys, **more}
        try:
            rows = self._connection.read_each(query, parameters, lambda r: (decode(r[0]), r[1]))
        except StacyError:
            raise
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
            raise edited_by_hand(revision.info.name) from error
        if rows:  # it was current at some time after `asked`
            revision.trusted_until = max(revision.trusted_until, asked + LEASE_S * rows[0][1])
        return [part for part, _ in rows]


def _in_background(work: Callable[[], T]) -> Future[T]:
    """On a thread of its own, since a pool would not survive a fork and would delay an exit."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=run, daemon=True).start()
    except RuntimeError:  # The system allows no more threads.
        run()
    return future
