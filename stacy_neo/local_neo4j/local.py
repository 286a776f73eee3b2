"""The Neo4j that stacy-neo runs for a user who has none.

Every query passes through here, so what only a launch needs is imported when one is due.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j import process
from stacy_neo.local_neo4j.address import Address
from stacy_neo.local_neo4j.home import USERNAME, Home, Record


class Status(NamedTuple):
    """What the server is doing. The addresses are given while it is running."""

    state: Literal["running", "starting", "stopped"]
    pid: int | None = None
    uri: str | None = None
    browser_url: str | None = None


class LocalServer:
    """The server whose data is in `home`: by default STACY_HOME, else the user's data folder.

    The object holds no state. Any number of them, in any number of processes, share the server.
    """

    def __init__(self, home: Path | None = None) -> None:
        self.home = Home(home)

    def start(self) -> Address:
        """Return once the server answers queries. It runs on after this process ends."""
        record = self._running()
        password = self.home.read_password() if record else None
        if record and password:
            return Address(record.uri, USERNAME, password)

        from stacy_neo.local_neo4j.launch import bring_up

        with self._locked():
            return bring_up(self.home)

    def stop(self) -> bool:
        """Shut the server down and wait until it has gone. Returns whether one was running."""
        if not self.home.folder.is_dir() and self.pid is None:
            return False
        with self._locked():
            pid = self.pid
            if pid is None:
                return False
            if record := self.home.read_record():
                # Sends commands that arrive meanwhile to the lock, not to a closing port.
                self.home.write_record(replace(record, ready=False))
            process.terminate(pid)
            return True

    def status(self) -> Status:
        """Look, and change nothing."""
        if record := self._running():
            return Status("running", record.pid, record.uri, record.browser_url)
        pid = process.find(self.home)
        return Status("stopped") if pid is None else Status("starting", pid)

    @property
    def pid(self) -> int | None:
        """The id of the server's process, if there is one."""
        return self.status().pid

    def _running(self) -> Record | None:
        record = self.home.read_record()
        if record and record.ready and process.serves(record.pid, self.home):
            return record
        return None

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock

        try:
            self.home.create()
            with FileLock(self.home.lock_file):
                yield
        except OSError as error:
            raise DatabaseError(
                f"Cannot run the local Neo4j in {self.home.folder}: {error}. "
                "STACY_HOME chooses another folder."
            ) from error
