"""Runs each query on one revision of a network, the current one."""

import copy
import math
from collections.abc import Callable
from typing import TypeVar
from zoneinfo import ZoneInfo

from stacy_neo.cells.cell import NoSuchNodeError, SlotNotFetchedError, edited_by_hand
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.legacy.missing import require_road_details
from stacy_neo.model.avoidance import Avoidance
from stacy_neo.model.clock import Clock
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.slots import Slots
from stacy_neo.parsing.times import Departure, parse_departure
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.cache import Cache
from stacy_neo.store.reading.fetcher import Fetcher, RevisionChangedError, Tally
from stacy_neo.store.reading.graph import LazyGraph, current_revision

T = TypeVar("T")

_ATTEMPTS = 8
_FEW_SLOTS = 12
_SLOTS_AHEAD_S = 3 * 3600


class View:
    """A network by its name. Threads may share it."""

    def __init__(self, connection: Connection, cache: Cache, name: str) -> None:
        self.connection = connection
        self.name = name
        self.cache = cache
        self._avoidance = Avoidance()
        self.current()

    def avoiding(self, avoidance: Avoidance) -> "View":
        """The same network, with cells that know which roads a query may keep off.

        They take longer to fetch, so other queries do without. All that avoid anything share them.
        """
        if avoidance == self._avoidance:
            return self
        view = copy.copy(self)
        view._avoidance = avoidance
        return view

    def current(self) -> NetworkInfo:
        return current_revision(self.connection, self.cache, self.name).info

    def read(self, work: Callable[[NetworkInfo], T]) -> tuple[NetworkInfo, T]:
        """Do `work`, which reads with Cypher of its own, until no change has come in between."""
        for _ in range(_ATTEMPTS):
            info = self.current()
            try:
                result = work(info)
            except DatabaseError:
                # Neo4j fails a read of nodes that are being deleted.
                if self.current().revision == info.revision:
                    raise
            else:
                if self.current().revision == info.revision:
                    return info, result
        raise self._keeps_changing()

    def run(
        self,
        depart: Departure,
        work: Callable[[LazyGraph, Clock], T],
        earlier_s: float = 0.0,
        fetcher: Fetcher | None = None,
    ) -> T:
        """Do `work` on the revision last seen, and again if that proves not to be current.

        The slots that are fetched at first are those from `earlier_s` before the departure. A run
        within another takes the `fetcher` of that one, so that the two count and confirm as one.
        """
        reach, tally = 1, fetcher.tally if fetcher else Tally()
        for _ in range(_ATTEMPTS):
            revision = self.cache.latest(self.name)
            revision = revision or current_revision(self.connection, self.cache, self.name)
            info = revision.info
            clock = Clock(info.slots, parse_departure(depart, ZoneInfo(info.timezone)))
            first = clock.shifted(-earlier_s) if earlier_s else clock
            slots = _slots_for(info.slots, first, reach)
            if fetcher is None or fetcher.revision is not revision:
                fetcher = Fetcher(self.connection, revision, tally)
            graph = LazyGraph(fetcher, self.cache, slots, clock, bool(self._avoidance))
            try:
                with graph:
                    require_road_details(info, self._avoidance)
                    result = work(graph, clock)
                    fetcher.confirm()
                    return result
            except SlotNotFetchedError:
                reach *= 4
            except NoSuchNodeError:
                raise edited_by_hand(self.name) from None
            except RevisionChangedError:
                self.current()
            except (InputError, DatabaseError) as error:
                # The category may be new, or the junctions deleted in mid-read.
                lost = isinstance(error, DatabaseError) and error.retryable
                if lost or self.current().revision == info.revision:
                    raise
            tally.round_trips += 1
        raise self._keeps_changing()

    def _keeps_changing(self) -> DatabaseError:
        return DatabaseError(f"Network {self.name!r} keeps changing. Try again.", retryable=True)


def _slots_for(slots: Slots, clock: Clock, reach: int) -> range | tuple[int, ...]:
    """Of many slots, two runs of a few hours: trips at about the same time share their cells.

    For a trip that has outlasted those, the runs are `reach` times as long.
    """
    run = reach * max(2, math.ceil(len(slots) * _SLOTS_AHEAD_S / slots.period_s))
    if len(slots) <= max(_FEW_SLOTS, 2 * run):
        return range(len(slots))
    first = clock.slot_at(0.0)[0] // run * run
    return tuple(slot % len(slots) for slot in range(first, first + 2 * run))
