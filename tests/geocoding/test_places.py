"""Places by name: what is forgiven, what is said, and what is not guessed."""

import json
import secrets
from pathlib import Path

import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from stacy_neo.model.geo import distance_m
from tests.support.osm_maps import DrawnMap
from tests.support.town import wait_for_writers

pytestmark = pytest.mark.filterwarnings(
    "error::stacy_neo.StacyWarning", "ignore:Waiting for another writer"
)

FORMAT_1 = Path(__file__).parents[1] / "database/format_1.cypher"


def house(street, number, city="Aachen", postcode="52062"):
    tags = {"street": street, "housenumber": number, "city": city, "postcode": postcode}
    return {f"addr:{key}": value for key, value in tags.items()}


MAP = DrawnMap(
    """
  1   2   3   4    X               Y      8
a-------b--------c------d-------e-------f------g
    5   |        |  H           |
        |6       |7 K        Z  |  9
        h--------i--------------j
         L                     M
""",
    {
        "abc": {"name": "Pontstraße"},
        "cde": {"name": "Straße des 17. Juni"},
        "ef": {"name": "Poststraße"},
        "fg": {"name": "Kirchweg"},
        "bh": {"name": "Mühlengasse"},
        "ci": {"name": "Kirchweg"},
        "hij": {"name": "Rue de l'Église"},
        "ej": {"name": "Via Dante Alighieri"},
    },
    {
        "1": house("Pontstraße", "14"),
        "2": house("Pontstraße", "14a"),
        "3": house("Pontstraße", "20-22"),
        "4": house("Straße des 17. Juni", "135"),
        "5": house("Mühlengasse", "2"),
        "6": house("Rue de l'Église", "3"),
        "7": house("Kirchweg", "1"),
        "8": house("Kirchweg", "1", "Vaals", "6291"),
        "9": house("Via Dante Alighieri", "7"),
        "H": {"amenity": "hospital", "name": "Uniklinik RWTH Aachen"},
        "K": {"shop": "kiosk", "name": "Kiosk an der Uniklinik"},
        "L": {"amenity": "hospital", "name": "Uniklinik RWTH Aachen: Tagesklinik"},
        "M": {"amenity": "car_sharing", "name": "Uniklinik"},
        "X": {"shop": "supermarket", "name": "Aldi"},
        "Y": {"shop": "supermarket", "name": "ALDI Süd"},
        "Z": {"amenity": "cafe", "name": 'Café "A+B" (OR: NOT*)'},
    },
    cell_m=50,
)


@pytest.fixture(scope="module")
def town(store, tmp_path_factory):
    return store(MAP.write(tmp_path_factory.mktemp("map")))


def letter_of(hit):
    (letter,) = (key for key, point in MAP.points.items() if distance_m(point, hit[1:3]) < 1)
    return letter


@pytest.mark.parametrize(
    ("letter", "texts"),
    [
        (
            "1",
            ["Pontstraße 14", "PONTSTRASSE 14", "pontstr.14", "14 Pont Str", "Pontstraße Nr. 14"],
        ),
        ("1", ["Pontstraße 14, 52062 Aachen", "Aachen Pontstraße 14", "Pontstraße 14 Aachn"]),
        ("1", ["Pnotstraße 14", "ontstraße 14", "Pontstrake 14", "Pontsrt. 14", "Pontstrßae 14"]),
        ("2", ["Pontstraße 14a", "Pontstraße 14 A", "14a Pontstraße"]),
        ("3", ["Pontstraße 20-22", "Pontstraße 22"]),
        ("4", ["Straße des 17. Juni 135", "135 Str. des 17 Juni"]),
        ("5", ["Muhlengasse 2", "Muehlengasse 2", "Mu\u0308hlengasse 2", "Mhlengasse 2"]),
        ("6", ["3 rue de l\u2019eglise", "3, Rue de lEglise"]),
        ("7", ["Kirchweg 1, Aachen", "Kirchweg 1 52062"]),
        ("8", ["Kirchweg 1, Vaals"]),
        ("9", ["Via Dante 7", "via dante alighieri, 7"]),
        ("H", ["Uniklinik", "uniklinik aachen", "Unikl"]),
        ("Y", ["Aldi Sued", "Aldi, Poststraße"]),
        ("Z", ['Café "A+B" (OR: NOT*)', "cafe a b"]),
    ],
)
def test_the_first_hit_forgives_how_it_is_typed(town, letter, texts):
    assert {text: letter_of(town.search(text)[0]) for text in texts} == dict.fromkeys(texts, letter)


