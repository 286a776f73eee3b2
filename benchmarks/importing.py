"""Importing Milan, against the least that Neo4j needs for as many nodes and relationships."""

from typing import Any, LiteralString

import numpy as np

from benchmarks.bench import PREFIX, Bench
from benchmarks.measure import Series
from benchmarks.processes import python

_ROUNDS = 5
_BATCH_ROWS = 5000
_BOUNDS = 17

_INDEX = "CREATE INDEX benchmark_bare IF NOT EXISTS FOR (n:BenchmarkBare) ON (n.id)"
_NODES = "UNWIND $rows AS row CREATE (n:BenchmarkBare) SET n = row"
_RELATIONSHIPS = """
UNWIND $rows AS row
MATCH (a:BenchmarkBare {id: row.source}), (b:BenchmarkBare {id: row.target})
CREATE (a)-[:BENCHMARK_BARE {length_m: row.length_m, costs_s: row.costs_s}]->(b)
"""
_CLEAR = "MATCH (n:BenchmarkBare) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS"


def importing(bench: Bench) -> None:
    """Ours is two whole processes: `stacy import` of the PBF file, then `stacy query`."""
    db, name, trip = bench.db, PREFIX + "import", bench.short_trips[0]
    batches = _bare_batches(bench)
    setting = ["--traffic", "paper", "--seed", "1", "--poi-density", "0.02"]
    source = str(bench.data_dir / "milan.osm.pbf")
    store = python("-m", "stacy_neo", "import", source, "--network", name, "--replace", *setting)
    path = ",".join(map(str, trip.path))
    query = python("-m", "stacy_neo", "query", "--network", name, "--path", path, "--visit", "poi")
    ours, bare = Series(), Series()
    db.cypher(_INDEX, write=True)
    try:
        db.cypher("CALL db.awaitIndexes()")
        for _ in range(_ROUNDS):
            bare.time(
                lambda: [db.cypher(text, {"rows": rows}, write=True) for text, rows in batches]
            )
            db.cypher(_CLEAR, write=True)
            ours.time(lambda: (store(), query()))
            db.drop(name)
    finally:
        db.cypher(_CLEAR, write=True)
        db.cypher("DROP INDEX benchmark_bare IF EXISTS", write=True)
    bench.report.series("Milan, from file to first answer", ours)
    bench.report.series("Bare batched writes", bare)
    bench.report.at_most("Import / bare writes", ours.median_s / bare.median_s, 2.5)


def _bare_batches(bench: Bench) -> list[tuple[LiteralString, list[Any]]]:
    """Junctions with their bounds and roads with their costs: no names, no shapes, one index."""
    junctions, roads, _ = bench.milan.to_frames()
    bounds = np.random.default_rng(1).integers(200_000, size=(len(junctions), _BOUNDS)).tolist()
    nodes = junctions[["id", "lat", "lon"]].assign(bounds=bounds)
    costs_s = roads[bench.roads.slots.columns].to_numpy().tolist()
    relationships = roads[["source", "target", "length_m"]].assign(costs_s=costs_s)
    return [
        (text, frame.iloc[first : first + _BATCH_ROWS].to_dict("records"))
        for text, frame in ((_NODES, nodes), (_RELATIONSHIPS, relationships))
        for first in range(0, len(frame), _BATCH_ROWS)
    ]
