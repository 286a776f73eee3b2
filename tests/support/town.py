"""The small town that the database tests store, change and break."""

import re
from datetime import UTC, datetime

import pandas as pd
import pytest

from tests.support.brute_force import BruteForce, hull_corners
from tests.support.interruptions import wait_until
from tests.support.networks import draw, ids

PATH = ids("abcd")
DEPART = datetime(2026, 3, 3, 6, tzinfo=UTC)
MAP = """
    a--b--c--d
       |  |
       e--f
       |
       g
"""
ROADS = {"a-b-c-d": 100, "b-e-f-c": 25, "e-g": 40}
CAFES = {"f": "cafe", "g": "cafe", "a": "atm"}


def town(pace=1, roads=ROADS, pois=CAFES):
    """Every road takes `pace` times as long."""
    timed = {chain: seconds * pace for chain, seconds in roads.items()}
    return draw(MAP, timed, pois, factors={"0000": 1, "0800": 2})


def frames(tables):
    return tables.junctions, tables.roads, tables.pois


def put(db, name, tables, **options):
    db.import_network(frames(tables), name, timezone="UTC", **options)
    return db.network(name)


def poi_at(letter, category):
    """A list for `import_pois`."""
    place = town().junctions.set_index("id").loc[ord(letter)]
    return pd.DataFrame([{"id": f"{category}-{letter}", "category": category, **place}])


def costs(city, category="cafe", path=PATH, depart=DEPART):
    return [(r.travel_s, r.detour_s) for r in city.skyline(path, category, depart=depart)]


def right_costs(tables, category="cafe", path=PATH, depart=DEPART):
    points = BruteForce(tables, path, depart).points([({category}, 0)])
    return [pytest.approx(corner) for corner in hull_corners(points)]


def edit(db, city, cypher):
    """Run a hand edit in which each letter of the map is its junction, and `n` the network."""
    matches = " ".join(
        f"MATCH ({letter}:Junction {{network: n.name, id: {ord(letter)}, revision: n.revision}})"
        " WITH *"
        for letter in "abcdefg"
        if re.search(rf"\b{letter}\b", cypher)
    )
    query = f"MATCH (n:StacyNetwork {{name: $name}}) {matches} {cypher}"
    return db.cypher(query, {"name": city.name}, write=True)


def nodes_named(db, name):
    """How many nodes of any revision a network has."""
    labels = "Junction|Poi|StacyDistrict|StacyBlock|StacyLeftover"
    query = f"MATCH (x:{labels} {{network: $name}}) RETURN count(x)"
    return db.cypher(query, {"name": name}).iloc[0, 0]


def writers_of(db, name):
    """How many hold a network's lock, or wait for it."""
    query = "SHOW TRANSACTIONS YIELD metaData WHERE metaData.stacy_lock = $name RETURN 1"
    return len(db.cypher(query, {"name": name}))


def wait_for_writers(db, name):
    """A killed writer's lock lingers, and any other writer may be deleting an old revision."""
    wait_until(lambda: writers_of(db, name) == 0)


def nodes_left(db, name):
    """As `nodes_named`, once no one is deleting any."""
    wait_for_writers(db, name)
    return nodes_named(db, name)


def import_slower(db, name):
    put(db, name, town(pace=2), replace=True)


def add_a_cafe(db, name):
    db.network(name).import_pois(poi_at("b", "cafe"), snap="junction")


def drop(db, name):
    db.drop(name)
