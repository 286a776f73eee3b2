"""The town of the folders in `exports/`, which releases 0.1.0 and 0.2.0 wrote. They never change.

Each is the export of `TOWN`, imported by that release with the options of `CASES` and then changed
by the function beside them.
"""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pandas as pd

from tests.support.osm_maps import FIRST_WAY_ID, DrawnMap

PICTURE = """
     g  l f      h
        p

a    b    c   k  d    e
            q
          m       r    x
"""
WAYS = {
    "abckde": {"name": "High Street", "highway": "secondary"},
    "bglfhd": {"name": "North Loop"},
    "cm": {"name": "Lane"},
}
PLACES = {
    "p": {"amenity": "cafe", "name": "North"},
    "q": {"shop": "bakery", "name": "Crumbs"},
    "m": {"amenity": "fuel", "name": "Pumps"},
    "r": {"tourism": "hotel", "name": "Rest"},
    "k": {"highway": "traffic_calming", "traffic_calming": "bump"},
    "l": {"highway": "traffic_signals"},
}
TOWN = DrawnMap(PICTURE, WAYS, PLACES)
NEWER = DrawnMap(
    PICTURE,
    WAYS | {"ex": {"name": "New Road"}, "cm": {"name": "Lane", "maxspeed": "20"}},
    PLACES | {"x": {"amenity": "bank", "name": "Vault"}},
)


def add_pois(city, **options):
    lat, lon = TOWN.points["a"]
    mine = {"id": "mine", "name": "Mine", "lat": lat + 0.0002, "lon": lon + 0.0031}
    city.import_pois(pd.DataFrame([mine]), category="cafe", **options)


def measure(city, nodes="abck"):
    columns = ["osm_start_node_id", "osm_end_node_id"]
    rows = pd.DataFrame(pairwise(map(ord, nodes)), columns=columns)
    city.import_traffic(rows.assign(hour_of_day=8, speed_kph_mean=7))


def first_changes(city):
    add_pois(city)
    measure(city, "abc")


def second_changes(city):
    add_pois(city)
    measure(city)
    city.remove_pois(f"node/{ord('q')}")
    city.add_closure(way=FIRST_WAY_ID + 2, start="2026-05-01", end="2026-05-02")


def profile(city):
    add_pois(city, snap="junction")
    by_class = {"all": {"00:00": 1, "07:00": 1.5}, "secondary": {"00:00": 1.1, "07:00": 2}}
    city.apply_profile(by_class)
    measure(city, "bglf")


def learn(city):
    start = datetime(2026, 3, 2, 9, tzinfo=UTC)
    fixes = [
        (trip, start + timedelta(weeks=trip, seconds=200 * step), *TOWN.points[node])
        for trip in range(6)
        for step, node in enumerate("abcde")
    ]
    assert city.learn_traffic(pd.DataFrame(fixes, columns=["trip", "time", "lat", "lon"])).changed


CASES = {
    "0.1.0": ({}, first_changes),
    "0.2.0": ({"poi_tags": ["tourism=hotel"], "timezone": "UTC"}, second_changes),
    "0.2.0-profile": ({"snap": "junction", "region": "NO-03"}, profile),
    "0.2.0-learned": ({}, learn),
}
