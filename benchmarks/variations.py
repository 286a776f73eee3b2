"""Harder queries and harder data, each against the plain query on the same trip."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import stacy_neo
from benchmarks.bench import PREFIX, Bench, ask, ask_cold, compare, side_by_side
from benchmarks.workload import Trip, into_next_slot
from stacy_neo.model.slots import WEEK_S, Slots

_STOPS = ["poi", "second", "third", "fourth"]
_LONE_POIS = 10
_FIX_EVERY_S = 10.0


def shapes(bench: Bench) -> None:
    """Each further category lies on another 2% of the junctions, but for those of a single POI."""

    def with_more_pois() -> object:
        junctions, roads, pois = bench.milan.to_frames()
        kinds = [*np.repeat(_STOPS[1:], len(pois)), *(f"lone{n}" for n in range(_LONE_POIS))]
        at = junctions["id"].sample(len(kinds), random_state=2).to_numpy()
        more = pd.DataFrame({"id": range(len(kinds)), "category": kinds, "junction": at})
        return junctions, roads, pd.concat([pois[list(more)], more]).assign(opening_hours="off")

    city = bench.network("milan-more", with_more_pois)
    trips, plain = bench.short_trips, partial(ask, city, "poi")
    against_plain = partial(compare, bench, plain)
    against_plain("shortcuts", trips, partial(plain, shortcuts=True), 10)
    against_plain("two stops", trips, partial(ask, city, _STOPS[:2]), 10)
    against_plain("one POI in the city", trips, lambda t: ask(city, f"lone{t.path[0] % 10}", t), 4)
    four = partial(ask, city, _STOPS, any_order=True)
    against_plain(
        "four stops in any order, into the next slot", into_next_slot(city, trips), four, 15
    )
    shut, usual = side_by_side(
        trips[::5], *(partial(ask_cold, city.name, open_only=each) for each in (True, False))
    )
    bench.report.series("Cold, 5 km, every POI shut", shut)
    share = shut.median_of("junctions_fetched") / usual.median_of("junctions_fetched")
    bench.report.at_most("Its junctions fetched / plain", share, 1)


def traffic(bench: Bench) -> None:
    """Costs that differ from road to road, so that no one factor describes a slot."""

    def measured() -> object:
        """Each road takes from 0.8 to 1.6 times as long, anew in each slot."""
        junctions, roads, pois = bench.milan.to_frames()
        columns = bench.milan.info.slots.columns
        noise = np.random.default_rng(1).uniform(0.8, 1.6, (len(roads), len(columns)))
        return junctions, roads.assign(**dict((roads[columns] * noise).items())), pois  # type: ignore[arg-type]

    cities = {"measured": bench.network("milan-measured", measured)}
    is_new = not bench.has("milan-learned")
    cities["learned"] = bench.network("milan-learned", bench.milan.to_frames)
    if is_new:
        drives = [*bench.short_trips, *bench.trips(15, False), *bench.trips(15, True)]
        tracks = pd.DataFrame(_fixes(bench.milan, drives), columns=["trip", "time", "lat", "lon"])
        if not cities["learned"].learn_traffic(tracks).changed:
            bench.db.drop(PREFIX + "milan-learned")
            raise RuntimeError("Nothing was learned from the tracks.")
    plain = partial(ask, bench.milan, "poi")
    for name, city in cities.items():
        with stacy_neo.connect() as db:  # a day of three cities does not fit in one default cache
            way = partial(ask, db.network(city.name), "poi")
            for length, trips in ((5, bench.short_trips), (15, bench.trips(15, habit=True))):
                compare(bench, plain, f"{name} traffic", trips, way, 1.5, length)


def _fixes(city: stacy_neo.Network, drives: Sequence[Trip]) -> Iterator[tuple[Any, ...]]:
    """Tracks of cars that drive each street at a speed of its own, from 15 to 45 km/h."""
    rng = np.random.default_rng(1)
    speeds_mps: dict[str | None, float] = {}
    for number, drive in enumerate(drives):
        legs = ask(city, "poi", drive, max_detour_s=0)().preferred.legs
        legs_s = [
            leg.length_m / speeds_mps.setdefault(leg.name, rng.uniform(15, 45) / 3.6)
            for leg in legs
        ]
        times_s, points = [0.0], [legs[0].points[0]]
        for leg, leg_s in zip(legs, legs_s, strict=True):
            times_s += np.linspace(times_s[-1], times_s[-1] + leg_s, len(leg.points))[1:].tolist()
            points += leg.points[1:]
        fixes_s = np.arange(0.0, times_s[-1], _FIX_EVERY_S)
        lats, lons = (np.interp(fixes_s, times_s, axis) for axis in np.array(points).T)
        for fix_s, lat, lon in zip(fixes_s, lats, lons, strict=True):
            yield number, drive.depart + timedelta(seconds=fix_s), lat, lon


def week(bench: Bench) -> None:
    """Each road varies by up to 5% in each hour, so that no two slots are alike."""

    def hourly() -> object:
        junctions, roads, pois = bench.milan.to_frames()
        usual, hours = bench.milan.info.slots, Slots(tuple(range(0, WEEK_S, 3600)), WEEK_S)
        costs_s = roads[[usual.columns[usual.index_at(start)] for start in hours.starts_s]]
        noise = np.random.default_rng(1).uniform(1, 1.05, costs_s.shape)
        weekly = (costs_s * noise).set_axis(hours.columns, axis="columns")
        return junctions, roads.drop(columns=usual.columns).join(weekly), pois

    names = bench.network("milan-week", hourly).name, bench.milan.name
    many, usual = side_by_side(bench.short_trips[::2], *(partial(ask_cold, n) for n in names))
    bench.report.series("Cold, 5 km, 168 slots", many)
    bench.report.at_most("Cold, 168 slots / the default week", many.median_s / usual.median_s, 1.5)
