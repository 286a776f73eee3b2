"""loaders/cities.py, against the real server."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

from loaders import cities
from stacy_neo import Database, Network
from tests.support.osm_maps import DrawnMap
from tests.support.rasters import write_geotiff
from tests.support.town import frames, poi_at, town

SCRIPT = Path(cities.__file__)


@pytest.fixture
def folder(tmp_path):
    """A folder of tables, a list of POIs and a file of speeds."""
    (tmp_path / "town").mkdir()
    for name, frame in zip(("junctions", "roads", "pois"), frames(town()), strict=True):
        frame.to_csv(tmp_path / "town" / f"{name}.csv", index=False)
    poi_at("e", "fuel").to_csv(tmp_path / "fuel.csv", index=False)
    (tmp_path / "speeds.csv").write_text("97,98,36\n")
    return tmp_path


@pytest.fixture
def load(folder, neo4j_env, capsys):
    def run(text, encoding="utf-8"):
        (folder / "cities.toml").write_text(text, encoding=encoding)
        status = cities.main([str(folder / "cities.toml")])
        output, errors = capsys.readouterr()
        return status, output.splitlines(), errors

    return run


def test_it_goes_on_past_a_failure_and_a_second_run_does_what_is_left(db, new_name, folder, load):
    lost, half, whole = new_name(), new_name(), new_name()
    text = f"""
        [defaults]
        timezone = "Europe/Oslo"
        [cities.{lost}]
        source = "later"
        [cities.{half}]
        source = "town"
        pois = ["fuel.csv"]
        speeds = [{{file = "late.csv", slot = "08:00"}}]
        [cities.{whole}]
        source = "town"
        timezone = "UTC"
    """
    status, lines, _ = load(text)
    assert status == 1
    assert lines[0].startswith(f"{lost}: FAILED: There is no file")
    assert lines[1].startswith(f"{half}: FAILED: Cannot read") and "late.csv" in lines[1]
    assert lines[2:] == [f"{whole}: imported", "1 of 3 cities are loaded."]
    assert [db.network(name).info.timezone for name in (half, whole)] == ["Europe/Oslo", "UTC"]

    (folder / "speeds.csv").rename(folder / "late.csv")
    (folder / "town").rename(folder / "later")
    assert load(text)[:2] == (
        0,
        [
            f"{lost}: imported",
            f"{half}: updated from 1 file(s)",
            f"{whole}: already loaded",
            "3 of 3 cities are loaded.",
        ],
    )
    _, roads, pois = db.network(half).to_frames()
    assert "fuel" in set(pois["category"])
    measured = roads.set_index(["source", "target"]).loc[97, 98]
    assert measured["cost_0800"] == pytest.approx(measured["length_m"] / 10)

    revision = db.network(half).info.revision
    assert load(text)[1][1] == f"{half}: already loaded"
    assert db.network(half).info.revision == revision


def test_a_changed_file_or_a_replaced_network_gets_its_files_again(db, new_name, folder, load):
    name = new_name()
    text = f'[cities.{name}]\nsource = "town"\npois = [{{file = "fuel.csv", replace = true}}]'
    assert load(text, "utf-8-sig")[0] == 0
    poi_at("d", "fuel").to_csv(folder / "fuel.csv", index=False)
    assert load(text, "utf-16")[1][0] == f"{name}: updated from 1 file(s)"
    db.import_network(folder / "town", name, replace=True)
    assert load(text)[1][0] == f"{name}: updated from 1 file(s)"
    assert db.network(name).to_frames()[2].query("category == 'fuel'")["id"].tolist() == ["fuel-d"]


def test_a_city_whose_source_has_changed_is_updated_under_its_layers(db, new_name, folder, load):
    def draw(**nodes):
        ways = {"ab": {}, "bc": {}}
        DrawnMap("a---b---c", ways, nodes).write(folder).replace(folder / "map.osm")

    def outcome():
        return load(text)[1][0].removeprefix(f"{name}: ")

    name = new_name()
    text = f'[cities.{name}]\nsource = ["map.osm"]\nclip = [0, 50, 20, 70]'
    draw(a={"amenity": "cafe"})
    assert outcome() == "imported"
    city = db.network(name)
    city.import_pois(city.to_frames()[0][["lat", "lon"]].head(1), category="mine")
    draw(a={"amenity": "bank"}, c={"tourism": "hotel"})
    assert (outcome(), outcome()) == ("updated from a new map", "already loaded")
    assert city.info.categories == {"bank": 1, "mine": 1}
    text += '\npoi_tags = ["tourism"]'
    assert (outcome(), "hotel" in city.info.categories) == ("updated from a new map", True)

    forget = "MATCH (n:StacyNetwork {name: $name}) REMOVE n.loaded_source"
    db.cypher(forget, {"name": name}, write=True)
    assert outcome() == "already loaded"
    db.cypher(forget, {"name": name}, write=True)
    draw(a={"amenity": "pub"})
    assert (outcome(), city.info.categories) == ("updated from a new map", {"pub": 1, "mine": 1})


def test_a_city_has_its_profile_and_follows_its_elevation(db, new_name, folder, load):
    def climb_m_at(grade):
        write_geotiff(folder / "heights" / "north" / "a.tif", lambda east, south: grade * east)
        assert load(text)[0] == 0
        return db.network(name).fastest_path(drawn.points["a"], drawn.points["c"]).climb_m

    name, drawn = new_name(), DrawnMap("a---b---c", {"ab": {}, "bc": {}}, cell_m=100)
    drawn.write(folder).replace(folder / "map.osm")
    (folder / "heights" / "north").mkdir(parents=True)
    text = f'[cities.{name}]\nsource = "map.osm"\nprofile = "bicycle"\nelevation = "heights"'
    assert climb_m_at(0.05) == pytest.approx(40, abs=2)
    assert db.network(name).info.profile == "bicycle"
    assert load(text)[1][0] == f"{name}: already loaded"
    assert climb_m_at(0.02) == pytest.approx(16, abs=2)

    forget = "MATCH (n:StacyNetwork {name: $name}) REMOVE n.loaded_source"
    db.cypher(forget, {"name": name}, write=True)
    text = text.replace('"heights"', '["heights/north/a.tif"]')
    assert climb_m_at(0.04) == pytest.approx(32, abs=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lists no city"),
        ("[cities.a\n", "line 1"),
        ("[city.a]", "unknown key 'city'"),
        ("[cities]\na = 'town'", "expected a table"),
        ("[cities.a]\nsorce = 'town'", "[cities.a]: unknown key 'sorce'"),
        ("[cities.a]\nseed = 1", "one of source, place and bbox"),
        ("[cities.a]\nsource = 'town'\nseed = '1'", "seed must be a whole number"),
        ("[cities.a]\nsource = 'town'\npois = [{category = 'x'}]", "needs a file"),
    ],
)
def test_a_wrong_list_is_refused_before_anything_is_loaded(load, text, cause):
    status, lines, errors = load(text)
    assert (status, lines) == (2, [])
    assert cause in errors


def test_the_example_has_only_options_that_the_library_takes():
    example = cities.read_cities(SCRIPT.with_name("cities.example.toml"))
    assert example[2].options["source"] == SCRIPT.parent / "maps" / "aachen.osm.pbf"
    methods = {"pois": Network.import_pois, "speeds": Network.import_traffic}
    for city in example:
        inspect.signature(Database.import_network).bind(None, name=city.name, **city.options)
        for update in city.updates:
            inspect.signature(methods[update.kind]).bind(None, update.file, **update.options)


def test_it_runs_as_a_script(tmp_path):
    done = subprocess.run([sys.executable, SCRIPT, "none.toml"], capture_output=True, cwd=tmp_path)
    assert (done.returncode, b"Cannot read none.toml" in done.stderr) == (2, True)
