"""The download, through jgo, from a small Maven repository on loopback."""

import hashlib
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j.jars import Jar, fetch_missing

PLAIN, NATIVE = "/org/demo/plain/1/plain-1.jar", "/org/demo/native/2/native-2-linux.jar"
FILES = {PLAIN: random.Random(1).randbytes(50_000), NATIVE: random.Random(2).randbytes(200_000)}
JARS = [
    Jar(coordinates, len(FILES[path]), hashlib.sha256(FILES[path]).hexdigest())
    for coordinates, path in (("org.demo:plain:1", PLAIN), ("org.demo:native:2:linux", NATIVE))
]


class Repository(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path not in FILES:
            self.send_error(404)
            return
        self.server.requests.append(self.path)
        content = FILES[self.path]
        fault = self.server.faults.pop(0) if self.path == NATIVE and self.server.faults else None
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        half = content[: len(content) // 2]
        self.wfile.write({None: content, "wrong": content[::-1]}.get(fault, half))
        if fault == "stall":
            self.server.closing.wait()

    def log_message(self, *args):
        pass


@pytest.fixture
def repository(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Repository) as server:
        server.requests, server.faults, server.closing = [], [], threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        monkeypatch.setenv("STACY_MAVEN_URL", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.closing.set()
        server.shutdown()


def contents(folder):
    return {path.read_bytes() for path in folder.rglob("*.jar")}


def test_two_downloads_at_once_fetch_each_jar_once_with_a_bar(repository, tmp_path, capsys):
    with ThreadPoolExecutor() as pool:
        list(pool.map(fetch_missing, [JARS, JARS], [tmp_path, tmp_path]))
    assert contents(tmp_path) == set(FILES.values())
    assert sorted(repository.requests) == sorted(FILES)
    assert "Downloading Neo4j: 100%" in capsys.readouterr().err


def test_a_killed_download_resumes_with_the_jars_that_it_lacks(repository, tmp_path):
    repository.faults = ["stall"]
    script = (
        "import pathlib, sys; from stacy_neo.local_neo4j.jars import Jar, fetch_missing;"
        f"fetch_missing({JARS!r}, pathlib.Path(sys.argv[1]))"
    )
    with subprocess.Popen([sys.executable, "-c", script, tmp_path]) as download:
        try:
            while not (any(tmp_path.glob("*.jar")) and any(tmp_path.rglob("native-2-linux.jar"))):
                assert download.poll() is None
                time.sleep(0.02)
        finally:
            download.kill()
    fetch_missing(JARS, tmp_path)
    assert contents(tmp_path) == set(FILES.values())
    assert repository.requests.count(PLAIN) == 1


def test_a_dropped_connection_and_a_garbled_file_are_tried_again(repository, tmp_path):
    repository.faults = ["drop", "wrong"]
    fetch_missing(JARS, tmp_path)
    assert contents(tmp_path) == set(FILES.values())


def test_a_jar_with_the_wrong_hash_is_never_kept(repository, tmp_path):
    repository.faults = ["wrong"] * 10
    with pytest.raises(DatabaseError, match=r"org\.demo:native:2:linux.*SHA-256"):
        fetch_missing(JARS, tmp_path)
    assert contents(tmp_path) <= {FILES[PLAIN]}


def test_a_truncated_jar_in_the_cache_is_replaced(repository, tmp_path):
    fetch_missing(JARS, tmp_path)
    os.truncate(tmp_path / JARS[0].file_name, 100)
    fetch_missing(JARS, tmp_path)
    assert contents(tmp_path) == set(FILES.values())


def test_a_missing_jar_is_named_and_the_mirror_password_is_not(repository, tmp_path, monkeypatch):
    monkeypatch.setenv("STACY_MAVEN_URL", f"http://me:sesame@127.0.0.1:{repository.server_port}")
    with pytest.raises(DatabaseError, match=r"org\.demo:absent:1.*not found") as caught:
        fetch_missing([Jar("org.demo:absent:1", 1, "0" * 64)], tmp_path)
    assert "sesame" not in str(caught.value)
