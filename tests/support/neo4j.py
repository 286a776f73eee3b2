"""The Neo4j that the tests run against. It is never the one in NEO4J_URI."""

import os
import secrets
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import stacy_neo
from stacy_neo.local_neo4j.address import Address
from stacy_neo.local_neo4j.local import LocalServer

IMAGE = "neo4j:5.26.30-community"
_SHARED_HOME = "STACY_TEST_SHARED_HOME"


@contextmanager
def shared_home() -> Iterator[None]:
    """A home for one local server, which the processes that start from this one share."""
    with TemporaryDirectory() as home, patch.dict(os.environ, {_SHARED_HOME: home}):
        try:
            yield
        finally:
            LocalServer(Path(home)).stop()


@contextmanager
def neo4j_for_tests() -> Iterator[Address]:
    """STACY_TEST_NEO4J_URI, else a container where Docker answers, else the shared server."""
    if uri := os.environ.get("STACY_TEST_NEO4J_URI"):
        yield Address(
            uri,
            os.environ.get("STACY_TEST_NEO4J_USERNAME") or "neo4j",
            os.environ.get("STACY_TEST_NEO4J_PASSWORD", ""),
            os.environ.get("STACY_TEST_NEO4J_DATABASE") or None,
        )
    elif _docker_answers():
        with _container() as address:
            yield address
    else:
        # This one lives long enough for Java's optimising compiler to pay.
        with patch.dict(os.environ, JAVA_TOOL_OPTIONS="-XX:+UseSerialGC -Xms1g"):
            address = LocalServer(Path(os.environ[_SHARED_HOME])).start()
        yield address


def _docker_answers() -> bool:
    """Whether there is an engine that can run Neo4j's image, which is a Linux one."""
    try:
        import docker
    except ImportError:
        return False
    try:
        with closing(docker.from_env(timeout=5)) as client:
            return client.info().get("OSType") == "linux"
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def _container() -> Iterator[Address]:
    from testcontainers.community.neo4j import Neo4jContainer

    # Given outright: left to itself, the container takes its login from NEO4J_* variables.
    container = Neo4jContainer(IMAGE, username="neo4j", password=secrets.token_hex(16))
    container.with_env("NEO4J_dbms_usage__report_enabled", "false")
    container.with_env("NEO4J_client_allow__telemetry", "false")
    with container:
        yield Address(container.get_connection_url(), container.username, container.password)


def connect_to(address, **options):
    return stacy_neo.connect(
        address.uri,
        username=address.username,
        password=address.password,
        database=address.database,
        **options,
    )
