"""loaders/paper_cities.py, with a drawn town in place of Berlin and Oslo."""

import pytest

from loaders import paper_cities
from tests.support.osm_maps import DrawnMap
from tests.support.osm_servers import KNOWN_PLACE, serving

TOWN = DrawnMap(
    """
    A-----B-----C
    | 1   |   2 |
    D-----E-----F
    """,
    {"ABC": {}, "DEF": {}, "AD": {}, "BE": {}, "CF": {}},
    {"1": {"amenity": "cafe"}, "2": {"amenity": "restaurant"}},
)


@pytest.fixture
def name(new_name, neo4j_env, monkeypatch):
    """The one city on the script's list, under a name that no one else has."""
    name = new_name()
    monkeypatch.setattr(paper_cities, "CITIES", {name: paper_cities.City(KNOWN_PLACE, 7, 8, 9)})
    return name


def test_a_city_is_downloaded_in_the_papers_setting(name, db, monkeypatch, capsys):
    with serving(TOWN, monkeypatch) as server:
        assert paper_cities.main([]) == 0
    assert server.queries
    assert "2 restaurants and cafes. The paper has 7, 8 and 9." in capsys.readouterr().out
    city = db.network(name)
    assert "sampled speeds, seed 1" in city.info.traffic
    assert set(city.to_frames()[2]["junction"]) <= set(map(ord, "ABCDEF"))


def test_a_file_needs_no_download_and_a_stored_city_is_kept(
    name, db, tmp_path, monkeypatch, capsys
):
    arguments = [f"--{name}", str(TOWN.write(tmp_path))]
    with serving(TOWN, monkeypatch) as server:
        assert paper_cities.main([f"--{name}", str(tmp_path / "missing.osm")]) == 2
        assert paper_cities.main(arguments) == 0
        first = db.network(name).info
        assert paper_cities.main(arguments) == 0
        assert "already stored" in capsys.readouterr().out
        assert db.network(name).info == first
        assert paper_cities.main([*arguments, "--replace", "--seed", "2"]) == 0
    assert "seed 2" in db.network(name).info.traffic
    assert not server.queries
