"""`stacy serve` on loopback, with Milan and 5 km trips."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from itertools import cycle, islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import psutil

import stacy_neo
from benchmarks.bench import PREFIX, SETTING, Bench, ask, side_by_side
from benchmarks.workload import Trip

_CALLERS = 8
_ROWS_A_TRIP = 60
_CLIENTS = 32
_ENDURANCE_S = 300
_FULL_TRIP_COUNT = 50

Costs = tuple[tuple[float, float], ...]


class Service(NamedTuple):
    port: int
    process: psutil.Process

    def connect(self) -> "closing[HTTPConnection]":
        return closing(HTTPConnection("127.0.0.1", self.port, timeout=60))

    def memory_mb(self) -> float:
        family = [self.process, *self.process.children()]
        return float(sum(member.memory_info().rss for member in family) / 1e6)


class Call(NamedTuple):
    trip: int
    started: float
    ended: float
    status: int
    costs: Costs


@contextmanager
def _serving(workers: int) -> Iterator[Service]:
    """Its log is written, since that takes time too."""
    command = [sys.executable, "-m", "stacy_neo", "serve", "--port=0", f"--workers={workers}"]
    environment = os.environ | {"STACY_TOKEN": ""}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, env=environment) as process,
    ):
        try:
            assert process.stdout is not None
            if not (port := re.search(rb"127\.0\.0\.1:(\d+)", process.stdout.readline())):
                log.seek(0)
                raise RuntimeError(f"The service did not start: {log.read().decode()}")
            yield Service(int(port[1]), psutil.Process(process.pid))
        finally:
            process.terminate()


def _body(trip: Trip) -> bytes:
    return json.dumps({"path": trip.path, "visit": "poi", "depart": f"{trip.depart}"}).encode()


def _post(connection: HTTPConnection, network: str, body: bytes) -> tuple[int, bytes]:
    connection.request("POST", f"/v1/networks/{network}/skyline", body)
    reply = connection.getresponse()
    return reply.status, reply.read()


def _answer(connection: HTTPConnection, network: str, body: bytes) -> bytes:
    status, text = _post(connection, network, body)
    if status != 200:
        raise RuntimeError(f"The service said {status}: {text.decode()}")
    return text


def latency(bench: Bench) -> None:
    """The client's writing and reading of JSON count too."""
    city = bench.milan
    with _serving(workers=2) as service, service.connect() as connection:
        python, http = side_by_side(
            bench.short_trips,
            partial(ask, city, "poi"),
            lambda trip: lambda: json.loads(_answer(connection, city.name, _body(trip))),
        )
    bench.report.series("5 km, in Python", python)
    bench.report.series("5 km, over HTTP", http)
    bench.report.at_most("HTTP less Python, ms", (http.median_s - python.median_s) * 1000, 3)


def throughput(bench: Bench) -> None:
    """Two workers each. The first fifth of the rows fills their caches, and is not timed."""
    bodies = [_body(trip) for trip in bench.short_trips] * _ROWS_A_TRIP
    warm_up = len(bodies) // 5
    # A batch prints in lots, so the time of the first rows comes from a run of their own.
    all_s, first_s = (_batch_s(bench.milan.name, some) for some in (bodies, bodies[:warm_up]))
    batch = (len(bodies) - warm_up) / (all_s - first_s)
    with _serving(workers=2) as service:
        _served_s(service, bench.milan.name, bodies[:warm_up])
        served = (len(bodies) - warm_up) / _served_s(service, bench.milan.name, bodies[warm_up:])
    bench.report.note(
        f"5 km with two workers: `stacy batch` answers {batch:.0f} a second, and the service "
        f"{served:.0f} for {_CALLERS} clients, which run on the same cores."
    )
    bench.report.at_least("Service / batch, two workers", served / batch, 0.7)


def _batch_s(network: str, bodies: Sequence[bytes]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "queries.jsonl")
        file.write_bytes(b"\n".join(bodies))
        flags = ["batch", str(file), "--network", network, "--workers", "2"]
        command = [sys.executable, "-m", "stacy_neo", *flags]
        started = time.perf_counter()
        run = subprocess.run(command, capture_output=True, check=False)
        took_s = time.perf_counter() - started
    if run.returncode or len(run.stdout.splitlines()) != len(bodies):
        raise RuntimeError("`stacy batch` failed.")
    return took_s


