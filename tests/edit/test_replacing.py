"""An import that replaces a network first names all that is lost with it."""

import secrets
import warnings
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

from stacy_neo import StacyWarning
from tests.support.osm_maps import FIRST_WAY_ID, DrawnMap

PICTURE = """
     g    f    h
        p

a    b    c    d    e
            q
          m            x
"""
WAYS = {"abcde": {"name": "High Street"}, "bgfhd": {"name": "North Loop"}, "cm": {"name": "Lane"}}
PLACES = {"p": {"amenity": "cafe", "name": "North"}, "m": {"amenity": "fuel", "name": "Pumps"}}
TOWN = DrawnMap(PICTURE, WAYS, PLACES)
NEWER = DrawnMap(
    PICTURE,
    WAYS | {"ex": {"name": "New Road"}, "cm": {"name": "Lane", "maxspeed": "20"}},
    {"p": PLACES["p"] | {"opening_hours": "24/7"}, "q": {"amenity": "bank"}},
)
NORTH, PUMPS = f"node/{ord('p')}", f"node/{ord('m')}"
OURS = "MATCH (n:StacyNetwork {name: $name}) MATCH (j:Junction {revision: n.revision, id: 97})"


def poi(node, **columns):
    lat, lon = TOWN.points[node]
    return pd.DataFrame([{"lat": lat, "lon": lon + 0.001, "category": "cafe", **columns}])


def measure(city, speed_kph=5):
    row = {"osm_start_node_id": ord("a"), "osm_end_node_id": ord("b"), "hour_of_day": 8}
    city.import_traffic(pd.DataFrame([row | {"speed_kph_mean": speed_kph}]))


def learn(city):
    start = datetime(2026, 3, 2, 9, tzinfo=UTC)
    fixes = [
        (trip, start + timedelta(weeks=trip, seconds=200 * step), *TOWN.points[node])
        for trip in range(6)
        for step, node in enumerate("abcde")
    ]
    assert city.learn_traffic(pd.DataFrame(fixes, columns=["trip", "time", "lat", "lon"])).changed


def by_hand(statement):
    def edit(city):
        city._view.connection.write(f"{OURS} {statement}", {"name": city.name})

    return edit


CHANGES = {
    "1 own POI (cafe 'Mine')": lambda city: city.import_pois(poi("a", name="Mine")),
    "the removal of 1 POI (cafe 'North')": lambda city: city.remove_pois(NORTH),
    "1 closure (": lambda city: city.add_closure(way=FIRST_WAY_ID),
    "the measured speeds": measure,
    "learned from 6 trips": learn,
    "the traffic profile (own factors)": lambda city: city.apply_profile({"00:00": 1, "07:00": 2}),
}
CHANGES_ON_THE_SAME_MAP = {
    "the removal of 1 POI (fuel 'Pumps')": lambda city: city.remove_pois(PUMPS),
    "1 own POI (cafe 'Nord')": lambda city: city.import_pois(poi("p", id=NORTH, name="Nord")),
    "the properties of 1 junction (height)": by_hand("SET j.height = 3"),
    "1 own value (owner) on its (:Network)": by_hand("SET n.owner = 'me'"),
    "by hand": by_hand("MATCH (j)-[r:ROAD]->() SET r.costs_s = [s IN r.costs_s | 2 * s]"),
    "the time zone UTC": by_hand("SET n.timezone = 'UTC'"),
}


def change_much(city):
    """Gives the words for what it did. The profile goes first, or it would undo the speeds."""
    named = [words for words in reversed(CHANGES) if "learned" not in words]
    for words in named:
        CHANGES[words](city)
    return named


@pytest.fixture
def city(store, tmp_path):
    return store(TOWN.write(tmp_path))


@pytest.fixture
def lost_to(db, tmp_path):
    """Replaces a network, and gives the things that the warning names."""

    def lost_to(source, city, **options):
        source = source.write(tmp_path) if isinstance(source, DrawnMap) else source
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            report = db.import_network(source, city.name, replace=True, **options)
        said = [str(each.message) for each in caught if each.category is StacyWarning]
        assert [each.filename for each in caught] == [__file__] * len(said)
        assert len(said) == sum(note.startswith("Lost with") for note in report.notes)
        return said[0].partition(" loses ")[2].partition(". To keep")[0].split("; ") if said else []

    return lost_to


