"""Travel times against real taxi trips in Porto, from start to destination, beside OSRM's."""

import csv
import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

import stacy_neo
from benchmarks import osrm
from benchmarks.bench import PREFIX, Bench
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.graph import Floats

FILES = {"night": "porto-taxi-trips.csv", "morning": "porto-taxi-morning.csv"}
STEP_S = 15
_STANDING_M = 30.0
_LONGEST_STAND_S = 150
_SHORTEST_M = 1000.0
_MOST_WINDING = 1.8
_FOLDS = 3


class Ride(NamedTuple):
    """A trip with the standing at its ends cut off."""

    file: str
    row: int
    points: list[Point]
    depart: datetime

    @property
    def real_s(self) -> float:
        return STEP_S * (len(self.points) - 1)


def accuracy(bench: Bench) -> None:
    """The default model, the paper's factors, OSRM, and the model after learning."""
    porto, every = bench.data_dir / "porto.osm.pbf", list(rides(bench.data_dir))
    predicted_s = {}
    for name, traffic in (("The paper's factors", "modelled"), ("Default", None)):
        predicted_s[name] = _predicted_s(_imported(bench, porto, traffic), every)
    predicted_s["Learned"] = _after_learning_s(bench, porto, every)
    if osrm.available():
        with osrm.prepared(porto) as data, data.engine() as engine:
            replies = [engine.route(ride.points[0], ride.points[-1]) for ride in every]
        predicted_s["OSRM"] = np.array([reply.travel_s for reply in replies], dtype=np.float64)
    else:
        bench.report.note(osrm.MISSING)
    bench.db.drop(PREFIX + "accuracy")
    _report(bench, every, predicted_s)


def rides(data_dir: Path) -> Iterator[Ride]:
    """The trips that go 1 km as the crow flies, drive at most 1.8 times that, and never park."""
    for file, name in FILES.items():
        with (data_dir / name).open(encoding="utf-8", newline="") as lines:
            rows = list(csv.DictReader(lines))
        for number, row in enumerate(rows):
            points = [(lat, lon) for lon, lat in json.loads(row["POLYLINE"])]
            first = max(0, _standing(points) - 1)
            points = points[first : len(points) - _standing(points[::-1]) + 1]
            if row["MISSING_DATA"] != "True" and len(points) > 1 and _counts(points):
                start = datetime.fromtimestamp(int(row["TIMESTAMP"]), ZoneInfo("Europe/Lisbon"))
                yield Ride(file, number, points, start + timedelta(seconds=STEP_S * first))


def _standing(points: Sequence[Point]) -> int:
    """How many fixes stay with the first one."""
    gone = (n for n, point in enumerate(points) if distance_m(points[0], point) > _STANDING_M)
    return next(gone, len(points))


def _counts(points: Sequence[Point]) -> bool:
    straight_m = distance_m(points[0], points[-1])
    driven_m = sum(distance_m(*step) for step in pairwise(points))
    stood_s = STEP_S * (max(_standing(points[n:]) for n in range(len(points))) - 1)
    direct = straight_m >= _SHORTEST_M and driven_m <= _MOST_WINDING * straight_m
    return direct and stood_s < _LONGEST_STAND_S


def _imported(bench: Bench, porto: Path, traffic: str | None) -> stacy_neo.Network:
    bench.db.import_network(porto, PREFIX + "accuracy", replace=True, traffic=traffic)
    return bench.db.network(PREFIX + "accuracy")


def _predicted_s(city: stacy_neo.Network, some: Sequence[Ride]) -> Floats:
    """NaN where there is no route."""
    times_s = np.full(len(some), np.nan)
    with warnings.catch_warnings(action="ignore", category=stacy_neo.StacyWarning):
        for number, ride in enumerate(some):
            try:
                path = city.fastest_path(ride.points[0], ride.points[-1], depart=ride.depart)
            except stacy_neo.InputError:
                continue
            times_s[number] = path.travel_s
    return times_s


def _after_learning_s(bench: Bench, porto: Path, every: Sequence[Ride]) -> Floats:
    """Each third of the trips is predicted by a new import that has learned from the others."""
    frames = [pd.read_csv(bench.data_dir / name) for name in FILES.values()]
    times_s = np.full(len(every), np.nan)
    for fold in range(_FOLDS):
        city = _imported(bench, porto, None) if fold else bench.db.network(PREFIX + "accuracy")
        city.learn_traffic([frame[frame.index % _FOLDS != fold] for frame in frames], progress=True)
        held_out = [number for number, ride in enumerate(every) if ride.row % _FOLDS == fold]
        times_s[held_out] = _predicted_s(city, [every[number] for number in held_out])
    return times_s


def _report(bench: Bench, every: Sequence[Ride], predicted_s: Mapping[str, Floats]) -> None:
    real_s = np.array([ride.real_s for ride in every])
    routed = np.isfinite(list(predicted_s.values())).all(axis=0)
    for file in FILES:
        in_file = np.array([ride.file == file for ride in every])
        chosen = routed & in_file
        results = []
        for name, times_s in predicted_s.items():
            ratios = times_s[chosen] / real_s[chosen]
            error, ratio = 100 * float(np.median(abs(ratios - 1))), float(np.median(ratios))
            results.append(f"{name}: {error:.1f}%; {ratio:.2f}")
            if name == "Default":
                bench.report.at_most(f"Porto, {file}: median error in %", error, 19)
                bench.report.at_most(
                    f"Porto, {file}: predicted / real, off 1 by", abs(ratio - 1), 0.1
                )
            elif name == "Learned":
                bench.report.at_most(f"Porto, {file}, learned: median error in %", error, 15)
        bench.report.note(
            f"Porto, {file}: median error; predicted / real, on the {chosen.sum()} of "
            f"{in_file.sum()} trips that all could route. {'. '.join(results)}."
        )
