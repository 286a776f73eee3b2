"""Runs the service until it is told to stop."""

import asyncio
import errno
import logging
import signal
import socket
from collections.abc import Callable

import uvicorn

from stacy_neo.errors import InputError
from stacy_neo.service.app import create_app
from stacy_neo.service.pool import GRACE_S, Pool
from stacy_neo.service.settings import Settings

_KEEP_ALIVE_S = 75  # longer than a proxy's usual minute, so that the proxy hangs up first


def listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=1024)
    except OSError as error:
        hint = " Choose another with --port." if error.errno == errno.EADDRINUSE else ""
        cause = str(error.strerror).partition(" (")[0]
        where = f"{settings.host}, port {settings.port}"
        raise InputError(f"Cannot listen on {where}: {cause}.{hint}") from None
    # Connections inherit this. Without it, each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    """Where a browser on this machine finds the page."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def serve(settings: Settings, listener: socket.socket, on_ready: Callable[[], object]) -> None:
    """Returns after Ctrl-C or SIGTERM, once the open requests are answered."""
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log = logging.getLogger("stacy_neo.service")
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    pool = Pool(settings)
    config = uvicorn.Config(
        create_app(settings, pool),
        log_level="warning",
        access_log=False,  # it would show what was searched for
        server_header=False,
        proxy_headers=False,
        ws="none",
        timeout_keep_alive=_KEEP_ALIVE_S,
        timeout_graceful_shutdown=round(2 * (settings.time_limit_s + GRACE_S)) + 1,
    )
    server = uvicorn.Server(config)
    # Uvicorn raises the signal again once it has stopped, which would look like a failure.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))

    async def announce() -> None:
        await pool.until_ready()
        on_ready()

    async def run() -> None:
        announcing = asyncio.create_task(announce())
        await server.serve([listener])
        announcing.cancel()

    with asyncio.Runner(loop_factory=config.get_loop_factory()) as runner:  # uvloop, if installed
        runner.run(run())
