"""Measure stacy-neo against OSRM and real trips, on the Neo4j that `stacy_neo.connect()` finds."""

import argparse
import os
import sys
import time
import warnings
from pathlib import Path

import stacy_neo
from benchmarks import (
    accuracy,
    avoiding,
    catchment,
    changes,
    city_speeds,
    country,
    directions,
    errands,
    guidance,
    hours,
    importing,
    legality,
    places,
    processes,
    profiles,
    queries,
    scale,
    service,
    variations,
)
from benchmarks.bench import PREFIX, Bench
from benchmarks.grid import Grid

PARTS = {
    part.__name__: part
    for part in (
        *(queries.warm, queries.paused, queries.cold, queries.baseline),
        *(variations.shapes, variations.traffic, variations.week, errands.errands),
        *(avoiding.avoiding, profiles.profiles),
        *(processes.command, importing.importing, places.places),
        *(service.latency, service.throughput, service.endurance),
        *(importing.large_import, country.country, importing.large_rewrites),
        *(changes.changes, scale.scale, changes.large_changes, scale.cache),
        catchment.catchment,
        directions.directions,
        guidance.guidance,
        *(accuracy.accuracy, city_speeds.city_speeds),
        *(hours.hours, legality.legality, legality.profile_legality),
    )
}
# The checks of legality measure nothing, and are the slowest parts.
DEFAULT_PARTS = [name for name in PARTS if not name.endswith("legality")]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parts_help = f"{', '.join(PARTS)} (default: all but legality)"
    parser.add_argument("parts", nargs="*", metavar="PART", help=parts_help)
    parser.add_argument("--trips", type=int, default=50, help="of each kind (default: 50)")
    grid_help = "rows and columns of copies of Porto in the large map (default: 4x2)"
    parser.add_argument("--grid", type=Grid.parse, default=Grid(4, 2), help=grid_help)
    parser.add_argument("--keep", action="store_true", help="leave the networks for the next run")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    if args.trips < 5:
        parser.error("--trips must be 5 or more")
    if not (data_dir := os.environ.get("STACY_DATA_DIR")):
        parser.error("set STACY_DATA_DIR to the folder that holds milan.osm.pbf and porto.osm.pbf")
    warnings.simplefilter("ignore", stacy_neo.StacyWarning)
    with stacy_neo.connect() as db, Bench(db, Path(data_dir), args.trips, args.grid) as bench:
        try:
            for name in args.parts or DEFAULT_PARTS:
                started = time.monotonic()
                PARTS[name](bench)
                print(f"Measured {name} in {time.monotonic() - started:.0f} s.", file=sys.stderr)
        finally:
            print(bench.report, flush=True)
            for info in [] if args.keep else db.networks():
                if info.name.startswith(PREFIX):
                    db.drop(info.name)


if __name__ == "__main__":
    main()
