"""Answers the requests of `benchmarks.osrm`, a line of JSON each, in the Python that has OSRM."""

import importlib
import json
import sys
import time
from typing import Any

osrm: Any = importlib.import_module("osrm")

_Place = tuple[float, float]
"""(lon, lat)"""


def route(engine: Any, start: _Place, end: _Place) -> tuple[float | None, float]:
    request = osrm.RouteParameters(coordinates=[start, end], overview="false", generate_hints=False)
    started = time.perf_counter()
    try:
        answer = engine.Route(request)
    except RuntimeError:  # no route
        return None, time.perf_counter() - started
    elapsed_s = time.perf_counter() - started
    return answer["routes"][0]["duration"], elapsed_s


def fastest_stop(
    engine: Any, start: _Place, end: _Place, pois: list[_Place]
) -> tuple[float | None, float]:
    """Only the two calls are timed: not making the requests, nor reading the answers."""
    others = list(range(1, len(pois) + 1))
    options = {"annotations": ["duration"], "generate_hints": False}
    requests = [
        osrm.TableParameters(
            coordinates=[start, *pois], sources=[0], destinations=others, **options
        ),
        osrm.TableParameters(coordinates=[end, *pois], sources=others, destinations=[0], **options),
    ]
    started = time.perf_counter()
    there, back = (engine.Table(request) for request in requests)
    elapsed_s = time.perf_counter() - started
    legs_s = zip(there["durations"][0], (row[0] for row in back["durations"]), strict=True)
    totals_s = [a + b for a, b in legs_s if isinstance(a, float) and isinstance(b, float)]
    return min(totals_s, default=None), elapsed_s


def main() -> None:
    base, algorithm = sys.argv[1:]
    engine = osrm.OSRM(storage_config=base, algorithm=algorithm, use_shared_memory=False)
    for line in sys.stdin:
        request = json.loads(line)
        start, end = (tuple(request[key][::-1]) for key in ("start", "end"))
        if "pois" in request:
            reply = fastest_stop(engine, start, end, [(lon, lat) for lat, lon in request["pois"]])
        else:
            reply = route(engine, start, end)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
