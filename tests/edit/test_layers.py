"""Layers can be listed and removed, and what lay under one comes back."""

import json
import re

import pandas as pd
import pytest

import stacy_neo
from tests.edit.networks import NIGHT, assert_same_network, places, speeds, stops_of
from tests.support.networks import grid, ids

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")


def between(drawn, letters, share=0.5):
    first, last = (drawn.points[letter] for letter in letters)
    return tuple(a + share * (b - a) for a, b in zip(first, last, strict=True))


def changes_for(drawn):
    """One of each kind, and most of them on the same roads."""
    near_t = drawn.points["t"][0] + 1e-4, drawn.points["t"][1]
    return [
        lambda city: city.import_traffic(speeds("a1", 10), slot="tue 02:00-05:00"),
        lambda city: city.import_pois(places(between(drawn, "12"), id="atm"), category="atm"),
        lambda city: city.import_traffic(speeds("a12b", 20), slot="tue 00:00-24:00"),
        lambda city: city.import_pois(places(near_t, id="mine", name="Blue Door"), category="cafe"),
        lambda city: city.import_traffic(speeds("cd", 0), slot="sun 10:00"),
        lambda city: city.apply_profile({"00:00": 1.0, "07:00": 2.0}),
        lambda city: city.remove_pois(category="cafe"),
    ]


@pytest.mark.parametrize(
    ("count", "left_out"),
    [
        (5, 0),
        (5, 1),
        (7, 5),
        *(pytest.param(7, n, marks=pytest.mark.extended) for n in (2, 3, 4, 6)),
    ],
)
def test_without_a_layer_the_network_is_as_if_it_had_never_been_added(
    city, store, drawn, tmp_path, count, left_out
):
    twin = store(drawn.write(tmp_path))
    for number, change in enumerate(changes_for(drawn)[:count]):
        change(city)
        if number != left_out:
            change(twin)
    city.remove_layer(city.layers()[left_out])
    assert_same_network(city, twin)
    assert [each.kind for each in city.layers()] == [each.kind for each in twin.layers()]


def test_a_backup_holds_the_layers_and_what_they_cover(city, store, drawn, tmp_path):
    bare = store(drawn.write(tmp_path))
    for change in changes_for(drawn)[:5]:
        change(city)
    city.add_closure(street="Ring Road", direction="east")
    city.export(tmp_path / "backup")
    restored = store(tmp_path / "backup")
    assert restored.layers() == city.layers()
    assert_same_network(restored, city)
    while layers := restored.layers():
        restored.remove_layer(layers[0].id)
    assert_same_network(restored, bare)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "\n".join(text.splitlines()[:-1]),
        lambda text: text.replace('"number": 1', '"number": "one"'),
        lambda text: text.replace('"format_version": 3', '"format_version": 99'),
        lambda text: "",
        lambda text: re.sub(r'"length_m": \[[\d.]+', '"length_m": ["far"', text),
    ],
)
def test_damaged_layers_in_a_backup_are_refused(city, store, tmp_path, damage):
    city.import_traffic(speeds("a1", 10), slot="tue 08:00")
    city.export(tmp_path / "backup")
    file = tmp_path / "backup" / "layers.jsonl"
    file.write_text(damage(file.read_text("utf-8")), "utf-8")
    with pytest.raises(stacy_neo.InputError, match=r"Cannot read .*layers\.jsonl"):
        store(tmp_path / "backup")


