"""Filters on tags and columns. Each expected set of places is written out, or worked out here."""

import json
import operator
import random
import warnings
from dataclasses import replace

import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.brute_force import BruteForce, hull_corners
from tests.support.networks import ids, random_trip
from tests.support.places import PATH, found, street_with
from tests.support.trials import seeds, spread_over_cells

OUTPUT = "socket:type2_combo:output"
POWERS = {
    "22 kW": [22],
    "50kW": [50],
    "50000 W": [50],
    "50,000 W": [50],
    "50 000 W": [50],
    "0.35 MW": [350],
    "22kW;50kW": [22, 50],
    "22 kW, 75 kW": [22, 75],
    "2 x 150 kW": [150],
    "2x11kw": [11],
    "3,7 kW": [3.7],
    "11-43 kVA": [11, 43],
    "up to 300 kW": [300],
    "100": [100],
    "22000": [22],
    "fast": [],
}
PRICES = {
    "1.799": 1.799,
    "1,799": 1.799,
    "1,80 €": 1.8,
    "€1.65": 1.65,
    "EUR 1,9": 1.9,
    "R$ 5,49": 5.49,
    "0.39 EUR/kWh": 0.39,
    "$1,200": 1200,
    "1.234,5": 1234.5,
    "-0.5": -0.5,
}
SHOPS = {
    "a": {"name": "Marks and Spencer", "wheelchair": "yes", "sells": "tea;Coffee", "floors": "2"},
    "b": {"name": "Joe's", "wheelchair": "no", "sells": "tea", "postcode": "01067"},
    "c": {"brand": "Späti", "wheelchair": "limited", "opening_hours": "24/7", "postcode": "1067"},
    "d": {"Größe (m²)": "120", "a<b": "x|y", "maxstay": "90 minutes", "floors": "2.0"},
    "e": {"maxstay": "2 hours"},
}


@pytest.fixture(scope="module")
def street(store):
    return street_with(
        store,
        charger={text: {OUTPUT: text} for text in POWERS} | {"none": {}},
        fuel={text: {"price": text} for text in [*PRICES, "ask"]},
        shop=SHOPS,
    )


@pytest.mark.parametrize(
    ("least", "kw"), [("50", 50), ("50 kW", 50), ("22000W", 22), ("0,1MW", 100), ("3.7", 3.7)]
)
def test_powers_compare_in_any_unit(street, least, kw):
    over = {text for text, own in POWERS.items() if any(each >= kw for each in own)}
    under = {text for text, own in POWERS.items() if any(each < kw for each in own)}
    assert found(street, "charger", where=f"{OUTPUT}>={least}") == over
    assert found(street, "charger", where=f"{OUTPUT} < {least}") == under


