"""Work that will not fit is refused before it starts, and work that goes on shows its stage."""

import re
import shutil
from importlib.resources import files

import pytest

import stacy_neo
from stacy_neo.edit import estimate
from stacy_neo.edit.sources import Recipe
from stacy_neo.local_neo4j.home import Home, Record
from stacy_neo.local_neo4j.machine import Memory
from stacy_neo.progress import Forecast, Stage
from tests.support.osm_maps import DrawnMap

HELSINKI = files("stacy_neo") / "data/helsinki.osm.pbf"


@pytest.fixture
def village(tmp_path, monkeypatch):
    """A map that counts as large enough for an estimate."""
    monkeypatch.setattr(estimate, "_SMALL_JUNCTIONS", 0)
    return DrawnMap("A B C", {"AB": {}, "BC": {}}).write(tmp_path)


@pytest.mark.parametrize(
    ("name", "junctions"), [("milan", 36_832), ("porto", 59_016), ("malta", 21_885)]
)
def test_a_sample_gives_the_size_of_a_real_map_within_half(data_dir, name, junctions):
    assert Recipe(data_dir / f"{name}.osm.pbf").size().likely == pytest.approx(junctions, rel=0.5)


def test_a_clip_makes_the_estimate_smaller():
    whole = Recipe(HELSINKI).size().likely
    assert Recipe(HELSINKI, clip=(24, 60, 26, 61)).size().likely == whole
    assert 0 < Recipe(HELSINKI, clip=(24.94, 60.165, 24.945, 60.17)).size().likely < whole / 3


def test_a_folder_is_judged_by_the_start_of_its_junctions(tmp_path):
    rows = "".join(f"{100_000 + number},50.1,6.1\n" for number in range(50_000))
    (tmp_path / "junctions.csv").write_text("id,lat,lon\n" + rows)
    assert Recipe(tmp_path).size().likely == pytest.approx(50_000, rel=0.01)


def test_too_little_memory_stops_each_command_until_the_user_insists(
    stacy, store, db, new_name, village, tmp_path, monkeypatch
):
    city, name = store(village), new_name()
    revision = city.info.revision
    monkeypatch.setattr(estimate, "memory", lambda: Memory(10**9, 50_000_000))
    for command in (
        ("import", village, "--network", name),
        ("update", village, "--network", city.name),
        ("refresh", "--network", city.name),
        ("export", tmp_path / "out", "--network", city.name),
    ):
        status, _, errors = stacy(*command)
        assert (status, errors.count("\n")) == (2, 1)
        assert re.search(r"needs about \d+ MB of memory.* Only 50 MB of memory is free", errors)
    assert name not in [info.name for info in db.networks()]
    assert city.info.revision == revision
    assert not (tmp_path / "out").exists()
    monkeypatch.setenv("STACY_IGNORE_ESTIMATE", "1")
    assert stacy("import", village, "--network", name)[0] == 0


def test_a_full_disk_counts_only_where_the_server_is_the_local_one(
    store, address, village, tmp_path, monkeypatch
):
    usage = shutil.disk_usage(tmp_path)._replace(free=1_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    city = store(village)
    assert city.info.junctions
    monkeypatch.setattr(Record, "uri", address.uri)
    monkeypatch.setattr(Home, "read_record", lambda _: Record(1, 2, 3))
    with pytest.raises(stacy_neo.InputError, match=r"Only 1 MB of disk in .*neo4j is free"):
        store(village)
    assert city.update_map(village, dry_run=True)


def test_a_limit_on_address_space_counts_as_memory(store, village, monkeypatch):
    monkeypatch.setattr(estimate, "address_space_left", lambda: 60_000_000)
    with pytest.raises(stacy_neo.InputError, match="Only 60 MB of memory is free"):
        store(village)


def test_a_replacement_counts_the_network_that_it_reads(db, store, village, monkeypatch):
    city = store(village)
    grow = "MATCH (n:Network {name: $name}) SET n.junctions = 3000000"
    db.cypher(grow, {"name": city.name}, write=True)
    monkeypatch.setattr(estimate, "memory", lambda: Memory(10**9, 10**9))
    with pytest.raises(stacy_neo.InputError, match=r"Replacing .* about 3,000,000 junctions"):
        db.import_network(village, city.name, replace=True)


def test_a_log_gets_a_plain_line_for_each_stage(stacy, new_name, village):
    errors = stacy("import", village, "--network", new_name())[2]
    stages = re.findall(r"^Importing \S+: ([\w ]+), about \d+ \w+ left$", errors, re.MULTILINE)
    assert stages == [each.label for each in estimate.IMPORT.stages]


def test_the_time_left_covers_all_stages_at_the_pace_so_far():
    first, second = Stage.BOUNDS, Stage.WRITING
    forecast = Forecast({first: 30, second: 100})
    forecast.begin(first, 0)
    assert forecast.left_s(0, None) == 130
    forecast.begin(second, 90)
    halfway_s = 90 + 150
    assert forecast.left_s(halfway_s, 0.5) == pytest.approx(150, rel=0.1)
