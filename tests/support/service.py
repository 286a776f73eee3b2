"""`stacy serve` as a process of its own, on a free port of loopback."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx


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