def test_a_damaged_line_of_a_backup_is_named_whatever_the_line_ends(city, store, tmp_path):
    city.export(tmp_path / "backup")
    file = tmp_path / "backup" / "layers.jsonl"
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r").replace(b'{"layers"', b"{layers"))
    with pytest.raises(stacy_neo.InputError, match=r"layers\.jsonl, line 3: not JSON"):
        store(tmp_path / "backup")


def test_own_pois_that_were_edited_in_a_backup_outlast_an_update(city, store, drawn, tmp_path):
    odd = {
        "price": [1.5, 2, 1 / 3],
        "since": pd.to_datetime(["2020-01-02T10:00"] * 3),
        "mixed": [True, "a\r\nb ", 3.0],
        "note": "=1+1",
        "cards": [["a", "b"]] * 3,
    }
    own = places(*map(drawn.points.get, "sab"), id=list("xyz"), name=list("XYZ"), **odd)
    city.import_pois(own, category="atm")
    city.export(tmp_path / "backup")
    file = tmp_path / "backup" / "pois.csv"
    rows = pd.read_csv(file, dtype=str).set_index("id")
    rows.loc["copy"] = rows.loc["z"]
    rows.loc["x", "name"], rows.loc["y", "price"] = "Renamed", "9"
    rows.to_csv(file)
    restored = store(tmp_path / "backup")
    restored.update_map(drawn.write(tmp_path))
    pois = restored.to_frames()[2].set_index("id")
    assert pois["name"][["x", "y", "z", "copy"]].tolist() == ["Renamed", "Y", "Z", "Z"]
    assert pois["price"]["y"] == 9
    assert [(each.name, each.items) for each in restored.layers()[1:]] == [("edits by hand", 3)]


def test_costs_that_came_with_tables_come_back(store):
    tables = grid(4)
    city, bare = store(tables), store(tables)
    city.apply_profile({"00:00": 3.0, "sat 12:00": 1.5})
    city.remove_layer("profile-1")
    assert_same_network(city, bare)
    assert city.info.traffic == bare.info.traffic


def test_removing_an_own_poi_brings_back_the_one_that_it_replaced_in_place(city, drawn):
    stored = city.info.stored_revision
    city.import_pois(places(between(drawn, "12"), id="node/116", name="Moved"), category="cafe")
    assert stops_of(city, "cafe") == ["Moved"]
    report = city.remove_pois("node/116")
    assert stops_of(city, "cafe") == ["Blue Door"]
    assert "Brought back" in str(report)
    assert (city.layers(), city.info.stored_revision, city.check()) == ([], stored, [])


def test_a_poi_under_a_list_that_replaces_its_category_stays_hidden(city, drawn):
    rows = places(drawn.points["t"], drawn.points["s"], id=["node/116", "other"], name=["A", "B"])
    city.import_pois(rows, category="cafe", replace=True)
    city.remove_pois("node/116")
    assert stops_of(city, "cafe") == ["B"]
    city.remove_layer("pois-1")
    assert stops_of(city, "cafe") == ["Blue Door"]


def test_a_newer_copy_of_a_file_takes_the_place_of_the_older(city, tmp_path):
    for name, letters, kph in [("live", "a1", 10), ("live", "a12", 20), ("other", "a12", 30)]:
        speeds(letters, kph).to_csv(tmp_path / f"{name}.csv", index=False, header=False)
        city.import_traffic(tmp_path / f"{name}.csv", slot="tue 08:00")
    listed = [(each.id, each.name, each.items) for each in city.layers()]
    assert listed == [("speeds-1", "live.csv", 2), ("speeds-2", "other.csv", 2)]


def test_a_closure_of_speeds_that_was_removed_does_not_come_back(city, drawn, tmp_path):
    rows = pd.concat([speeds("12", 0), speeds("cd", 10)])
    city.import_traffic(rows, slot="tue 00:00-24:00")
    (closure,) = city.closures()
    city.update_map(drawn.write(tmp_path))
    assert [(each.id, each.hours) for each in city.closures()] == [(closure.id, closure.hours)]
    city.remove_closure(closure)
    city.update_map(drawn.write(tmp_path))
    assert city.closures() == []
    assert ord("c") not in city.fastest_path(*ids("st"), depart=NIGHT)


def test_the_shell_lists_and_removes_layers(city, stacy):
    def layers(*arguments):
        return stacy("layers", *arguments, "--network", city.name)

    assert "no layers" in layers("list")[1]
    city.remove_pois("node/116")
    closure = city.add_closure(street="Höhenweg")
    listed = json.loads(layers("list", "--format", "json")[1])
    assert [each["id"] for each in listed] == ["hidden-1", f"closure-{closure.id}"]
    assert "Höhenweg, for good" in layers("list")[1]
    status, _, error = layers("remove", "hidden-2")
    assert (status, "hidden-1" in error) == (2, True)
    assert [layers("remove", each["id"])[0] for each in listed] == [0, 0]
    assert (stops_of(city, "cafe"), city.closures()) == (["Blue Door"], [])
