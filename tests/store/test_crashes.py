"""Kill -9 of clients and of the server, which is our own so that every node can be counted."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Barrier

import psutil
import pytest

import stacy_neo
from stacy_neo import DatabaseError, InputError, StacyWarning
from stacy_neo.local_neo4j.local import LocalServer
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.store.catalog import LEASE_S
from stacy_neo.store.writing.schema import ensure_schema
from tests.support.interruptions import after_statement, killed_client, wait_until
from tests.support.neo4j import connect_to
from tests.support.town import (
    CAFES,
    add_a_cafe,
    costs,
    drop,
    import_slower,
    nodes_named,
    put,
    right_costs,
    town,
    wait_for_writers,
)

JUNCTIONS, ROADS, POIS = (rf"CREATE .*:{label}\b" for label in ("Junction", "ROAD", "Poi"))
PUBLISHING, UNPUBLISHING = r"MERGE \(n:StacyNetwork", "DETACH DELETE n"
CLEARING_POIS, CLEARING_JUNCTIONS = "DETACH DELETE p", "DETACH DELETE j"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = LocalServer(tmp_path_factory.mktemp("crashes"))
    try:
        server.start()
        yield server
    finally:
        server.stop()


@pytest.fixture
def own(server):
    """A client of the emptied server."""
    with connect_to(server.start()) as db:
        db.cypher("MATCH (x) DETACH DELETE x", write=True)
        yield db


def strays(db):
    """How many nodes belong to no current revision."""
    query = """MATCH (x) WHERE NOT EXISTS { (:StacyNetwork {revision: x.revision}) }
               RETURN count(x)"""
    return db.cypher(query).iloc[0, 0]


def assert_the_next_run_clears_up(db):
    wait_for_writers(db, "town")
    put(db, "another", town())
    assert strays(db) == 0


@pytest.mark.parametrize(
    ("work", "moment", "visible"),
    [
        (import_slower, JUNCTIONS, town()),
        (import_slower, POIS, town()),
        (import_slower, PUBLISHING, town()),
        (import_slower, CLEARING_POIS, town(pace=2)),
    ],
)
def test_a_killed_change_is_seen_whole_or_not_at_all(server, own, work, moment, visible):
    city = put(own, "town", town())
    killed_client(server.start(), moment, work, "town")
    assert strays(own) > 0
    assert costs(city) == right_costs(visible)
    assert_the_next_run_clears_up(own)
    assert costs(city) == right_costs(visible)
    assert city.check() == []


@pytest.mark.parametrize(
    ("moment", "visible"),
    [
        (POIS, town()),
        (PUBLISHING, town()),
        ("REMOVE n.committing_until, n.changing_until", town(pois=CAFES | {"b": "cafe"})),
    ],
)
def test_a_killed_change_in_place_is_seen_whole_or_not_at_all(server, own, moment, visible):
    city = put(own, "town", town())
    assert costs(city) == right_costs(town())
    killed_client(server.start(), moment, add_a_cafe, "town")
    time.sleep(LEASE_S)  # no change has returned, so a lease may still run
    assert costs(city) == right_costs(visible)
    assert (strays(own), city.check()) == (0, [])
    wait_for_writers(own, "town")
    add_a_cafe(own, "town")
    assert costs(city) == right_costs(town(pois=CAFES | {"b": "cafe"}))


@pytest.mark.parametrize("moment", [ROADS, PUBLISHING])
def test_a_killed_first_import_leaves_no_network_and_can_be_repeated(server, own, moment):
    killed_client(server.start(), moment, import_slower, "town")
    assert own.networks() == []
    assert strays(own) > 0
    wait_for_writers(own, "town")
    assert costs(put(own, "town", town())) == right_costs(town())
    assert strays(own) == 0


def test_a_drop_killed_before_it_commits_changes_nothing(server, own):
    city = put(own, "town", town())
    killed_client(server.start(), UNPUBLISHING, drop, "town")
    assert costs(city) == right_costs(town())
    assert strays(own) == 0


@pytest.mark.parametrize("moment", [CLEARING_POIS, CLEARING_JUNCTIONS])
def test_a_drop_killed_while_it_deletes_is_finished_by_the_next(server, own, moment):
    put(own, "town", town())
    killed_client(server.start(), moment, drop, "town")
    assert own.networks() == []
    assert strays(own) > 0
    with pytest.raises(InputError, match="Unknown network"):
        own.drop("town")
    assert own.cypher("MATCH (x) RETURN x").empty


def test_a_failed_clean_up_blocks_no_write_and_is_made_up_for(own):
    def refuse():
        raise DatabaseError("The disk is full.")

    city = put(own, "town", town())
    whole = nodes_named(own, "town")
    with after_statement(CLEARING_JUNCTIONS, refuse), pytest.warns(StacyWarning, match="is full"):
        import_slower(own, "town")
    assert costs(city) == right_costs(town(pace=2))
    put(own, "town", town(pace=3), replace=True)
    assert costs(city) == right_costs(town(pace=3))
    assert nodes_named(own, "town") == whole


def test_what_a_newer_release_left_is_not_cleared(own):
    own.cypher(
        """CREATE (:StacyLeftover {network: 'new', revision: 'r', format_version: 4}),
                  (:Junction {network: 'new', revision: 'r', id: 1})""",
        write=True,
    )
    put(own, "town", town())
    assert strays(own) == 2


@pytest.mark.parametrize(
    "query", ["CREATE INDEX FOR (x:X) ON (x.y)", "CREATE USER x SET PASSWORD 'long enough'"]
)
def test_cypher_changes_neither_schema_nor_users_unless_told(own, query):
    with pytest.raises(stacy_neo.StacyError):
        own.cypher(query)
    assert own.cypher("SHOW USERS")["user"].tolist() == ["neo4j"]
    assert own.cypher("SHOW INDEXES WHERE labelsOrTypes = ['X']").empty


def test_first_writers_create_the_indexes_at_the_same_time(server, own):
    def create(_):
        with connect_to(server.start()) as db:
            db.networks()
            together.wait()
            ensure_schema(db._connection)

    ours = "YIELD name WHERE name STARTS WITH 'stacy' RETURN name ORDER BY name"
    put(own, "town", town())
    indexes, together = own.cypher(f"SHOW INDEXES {ours}")["name"].tolist(), Barrier(4, timeout=60)
    for kind in ("CONSTRAINT", "INDEX"):
        for name in own.cypher(f"SHOW {kind} {ours}")["name"]:
            own.cypher(f"DROP {kind} {name}", write=True)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(create, range(4)))
    assert own.cypher(f"SHOW INDEXES {ours}")["name"].tolist() == indexes


@contextmanager
def slow_restart(db, seconds):
    """The clock jumps by so much while the client starts the server."""
    locate, now = db._connection._locate, time.monotonic
    with pytest.MonkeyPatch.context() as patch:

        def locate_slowly():
            login = locate()
            patch.setattr(time, "monotonic", lambda: now() + seconds)
            return login

        patch.setattr(db._connection, "_locate", locate_slowly)
        yield


def test_clients_outlive_a_server_killed_in_mid_write(server, own, monkeypatch):
    address = server.start()
    city = put(own, "town", town())
    assert costs(city) == right_costs(town())
    monkeypatch.setenv("STACY_HOME", str(server.home.folder))

    def kill():
        psutil.Process(server.pid).kill()
        wait_until(lambda: server.pid is None)

    with stacy_neo.connect() as local, connect_to(address) as writer, connect_to(address) as idle:
        local_city = local.network("town")
        idle.networks()
        with after_statement(POIS, kill), pytest.raises(DatabaseError) as failure:
            import_slower(writer, "town")
        assert failure.value.retryable
        assert server.status().state == "stopped"
        time.sleep(LEASE_S)  # until then a client answers from its cache alone
        with pytest.raises(DatabaseError, match="Cannot reach"):
            costs(city)
        # A client of the local server starts it again, though that outlasts the time limit.
        with slow_restart(local, TIME_LIMIT_S):
            assert costs(local_city) == right_costs(town())
        assert costs(city) == right_costs(town())
        assert server.start() == address
        assert strays(idle) > 0
        assert_the_next_run_clears_up(writer)
