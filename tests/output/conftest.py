import pytest

from tests.support.networks import draw, ids

TOWN = r"""
        f
  a--b--c--d--e
      \   /
        g
"""
ROADS = {"a-b-c-d-e": 60, "c-f": 30, "b>g>d": 75}
STREETS = {"ab": "West Road", "bc": "High Street", "cd": "High Street", "de": "East Road"}
STREETS |= {"cf": "Mill Lane", "bg": "South Loop", "dg": "South Loop"}


@pytest.fixture(scope="session")
def pois():
    return {
        "f": {"category": "cafe", "name": "Mill Café", "opening_hours": "Mo-Su 06:00-07:30"},
        "g": {"category": "cafe", "name": "</script><b>", "opening_hours": "24/7"},
        "d": {"category": "atm", "name": None, "id": "node/7"},
        "b": {"category": "bar", "name": "=1+1\x1b[2J & " + "酒" * 40},
    }


@pytest.fixture(scope="session")
def town(store, pois):
    """Along a to e, f costs 60 s of detour and of travel, and g 150 s of detour and 30 s of travel.

    The road from b to g has one bend, at longitude 0.005 and latitude -0.0035.
    """
    tables = draw(TOWN, ROADS, pois, timezone="Europe/Berlin")
    pairs = ["".join(sorted(map(chr, ends))) for ends in tables.roads[["source", "target"]].values]
    tables.roads["name"] = [STREETS[pair] for pair in pairs]
    places = tables.junctions.set_index("id")
    b, g = (f"{places.lon[id_]} {places.lat[id_]}" for id_ in ids("bg"))
    bent = f"LINESTRING ({b}, 0.005 -0.0035, {g})"
    tables.roads["geometry"] = [bent if pair == "bg" else None for pair in pairs]
    return store(tables)


@pytest.fixture(scope="session")
def nameless_town(store, pois):
    return store(draw(TOWN, ROADS, pois))


@pytest.fixture(scope="session")
def ask(town):
    """A query along a to e, early on a Tuesday, when the roads are free."""

    def ask(visit="cafe", depart="2026-03-03T07:00", city=town, **options):
        return city.skyline(ids("abcde"), visit, depart=depart, **options)

    return ask


@pytest.fixture
def trip(town):
    """The flags of the same query, without its departure."""
    path = ",".join(map(str, ids("abcde")))
    return ["--network", town.name, "--path", path, "--visit", "cafe"]
