"""Find and end the server's process.

A process id proves nothing, since ids are reused. The server is known by its command line.
"""

import os
import sys
import time
from pathlib import Path

from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j.home import Home

_PATIENCE_S = 120.0
# On macOS, psutil lets these through for a process that is another's or is just ending.
_SYSTEM_ERRORS = (OSError, SystemError, RuntimeError)


def server_arguments(home: Home) -> list[str]:
    """The end of the server's command line."""
    entry_point = "org.neo4j.server.CommunityEntryPoint"
    return [entry_point, f"--home-dir={home.neo4j}", f"--config-dir={home.conf}"]


def serves(pid: int, home: Home) -> bool:
    """Whether this process is the server of `home`."""
    expected = server_arguments(home)
    return _command_line(pid)[-len(expected) :] == expected


def find(home: Home) -> int | None:
    """The server of `home` among all processes, whatever became of its record."""
    import psutil

    return next((pid for pid in psutil.pids() if serves(pid, home)), None)


def has_ended(pid: int) -> bool:
    """Whether a process has let go of its ports and files."""
    import psutil

    try:
        process = psutil.Process(pid)
        # Linux shows a zombie as soon as the first thread is gone.
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
    except psutil.NoSuchProcess:  # a zombie too, on macOS
        return True
    except (psutil.Error, *_SYSTEM_ERRORS):
        return not psutil.pid_exists(pid)


def listening_ports(pid: int) -> set[int]:
    import psutil

    try:
        sockets = psutil.Process(pid).net_connections("tcp")
    except (psutil.Error, *_SYSTEM_ERRORS):
        return set()
    return {socket.laddr.port for socket in sockets if socket.status == psutil.CONN_LISTEN}


def terminate(pid: int) -> None:
    """Ask a process to end, and kill it if it will not. Neo4j recovers from its log."""
    import psutil

    try:
        process = psutil.Process(pid)
        for end in (process.terminate, process.kill):
            end()
            deadline = time.monotonic() + _PATIENCE_S
            while time.monotonic() < deadline:
                if has_ended(pid):
                    return
                time.sleep(0.05)
    except (psutil.Error, *_SYSTEM_ERRORS) as error:
        if not has_ended(pid):
            raise DatabaseError(
                f"Cannot stop the local Neo4j, process {pid}: {error}. Is it another user's?"
            ) from None


def _command_line(pid: int) -> list[str]:
    if sys.platform == "linux":  # Spares every query the import of psutil.
        try:
            return os.fsdecode(Path(f"/proc/{pid}/cmdline").read_bytes()).split("\0")[:-1]
        except OSError:
            return []

    import psutil

    try:
        return psutil.Process(pid).cmdline()
    except (psutil.Error, *_SYSTEM_ERRORS):
        return []