def test_a_path_says_what_it_took_and_the_answer_repeats_it(town):
    path = town.fastest_path("pontstr 14", "Uniklinik", depart="03:00")
    assert "as Pontstraße 14, 52062 Aachen at" in path.notes[0]
    assert "as Uniklinik RWTH Aachen (hospital)" in path.notes[1]
    assert town.skyline(path, "cafe", depart="03:00").notes == path.notes


def test_an_address_starts_in_its_own_street_though_another_is_nearer(town):
    assert town.fastest_path("Rue de l'Église 3", ord("b")).legs[0].name == "Rue de l'Église"
    assert town.fastest_path(MAP.points["6"], ord("b")).legs[0].name == "Mühlengasse"


@pytest.mark.parametrize("text", ["Kirchweg 1", "Kirchweg", "Aldi", "Poxtstraße"])
def test_places_that_fit_equally_are_listed_and_each_label_picks_one(town, text):
    hits = town.search(text)[:2]
    with pytest.raises(InputError, match="fits 2 places") as caught:
        town.fastest_path(text, ord("a"))
    for hit in hits:
        assert hit.label in str(caught.value)
        assert f"{hit.lat:.5f},{hit.lon:.5f}" in town.fastest_path(hit.label, ord("a")).notes[0]


def test_the_label_of_a_village_picks_it_though_a_street_has_its_name(store, tmp_path):
    nodes = {"V": {"place": "village", "name": "Norwell"}, "1": house("Norwell", "1", "Caunton")}
    drawn = DrawnMap(
        "V              1\na         b    c", {"ab": {}, "bc": {"name": "Norwell"}}, nodes
    )
    city = store(drawn.write(tmp_path))
    hits = city.search("Norwell")
    assert {hit.kind for hit in hits} == {"street", "landmark"}
    for hit in hits:
        assert f"{hit.lat:.5f},{hit.lon:.5f}" in city.fastest_path(hit.label, ord("b")).notes[0]


def test_a_label_whose_place_has_gone_stands_for_its_point_and_not_for_a_namesake(town):
    label = "Aldi ({:.5f},{:.5f})".format(*MAP.points["h"])
    with pytest.warns(StacyWarning, match="so its point was taken"):
        path = town.fastest_path(label, ord("a"))
    assert distance_m(path.legs[0].points[0], MAP.points["h"]) < 2


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Pontstraße 12", "as Pontstraße 14, .* no number 12"),
        ("Poststraße 14", "as Poststraße at .* no number 14"),
        ("Pontstraße 14, Köln", "ignoring 'koln'"),
    ],
)
def test_what_does_not_fit_is_warned_of(town, text, doubt):
    with pytest.warns(StacyWarning, match=doubt):
        town.fastest_path(text, ord("a"))


@pytest.mark.parametrize(
    "text",
    [
        "*",
        "*:*",
        "x~9 ^2",
        '"open',
        "/.*/",
        "\\",
        "[x TO y]",
        "' OR 1=1 //",
        "",
        "\ud800",
        "\0",
        "Pxnxstraße 14",
        " ".join(letter * 11 for letter in "qwxyzjkvqwxyzjkv"),
    ],
)
def test_text_is_never_syntax_and_two_slips_are_too_many(town, text):
    assert town.search(text) == []