def _served_s(service: Service, network: str, bodies: Sequence[bytes]) -> float:
    def call(first: int) -> None:
        with service.connect() as connection:
            for body in bodies[first::_CALLERS]:
                _answer(connection, network, body)

    started = time.perf_counter()
    with ThreadPoolExecutor(_CALLERS) as callers:
        list(callers.map(call, range(_CALLERS)))
    return time.perf_counter() - started


def endurance(bench: Bench) -> None:
    """Five minutes, or less with fewer trips, on a copy of Milan that gets slower halfway."""
    duration_s = _ENDURANCE_S * min(1, bench.trip_count / _FULL_TRIP_COUNT)
    name, trips = PREFIX + "milan-served", bench.short_trips
    bench.db.import_network(bench.milan_file, name, replace=True, **SETTING)
    city = bench.db.network(name)
    before, speeds = _expected(name, trips), _jams(trips)
    with _serving(workers=2) as service, ThreadPoolExecutor(_CLIENTS) as clients:
        end = time.monotonic() + duration_s
        calling = clients.map(partial(_keep_calling, service, name, trips, end), range(_CLIENTS))
        memory_mb = _watch_memory(service, duration_s / 2)
        began = time.monotonic()
        city.import_traffic(speeds, slot="00:00-24:00")
        ended = time.monotonic()
        memory_mb += _watch_memory(service, end - ended)
        calls = [call for own in calling for call in own]
    after = _expected(name, trips)
    wrong = sum(
        not (call.costs == before[call.trip] and call.started < ended)
        and not (call.costs == after[call.trip] and call.ended > began)
        for call in calls
        if call.status == 200
    )
    statuses = Counter(call.status for call in calls)
    changed = sum(old != new for old, new in zip(before, after, strict=True))
    bench.report.note(
        f"{_CLIENTS} clients for {duration_s:.0f} s: replies by status {dict(statuses)}. An import "
        f"of {ended - began:.1f} s changed {changed} of the {len(trips)} answers. Memory in MB, "
        f"five times before it and five after: {', '.join(f'{mb:.0f}' for mb in memory_mb)}."
    )
    bench.report.at_most("Replies but 200 and 503", len(calls) - statuses[200] - statuses[503], 0)
    bench.report.at_most("Wrong answers", wrong, 0)
    # Only such answers can show a service that keeps to the old map.
    telling = sum(
        call.status == 200 and call.started > ended and before[call.trip] != after[call.trip]
        for call in calls
    )
    bench.report.at_least("Answers after the import that it has changed", telling, 1)
    bench.report.at_most("Memory, last / first", memory_mb[-1] / memory_mb[0], 1.1)


def _costs(answer: dict[str, Any]) -> Costs:
    routes = answer.get("routes", ())
    return tuple((round(each["travel_s"], 3), round(each["detour_s"], 3)) for each in routes)


def _expected(network: str, trips: Sequence[Trip]) -> list[Costs]:
    """From a new client, whose cache has seen no other state."""
    with stacy_neo.connect() as db:
        city = db.network(network)
        return [_costs(ask(city, "poi", trip)().to_dict()) for trip in trips]


def _jams(trips: Sequence[Trip]) -> pd.DataFrame:
    """Walking pace on the first roads of every trip."""
    pairs = {pair for trip in trips for pair in islice(pairwise(trip.path), 20)}
    return pd.DataFrame([(*pair, 5) for pair in sorted(pairs)], columns=["from", "to", "kph"])


def _keep_calling(
    service: Service, network: str, trips: Sequence[Trip], end: float, first: int
) -> list[Call]:
    calls = []
    with service.connect() as connection:
        for trip, body in islice(cycle(enumerate(map(_body, trips))), first * 3, None):
            if (started := time.monotonic()) > end:
                break
            status, text = _post(connection, network, body)
            calls.append(Call(trip, started, time.monotonic(), status, _costs(json.loads(text))))
            if status == 503:
                time.sleep(1)
    return calls


def _watch_memory(service: Service, duration_s: float) -> list[float]:
    samples_mb = []
    for _ in range(5):
        time.sleep(max(duration_s, 0) / 5)
        samples_mb.append(service.memory_mb())
    return samples_mb
