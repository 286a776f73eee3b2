"""Starting, guarding, riding out trouble and stopping."""

import asyncio
import os
import signal
import socket
from dataclasses import replace

import httpx
import psutil
import pytest

from stacy_neo.service import pool
from stacy_neo.service.messages import Job, RefusedError
from stacy_neo.service.settings import Settings
from tests.support.relay import Relay
from tests.support.service import metric, sending, serving, until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

TOKEN = "a-secret-for-tests"


@pytest.fixture(scope="module")
def relay(address):
    with Relay(address.uri) as relay:
        yield relay


@pytest.fixture(scope="module")
def guarded(address, relay, tmp_path_factory):
    flags = ["--queue", "0", "--cors", "http://app.test", "--allow-host", "Maps.test"]
    folder = tmp_path_factory.mktemp("guarded")
    with serving(replace(address, uri=relay.uri), folder, *flags, token=TOKEN) as served:
        yield served


def workers_of(pid):
    children = psutil.Process(pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--host", "0.0.0.0"], "STACY_TOKEN"),
        (["--workers", "0"], "--workers"),
        (["--port", "70000"], "--port"),
        (["--cors", "app.test"], "--cors"),
        (["--allow-host", "maps.test:80"], "--allow-host"),
    ],
)
def test_bad_flags_stop_it_before_it_listens(stacy, monkeypatch, flags, named):
    monkeypatch.delenv("STACY_TOKEN", raising=False)
    monkeypatch.setattr("stacy_neo.service.run.listen", lambda _: pytest.fail("It listened."))
    status, _, err = stacy("serve", *flags)
    assert status == 2 and named in err


def test_a_token_or_the_flag_allows_another_address():
    assert TOKEN not in repr(Settings(host="0.0.0.0", token=TOKEN))
    assert Settings(host="0.0.0.0", no_token=True).token is None


def test_a_port_in_use_is_named(stacy):
    with socket.create_server(("127.0.0.1", 0)) as held:
        status, _, err = stacy("serve", "--port", held.getsockname()[1])
    assert status == 2 and "in use. Choose another with --port." in err


def test_data_needs_the_token(guarded):
    def status(path, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx.get(guarded.url + path, headers=headers, trust_env=False).status_code

    assert [status(path) for path in ("/", "/health", "/openapi.json")] == [200] * 3
    for path in ("/v1/networks", "/metrics"):
        assert [status(path, token) for token in (None, "wrong", TOKEN)] == [401, 401, 200]
    assert TOKEN not in guarded.log.read_text()


def test_the_hosts_and_origins_that_were_named_are_let_in(guarded):
    def allowed(origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        reply = guarded.client.options("/v1/networks/any/skyline", headers=headers)
        return reply.headers.get("access-control-allow-origin")

    assert (allowed("http://app.test"), allowed("http://other.test")) == ("http://app.test", None)
    assert guarded.client.get("/health", headers={"Host": "maps.test:443"}).status_code == 200


def test_a_full_queue_says_when_to_try_again(guarded, village, errand):
    (worker,) = workers_of(guarded.process.pid)
    worker.suspend()
    with sending(guarded, f"{village.name}/skyline", errand) as finish:
        try:
            until(lambda: metric(guarded, "stacy_requests_open") == 1)
            busy = guarded.client.get("/v1/networks")
        finally:
            worker.resume()
        assert (busy.status_code, busy.headers["Retry-After"]) == (503, "1")
        assert "busy" in busy.json()["detail"]
        assert finish() == 200
    assert guarded.client.get("/v1/networks").status_code == 200


def test_it_rides_out_the_loss_of_neo4j_and_of_a_worker(guarded, relay, village, errand):
    def ask():
        return guarded.client.post(f"/v1/networks/{village.name}/skyline", json=errand)

    routes = ask().json()["routes"]
    with relay.cut():
        until(lambda: guarded.client.get("/health").status_code == 503)
        lost = ask()
        assert "Neo4j" in lost.json()["detail"] and lost.headers["Retry-After"]
    assert ask().json()["routes"] == routes
    workers_of(guarded.process.pid)[0].kill()
    until(lambda: ask().status_code != 503)
    assert ask().json()["routes"] == routes


def test_it_stops_cleanly_once_the_open_request_is_answered(guarded, village, errand):
    workers = workers_of(guarded.process.pid)
    with sending(guarded, f"{village.name}/skyline", errand, held_back=10) as finish:
        until(lambda: metric(guarded, "stacy_requests_open") == 1)
        for process in (guarded.process, *workers):
            process.send_signal(signal.SIGTERM)
        assert finish() == 200
    assert guarded.process.wait(60) == 0
    assert workers and not any(worker.is_running() for worker in workers)
    assert "Traceback" not in guarded.log.read_text()


@pytest.mark.parametrize("client_leaves", [False, pytest.param(True, marks=pytest.mark.extended)])
def test_a_worker_that_is_stuck_is_ended(neo4j_env, monkeypatch, client_leaves):
    monkeypatch.setattr(pool, "GRACE_S", 0.0)

    async def scenario():
        workers = pool.Pool(Settings(workers=1, time_limit_s=0.05))
        others = workers_of(os.getpid())
        workers.start()
        try:
            await workers.until_ready()
            (stuck,) = set(workers_of(os.getpid())) - set(others)
            stuck.suspend()
            request = asyncio.create_task(workers.run(Job("networks")))
            if client_leaves:
                await asyncio.sleep(0)
                request.cancel()
                await asyncio.to_thread(until, lambda: workers.restarts and not stuck.is_running())
            else:
                with pytest.raises(RefusedError, match=r"took over 0\.05 s"):
                    await request
            assert not stuck.is_running() and workers.restarts == 1
            with pytest.raises(RefusedError, match="is starting"):
                await workers.run(Job("networks"))
        finally:
            await workers.stop()

    asyncio.run(scenario())
