"""Seeded trips in real cities, checked against the OSM file's own rules."""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import stacy_neo
from benchmarks.bench import PREFIX, Bench
from benchmarks.highway_code import STREETS, Fault, HighwayCode, Point, allows_stopping
from benchmarks.path_code import BicycleCode, FootCode

CITIES = [
    f"{name}.osm.pbf"
    for name in ("aachen", "milan", "porto", "porto-alegre", "oslo-east", "andorra")
] + ["berlin-miraustrasse.osm.pbf", "bellevue.osm.gz"]
CITIES_WITH_PATHS = [file for file in CITIES if not file.startswith(("milan", "porto."))]
ERRANDS = ["parking", "fuel", "supermarket", "cafe", "restaurant", "pharmacy", "atm", "school"]
MONDAY = datetime(2026, 3, 9)
"""No day of this week is a holiday in any of the cities."""

KINDS = ["toll", "motorway", "ferry", "unpaved", "tunnel"]
VEHICLES: list[dict[str, float]] = [
    {},
    {"height": 2.6, "weight": 3.5},
    {"height": 3.3, "width": 2.35, "length": 8.5, "weight": 7.0},
]

_TRIP_DEGREES = (0.005, 0.06)
_OFF_THE_ROAD_DEGREES = 0.0001
_LEAST_ANSWERED = 0.9
"""A refused trip breaks no rule, so the check means something only if most are answered."""


