"""The log and the metrics. Both know a request by its route's pattern, which names no place."""

import logging
import time
from http import HTTPMethod

import prometheus_client as prometheus
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from stacy_neo.service.guards import response
from stacy_neo.service.messages import FAULT, Reply, whereabouts
from stacy_neo.service.pool import Pool
from stacy_neo.service.uploads import Uploads

_BUCKETS_S = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
_METHODS = frozenset(HTTPMethod)
_log = logging.getLogger(__name__)


class Metrics:
    def __init__(self, pool: Pool, uploads: Uploads) -> None:
        self._registry = registry = prometheus.CollectorRegistry()
        prometheus.ProcessCollector(registry=registry)
        self._requests = prometheus.Counter(
            "stacy_requests", "Requests answered", ["method", "route", "status"], registry=registry
        )
        self._durations = prometheus.Histogram(
            "stacy_request_duration_seconds",
            "From a request's arrival to its reply",
            ["route"],
            buckets=_BUCKETS_S,
            registry=registry,
        )
        for name, meaning, read in (
            (
                "stacy_requests_open",
                "Requests arriving, queued or at a worker",
                lambda: len(uploads) + pool.admitted,
            ),
            ("stacy_workers", "Workers that are up", lambda: pool.running),
            ("stacy_workers_replaced", "Workers that died or overran", lambda: pool.restarts),
        ):
            prometheus.Gauge(name, meaning, registry=registry).set_function(read)

    def count(self, method: str, route: str, status: int, elapsed_s: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._durations.labels(route).observe(elapsed_s)

    def reply(self) -> Reply:
        text = prometheus.generate_latest(self._registry)
        return Reply(200, "text/plain; version=0.0.4; charset=utf-8", text)


class Monitored:
    """Logs and counts each request, and keeps a fault's details from the client."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status = time.perf_counter(), 0

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, note_status)
        except Exception as error:
            _log.error("%s", whereabouts(error))
            if not status:
                await response(FAULT)(scope, receive, note_status)
        elapsed_s = time.perf_counter() - started
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        route = getattr(scope.get("route"), "path", "(other)")
        self._metrics.count(method, route, status, elapsed_s)
        _log.info("%s %s %d %.1f ms", method, route, status, elapsed_s * 1000)
