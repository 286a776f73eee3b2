"""One query's view of one revision: the `Graph` that fetches what the cache lacks."""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any, LiteralString, TypeVar

import numpy as np

from stacy_neo.cells.block import Block
from stacy_neo.cells.cell import Cell, edited_by_hand
from stacy_neo.cells.drawing import Drawing
from stacy_neo.cells.selection import Accepts, PlacedPoi, Selection
from stacy_neo.cells.table import NO_BLOCKS, NO_CELLS, Part, Table
from stacy_neo.errors import InputError, StacyError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import (
    CELL_SIZE,
    CELLS_PER_DISTRICT,
    FIRST_MADE_ID,
    Atlas,
    Ints,
    Junction,
    Street,
)
from stacy_neo.model.tags import NO_TAGS, FrozenTags
from stacy_neo.store import hierarchy_nodes
from stacy_neo.store.catalog import LEASE_S, require_network, state_parameters
from stacy_neo.store.connection import Connection
from stacy_neo.store.cost_lists import cost_pieces
from stacy_neo.store.reading import parts
from stacy_neo.store.reading.cache import (
    AVOIDING,
    BLOCKS,
    DETAILS,
    DISTRICTS,
    DRAWINGS,
    FACTS,
    POIS,
    SELECTIONS,
    Cache,
    Entry,
    Revision,
)
from stacy_neo.store.reading.details import Details, Subject, details_from, details_query

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

_PARTS_A_CALL = 512
_LIKELY_NEXT_CELLS = 12


class RevisionChangedError(Exception):
    """The network was changed or dropped while it was being read. Start again."""


def current_revision(connection: Connection, cache: Cache, name: str) -> Revision:
    """Asks Neo4j, and brings the cache up to date."""
    asked = time.monotonic()
    try:
        state = require_network(connection, name)
    except InputError:
        cache.forget(name)
        raise
    info, boxes = state.info(), None
    if state.has_sound_bounds():
        boxes = np.reshape(state.stored["district_boxes"], (-1, 4)).T
    revision = Revision(info, boxes, asked, asked + LEASE_S * state.may_lease)
    cache.follow(revision, state.cells_changed_since)
    return revision


