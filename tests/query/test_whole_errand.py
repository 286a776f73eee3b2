"""All of an errand's options in one query, against every route of a small network."""

import math
import random
from dataclasses import replace
from datetime import timedelta
from itertools import islice

import pandas as pd
import pytest

from stacy_neo import At
from tests.support.along import along_m
from tests.support.arrivals import at_its_latest, duration_s, every_route, leaving
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.networks import random_trip
from tests.support.trials import seeds

MOST_ROUTES = 200
OPEN_FOR_S = 4 * 3600
STAY_S, SCHOOL_S = 120, 45
THIRDS = {None: (0, 3), "start": (0, 1), "end": (2, 3)}


class Town:
    """A shop with a price and hours at each junction, and a school at one."""

    def __init__(self, store, seed):
        self.rng = rng = random.Random(seed)
        for attempt in range(seed * 100, seed * 100 + 100):
            self.tables, self.path, moment = random_trip(attempt, (4, 6), 9)
            self.moment = moment.replace(second=0)
            self.junctions = list(self.tables.junctions["id"])
            self.school = rng.choice(self.junctions)
            if all(3 < len(self.ways(first)) < MOST_ROUTES for first in (False, True)):
                break
        if seed % 2:  # with one slot, an answer can be proved
            later = self.tables.slots.columns[1:]
            self.tables = replace(self.tables, roads=self.tables.roads.drop(columns=later))
        self.prices = {junction: rng.randint(1, 5) for junction in self.junctions}
        minutes = [-120, -120, -120, -120, 120, rng.randint(-6, 6), rng.randint(-246, -234)]
        self.opens_s = {junction: 60 * rng.choice(minutes) for junction in self.junctions}
        self.city = store(replace(self.tables, pois=pd.DataFrame(map(self._shop, self.junctions))))

    def _shop(self, junction):
        opens = self.moment + timedelta(seconds=self.opens_s[junction])
        hours = f"{opens:%H:%M}-{opens + timedelta(seconds=OPEN_FOR_S):%H:%M}"
        place = {"id": str(junction), "category": "shop", "junction": junction}
        return place | {"price": self.prices[junction], "opening_hours": hours}

    def brute_force(self, roads=None):
        pois = {"category": ["f", *"s" * len(self.junctions)]}
        pois["junction"] = [self.school, *self.junctions]
        tables = replace(self.tables, pois=pd.DataFrame(pois))
        return BruteForce(tables, self.path, self.moment, roads)

    def ways(self, school_first, roads=None):
        visits = [("s", STAY_S), ("f", SCHOOL_S)][:: -1 if school_first else 1]
        return list(islice(every_route(self.brute_force(roads), visits), MOST_ROUTES))

    def routes(self, preferred, school_first, arrives, near):
        """(travel, detour, added time, shop) of each route to a cheap, open shop in the part."""
        brute = self.brute_force(preferred._course.roads)
        plain = [("road", road) for road in brute.path]
        if self.school in self.path:
            plain.insert(self.path.index(self.school), ("stop", SCHOOL_S))
        for moves in self.ways(school_first, brute.path):
            then = leaving(brute, depart_s := arrives and at_its_latest(brute, moves, 0).depart_s)
            before = moves[: moves.index(("stop", STAY_S))]
            driven = [brute.roads[road][1] for kind, road in before if kind == "road"]
            shop = [self.path[0], *driven][-1]
            since_s = depart_s + duration_s(then, before) - self.opens_s[shop]
            is_open = -1e-6 <= since_s <= OPEN_FOR_S - STAY_S + 1e-6
            if is_open and self.prices[shop] < 5 and self._lies(shop, preferred, near):
                travel_s, detour_s = then.cost(moves)
                yield travel_s, detour_s, travel_s - then.cost(plain)[0], shop

    def _lies(self, shop, preferred, near):
        point = self.tables.junctions.set_index("id").loc[shop]
        first, last = THIRDS[near]
        return first <= round(3 * along_m(preferred.legs, *point) / preferred.length_m, 6) <= last

    def check(self, school_first, arrives, near):
        """Returns how many routes there were in answers that were said to be exact."""
        visit = ["shop", At(self.school)][:: -1 if school_first else 1]
        options = {"arrive" if arrives else "depart": self.moment, "near": near}
        options |= {"dwell_s": [STAY_S if each == "shop" else SCHOOL_S for each in visit]}
        options |= {"where": "price<5", "open_only": True}
        preferred = self.city.skyline(self.path, visit, **options).preferred
        routes, proved = list(self.routes(preferred, school_first, arrives, near)), 0
        for most_s in (math.inf, *(own[2] + 1 for own in self.rng.sample(routes, bool(routes)))):
            allowed = [route for route in routes if route[2] <= most_s]
            for kind, skyline in (("linear", hull_corners), ("pareto", pareto_front)):
                answer = self.city.skyline(
                    self.path, visit, skyline=kind, max_extra_s=most_s, **options
                )
                found = [outline(route) for route in answer]
                assert all(pytest.approx(route, abs=1e-4) in allowed for route in found)
                if answer.exact:
                    best = skyline([route[:2] for route in allowed])
                    assert [route[:2] for route in found] == [pytest.approx(p) for p in best]
                    proved += len(found)
        ranked = self.city.nearest(self.path, visit, k=10, by="detour", **options)
        least_s = {shop: s for _, s, _, shop in sorted(routes, key=lambda route: -route[1])}
        if ranked.exact:
            assert {r[3]: r[1] for r in map(outline, ranked)} == pytest.approx(least_s, abs=1e-4)
        return proved


def outline(route):
    (shop,) = (stop.junction for stop in route.stops if not stop.is_fixed)
    return route.travel_s, route.detour_s, route.extra_s, shop


@pytest.mark.parametrize("batch", seeds(1, 8))
def test_a_fixed_stop_a_filter_a_part_a_door_a_limit_and_an_arrival_hold_together(store, batch):
    proved = {False: 0, True: 0}
    for seed in range(4 * batch, 4 * batch + 4):
        town = Town(store, seed)
        for arrives in proved:
            for near in THIRDS:
                proved[arrives] += town.check(town.rng.random() < 0.5, arrives, near)
    assert all(proved.values())