def legality(bench: Bench) -> None:
    """20 trips for each of the other parts': 1,000 by default. As many again keep off roads."""
    name, total = PREFIX + "legality", Counter[str]()
    for file in CITIES:
        bench.db.import_network(bench.data_dir / file, name, replace=True)
        code, trips = HighwayCode(bench.data_dir / file), -(-20 * bench.trip_count // len(CITIES))
        total.update(check_city(bench.db.network(name), code, trips, seed=1))
        total.update(check_city(bench.db.network(name), code, trips, seed=2, keeps_off=True))
        bench.db.drop(name)
    bench.report.at_least("Share of trips answered", _answered(total), _LEAST_ANSWERED)
    bench.report.at_most("Trips that break a rule", total["trips that break a rule"], 0)
    counts = ", ".join(f"{what}: {count:,}" for what, count in total.items())
    bench.report.note(f"Checked against the OSM files of {len(CITIES)} cities: {counts}.")


def profile_legality(bench: Bench) -> None:
    """By bicycle and on foot, 6 trips each for each of the other parts': 300 by default."""
    name = PREFIX + "legality"
    for profile in ("bicycle", "foot"):
        total, trips = Counter[str](), -(-6 * bench.trip_count // len(CITIES_WITH_PATHS))
        for file in CITIES_WITH_PATHS:
            bench.db.import_network(bench.data_dir / file, name, replace=True, profile=profile)
            city = bench.db.network(name)
            total.update(check_city(city, code_for(city, bench.data_dir / file), trips, seed=1))
            bench.db.drop(name)
        bench.report.at_least(f"{profile}: share answered", _answered(total), _LEAST_ANSWERED)
        bench.report.at_most(
            f"{profile}: trips that break a rule", total["trips that break a rule"], 0
        )
        counts = ", ".join(f"{what}: {count:,}" for what, count in total.items())
        bench.report.note(f"{profile}, in {len(CITIES_WITH_PATHS)} cities: {counts}.")


def _answered(counts: Counter[str]) -> float:
    refused = counts["refused"] + counts["refused for what they keep off"]
    return counts["trips"] / (counts["trips"] + refused)


def code_for(city: stacy_neo.Network, osm_file: Path) -> HighwayCode:
    """The rules of the network's profile in the file that it was imported from."""
    info = city.info
    if info.profile != "bicycle":
        return FootCode(osm_file, info.country) if info.profile == "foot" else HighwayCode(osm_file)
    roads = city.to_frames()[1].reindex(columns=["osm_way_id", "against_way", "pushed"])
    pushed = roads[roads["pushed"].isin([True])]
    ways = zip(pushed["osm_way_id"], ~pushed["against_way"].isin([True]), strict=True)
    return BicycleCode(osm_file, info.country, set(ways))


def check_city(
    city: stacy_neo.Network, code: HighwayCode, trips: int, seed: int, keeps_off: bool = False
) -> Counter[str]:
    """How many trips break each rule. Every route of an answer counts, and its preferred path.

    If it `keeps_off`, each trip avoids some kinds of road, and most have a large vehicle.
    """
    rng = random.Random(seed)
    counts = Counter({"trips": 0, "routes": 0, "trips that break a rule": 0})
    stored = city.info.categories
    errands = [name for name in ERRANDS if name in stored] or list(stored)[:3]
    drawn = islice(_trips(code, errands, random.Random(seed)), trips)
    # In order of time, since a client caches the costs of a few hours at once.
    for start, end, visit, options in sorted(drawn, key=lambda trip: trip[3]["depart"]):
        own = _kept_off(rng) if keeps_off else {"avoid": [], "vehicle": {}}
        options |= own
        try:
            path = city.fastest_path(start, end, depart=options["depart"], **own)
            routes = list(city.skyline(path, visit, **options)) if errands else []
        except stacy_neo.InputError as error:
            has_cause = "which you avoid" in str(error) or "your vehicle" in str(error)
            counts["refused for what they keep off" if has_cause else "refused"] += 1
            print(f"  {start} to {end} at {options['depart']}: {error}", file=sys.stderr)
            continue
        faults = {f for each in [path, *routes] for f in _faults(code, each, options["depart"])}
        faults |= {f for each in [path, *routes] for f in _breaches(code, each, options)}
        counts.update(
            {"trips": 1, "routes": 1 + len(routes), "trips that break a rule": bool(faults)}
        )
        counts.update({fault.rule for fault in faults})
        if faults:
            print(f"  {start} to {end}, {visit}, {options}: {sorted(faults)}", file=sys.stderr)
    return counts


def _trips(
    code: HighwayCode, errands: list[str], rng: random.Random
) -> Iterator[tuple[Point, Point, list[str], dict[str, Any]]]:
    """From beside one street to beside another. Some have shortcuts, and some two stops."""
    kerbs = sorted(
        code.points[step.tail]
        for step in code.through
        if code.ways[step.way]["highway"] in STREETS and allows_stopping(code.ways[step.way])
    )
    while True:
        start, end = (_beside(rng.choice(kerbs), rng) for _ in range(2))
        if _TRIP_DEGREES[0] < abs(start[0] - end[0]) + abs(start[1] - end[1]) < _TRIP_DEGREES[1]:
            kind = rng.choice(["plain", "plain", "shortcuts", "two stops"])
            visit = rng.sample(errands, min(len(errands), 1 + (kind == "two stops")))
            depart = MONDAY + timedelta(minutes=rng.randrange(7 * 24 * 60))
            yield start, end, visit, {"depart": depart, "shortcuts": kind == "shortcuts"}


def _kept_off(rng: random.Random) -> dict[str, Any]:
    return {"avoid": rng.sample(KINDS, rng.randint(1, len(KINDS))), "vehicle": rng.choice(VEHICLES)}


def _breaches(code: HighwayCode, route: stacy_neo.Path, options: dict[str, Any]) -> Iterator[Fault]:
    """Where the route does not keep off what it should, or does not own up to what it uses."""
    points = [point for leg in route.legs for point in leg.points]
    try:
        met = code.met_along(points, options["depart"], options["vehicle"])
    except LookupError:  # which `_faults` reports
        return
    for name, where in met.items():
        if name in options["avoid"] or name in options["vehicle"]:
            yield Fault(f"does not mind {name}", where)
        elif name not in route.uses:
            yield Fault(f"does not say that it uses {name}", where)


def _beside(point: Point, rng: random.Random) -> Point:
    lat, lon = (round(part + rng.uniform(-1, 1) * _OFF_THE_ROAD_DEGREES, 6) for part in point)
    return lat, lon


def _faults(code: HighwayCode, route: stacy_neo.Path, depart: datetime) -> Iterator[Fault]:
    stops = route.stops if isinstance(route, stacy_neo.Route) else []
    edges = [0, *(stop.position for stop in stops), len(route.legs)]
    stretches = [[p for leg in route.legs[a:b] for p in leg.points] for a, b in pairwise(edges)]
    for moment in (depart, depart + timedelta(seconds=route.travel_s)):
        yield from code.faults(stretches, moment)
    yield from (Fault("a private POI", stop.id) for stop in stops if code.is_private(stop.id))
    points = [point for stretch in stretches for point in stretch]
    for end in (points[:2], points[:-3:-1]):
        if not code.can_stop(end, depart):
            yield Fault("an end where no car can stop", str(end[0]))
