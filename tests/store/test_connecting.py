"""A server that cannot be used is named, and the password is not."""

import socket
import sys

import pytest

from tests.support.neo4j import connect_to
from tests.support.networks import grid

SECRET = "s3cret-word"


@pytest.fixture
def port():
    """A loopback socket of ours. It refuses connections until it listens."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound


@pytest.fixture
def failure(stacy, monkeypatch):
    def run(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"NEO4J_{name.upper()}", value)
        status, output, errors = stacy("networks")
        assert (output, errors.count("\n")) == ("", 1)
        assert SECRET not in errors
        return status, errors

    return run


@pytest.mark.parametrize(("scheme", "listens"), [("bolt", False), ("neo4j", False), ("bolt", True)])
def test_a_port_that_refuses_or_never_answers(failure, port, scheme, listens):
    if listens:
        port.listen()
    uri = f"{scheme}://127.0.0.1:{port.getsockname()[1]}"
    status, message = failure(uri=uri, password=SECRET)
    assert status == 1
    assert f"Cannot reach Neo4j at {uri}" in message


@pytest.mark.parametrize("start", ["http://", "", f"bolt://neo4j:{SECRET}@"])
def test_what_is_not_an_address(failure, port, start):
    status, message = failure(uri=f"{start}127.0.0.1:{port.getsockname()[1]}", password=SECRET)
    assert status == 2
    assert "is not a Neo4j address" in message


def test_a_wrong_password(failure):
    # A name of no one, lest Neo4j lock out the user that the other tests need.
    status, message = failure(username="no-such-user", password=SECRET)
    assert status == 1
    assert "refused the password of user 'no-such-user'" in message


def test_an_unknown_database(failure, address):
    status, message = failure(database="nowhere")
    assert status == 1
    assert "nowhere" in message
    assert f"'{address.password}'" not in message


def test_a_read_outlives_a_profiler_that_holds_a_frame_of_the_driver(address, store):
    """Dask's workers sample their threads like that."""
    name, held = store(grid(20)).name, []

    def hold(frame, *_):
        if frame.f_code.co_name == "recv_into" and not held:
            held.append(frame)

    with connect_to(address) as db:
        city = db.network(name)
        sys.setprofile(hold)
        try:
            path = city.fastest_path(0, 399)
        finally:
            sys.setprofile(None)
    assert held and path.junctions[-1] == 399