@pytest.mark.parametrize(
    ("text", "limit"), [("1.8", 1.8), ("1,80€", 1.8), ("0", 0), ("$1,200", 1200)]
)
def test_prices_compare_however_they_are_written(street, text, limit):
    for sign, holds in {"<": operator.lt, "<=": operator.le, ">": operator.gt}.items():
        expected = {own for own, price in PRICES.items() if holds(price, limit)}
        assert found(street, "fuel", where=f"price{sign}{text}") == expected


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("wheelchair", "ac"),
        ("wheelchair=yes", "a"),
        ("WheelChair == YES|limited", "ac"),
        ("wheelchair!=no", "acde"),
        ("wheelchair != no|yes", "cde"),
        ("sells=coffee", "a"),
        ("sells=tea AND sells!=coffee", "b"),
        ("sells=tea;coffee", "a"),
        ('name="Marks and Spencer"|Joe\'s', "ab"),
        ("name='marks and spencer' and wheelchair", "a"),
        ("brand=SPÄTI", "c"),
        ("opening_hours=24/7", "c"),
        ("id=e", "e"),
        ("größe (m²) ≥ 100", "d"),
        ('"a<b"="x|y"', "d"),
        ("floors=2", "ad"),
        ("postcode=1067", "c"),
        ("maxstay>=100min", "e"),
        ("maxstay>1h and maxstay<2h", "d"),
        ("sells=x'}) DETACH DELETE p //", ""),
    ],
)
def test_a_filter_keeps_these_places(street, where, expected):
    assert found(street, "shop", where=where) == set(expected)


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("floors<", "value is missing"),
        ("floors=1|", "value is missing"),
        ("<2", "begins with a key"),
        ("floors<many", "takes one number"),
        ("floors<1|2", "takes one number"),
        ("floors>2024-05-01", "takes one number"),
        ("floors=>2", "no =>"),
        ("floors and", "a condition on each side"),
        ("floors=1 or floors=2", "no `or`"),
        ("floors>1, floors<3", "Join conditions with `and`"),
        ("not floors", "no `not`"),
        ("floors|sells", "between values"),
        ('name="Joe', "not closed"),
        (" and ".join(["floors"] * 21), "limit is 20"),
        ("floors=" + "1" * 5000, "up to"),
        ("flors>1", r"No shop has the key 'flors'. Did you mean 'floors'.*keys are: .*wheelchair"),
        ("wheelchair and price!=1", "No shop has the key 'price'"),
        ("name=Marks and Spencer", "use quotes"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_filter_is_refused_with_the_cause(street, where, cause):
    with pytest.raises(InputError, match=cause):
        street.skyline(PATH, "shop", where=where)


def test_a_filter_that_nothing_meets_says_so_without_a_search(street):
    with pytest.warns(StacyWarning, match="no shop with floors>2 .* values of floors are '2'"):
        answer = street.skyline(PATH, "shop", where="floors>2")
    assert (len(answer), answer.exact, answer.stats.labels) == (0, True, 0)
    with pytest.warns(StacyWarning, match="no shop named 'Joes' with floors"):
        assert not street.skyline(PATH, "shop", name="Joes", where="floors")


def test_a_new_list_brings_its_keys_at_once(store):
    street = street_with(store, fuel={"old": {"price": "2"}})
    assert found(street, "fuel", where="price<1.8") == set()
    with pytest.raises(InputError, match="has the key 'Self service'"):
        street.skyline(PATH, "fuel", where="Self service")
    lat, lon = street.fastest_path(PATH[0], PATH[-1]).legs[0].points[-1]
    row = {"id": "new", "name": "New", "lat": lat, "lon": lon, "price": 1.7, "Self service": True}
    street.import_pois(pd.DataFrame([row]), category="fuel")
    assert found(street, "fuel", where="price<1.8") == {"new"}
    assert found(street, "fuel", where="Self service=true") == {"new"}


def test_in_the_shell_each_filter_follows_its_visit(stacy, street):
    flags = ["--visit", "fuel", "--where", "price>1", "--where", "price<1.7"]
    flags += ["--visit", "shop", "--name", "Nobody", "--name", "Joe's"]
    path = ["--path", ",".join(map(str, ids("sabcd"))), "--format", "json"]
    _, out, _ = stacy("query", "--network", street.name, *path, *flags)
    assert [stop["id"] for stop in json.loads(out)["routes"][0]["stops"]] == ["€1.65", "b"]


def test_a_row_parts_its_filters_only_outside_quotes(stacy, street, tmp_path):
    row = {"path": PATH, "visit": "shop;fuel", "where": 'sells="tea;coffee"|milk; price<0'}
    (rows := tmp_path / "rows.jsonl").write_text(json.dumps(row))
    _, out, _ = stacy("batch", rows, "--network", street.name, "--format", "jsonl")
    assert [stop["id"] for stop in json.loads(out)["routes"][0]["stops"]] == ["a", "-0.5"]


@pytest.mark.parametrize("seed", seeds(3, 25))
def test_the_answer_is_the_skyline_over_the_places_that_are_left(store, seed):
    rng = random.Random(seed)
    tables, path, depart = random_trip(seed, (5, 9), None)
    cents = [rng.choice([None, 150, 170, 180, 200]) for _ in range(len(tables.pois) - 1)] + [190]
    spellings = [rng.choice(["{},{:02} €", "{}.{:02}"]) for _ in cents]
    prices = [c and form.format(*divmod(c, 100)) for c, form in zip(cents, spellings, strict=True)]
    tables = replace(tables, pois=tables.pois.assign(category="fuel", Price=prices))
    city = store(spread_over_cells(tables, seed))
    for where, keeps in {
        "price<1.8": lambda own: own is not None and own < 180,
        "price!=1.5|1.7": lambda own: own not in (150, 170),
        "price and price>=2": lambda own: own == 200,
    }.items():
        left = replace(tables, pois=tables.pois[[keeps(own) for own in cents]])
        expected = hull_corners(BruteForce(left, path, depart).points([({"fuel"}, 0)]))
        for algorithm in ("stacy", "paper"):
            with warnings.catch_warnings(action="ignore", category=StacyWarning):
                answer = city.skyline(path, "fuel", where=where, depart=depart, algorithm=algorithm)
            costs = [(route.travel_s, route.detour_s) for route in answer]
            assert costs == [pytest.approx(point, abs=1e-4) for point in expected]