def test_all_is_named_at_the_shell_and_the_import_goes_on(stacy, city, tmp_path):
    named = change_much(city)
    command = ("import", TOWN.write(tmp_path), "--network", city.name, "--replace")
    status, _, errors = stacy(*command)
    assert status == 0 and [words for words in named if words not in errors] == []
    assert f"stacy export FOLDER --network {city.name}" in errors
    assert city.closures() == [] and city.info.categories == {"cafe": 1, "fuel": 1}
    assert "warning" not in stacy(*command)[2]


def test_the_warning_comes_while_all_can_be_saved_and_a_copy_loses_nothing(
    db, city, tmp_path, lost_to
):
    change_much(city)
    revision = city.info.revision
    with warnings.catch_warnings(), pytest.raises(StacyWarning, match="Mine"):
        warnings.simplefilter("error", StacyWarning)
        warnings.filterwarnings("ignore", "Waiting for another writer")
        db.import_network(TOWN.write(tmp_path), city.name, replace=True)
    assert city.info.revision == revision
    city.export(tmp_path / "copy")
    assert lost_to(tmp_path / "copy", city) == []
    measure(city, speed_kph=9)
    assert lost_to(tmp_path / "copy", city) == ["the measured speeds (a DataFrame)"]


def test_what_a_newer_map_changes_is_no_loss(city, lost_to):
    assert lost_to(NEWER, city) == []


@pytest.mark.extended
@pytest.mark.parametrize("rewritten", [False, True])
@pytest.mark.parametrize(
    ("words", "source"),
    [(words, source) for words in CHANGES for source in (TOWN, NEWER)]
    + [(words, TOWN) for words in CHANGES_ON_THE_SAME_MAP],
)
def test_each_change_is_named_by_itself(city, lost_to, words, source, rewritten):
    (CHANGES | CHANGES_ON_THE_SAME_MAP)[words](city)
    if rewritten:
        city.refresh()
    lost = lost_to(source, city)
    assert words in "; ".join(lost)
    assert all(words in each for each in lost)


@pytest.mark.extended
def test_changes_that_were_undone_and_options_given_again_are_no_loss(store, tmp_path, lost_to):
    options = {"traffic": "paper", "seed": 2, "timezone": "UTC"}
    city = store(TOWN.write(tmp_path), **options)
    city.import_pois(poi("a", id="mine"))
    city.remove_pois("mine")
    city.remove_closure(city.add_closure(way=FIRST_WAY_ID))
    assert lost_to(TOWN, city, **options) == []


@pytest.mark.extended
def test_a_category_that_was_emptied_is_named_on_another_map_too(store, tmp_path, lost_to):
    places = {node: {"amenity": "bar" if node in "abcde" else "atm"} for node in "abcdegfhm"}
    city = store(DrawnMap(PICTURE, WAYS, places).write(tmp_path))
    city.remove_pois(category="atm")
    city.refresh()
    (lost,) = lost_to(DrawnMap(PICTURE, WAYS | {"ex": {}}, places), city)
    assert lost == "the removal of every atm"


@pytest.mark.extended
def test_links_to_nodes_that_go_are_named(city, lost_to):
    by_hand("MATCH (p:Poi {revision: n.revision}) SET p:Favourite, j:Favourite")(city)
    assert lost_to(NEWER, city) == ["your labels and relationships on 1 node"]


def test_a_network_that_cannot_be_read_is_still_replaced(city, lost_to):
    by_hand("MATCH (j)-[r:ROAD]->() SET r.costs_s = 'slow'")(city)
    assert "cannot be listed" in lost_to(TOWN, city)[0]
    assert city.check() == []


@pytest.mark.parametrize("version", [1, 2])
def test_networks_of_each_format(db, new_name, lost_to, tmp_path, version):
    def stored():
        whose = {"name": new_name(), "revision": secrets.token_hex(8), "tag": "0"}
        script = (Path(__file__).parents[1] / f"database/format_{version}.cypher").read_text()
        for statement in script.split(";"):
            db.cypher(statement, whose, write=True)
        return db.network(whose["name"])

    city = stored()
    city.export(tmp_path)
    assert lost_to(tmp_path, city) == []
    pois = pd.read_csv(tmp_path / "pois.csv")
    pois.assign(id="other/" + pois["id"]).to_csv(tmp_path / "pois.csv", index=False)
    *own, lacking, removed = lost_to(tmp_path, stored())
    assert "1 POI (cafe 'Kaffe')" in lacking and removed.startswith("the removal of")
    assert [words for words in own if "POI" in words] == ["1 own POI (atm 'mine')"] * (version == 2)
