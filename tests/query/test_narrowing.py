"""A narrowed stop looks only at the POIs that its search can reach, and loses no route by it."""

import random
from functools import partial

import pandas as pd
import pytest

import stacy_neo
from stacy_neo.store.reading import parts
from tests.support.networks import STEP_M, grid
from tests.support.trials import seeds

SIDE = 56
DEPART = "2026-03-03T11:00"
SUBSETS = {
    "half": ({"where": "lot<50"}, "lot < 50"),
    "some": ({"where": "lot<4"}, "lot < 4"),
    "one": ({"where": "number=7"}, "number == 7"),
    "open": ({"open_only": True}, "opening_hours == '24/7'"),
}
"""The options that narrow the shops down, and which shops that leaves."""


@pytest.fixture(scope="module")
def shops():
    rng = random.Random(1)
    junctions = rng.sample(range(SIDE * SIDE), 400)
    shops = pd.DataFrame({"junction": junctions, "number": range(400), "category": "shop"})
    shops["lot"] = [rng.randrange(100) for _ in junctions]
    shops["opening_hours"] = rng.choices(["24/7", "18:00-20:00"], [1, 9], k=400)
    return shops


@pytest.fixture(scope="module")
def city(store, shops):
    """Each subset of the shops is also a category of its own, which needs no narrowing."""
    tables = grid(SIDE, factors={"0000": 1})
    subsets = (shops.query(rows).assign(category=name) for name, (_, rows) in SUBSETS.items())
    pois = pd.concat([shops, *subsets], ignore_index=True)
    pois["id"] = pois["category"] + pois["junction"].astype(str)
    return store((tables.junctions, tables.roads, pois))


@pytest.fixture
def cold(neo4j_env, city):
    with stacy_neo.connect() as db:
        yield db.network(city.name)


@pytest.fixture
def fetched(monkeypatch):
    """The ids of the POIs that have come from Neo4j without their cells."""
    found, place = set(), parts.PlacedPoi
    monkeypatch.setattr(parts, "PlacedPoi", lambda *row: found.add(row[1].id) or place(*row))
    return found


def outline(answer):
    return [(route.junctions, [stop.junction for stop in route.stops]) for route in answer]


@pytest.mark.filterwarnings("ignore:The path has a loop")
@pytest.mark.parametrize("seed", seeds(1, 12))
def test_the_answer_is_that_of_a_category_with_only_those_places(city, cold, seed):
    rng = random.Random(seed)
    start, via, end = rng.sample(range(SIDE * SIDE), 3)
    path = city.fastest_path(start, end, depart=DEPART, via=[via] * (seed % 3 > 0))
    shape = {"depart": DEPART, "max_detour_s": 3600, "shortcuts": seed % 5 == 4}
    for name in rng.sample(list(SUBSETS), len(SUBSETS)):
        options = SUBSETS[name][0]
        expected = outline(city.skyline(path, name, **shape))
        assert expected
        for client in (cold, cold, city):
            assert outline(client.skyline(path, "shop", **shape, **options)) == expected
        ranked = cold.nearest(path, "shop", k=3, depart=DEPART, **options)
        assert outline(ranked) == outline(city.nearest(path, name, k=3, depart=DEPART))
    both = cold.skyline(path, ["shop"] * 2, where=["lot<4", "lot<50"], **shape)
    assert outline(both) == outline(city.skyline(path, ["some", "half"], **shape))


@pytest.mark.parametrize(
    "options",
    [{"where": "lot<50"}, {"near": "end"}, {"open_only": True}],
    ids=lambda options: next(iter(options)),
)
def test_only_the_places_around_the_trip_are_fetched(cold, fetched, shops, options):
    ranked = cold.nearest(list(range(SIDE, SIDE + 15)), "shop", k=2, depart=DEPART, **options)
    assert len(ranked) == 2
    assert 2 <= len(fetched) < len(shops) / 3


def test_a_part_with_no_place_is_found_out_without_a_search(cold):
    """The shops lie at junctions, and no junction lies beside the middle of a road."""
    between = f"{STEP_M * 2.4}m..{STEP_M * 2.6}m"
    answer = cold.skyline(list(range(10)), "shop", depart=DEPART, between=between)
    assert (answer.routes, answer.exact) == ([], True)
    assert answer.stats.labels < 10
    assert answer.stats.junctions_fetched < SIDE * SIDE / 10


def test_a_filter_sees_a_change_of_the_places(store):
    tables = grid(12, poi_share=0.5)
    city = store((tables.junctions, tables.roads, tables.pois.assign(price=2)))
    ask = partial(city.nearest, [0, 1, 2], "a", k=2, depart=DEPART, where="price<3")
    assert len(ask()) == 2
    new = {"id": "new", "category": "a", "lat": 0.0, "lon": 0.0, "price": 1}
    city.import_pois(pd.DataFrame([new]))
    assert "new" in [route.stops[0].id for route in ask()]