class LazyGraph:
    """Not for sharing between threads: each query has its own."""

    def __init__(
        self,
        connection: Connection,
        cache: Cache,
        revision: Revision,
        slots: range | tuple[int, ...],
        is_avoiding: bool = False,
    ) -> None:
        """The cells have `AVOIDANCE_RULES` only if the query `is_avoiding`."""
        if revision.district_boxes is None:
            raise edited_by_hand(revision.info.name)
        self._district_boxes = revision.district_boxes
        self.info = revision.info
        self.leeway_s = self.info.leeway_s
        self.round_trips = 0
        self.junctions_fetched = 0
        self._started = time.monotonic()
        self._connection = connection
        self._cache = cache
        self._revision = revision
        self.slots = slots
        self._held: dict[Hashable, dict[Any, Any]] = defaultdict(dict)
        self._is_avoiding = is_avoiding
        self._cell_kind: Hashable = (slots, AVOIDING) if is_avoiding else slots
        self._cells: dict[int, Cell] = self._held[self._cell_kind]

    def confirm(self) -> None:
        """Make sure that no change had been completed when this query began."""
        trusted = self._started < self._revision.trusted_until
        if not trusted and not self._fetch(parts.NOTHING, int, [0]):
            raise RevisionChangedError

    def nodes(self, ids: Sequence[int]) -> list[int]:
        """Junctions that are not in the cache come with their cells, in one round trip.

        One that was made for a POI and has gone with it is left out.
        """
        nodes: list[Any] = self._cache.nodes(self.info, ids)
        if None not in nodes:
            return nodes
        missing = [id_ for id_, node in zip(ids, nodes, strict=True) if node is None]
        found: dict[int, int] = {}
        for entry in self._fetch_cells(missing, by_junction=True) if missing else ():
            self._keep(self._cell_kind, entry.part.number, entry)
            found |= entry.nodes_by_id
        for id_ in missing:
            # Or the revision has changed, which the caller finds out.
            if id_ not in found and not FIRST_MADE_ID <= id_ < self.info.next_junction_id:
                raise InputError(f"The network {self.info.name!r} has no junction {id_}.")
        nodes = [found.get(id_, node) for id_, node in zip(ids, nodes, strict=True)]
        return [node for node in nodes if node is not None]

    def cells(self, numbers: Iterable[int]) -> list[Cell]:
        return self._parts(self._cell_kind, numbers, self._fetch_cells)

    def junction(self, node: int) -> Junction:
        number = node // CELL_SIZE
        try:  # the searches' most frequent call
            return self._cells[number].junctions_made[node]
        except KeyError:
            pass
        if number not in self._cells and self._missing(self._cell_kind, [number]):
            self.cells([number, *self._cells_around(number)])
        return self._cells[number].junction(node)

    def atlases(self, boxes: Sequence[Box]) -> list[Atlas]:
        south, west, north, east = self._district_boxes
        numbers = []
        for box in boxes:
            overlap = (south <= box.north) & (north >= box.south)
            overlap &= (west <= box.east) & (east >= box.west)
            numbers.append(np.flatnonzero(overlap).tolist() or [0])
        self._districts([number for own in numbers for number in own])
        return list(map(self._atlas_of, numbers))

    def load_blocks(self, numbers: Iterable[int]) -> None:
        def decode(part: list[Any]) -> Entry[Block]:
            block = hierarchy_nodes.block_from(self.info, part)
            return Entry(block, 2000 + block.arcs.nbytes)

        fetch = partial(self._fetch, hierarchy_nodes.BLOCKS, decode)
        above = {number for block in self._parts(BLOCKS, numbers, fetch) for number in block.above}
        self._parts(BLOCKS, above, fetch)

    def cells_passed(self, arcs: Mapping[int, Sequence[int]]) -> list[int]:
        cells = self.summary(hierarchy_nodes.PASSED, list(map(list, arcs.items())))
        return [cell for cell in cells if type(cell) is int and 0 <= cell < self.info.cells]

    def at_hand(self) -> tuple[Table[Cell], Table[Block]]:
        return self._table(self._cell_kind, NO_CELLS), self._table(BLOCKS, NO_BLOCKS)

    def note_use(self, cells: Iterable[int], blocks: Iterable[int]) -> None:
        if self._cache.is_filling_up:  # else nothing will be forgotten soon
            self._missing(self._cell_kind, list(cells))
            self._missing(BLOCKS, list(blocks))

    def drawings(self, cells: Iterable[int]) -> list[Drawing]:
        def fetch(keys: list[int]) -> list[Entry[Drawing]]:
            decode = partial(parts.drawing_from, self.info)
            return self._fetch(parts.streets_query(self.info), decode, keys)

        return self._parts(DRAWINGS, cells, fetch)

    def details(self, subjects: Iterable[Subject]) -> list[Details]:
        """What no plain search needs. Those that are missing come together, in one round trip."""

        def fetch(keys: list[Subject]) -> list[Entry[Details]]:
            decode = partial(details_from, self.info)
            return self._fetch(details_query(self.info), decode, list(map(list, keys)))

        return self._parts(DETAILS, subjects, fetch)

    def tags(self, groups: Iterable[tuple[int, str]]) -> list[Mapping[str, FrozenTags]]:
        return [details.pois for details in self.details(map(Subject._make, groups))]

    def summary(self, query: LiteralString, keys: list[Any], **more: Any) -> Any:
        """The one part that a query gives for all these keys."""
        if found := self._fetch(query, lambda part: part, keys, **more):
            return found[0]
        raise RevisionChangedError

    def remember(self, key: tuple[Hashable, ...], work: Callable[[], T]) -> T:
        """What `work` finds out about the whole network. It is kept until the next change."""

        def fetch(_: list[tuple[Hashable, ...]]) -> list[Entry[T]]:
            fact = work()
            return [Entry(fact, 2000 + 4 * len(repr((key, fact))))]

        return self._parts(FACTS, [key], fetch)[0]

    def streets(self, cells: Iterable[int]) -> list[Street]:
        return [street for each in self.drawings(dict.fromkeys(cells)) for street in each.streets]

    def select(
        self, categories: frozenset[str], accepts: Accepts | None = None, cells: Ints | None = None
    ) -> Selection:
        key = categories, accepts
        if self._missing(SELECTIONS, [key]):
            self._held[SELECTIONS][key] = Selection.empty(self.info.cells)
        known: Selection = self._held[SELECTIONS][key]
        new = np.flatnonzero(~known.looked_at) if cells is None else cells[~known.looked_at[cells]]
        if not len(new):
            return known
        found = self._all_pois(categories) if cells is None else self._pois_in(categories, new)
        found = [each for each in found if not known.looked_at[each.node // CELL_SIZE]]
        if accepts:
            tags = self.tags((node // CELL_SIZE, poi.category) for node, poi, _ in found)
            pairs = zip(found, tags, strict=True)
            found = [at for at, own in pairs if accepts(at.poi, own.get(at.poi.id, NO_TAGS))]
        known = known.extended(new, found)
        size_bytes = 1000 + self.info.cells + sum(map(parts.poi_bytes, known.pois))
        self._keep(SELECTIONS, key, Entry(known, size_bytes))
        return known

    def _all_pois(self, categories: frozenset[str]) -> list[PlacedPoi]:
        fetch = partial(self._fetch, parts.POIS, partial(parts.pois_from, self.info))
        return [each for own in self._parts(POIS, sorted(categories), fetch) for each in own]

    def _pois_in(self, categories: frozenset[str], cells: Ints) -> list[PlacedPoi]:
        subjects = map(Subject._make, product(cells.tolist(), sorted(categories)))
        return [each for details in self.details(subjects) for each in details.placed]

    def _table(self, kind: Hashable, empty: Table[Part]) -> Table[Part]:
        table = self._cache.table(self.info, kind, empty)
        return table.with_parts({n: own for n, own in self._held[kind].items() if not table.get(n)})

    def _districts(self, numbers: list[int]) -> list[Atlas]:
        fetch = partial(self._fetch, parts.DISTRICTS, parts.district_from)
        return self._parts(DISTRICTS, numbers, fetch)

    def _atlas_of(self, numbers: list[int]) -> Atlas:
        fields = zip(*self._districts(numbers), strict=True)
        return Atlas._make(np.concatenate(field) for field in fields)

    def _cells_around(self, number: int) -> list[int]:
        district = self._atlas_of([number // CELLS_PER_DISTRICT])
        box = Box(*district.boxes[number % CELLS_PER_DISTRICT])
        (atlas,) = self.atlases([box.widened(500)])
        middle = np.array([[(box.south + box.north) / 2, (box.west + box.east) / 2]])
        nearest = np.argsort(atlas.gaps_m(middle)[0], kind="stable")[:_LIKELY_NEXT_CELLS]
        return list(atlas.cells[nearest].tolist())

    def _parts(
        self, kind: Hashable, keys: Iterable[K], fetch: Callable[[list[K]], list[Entry[T]]]
    ) -> list[T]:
        """From this query's own hold, else from the cache, else from Neo4j."""
        wanted, held = list(keys), self._held[kind]
        missing = self._missing(kind, wanted)
        for first in range(0, len(missing), _PARTS_A_CALL):
            some = missing[first : first + _PARTS_A_CALL]
            entries = fetch(some)
            if len(entries) < len(some):
                raise RevisionChangedError
            for key, entry in zip(some, entries, strict=True):
                self._keep(kind, key, entry)
        return [held[key] for key in wanted]

    def _keep(self, kind: Hashable, key: Hashable, entry: Entry[Any]) -> None:
        self._held[kind][key] = entry.part
        self._cache.put(self.info, kind, key, entry)

    def _missing(self, kind: Hashable, keys: list[K]) -> list[K]:
        held = self._held[kind]
        if absent := [key for key in dict.fromkeys(keys) if key not in held]:
            held.update(self._cache.get(self.info, kind, absent))
        return [key for key in absent if key not in held]

    def _fetch_cells(self, keys: list[int], by_junction: bool = False) -> list[Entry[Cell]]:
        query = parts.cells_query(self.info, self.slots, by_junction, self._is_avoiding)
        decode = partial(parts.cell_from, self.info, self.slots)
        cells = self._fetch(query, decode, keys, pieces=cost_pieces(self.slots))
        self.junctions_fetched += sum(len(cell.part.junctions) for cell in cells)
        return cells

    def _fetch(
        self, query: LiteralString, decode: Callable[[Any], T], keys: list[Any], **more: Any
    ) -> list[T]:
        """The parts for these keys, in one round trip. Fewer, if the revision has changed."""
        self.round_trips += 1
        asked = time.monotonic()
        parameters = {**state_parameters(self.info), "keys": keys, **more}
        try:
            rows = self._connection.read_each(query, parameters, lambda r: (decode(r[0]), r[1]))
        except StacyError:
            raise
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
            raise edited_by_hand(self.info.name) from error
        if rows:  # it was current at some time after `asked`
            until = asked + LEASE_S * rows[0][1]
            self._revision.trusted_until = max(self._revision.trusted_until, until)
        return [part for part, _ in rows]
