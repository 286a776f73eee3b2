"""A worker process: one job at a time, until the service hangs up."""

import gc
import os
import pickle
import signal
import socket
import traceback
import warnings
from contextlib import suppress
from types import FrameType

from stacy_neo.errors import StacyWarning
from stacy_neo.service.messages import GONE, LENGTH, json_reply, packed

DROP_JOB: int | None = getattr(signal, "SIGUSR1", None)
"""The signal that says that the job's client has left. Windows has none to spare."""

_STATEFUL = ("stacy_neo.store.", "stacy_neo.local_neo4j.", "importlib", "_frozen_importlib")
"""These keep what later jobs rely on: the cache, the connections and the loaded modules."""

_AROUND_EVERY_JOB = "stacy_neo.store.reading.view"
"""Every query runs inside this module of the store, which keeps nothing itself."""


class _Dropped(BaseException):
    """No `Exception`, so that nothing on its way takes it for a fault."""


def _drop_job(_: int, frame: FrameType | None) -> None:
    """Acts only in our own code, and never where it could leave lasting state half changed."""
    modules = [each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame)]
    is_in_a_job = modules[0].startswith("stacy_neo.") and "stacy_neo.service.jobs" in modules[1:]
    is_stateful = any(name.startswith(_STATEFUL) for name in set(modules) - {_AROUND_EVERY_JOB})
    if is_in_a_job and not is_stateful:
        raise _Dropped


def work(channel: socket.socket, cache_mb: float, time_limit_s: float) -> None:
    # Ctrl-C and service managers signal the whole group, but the open requests are to be finished.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    warnings.simplefilter("ignore", StacyWarning)  # they may quote coordinates; answers have notes
    from stacy_neo.service.jobs import Jobs

    jobs = Jobs(cache_mb, time_limit_s)
    jobs.warm_up()
    gc.freeze()
    if DROP_JOB is not None:
        signal.signal(DROP_JOB, _drop_job)
    with channel, channel.makefile("rb") as incoming, suppress(ConnectionError):
        channel.sendall(packed(json_reply("ready")))
        while header := incoming.read(LENGTH.size):
            job = pickle.loads(incoming.read(*LENGTH.unpack(header)))
            try:
                reply = jobs.reply(job)
            except _Dropped:
                reply = GONE
            channel.sendall(packed(reply))
