"""A Neo4j behind a network that drops connections, or forgets them in silence."""

import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

from stacy_neo import DatabaseError
from stacy_neo.store import connection
from tests.support.neo4j import connect_to
from tests.support.networks import grid
from tests.support.relay import Relay

# Bolt's messages, each as a chunk or its start.
RESET, RUN = b"\x00\x02\xb0\x0f\x00\x00", b"\xb3\x10"


@pytest.fixture(scope="module")
def name(store):
    return store(grid(3)).name


@pytest.fixture
def relay(address):
    with Relay(address.uri) as relay:
        yield relay


@pytest.fixture
def hosted(address, relay):
    with connect_to(replace(address, uri=relay.uri)) as database:
        yield database


@pytest.fixture
def soon_idle(monkeypatch):
    """Gives a function that waits until the connections count as idle."""
    monkeypatch.setattr(connection, "_IDLE_S", 0.2)
    return lambda: time.sleep(0.3)


def open_connections(database, count):
    with ExitStack() as sessions:
        for _ in range(count):
            sessions.enter_context(database._connection.session()).begin_transaction()


@pytest.mark.parametrize("loss", [Relay.drop, Relay.forget])
def test_no_query_is_sent_into_a_dead_idle_connection(soon_idle, hosted, relay, name, loss):
    open_connections(hosted, 4)
    loss(relay)
    soon_idle()
    relay.sent.clear()
    # A write is not tried again, so it shows what the check alone achieves.
    assert hosted._connection.write("RETURN 'after the pause'", {})[0][0] == "after the pause"
    assert relay.sent.count(b"after the pause") == 1 and relay.sent.count(RESET) <= 4
    assert hosted.network(name).info.junctions == 9


def test_an_idle_connection_that_lives_is_kept(soon_idle, hosted, relay, name):
    soon_idle()
    assert hosted.network(name).info.junctions == 9
    assert relay.connections == 1


@pytest.mark.extended
def test_a_forgotten_connection_beside_a_busy_one_is_replaced(soon_idle, hosted, relay, name):
    open_connections(hosted, 3)
    soon_idle()
    hosted.networks()
    with hosted._connection.session() as session, session.begin_transaction() as busy:
        relay.forget(but_the_first=True)
        assert hosted.network(name).info.junctions == 9
        assert busy.run("RETURN 2").value() == [2]


def test_a_connection_in_use_gets_no_check(hosted, relay):
    # The list of networks would not do: other tests change it, and it is then read again.
    hosted._connection.read("RETURN 1", {})
    relay.sent.clear()
    for _ in range(5):
        hosted._connection.read("RETURN 1", {})
    assert (relay.sent.count(RUN), relay.sent.count(RESET), relay.connections) == (5, 0, 1)


def test_a_read_outlasts_a_short_absence(hosted, relay, name):
    relay.refusals_left = 3
    relay.drop()
    assert hosted.network(name).info.junctions == 9
    assert relay.refusals_left == 0


def test_only_the_first_read_waits_for_a_server_that_stays_away(hosted, relay, name, monkeypatch):
    pauses_s = []
    monkeypatch.setattr("stacy_neo.retry.time.sleep", pauses_s.append)

    def pauses_of_a_read():
        pauses_s.clear()
        with pytest.raises(DatabaseError, match="Cannot reach Neo4j") as failure:
            hosted.networks()
        assert failure.value.retryable
        return list(pauses_s)

    for _ in range(2):
        with relay.cut():
            first = pauses_of_a_read()
            assert first == sorted(first) and 1 < sum(first) < 4
            assert pauses_of_a_read() == []
        assert hosted.network(name).info.junctions == 9


def test_a_command_tries_an_absent_server_once(stacy, relay, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", relay.uri)
    with relay.cut():
        status, _, errors = stacy("networks")
    assert (status, relay.connections) == (1, 1) and "Cannot reach Neo4j" in errors
