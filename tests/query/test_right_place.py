"""Which places an everyday word, a brand, a dish and a name stand for."""

import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.places import PATH, found, street_with


def fuels(**kinds):
    return {f"fuel:{kind}": value for kind, value in kinds.items()}


FUEL = {
    "untagged": {"name": "Bed, Bath & Fuel"},
    "full": fuels(octane_95="yes", diesel="yes") | {"name": "Bath Road", "brand": "Shell"},
    "diesel": fuels(diesel="yes", octane_91="no") | {"operator": "Miller Ltd"},
    "no-diesel": fuels(e10="yes", diesel="no"),
    "no-petrol": fuels(diesel="yes", octane_95="no"),
    "cng": fuels(cng="yes"),
    "lpg": fuels(lpg="yes"),
    "chain": fuels(lpg="yes") | {"brand": "Aral", "operator": "Smith"},
}
CHARGERS = {
    "unknown": {"Operator": "Volta"},
    "bikes": {"bicycle": "yes", "socket:schuko": "2"},
    "no-cars": {"motorcar": "no"},
    "ac": {"socket:type2": "2", "bicycle": "yes"},
    "slow": {"socket:type2_combo": "1", "socket:type2_combo:output": "22 kW"},
    "fast": {"socket:type2_combo:output": "150000 W", "socket:chademo": "no"},
    "mixed": {"socket:type2_combo": "1", "socket:chademo": "1", "socket:chademo:output": "20kW"},
}
PETROL = {"untagged", "full", "diesel", "no-diesel", "chain"}


@pytest.fixture(scope="module")
def street(store):
    return street_with(
        store,
        fuel=FUEL,
        charging_station=CHARGERS,
        supermarket={"aldi": {"name": "ALDI Süd"}, "lidl": {"name": "Markt", "brand": "Lidl"}},
        convenience={"corner": {"name": "Corner"}, "kiosk": {"name": "Kiosk am Markt"}},
        parking={"aldi-parking": {"name": "Aldi"}},
        bakery={"bakery": {"name": "Bakery Lane Bread"}},
        bar={"bar": {"name": "Hotel Europa"}},
        restaurant={
            "roma": {"name": "Roma", "cuisine": "italian;Pizza"},
            "uno": {"name": "Pizzeria Uno"},
            "thai": {"name": "Pizza No More", "cuisine": "thai", "diet:vegan": "only"},
        },
        fast_food={"mac": {"name": "McDonald's", "cuisine": "burger"}, "k": {"cuisine": "kebab"}},
    )


@pytest.mark.parametrize(
    ("visit", "expected"),
    [
        ("fuel", set(FUEL)),
        ("petrol", PETROL),
        ("Gas stations", PETROL),
        ("diesel", {"untagged", "full", "diesel", "no-petrol", "chain"}),
        ("Tankstelle", PETROL | {"no-petrol"}),
        ("LPG", {"lpg", "chain"}),
        ("natural gas", {"cng"}),
        ("charging_station", set(CHARGERS)),
        ("EV charger", {"unknown", "ac", "slow", "fast", "mixed"}),
        ("CCS", {"slow", "fast", "mixed"}),
        ("CCS 50kW", {"fast", "mixed"}),
        ("0,2 MW CCS charger", {"mixed"}),
        ("chademo", {"mixed"}),
        ("CHAdeMO >= 50 kW", set()),
        ("Type 2", {"ac"}),
        ("charger 100 kW", {"unknown", "fast", "mixed"}),
        ("cng, type2", {"cng", "ac"}),
        ("petrol,fuel", set(FUEL)),
        ("groceries", {"aldi", "lidl", "corner"}),
        ("aldi", {"aldi"}),
        ("Aldi Sued,LIDL,bakery", {"aldi", "lidl", "bakery"}),
        ("McDonalds", {"mac"}),
        ("volta", {"unknown"}),
        ("pizza", {"roma", "uno"}),
        ("Italian restaurant", {"roma"}),
        ("hamburgers,Döner", {"mac", "k"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_word_stands_for_these_places(street, visit, expected):
    assert found(street, visit) == expected


@pytest.mark.parametrize(
    ("visit", "said"),
    [
        ("Aldi", "as a name or brand, in the category supermarket"),
        ("pizza", "as a cuisine"),
        ("petrol", "known not to sell petrol"),
    ],
)
def test_the_answer_says_how_it_was_taken(street, visit, said):
    assert said in " ".join(street.skyline(PATH, visit).notes)


def test_only_a_stop_that_is_not_known_to_serve_gets_a_warning(street):
    with pytest.warns(StacyWarning, match="does not say that .* have a CCS plug with 200 kW"):
        assert street.skyline(PATH, "CCS 200 kW")
    assert len(street.skyline(PATH, "LPG", where="fuel:lpg").notes) == 1


@pytest.mark.parametrize(
    ("visit", "said"),
    [("bakeri", "Did you mean 'bakery'"), ("hotel", "Unknown category"), ("petrol 5kW", "Unknown")],
)
def test_a_slip_or_a_missing_kind_is_no_brand(street, visit, said):
    with pytest.raises(InputError, match=said):
        street.skyline(PATH, visit)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("miller", {"diesel"}),
        ("Aral,Shell", {"chain", "full"}),
        ("Aral, Nobody | Miller", {"chain", "diesel"}),
        (["Smith", "Shell"], {"chain", "full"}),
        ([["Smith", "Shell"]], {"chain", "full"}),
        ("Bed, Bath", {"untagged"}),
    ],
)
def test_names_are_looked_for_in_name_brand_and_operator(street, name, expected):
    assert found(street, "fuel", name=name) == expected


def test_a_place_with_no_name_is_called_by_its_brand_or_operator(street):
    answer = street.nearest(PATH, "fuel,charging_station", 100)
    names = {route.stops[0].id: route.stops[0].name for route in answer}
    expected = {"full": "Bath Road", "chain": "Aral", "diesel": "Miller Ltd", "unknown": "Volta"}
    assert names.items() >= (expected | {"cng": None}).items()


@pytest.mark.parametrize(
    ("visit", "labels"),
    [
        ("fuel", ["Diesel", "LPG", "CNG"]),
        ("petrol", ["Diesel", "LPG"]),
        ("charger", ["CCS", "CCS, 50 kW or more", "CHAdeMO", "Type 2"]),
        ("restaurant", ["Vegan"]),
        ("bakery", []),
        ("no such thing", []),
    ],
    ids=str,
)
def test_only_filters_that_find_something_are_offered(street, visit, labels):
    offers = street.planner.offers(visit)
    assert [offer["label"] for offer in offers] == labels
    assert all(found(street, visit, where=offer["where"]) for offer in offers)
