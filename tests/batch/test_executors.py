"""Every executor gives the same result: threads, processes, and a real Dask cluster on loopback."""

import multiprocessing
import pickle
import random
import socket
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack

import pandas as pd
import pytest
from distributed import Client

from stacy_neo import DatabaseError, StacyError
from stacy_neo.store.reading.fetcher import Fetcher
from tests.support.neo4j import connect_to
from tests.support.networks import grid

SIDE = 40
TOWN = grid(SIDE, poi_share=0.03)
SITES = TOWN.junctions[::37].assign(lon=lambda at: at["lon"] + 0.0004)


@pytest.fixture(scope="module")
def town(store):
    return store(TOWN)


def commutes(count):
    """Short ones, all over the town and in no order."""
    rng, points = random.Random(count), TOWN.junctions[["lat", "lon"]].to_numpy()
    starts = [rng.randrange(SIDE - 4) * SIDE + rng.randrange(SIDE - 4) for _ in range(count)]
    rows = [(*points[at], *points[at + 3 * SIDE + 4], rng.random()) for at in starts]
    frame = pd.DataFrame(rows, columns=["from_lat", "from_lon", "to_lat", "to_lon", "weight"])
    return frame.assign(depart="2026-03-03T08:15")


def both(town, trips, **how):
    found = town.catchment(trips, SITES, max_extra_s=60, choose=3, **how)
    return found.pairs, found.ranking, town.batch(trips, visit="a", **how)


def assert_same(frames, others):
    for frame, other in zip(frames, others, strict=True):
        pd.testing.assert_frame_equal(frame, other, check_exact=True)
        assert len(frame)


def test_threads_and_own_processes_need_no_environment(town):
    trips = commutes(60)
    expected = both(town, trips)
    with ThreadPoolExecutor(3) as threads:
        assert_same(both(town, trips, executor=threads), expected)
    assert_same(both(town, trips, workers=2), expected)


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("method", ["spawn", "fork"] if sys.platform == "linux" else ["spawn"])
def test_other_processes_take_the_password_from_their_environment(
    town, address, method, monkeypatch
):
    trips, context = commutes(30), multiprocessing.get_context(method)
    with (
        ProcessPoolExecutor(1, context) as pool,
        pytest.raises(DatabaseError, match="NEO4J_PASSWORD"),
    ):
        both(town, trips[:1], executor=pool)
    monkeypatch.setenv("NEO4J_PASSWORD", address.password)
    with ProcessPoolExecutor(2, context) as pool:
        assert_same(both(town, trips, executor=pool), both(town, trips))


def test_no_task_holds_the_password(town, address):
    sent = []

    class Watched(ThreadPoolExecutor):
        def submit(self, *task):
            sent.append(pickle.dumps(task))
            return super().submit(*task)

    with Watched(1) as threads:
        both(town, commutes(5), executor=threads)
    assert all(address.uri.encode() in task for task in sent)
    assert sent and not any(address.password.encode() in task for task in sent)


def test_a_failing_executor_is_one_error(town):
    threads = ThreadPoolExecutor(1)
    threads.shutdown()
    with pytest.raises(StacyError, match=r"the workers have failed.*after shutdown"):
        town.catchment(commutes(3), SITES, max_extra_s=60, executor=threads)


@pytest.mark.parametrize("failures", [1, 2])
def test_a_task_that_the_executor_fails_has_one_more_try(town, failures):
    tries = Counter()

    def lose():
        raise ValueError("lost on the way")

    class Losing(ThreadPoolExecutor):
        def submit(self, *task):
            tries[key := pickle.dumps(task)] += 1
            return super().submit(*([lose] if tries[key] <= failures else task))

    trips = commutes(60)
    with Losing(2) as threads:
        if failures == 1:
            assert_same(both(town, trips, executor=threads), both(town, trips))
        else:
            with pytest.raises(StacyError, match=r"the workers have failed.*lost on the way"):
                both(town, trips, executor=threads)
    assert max(tries.values()) == 2


