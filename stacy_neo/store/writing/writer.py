"""Writes a new revision of a network. One batch is made while the server works on others."""

import secrets
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import Self

from stacy_neo.progress import Stage, stage
from stacy_neo.store.closure_nodes import CREATE_CLOSURES, closure_properties
from stacy_neo.store.garbage import rare_collections, release_freed_memory
from stacy_neo.store.layer_nodes import (
    CREATE_LAYER_ROWS,
    CREATE_LAYERS,
    layer_properties,
    part_properties,
)
from stacy_neo.store.place_index import CREATE_PLACES, place_rows
from stacy_neo.store.writing.batches import MapBatches, Statements, in_batches
from stacy_neo.store.writing.bookkeeping import fresh_properties
from stacy_neo.store.writing.links import carry_links_over
from stacy_neo.store.writing.revisions import LANES, Change
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.prepared import PreparedNetwork
from stacy_neo.tables.tables import Tables


class RevisionWriter:
    """Once it is entered, it writes what needs no bounds, while the caller computes those."""

    def __init__(self, change: Change, tables: Tables) -> None:
        self.revision = secrets.token_hex(8)
        self._change, self._tables = change, tables
        self._owner = {"network": change.name, "revision": self.revision}
        self._senders = ThreadPoolExecutor(LANES)
        self._background = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        tables = self._tables
        self._change.begin_revision(self.revision, len(tables.slots))
        # Finding the streets takes much memory for a moment, as the bounds do, so it comes first.
        release_freed_memory()
        places = in_batches(CREATE_PLACES, place_rows(tables, **self._owner), 500)
        release_freed_memory()
        self._early = self._background.submit(self._write, chain(places, self._layers()))
        return self

    def __exit__(self, *error: object) -> None:
        """After an error, no further batch is begun."""
        self._senders.shutdown(cancel_futures=True)
        self._background.shutdown()

    def finish(self, network: PreparedNetwork, ledger: Ledger, previous: str | None) -> None:
        """Store the rest of `network`, and publish it in place of the `previous` revision."""
        info = network.info
        release_freed_memory()
        advance = stage(Stage.WRITING, info.junctions + info.roads + len(network.poi_nodes))
        batches = MapBatches(network, advance)
        release_freed_memory()
        with rare_collections():
            self._write(batches.parts())
            rest = batches.other_roads(), batches.pois(), batches.blocks(), batches.districts()
            self._write(chain(*rest))
        self._early.result()
        if previous is not None:
            carry_links_over(self._change.connection, info.name, previous, self.revision)
        district_boxes = network.district_boxes.ravel().tolist()
        self._change.publish(fresh_properties(info, ledger, district_boxes))

    def _layers(self) -> Iterator[Statements]:
        tables, owner = self._tables, self._owner
        closures = (closure_properties(closure, **owner) for closure in tables.closures)
        yield from in_batches(CREATE_CLOSURES, closures, 100)
        headers = (layer_properties(layer, owner) for layer in tables.layers)
        yield from in_batches(CREATE_LAYERS, headers, 100)
        for layer in tables.layers:
            for name, table in layer.tables.items():
                parts = part_properties(layer, name, table, owner)
                yield from in_batches(CREATE_LAYER_ROWS, parts, 1)

    def _write(self, batches: Iterable[Statements]) -> None:
        """Returns when all are committed."""
        pending: deque[Future[object]] = deque()
        for statements in batches:
            pending.append(self._senders.submit(self._change.write, statements))
            if len(pending) > LANES:
                pending.popleft().result()
        for each in pending:
            each.result()