def test_a_point_has_the_address_beside_it_or_else_its_street(town):
    lat, lon = MAP.points["2"]
    assert town.address_at((lat + 0.0001, lon)).label == "Pontstraße 14a, 52062 Aachen"
    assert town.address_at(MAP.points["M"])[3:] == ("street", "Rue de l'Église")
    assert town.address_at((0, 0)) is None
    with pytest.raises(InputError, match="A point is"):
        town.address_at("here")


def test_of_equal_hits_the_nearest_comes_first(town):
    for letter in "78":
        assert letter_of(town.search("Kirchweg 1", near=MAP.points[letter])[0]) == letter


def test_another_networks_names_are_not_found(town, store, tmp_path):
    other = store(DrawnMap("a--b", {"ab": {"name": "Elsewhere"}}).write(tmp_path))
    assert (town.search("Elsewhere"), other.search("Pontstraße")) == ([], [])
    assert [hit.label for hit in other.search("Elsewhere")] == ["Elsewhere"]


def test_names_follow_updates_exports_and_drops(db, store, tmp_path):
    city = store(MAP.write(tmp_path))
    lat, lon = MAP.points["5"]
    for name in ("Blue Door", "Red Gate"):
        pois = pd.DataFrame({"name": [name], "lat": lat, "lon": lon})
        city.import_pois(pois, category="saved", replace=True)
    city.apply_profile({"00:00": 2})
    city.export(tmp_path / "tables")
    for network in (city, store(tmp_path / "tables")):
        assert network.search("Blue Door") == []
        assert [letter_of(network.search(text)[0]) for text in ("Red Gate", "Pontstr 14")] == [
            "5",
            "1",
        ]
    db.drop(city.name)
    wait_for_writers(db, city.name)
    left = "MATCH (p:StacyPlace {network: $name}) RETURN count(p) AS places"
    assert db.cypher(left, {"name": city.name})["places"].tolist() == [0]


def test_a_street_is_found_among_names_that_hold_its_town(store, tmp_path):
    city = store(MAP.write(tmp_path))
    names = [f"{letter * 3} Aachen, Kirchweg" for letter in "bcdfghijklmnopqrtuvwxyz"]
    names += [f"Vaals {name}" for name in names]
    lat, lon = MAP.points["5"]
    city.import_pois(pd.DataFrame({"name": names, "lat": lat, "lon": lon}), category="shop")
    for text, letter in (("Kirchweg 1, Aachen", "7"), ("Vaals, Kirchweg 1", "8")):
        assert letter_of(city.search(text)[0]) == letter


def test_a_network_of_format_1_says_how_to_get_its_index(db, new_name):
    whose = {"name": new_name(), "revision": secrets.token_hex(8)}
    for statement in FORMAT_1.read_text().split(";"):
        db.cypher(statement, whose, write=True)
    city = db.network(whose["name"])
    with pytest.raises(InputError, match="stacy refresh"):
        city.search("Kaffe")
    city.refresh()
    assert [city.search(text)[0].kind for text in ("Kaffe", "High Street")] == ["poi", "street"]


def test_the_shell_and_a_batch_take_names(stacy, town, tmp_path):
    flags = ["--network", town.name, "--visit", "cafe", "--depart", "03:00"]
    _, out, err = stacy(
        "query", *flags, "--from", "Pontstr. 14", "--to", "Uniklinik", "--format", "json"
    )
    assert err.startswith("stacy: Took 'Pontstr. 14' as Pontstraße 14")
    (tmp_path / "rows.csv").write_text("from,to\nPontstr. 14,Uniklinik\n", encoding="utf-8")
    row = json.loads(stacy("batch", tmp_path / "rows.csv", *flags)[1])
    assert row["warnings"] == []
    assert all(row[key] == json.loads(out)[key] for key in ("preferred", "notes"))
