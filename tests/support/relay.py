"""A relay on loopback before the tests' Neo4j, which fails as the network to a hosted one does."""

import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Relay:
    """Use it in a `with` block."""

    def __init__(self, uri):
        self._target = urlsplit(uri).hostname, urlsplit(uri).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.refusals_left = 0
        """It hangs up on so many of the next connections."""
        self.connections = 0
        """How many clients have tried to make."""
        self.sent = bytearray()
        """All that clients have sent, whether it was passed on or not."""
        self._ends, self._forgotten = [], set()
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._ends.append(self._listener)
        self.drop()

    def drop(self):
        """Close the open connections."""
        while self._ends:
            with self._ends.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def forget(self, but_the_first=False):
        """Pass nothing on for the open connections, and tell neither end."""
        self._forgotten.update(self._ends[2 * but_the_first :])

    @contextmanager
    def cut(self):
        self.refusals_left = float("inf")
        self.drop()
        try:
            yield
        finally:
            self.refusals_left = 0

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                self.connections += 1
                if self.refusals_left:
                    self.refusals_left -= 1
                    near.close()
                    continue
                far = socket.create_connection(self._target)
                self._ends += [near, far]
                for way in ((near, far, self.sent), (far, near, bytearray())):
                    threading.Thread(target=self._pass_on, args=way, daemon=True).start()

    def _pass_on(self, source, target, record):
        with suppress(OSError):
            while data := source.recv(65536):
                record += data
                if source not in self._forgotten:
                    target.sendall(data)
