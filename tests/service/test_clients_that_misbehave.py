"""Clients that leave, stall or send too much do not harm the others."""

import json
import os
from contextlib import ExitStack

import pytest

from tests.support.networks import grid
from tests.support.service import metric, sending, serving, until

QUEUE = 5


@pytest.fixture(scope="module")
def patient(address, tmp_path_factory):
    """With one worker, and a time limit that no test waits for."""
    flags = ("--time-limit", "1h", "--queue", str(QUEUE), "--max-body", "7")
    with serving(address, tmp_path_factory.mktemp("patient"), *flags) as served:
        yield served


@pytest.fixture
def ask(patient, village, errand):
    def ask(route="skyline", **options):
        options = options or {"json": errand}
        return patient.client.post(f"/v1/networks/{village.name}/{route}", **options)

    return ask


def until_open(served, count):
    until(lambda: metric(served, "stacy_requests_open") == count)


@pytest.mark.skipif(os.name != "posix", reason="elsewhere the worker is replaced")
def test_heavy_requests_end_with_their_clients_and_the_cache_stays(patient, store, ask):
    town = store(grid(20, seed=3, uneven=0.5))
    endless = {"from": 0, "to": 399, "visit": "a", "algorithm": "naive", "depart": "08:15"}
    routes = ask().json()["routes"]
    with ExitStack() as clients:
        for _ in range(1 + QUEUE):
            clients.enter_context(sending(patient, f"{town.name}/skyline", endless))
        until_open(patient, 1 + QUEUE)
        assert ask().status_code == 503
    until_open(patient, 0)
    answer = ask().json()
    assert (answer["routes"], answer["stats"]["junctions_fetched"]) == (routes, 0)
    assert metric(patient, "stacy_workers_replaced") == 0
    assert metric(patient, "stacy_requests_total", status="499") >= 1 + QUEUE


def test_the_reply_to_a_client_that_left_goes_to_no_other(patient, village, errand, ask):
    routes = ask().json()["routes"]
    for _ in range(30):
        with sending(patient, f"{village.name}/skyline", errand | {"visit": "fuel"}):
            patient.client.get("/metrics")
        answer = ask().json()
        assert (answer["routes"], answer["stats"]["junctions_fetched"]) == (routes, 0)
    assert metric(patient, "stacy_workers_replaced") == 0
    assert "Traceback" not in patient.log.read_text()


def test_stalled_uploads_take_no_place_in_the_queue(patient, village, errand, ask):
    with ExitStack() as clients:
        stalled = [
            clients.enter_context(sending(patient, f"{village.name}/skyline", errand, held_back=9))
            for _ in range(66)
        ]
        until_open(patient, 66)
        assert ask().status_code == patient.client.get("/health").status_code == 200
        assert stalled[0]() == stalled[-1]() == 200
    until_open(patient, 0)


def test_large_stalled_uploads_make_room_for_new_ones(patient, village, errand, ask):
    padded = json.dumps(errand).encode().ljust(7_000_000)
    with ExitStack() as clients:
        stalled = [
            clients.enter_context(sending(patient, f"{village.name}/skyline", padded, held_back=9))
            for _ in range(20)
        ]
        until_open(patient, 15)  # room for sixteen, less what each request takes by itself
        assert ask(content=padded).status_code == 200
        assert (stalled[0](), stalled[-1]()) == (503, 200)
    until_open(patient, 0)


@pytest.mark.parametrize("value", ["[]", "{}", "0", '""'])
def test_a_body_of_millions_of_values_is_refused_unread(ask, value):
    values = f"{value}," * 2_100_000  # unfinished, so a parser would have called it no JSON
    reply = ask("match", content=f'{{"id": "\\"\\\\", "track": [{values}')
    assert reply.status_code == 400 and "too many values" in reply.json()["detail"]


def test_what_stands_in_a_text_is_no_value(ask, errand):
    assert ask(json=errand | {"id": '\\"' + "[]," * 2_100_000}).status_code == 200
