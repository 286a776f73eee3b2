"""Fetch Neo4j's jars into a cache that all homes share."""

import hashlib
import os
import re
import secrets
import shutil
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock
from platformdirs import user_cache_path

from stacy_neo.errors import DatabaseError
from stacy_neo.progress import progress_bar
from stacy_neo.retry import retry

_ATTEMPTS = 3
_FAILURES = (OSError, RuntimeError)
_THREADS = 8


class Jar(NamedTuple):
    """A line of jars.txt."""

    coordinates: str
    size_bytes: int
    sha256: str

    @property
    def file_name(self) -> str:
        return self.coordinates.replace(":", "-") + ".jar"


def pinned_jars() -> list[Jar]:
    lines = files("stacy_neo.local_neo4j").joinpath("jars.txt").read_text("ascii").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return [Jar(coordinates, int(size), sha256) for coordinates, size, sha256 in rows]


def folder_for(jars: Sequence[Jar]) -> Path:
    """Named for its content, so that two releases of ours never mix their class paths."""
    digest = hashlib.sha256("".join(jar.sha256 for jar in jars).encode()).hexdigest()
    return user_cache_path("stacy-neo", appauthor=False) / f"neo4j-{digest[:12]}"


def neo4j_folder() -> Path:
    """The folder of the server's jars, after fetching those that it lacks."""
    jars = pinned_jars()
    folder = folder_for(jars)
    try:
        fetch_missing(jars, folder)
    except OSError as error:
        raise DatabaseError(f"Cannot keep Neo4j's jars in {folder}: {error}") from error
    return folder


def fetch_missing(jars: Sequence[Jar], folder: Path) -> None:
    """Complete `folder`. A jar gets its name there only once its hash is right."""
    if not missing_from(jars, folder):
        return
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "download.lock"):
        # jgo would take what an interrupted run left here for whole files.
        scratch = folder / "partial"
        shutil.rmtree(scratch, ignore_errors=True)
        if missing := missing_from(jars, folder):
            try:
                _fetch_all(missing, folder, scratch)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)


def missing_from(jars: Sequence[Jar], folder: Path) -> list[Jar]:
    def is_there(jar: Jar) -> bool:
        path = folder / jar.file_name
        return path.is_file() and path.stat().st_size == jar.size_bytes

    return [jar for jar in jars if not is_there(jar)]


def _fetch_all(jars: list[Jar], folder: Path, scratch: Path) -> None:
    abandoned = threading.Event()
    bar_lock = threading.Lock()
    bar = progress_bar("Downloading Neo4j", sum(jar.size_bytes for jar in jars), "B")

    def advance(size_bytes: int) -> None:
        if abandoned.is_set():
            raise DatabaseError("The download was abandoned.")
        with bar_lock:
            bar.update(size_bytes)

    def fetch(jar: Jar) -> None:
        _fetch_checked(jar, scratch, advance).replace(folder / jar.file_name)

    largest_first = sorted(jars, key=lambda jar: -jar.size_bytes)
    with bar, ThreadPoolExecutor(_THREADS) as pool:
        try:
            for future in as_completed([pool.submit(fetch, jar) for jar in largest_first]):
                future.result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)


def _fetch_checked(jar: Jar, scratch: Path, advance: Callable[[int], None]) -> Path:
    counted_bytes = 0

    def count(size_bytes: int) -> None:
        nonlocal counted_bytes
        counted_bytes += size_bytes
        advance(size_bytes)

    def attempt() -> Path:
        count(-counted_bytes)
        path = _download(jar, scratch / secrets.token_hex(4), count)
        if hashlib.sha256(path.read_bytes()).hexdigest() != jar.sha256:
            raise RuntimeError("its SHA-256 is not the pinned one")
        count(jar.size_bytes - counted_bytes)
        return path

    try:
        return retry(attempt, lambda error: isinstance(error, _FAILURES), tries=_ATTEMPTS)
    except _FAILURES as error:
        cause = re.sub(r"//[^/\s]*@", "//", str(error))  # A mirror's URL may hold a password.
    raise DatabaseError(
        f"Cannot download {jar.coordinates}, a part of Neo4j: {cause}. Run the command again to "
        "resume, or set STACY_MAVEN_URL to a Maven mirror that you can reach.",
        retryable=True,
    )


def _download(jar: Jar, scratch: Path, count: Callable[[int], None]) -> Path:
    from jgo.maven import MavenContext, PythonResolver

    mirror = os.environ.get("STACY_MAVEN_URL")
    maven = MavenContext(
        resolver=PythonResolver(progress_callback=lambda name, size: nullcontext(count)),
        repo_cache=scratch,
        remote_repos={"mirror": mirror.rstrip("/")} if mirror else None,
        timeout=30,
    )
    group, name, version, *classifier = jar.coordinates.split(":")
    component = maven.project(group, name).at_version(version)
    return Path(component.artifact(classifier="".join(classifier)).resolve())
