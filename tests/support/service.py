"""`stacy serve` as a process of its own, on a free port of loopback."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families


class Served(NamedTuple):
    url: str
    client: httpx.Client
    process: subprocess.Popen
    log: Path


@contextmanager
def serving(address, folder, *flags, token=""):
    """Gives the service once it has said that it is up. It works in `folder`."""
    names = ("uri", "username", "password", "database")
    login = {f"NEO4J_{name.upper()}": getattr(address, name) or "" for name in names}
    log = folder / "service.log"
    with log.open("w") as errors:
        process = subprocess.Popen(
            [sys.executable, "-m", "stacy_neo", "serve", "--port", "0", "--workers", "1", *flags],
            env=os.environ | login | {"STACY_TOKEN": token},
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        )
    with process:
        try:
            found = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())
            assert found, log.read_text()
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            options = {"headers": headers, "timeout": 120, "trust_env": False}
            with httpx.Client(base_url=found[0], **options) as client:
                yield Served(found[0], client, process, log)
        finally:
            process.terminate()


@contextmanager
def sending(served, route, body, held_back=0):
    """A POST to a network's route, but for its last bytes. The client leaves with the block.

    Gives a function that sends the rest and returns the status.
    """
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    head = (
        f"POST /v1/networks/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(data)}\r\n"
        f"Authorization: {served.client.headers.get('Authorization', 'none')}\r\n\r\n"
    )
    cut = len(data) - held_back
    with socket.create_connection(("127.0.0.1", served.client.base_url.port), 60) as connection:
        connection.sendall(head.encode() + data[:cut])
        yield lambda: connection.sendall(data[cut:]) or int(connection.recv(12)[-3:])


def metric(served, name, **labels):
    """The sum of the samples with this name and these labels."""
    families = text_string_to_metric_families(served.client.get("/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


def until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("It never came about.")