@pytest.mark.extended
def test_grouping_by_place_keeps_a_small_cache_warm(town, address, monkeypatch):
    trips, fetch, calls = commutes(400), Fetcher.fetch, []
    monkeypatch.setattr(Fetcher, "fetch", lambda *all_: calls.append(1) or fetch(*all_))
    with connect_to(address, cache_mb=3) as db:
        city = db.network(town.name)
        city.batch(trips, visit="a")
        grouped = len(calls)
        for at in range(len(trips)):
            city.batch(trips[at : at + 1], visit="a")
    assert grouped < (len(calls) - grouped) / 3


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def cluster(neo4j_env, tmp_path):
    """A client of a scheduler, and its two workers. They run elsewhere, and are not restarted."""
    address, home = f"tcp://127.0.0.1:{free_port()}", tmp_path / "cluster"
    home.mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            own = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1")
            command = [sys.executable, "-m", "dask", *arguments, *own]
            process = subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", address.rpartition(":")[2])
        flags = ("--nthreads", "1", "--no-nanny", "--local-directory", home)
        workers = [start("worker", address, *flags) for _ in range(2)]
        client = stack.enter_context(Client(address, timeout=60, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        yield client, workers


def tasks_done(client):
    """By each worker's address."""
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


@pytest.mark.parametrize(
    "command", ["catchment", pytest.param("batch", marks=pytest.mark.extended)]
)
def test_a_cluster_that_loses_a_worker_halfway_gives_the_same(
    stacy, town, cluster, tmp_path, command
):
    client, workers = cluster
    commutes(1600).to_csv(tmp_path / "trips.csv", index=False)
    SITES.to_csv(tmp_path / "sites.csv", index=False)
    flags = [command, tmp_path / "trips.csv", "--network", town.name, "--format", "csv"]
    if command == "catchment":
        flags += ["--sites", tmp_path / "sites.csv", "--max-extra", "1min", "--choose", 3]
    own = {"catchment": ["--pairs", tmp_path / "pairs.csv"], "batch": ["--visit", "a"]}[command]
    status, expected, _ = stacy(*flags, *own, "--workers", 2)
    files = {file: file.read_text() for file in tmp_path.glob("pairs.csv")}
    for file in files:
        file.unlink()
    line = [sys.executable, "-m", "stacy_neo", *map(str, [*flags, *own])]
    with (
        (tmp_path / "out").open("w") as out,
        subprocess.Popen([*line, "--scheduler", client.scheduler.address], stdout=out) as process,
    ):
        halfway = {"catchment": 6, "batch": 80}[command]
        while sum((done := tasks_done(client)).values()) < halfway or not all(done.values()):
            assert process.poll() is None
            time.sleep(0.02)
        workers[0].kill()
        assert process.poll() is None
        assert process.wait(120) == status == 0
    ((survivor, count),) = tasks_done(client).items()
    assert count > done[survivor]
    assert (tmp_path / "out").read_text() == expected
    assert {file: file.read_text() for file in files} == files
    assert expected.count("\n") > {"catchment": len(SITES), "batch": 1600}[command]


@pytest.mark.extended
def test_python_takes_a_dask_executor_and_workers_find_tracks(town, cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "way.csv").write_text("lat,lon\n0,0\n0,0.0027\n")
    trips = pd.concat([commutes(40), pd.DataFrame({"track": ["way.csv"], "depart": "Tue 08:00"})])
    assert_same(both(town, trips, executor=cluster[0].get_executor()), both(town, trips))
    assert sum(tasks_done(cluster[0]).values()) > 2


def test_a_scheduler_that_is_not_there_is_one_message(stacy, town, tmp_path):
    (tmp_path / "trips.csv").write_text("path\n0 1\n")
    flags = ["batch", tmp_path / "trips.csv", "--network", town.name, "--visit", "a"]
    address = f"tcp://127.0.0.1:{free_port()}"
    assert stacy(*flags, "--scheduler", address) == (
        1,
        "",
        f"stacy: No Dask scheduler answers at {address}.\n",
    )
    assert stacy(*flags, "--scheduler", "nonsense://127.0.0.1:1")[0] == 2
