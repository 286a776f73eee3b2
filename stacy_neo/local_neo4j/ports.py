"""Choose the server's ports."""

import os
import random
import socket
import time

from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j.home import LOOPBACK

# Clear of Neo4j's usual ports, and below those that systems hand to outgoing connections.
_CANDIDATES = range(20_000, 32_768)
_RELEASE_S = 2.0


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        if os.name == "posix":  # As Java does: connections that are closing do not count.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            return False
    return True


def choose_ports(previous: tuple[int, int] | None) -> tuple[int, int]:
    """Two free ports. Each stays what it was if it can, so that clients find the server again."""
    if previous is None:
        bolt = _any_free_port(but=())
        return bolt, _any_free_port(but=(bolt,))
    # A server that was killed a moment ago still holds them.
    deadline = time.monotonic() + _RELEASE_S
    while not all(map(is_free, previous)) and time.monotonic() < deadline:
        time.sleep(0.05)
    bolt, http = previous
    if not is_free(bolt):
        bolt = _any_free_port(but=previous)
    if not is_free(http):
        http = _any_free_port(but=(bolt,))
    return bolt, http


def _any_free_port(but: tuple[int, ...]) -> int:
    # Not the shared generator: two seeded programs would make the same choice.
    for port in random.SystemRandom().sample(_CANDIDATES, 200):
        if port not in but and is_free(port):
            return port
    raise DatabaseError(f"No port on {LOOPBACK} is free for the local Neo4j.")
