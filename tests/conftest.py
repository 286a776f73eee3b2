import os
import secrets
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings

from stacy_neo.cli.main import main
from tests.support.browser import chromium
from tests.support.extracts import cut_out
from tests.support.neo4j import connect_to, neo4j_for_tests, shared_home

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SLOW_FIXTURES = {"address", "server", "first_start", "data_dir", "browser"}


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # xdist's workers use that of the main process
        cleanup = ExitStack()
        cleanup.enter_context(shared_home())
        config.add_cleanup(cleanup.close)


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in the same hook
def pytest_collection_modifyitems(items):
    for item in items:
        # A group runs in one process, so a file's fixtures and each real city are made once.
        group = "cities" if "real_city" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
        # A `-m` on the command line replaces the default one, so "not slow" must do its work too.
        if item.get_closest_marker("extended") or SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def no_users_database(tmp_path_factory):
    """Whatever a test does, it finds neither the user's Neo4j nor their local server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
            patch.delenv(f"NEO4J_{name}", raising=False)
        patch.setenv("STACY_HOME", str(tmp_path_factory.mktemp("unused-home")))
        # Short-lived servers start in half the time without the optimising compiler.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        yield


@pytest.fixture(scope="session")
def data_dir():
    if not (folder := os.environ.get("STACY_DATA_DIR")):
        pytest.skip("STACY_DATA_DIR does not name a folder of real maps")
    return Path(folder)


@pytest.fixture(scope="session")
def address():
    with neo4j_for_tests() as found:
        yield found


@pytest.fixture(scope="session")
def db(address):
    with connect_to(address) as database:
        yield database


@pytest.fixture(scope="session")
def new_name(db):
    """Makes names that no one else has. Their networks are dropped when the tests end."""
    prefix = f"test-{secrets.token_hex(3)}-"
    yield lambda: prefix + secrets.token_hex(3)
    if os.environ.get("STACY_TEST_NEO4J_URI"):  # any other server is thrown away
        for info in db.networks():
            if info.name.startswith(prefix):
                db.drop(info.name)


@pytest.fixture(scope="session")
def store(db, new_name):
    """Imports a source, or `Tables`, and gives the `Network`."""

    def import_network(source, **options):
        if hasattr(source, "roads"):
            options.setdefault("timezone", source.timezone)
            source = (source.junctions, source.roads, source.pois, source.turns)[
                : 3 + bool(len(source.turns))
            ]
        name = new_name()
        db.import_network(source, name, **options)
        return db.network(name)

    return import_network


@pytest.fixture(scope="session")
def real_city(store, data_dir, tmp_path_factory):
    """The network of a file of real data, or of a box in it, imported once. Do not change it."""
    cities = {}

    def city(file_name, box=None):
        if (file_name, box) not in cities:
            source = data_dir / file_name
            if box:
                source = cut_out(source, box, tmp_path_factory.mktemp("part") / file_name)
            cities[file_name, box] = store(source)
        return cities[file_name, box]

    return city


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def neo4j_env(address, monkeypatch):
    """Points `connect()`, the `stacy` command and child processes at the tests' Neo4j."""
    for name in ("uri", "username", "password", "database"):
        monkeypatch.setenv(f"NEO4J_{name.upper()}", getattr(address, name) or "")


@pytest.fixture
def stacy(neo4j_env, capsys):
    """Runs the command in this process, and gives its exit status, output and errors."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
