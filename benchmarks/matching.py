"""How well and how fast real taxi trips are matched to the roads of Porto.

stacy import $STACY_DATA_DIR/porto.osm.pbf --network porto
python -m benchmarks.matching --network porto
"""

import argparse
import csv
import json
import math
import os
import time
import warnings
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

import stacy_neo
from stacy_neo import MatchedPath
from stacy_neo.model.geo import METRES_PER_DEGREE, Point, distance_m
from stacy_neo.progress import progress_bar

MIN_FIXES = 10
ROUND_TRIP_M = 200.0
NEAR_M = 30.0


class TaxiTrip(NamedTuple):
    id: str
    points: list[Point]
    depart: datetime


class Result(NamedTuple):
    path: MatchedPath | None
    near_share: float
    elapsed_s: float


def taxi_trips(data_dir: Path | None = None) -> Iterator[TaxiTrip]:
    """The trips with ten fixes or more that end over 200 m from their start."""
    if data_dir is None and not os.environ.get("STACY_DATA_DIR"):
        raise SystemExit("Set STACY_DATA_DIR to the folder that holds porto-taxi-trips.csv.")
    path = (data_dir or Path(os.environ["STACY_DATA_DIR"])) / "porto-taxi-trips.csv"
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            points = [(lat, lon) for lon, lat in json.loads(row["POLYLINE"])]
            if len(points) >= MIN_FIXES and distance_m(points[0], points[-1]) > ROUND_TRIP_M:
                depart = datetime.fromtimestamp(int(row["TIMESTAMP"]), UTC)
                yield TaxiTrip(row["TRIP_ID"], points, depart)


def share_near(points: Sequence[Point], path: stacy_neo.Path) -> float:
    """Of all the fixes, outliers too, by Shapely and not by the matcher's own geometry."""
    to_metres = METRES_PER_DEGREE * np.array([1, math.cos(math.radians(points[0][0]))])
    line = shapely.LineString([point for leg in path.legs for point in leg.points] * to_metres)
    return float(np.mean(shapely.distance(shapely.points(points * to_metres), line) <= NEAR_M))


def measure(city: stacy_neo.Network, trip: TaxiTrip) -> Result:
    started = time.perf_counter()
    try:
        with warnings.catch_warnings(action="ignore", category=stacy_neo.StacyWarning):
            path = city.match(trip.points, depart=trip.depart)
    except stacy_neo.InputError:
        return Result(None, 0.0, time.perf_counter() - started)
    elapsed_s = time.perf_counter() - started
    return Result(path, share_near(trip.points, path), elapsed_s)


def report(results: Sequence[Result]) -> None:
    paths = [result.path for result in results if result.path]
    shares = np.array([result.near_share for result in results])
    times_s = np.percentile([result.elapsed_s for result in results], [50, 95])
    print(f"  matched: {len(paths)} of {len(results)} ({len(paths) / len(results):.1%})")
    print(
        f"  a trip's fixes within {NEAR_M:.0f} m of its path: median {np.median(shares):.1%}, "
        f"mean {shares.mean():.1%}, under half in {(shares < 0.5).sum()} trips"
    )
    print(f"  seconds a trip: median {times_s[0]:.3f}, 95th percentile {times_s[1]:.3f}")
    print(
        f"  trips with outliers: {sum(bool(path.outliers) for path in paths)}, "
        f"gaps: {sum(bool(path.gaps_m) for path in paths)}, "
        f"loops: {sum(bool(path.loops_m) for path in paths)}, "
        f"an end cut: {sum(bool(path.cut_start_m or path.cut_end_m) for path in paths)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--network", default="porto", help="imported from porto.osm.pbf")
    name = parser.parse_args().network
    every = list(taxi_trips())
    runs = [("All trips, one client", every, 256), ("Every fifth trip, no cache", every[::5], 0)]
    for label, trips, cache_mb in runs:
        results = []
        with (
            stacy_neo.connect(cache_mb=cache_mb) as db,
            progress_bar(label, len(trips), " trips") as bar,
        ):
            city = db.network(name)
            for trip in trips:
                results.append(measure(city, trip))
                bar.update()
        print(label)
        report(results)


if __name__ == "__main__":
    main()
