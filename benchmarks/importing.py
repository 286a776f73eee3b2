"""Importing Milan, against OSRM's preparation of the same file."""

from benchmarks import osrm
from benchmarks.bench import PREFIX, Bench
from benchmarks.measure import Series
from benchmarks.processes import python

_ROUNDS = 2


def importing(bench: Bench) -> None:
    """Ours is the whole process of a plain `stacy import`, with turns, POIs and addresses."""
    name, ours, theirs = PREFIX + "import", Series(), Series()
    source = str(bench.milan_file)
    for _ in range(_ROUNDS):
        ours.time(python("-m", "stacy_neo", "import", source, "--network", name, "--replace"))
        bench.db.drop(name)
        if osrm.available():
            with osrm.prepared(bench.milan_file, "MLD") as data:
                theirs.times_s.append(sum(data.steps_s.values()))
    bench.report.series("`stacy import` of Milan", ours)
    if theirs.times_s:
        bench.report.series("OSRM's extract, partition and customize", theirs)
        bench.report.at_most("Import / OSRM's", ours.median_s / theirs.median_s, 1)
    else:
        bench.report.note(osrm.MISSING)
