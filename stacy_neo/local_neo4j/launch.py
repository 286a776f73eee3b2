"""Bring the server from whatever state it is in to answering queries."""

import secrets
import sys
import time
from dataclasses import replace
from pathlib import Path

from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j import java, process
from stacy_neo.local_neo4j.address import Address
from stacy_neo.local_neo4j.home import USERNAME, Home, Record, write_private
from stacy_neo.local_neo4j.jars import neo4j_folder
from stacy_neo.local_neo4j.ports import choose_ports, is_free
from stacy_neo.local_neo4j.settings import TEMPLATE, settings_for

# Long enough to replay the log of a large import after a crash.
_START_LIMIT_S = 900.0
_FIRST_QUERY_LIMIT_S = 30.0
_LAUNCHES = 3


def bring_up(home: Home) -> Address:
    """Join a start that is under way, or make one. The caller holds the home's lock."""
    require_password_for_old_data(home)
    record = home.read_record()
    pid = process.find(home)
    if record and record.pid == pid and _wait_for_ports(home, record):
        return _confirm(home, record)
    if pid is not None:  # Without its record we cannot tell what it was started with.
        process.terminate(pid)

    for _ in range(_LAUNCHES):
        record = _launch(home, record)
        if _wait_for_ports(home, record):
            return _confirm(home, record)
        if all(map(is_free, record.ports)):  # Else another program was quicker to take one.
            break
    cause = java.failure_cause(home.console_log.read_bytes())
    raise DatabaseError(
        f"The local Neo4j did not start: {cause}\n"
        f"Its settings are in {home.settings_file}, and its log is {home.console_log}."
    )


def require_password_for_old_data(home: Home) -> None:
    if home.read_password() is None and home.users_database.exists():
        raise DatabaseError(
            f"The local Neo4j's password is missing from {home.password_file}. {_reset_hint(home)}"
        )


def _reset_hint(home: Home) -> str:
    return (
        "To get a new one and keep your networks, run `stacy db stop`, then delete "
        f"{home.users_database} and {home.users_log}."
    )


def _launch(home: Home, previous: Record | None) -> Record:
    if not home.settings_file.exists():
        write_private(home.settings_file, TEMPLATE)
    settings = settings_for(home)
    jars = neo4j_folder()
    print("Starting the local Neo4j. `stacy db stop` ends it.", file=sys.stderr)
    ports = choose_ports(previous.ports if previous else None)
    write_private(home.conf / "neo4j.conf", settings.conf_text(*ports))
    if not home.users_database.exists():  # Neo4j is about to make it, with a default password.
        _create_password(home, jars)
    record = Record(java.spawn_server(home, jars, settings.jvm_flags), *ports)
    home.write_record(record)
    return record


def _create_password(home: Home, jars: Path) -> None:
    password = secrets.token_hex(16)
    java.set_initial_password(home, jars, password)
    write_private(home.password_file, password + "\n")


def _wait_for_ports(home: Home, record: Record) -> bool:
    """Wait until this very process listens on both ports. False if it ends first."""
    deadline = time.monotonic() + _START_LIMIT_S
    while not process.listening_ports(record.pid).issuperset(record.ports):
        if process.has_ended(record.pid):
            return False
        if time.monotonic() > deadline:
            raise DatabaseError(
                f"The local Neo4j is still starting after {_START_LIMIT_S / 60:.0f} minutes. "
                f"Its log is {home.console_log}.",
                retryable=True,
            )
        time.sleep(0.1)
    return True


def _confirm(home: Home, record: Record) -> Address:
    """Record the server as ready, once it has answered a query."""
    from neo4j import GraphDatabase
    from neo4j.exceptions import AuthError, DriverError, Neo4jError

    address = Address(record.uri, USERNAME, home.read_password() or "")
    deadline = time.monotonic() + _FIRST_QUERY_LIMIT_S
    with GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as driver:
        while True:
            try:
                with driver.session() as session:
                    session.run("MATCH (n) RETURN count(n)").consume()
                break
            except AuthError:
                raise DatabaseError(
                    f"The local Neo4j refuses the password in {home.password_file}. "
                    f"If you changed it, write the new one there. {_reset_hint(home)}"
                ) from None
            except (DriverError, Neo4jError) as error:
                if process.has_ended(record.pid) or time.monotonic() > deadline:
                    raise DatabaseError(
                        f"The local Neo4j started but answers no query: {error}\n"
                        f"Its logs are in {home.console_log.parent}."
                    ) from error
                time.sleep(0.2)
    home.write_record(replace(record, ready=True))
    return address
