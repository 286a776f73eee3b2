"""Reads a whole revision back, one part of the map at a time."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, LiteralString, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.info import NetworkInfo
from stacy_neo.progress import Stage, stage
from stacy_neo.store.closure_nodes import ALL_CLOSURES, closure_from
from stacy_neo.store.columns import Row
from stacy_neo.store.connection import Connection
from stacy_neo.store.garbage import rare_collections
from stacy_neo.store.layer_nodes import ALL_LAYER_ROWS, ALL_LAYERS, layers_from
from stacy_neo.store.ownership import OUR_JUNCTIONS, STAMPED_POIS
from stacy_neo.store.place_index import read_addresses
from stacy_neo.store.reading.derived import DerivedRows
from stacy_neo.store.reading.stored_rows import StoredRows
from stacy_neo.tables.prepared import Derived
from stacy_neo.tables.tables import Tables

_MOST_CELLS = 16
_MOST_COSTS = 60_000
"""The junctions of one part times the slots."""
_STRAYS_AT_ONCE = 1000

_THEN_THEIR_ROWS = """
WITH collect(j) AS nodes
CALL (nodes) {
    UNWIND nodes AS j
    MATCH (j)-[r:ROAD]->(to:Junction) WHERE to.revision = $revision
    RETURN collect(properties(r)) AS roads, collect([j.id, to.id, to.rank]) AS ends
}
CALL (nodes) {
    UNWIND nodes AS j
    MATCH (p:Poi)-[:AT]->(j) WHERE coalesce(p.revision = $revision, p.category IS NOT NULL)
    RETURN collect(
        p {.*, junction: j.id, lat: coalesce(p.lat, j.lat), lon: coalesce(p.lon, j.lon)}
    ) AS pois
}
RETURN [j IN nodes | properties(j)], roads, ends, pois"""
_IN_CELLS = f"""
MATCH (j:Junction {{revision: $revision}}) USING INDEX j:Junction(revision, cell)
WHERE $first <= j.cell < $end AND j.network = $name AND j.id IS NOT NULL {_THEN_THEIR_ROWS}"""
# A junction that was added by hand is in no cell.
_STRAYS = f"""{OUR_JUNCTIONS}
WITH j WHERE NOT coalesce(0 <= j.cell < $cells, false) RETURN elementId(j)"""
_BY_ELEMENT = f"UNWIND $elements AS id MATCH (j) WHERE elementId(j) = id {_THEN_THEIR_ROWS}"
_POIS_ADRIFT = f"""{STAMPED_POIS}
AND NOT EXISTS {{ (p)-[:AT]->(:Junction {{revision: $revision}}) }}
RETURN p {{.*, junction: null}}"""
_DISTRICTS = """MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL
RETURN d.number"""


class Reading(NamedTuple):
    """A fault is kept and not raised, since a revision that is deleted meanwhile shows any."""

    found: Tables | InputError
    derived: Derived | None = None
    """The stored bounds, if they were asked for and are complete."""

    def tables(self) -> Tables:
        """`InputError` names a hand edit that cannot be made sense of."""
        if isinstance(self.found, InputError):
            raise self.found
        return self.found


class _Part(NamedTuple):
    junctions: list[Row]
    roads: list[Row]
    pois: list[Row]
    to_ranks: list[Any]


@rare_collections()
def read_network(connection: Connection, info: NetworkInfo, with_derived: bool = False) -> Reading:
    advance = stage(Stage.FETCHING, info.junctions)
    rows, derived = StoredRows(info, whole=True), DerivedRows(info)
    try:
        for part in _parts(connection, info):
            rows.add(part.junctions, part.roads, part.pois)
            if with_derived:
                derived.add(*part)
            advance(len(part.junctions))
        tables = rows.tables(
            [closure_from(each, info.timezone) for each in _all(connection, info, ALL_CLOSURES)],
            layers_from(*(_all(connection, info, each) for each in (ALL_LAYERS, ALL_LAYER_ROWS))),
            read_addresses(connection, info.stored_revision),
        )
    except InputError as error:
        return Reading(error)
    if not with_derived:
        return Reading(tables)
    return Reading(tables, derived.derived(_all(connection, info, _DISTRICTS)))


def _parts(connection: Connection, info: NetworkInfo) -> Iterator[_Part]:
    """The server reads each part while the caller works on the one before."""

    def fetch(query: LiteralString, **parameters: Any) -> _Part:
        with connection.session() as session:
            result = session.run(query, parameters, name=info.name, revision=info.stored_revision)
            junctions, roads, ends, pois = result.single(strict=True)
        for road, (source, target, _) in zip(roads, ends, strict=True):
            road["source"], road["target"] = source, target
        return _Part(junctions, roads, pois, [rank for _, _, rank in ends])

    step = max(1, min(_MOST_CELLS, _MOST_COSTS // len(info.slots) // CELL_SIZE))
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(fetch, _IN_CELLS, first=0, end=min(step, info.cells))
        for first in range(step, info.cells, step):
            part = coming.result()
            coming = pool.submit(fetch, _IN_CELLS, first=first, end=min(first + step, info.cells))
            yield part
        yield coming.result()
    strays = _all(connection, info, _STRAYS)
    for first in range(0, len(strays), _STRAYS_AT_ONCE):
        yield fetch(_BY_ELEMENT, elements=strays[first : first + _STRAYS_AT_ONCE])
    yield _Part([], [], _all(connection, info, _POIS_ADRIFT), [])


def _all(connection: Connection, info: NetworkInfo, query: LiteralString) -> list[Any]:
    with connection.session(fetch_size=-1) as session:
        whose = {"name": info.name, "revision": info.stored_revision}
        return session.run(query, whose, cells=info.cells).value()
