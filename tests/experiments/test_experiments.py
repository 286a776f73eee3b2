"""`stacy experiment` on a small town."""

from dataclasses import replace

import pandas as pd
import pytest
from matplotlib.image import imread

from stacy_neo.experiments.measure import Measurement
from stacy_neo.experiments.plan import Setting
from stacy_neo.experiments.summary import summarise
from stacy_neo.experiments.trips import Commutes
from tests.support.networks import grid
from tests.support.osm_maps import DrawnMap

FEW = ("--queries", 2, "--baseline-queries", 1, "--long-baseline-queries", 0)


@pytest.fixture(scope="module")
def town(store):
    """Streets of 500 m, as the paper has them: no way across it is 10 km long."""
    tables = grid(9)
    return store(replace(tables, roads=tables.roads.assign(length_m=500.0)))


@pytest.fixture
def copies(db, monkeypatch):
    """The names of the networks that are made while a test runs."""
    names, import_network = [], type(db).import_network

    def recording(self, source, name, **options):
        names.append(name)
        return import_network(self, source, name, **options)

    monkeypatch.setattr(type(db), "import_network", recording)
    return names


def is_stored(db, name):
    return any(info.name == name for info in db.networks())


def test_a_run_writes_its_results_and_leaves_the_database_as_it_was(
    stacy, db, town, copies, tmp_path
):
    before = town.info
    status, output, errors = stacy("experiment", "--network", town.name, tmp_path / "new", *FEW)
    assert status == 0
    assert "Found 0 of 2 paths of 10 km" in errors
    assert "paper, no global pruning" in output
    queries = pd.read_csv(tmp_path / "new" / "queries.csv")
    assert not (queries["timed_out"] | queries["differs"]).any()
    assert (queries["junctions_fetched"] == 0).all()  # the cache was warm
    assert set(queries.query("length == 10")["density"]) == {0.01, 0.02, 0.05}
    assert set(queries.query("unit == 'km' and length == 2.5")["path_junctions"]) == {6}
    summary = pd.read_csv(tmp_path / "new" / "summary.csv")
    default = summary.query("length == 10 and density == 0.02").set_index("algorithm")
    assert default.loc[["stacy", "paper", "baseline"], "queries"].tolist() == [2, 2, 1]
    assert imread(tmp_path / "new" / "times.png").std() > 0
    assert town.info == before
    assert [is_stored(db, name) for name in copies] == [False]


def test_it_runs_on_a_map_with_the_default_traffic(stacy, store, tmp_path):
    """Such a network has a week of slots, and turns that take time."""
    picture = "a   b   c   d   e   f\n\ng   h   i   j   k   l"
    streets = ("abcdef", "ghijkl", "ag", "bh", "ci", "dj", "ek", "fl")
    drawn = DrawnMap(picture, {nodes: {"name": nodes} for nodes in streets}, {})
    city = store(drawn.write(tmp_path))
    assert city.info.slots.weekly and city.info.turns
    status, _, errors = stacy("experiment", "--network", city.name, tmp_path, *FEW)
    assert status == 0, errors
    queries = pd.read_csv(tmp_path / "queries.csv")
    assert set(queries["algorithm"]) == {"stacy", "paper", "baseline"}
    assert (queries["routes"] > 0).all() and not queries["differs"].any()


def test_timeouts_are_counted_and_shown(stacy, town, tmp_path):
    arguments = ("--network", town.name, tmp_path, *FEW, "--time-limit", "0.000001")
    status, output, _ = stacy("experiment", *arguments)
    summary = pd.read_csv(tmp_path / "summary.csv")
    assert status == 0
    assert (summary["timeouts"] == summary["queries"]).all()
    assert output.count(">") == len(summary)


def test_the_copy_is_dropped_when_a_run_is_interrupted(
    stacy, db, town, copies, tmp_path, monkeypatch
):
    def interrupt(*_):
        assert is_stored(db, copies[0])
        raise KeyboardInterrupt

    monkeypatch.setattr("stacy_neo.experiments.run.measure", interrupt)
    assert stacy("experiment", "--network", town.name, tmp_path)[0] == 130
    assert not is_stored(db, copies[0])


def test_the_seed_decides_the_trips(town):
    def trips(seed):
        return Commutes(town, range(81), seed).of(Setting(5, "junctions"), 3)

    assert trips(1) == trips(1) != trips(2)
    assert [len(trip.junctions) for trip in trips(1)] == [5, 5, 5]


def test_the_summary_keeps_timeouts_in_the_times_and_out_of_the_shares():
    def row(algorithm, query, cpu_ms, timed_out, generated, routes):
        work = (cpu_ms, timed_out, 0, 0, generated, routes, False)
        return Measurement(5, "km", 0.02, algorithm, query, 60, 5000, *work)

    rows = [
        row("paper", 0, 10, False, 4, 1),
        row("paper", 1, 20, False, 16, 3),
        row("paper", 2, 900, True, 50, 9),
        row("baseline", 0, 100, False, 50, 1),
        row("baseline", 1, 800, True, 70, 2),
    ]
    summary = summarise(pd.DataFrame(rows)).set_index("algorithm")
    columns = ["timeouts", "median_ms", "median_is_bound", "kept_share", "largest_answer"]
    assert summary.loc["paper", columns].tolist() == [1, 20, False, 0.2, 3]
    assert summary.loc["baseline", columns].tolist() == [1, 450, True, 0.02, 1]
    assert summary.loc["baseline", "times_paper"] == 25


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--queries", 0), "at least 1 query"),
        (("--time-limit", 0), "more than 0 seconds"),
        (("--seed", -1), "The seed is -1"),
        (("--network", "no-such-town"), "Unknown network"),
    ],
)
def test_bad_arguments_are_named_before_anything_is_made(stacy, town, tmp_path, flags, cause):
    status, _, errors = stacy("experiment", "--network", town.name, tmp_path / "new", *flags)
    assert status == 2
    assert cause in errors
    assert not (tmp_path / "new").exists()
