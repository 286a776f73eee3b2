"""A worker process: one job at a time, until the service hangs up."""

import gc
import os
import pickle
import signal
import socket
import warnings
from contextlib import suppress

from stacy_neo.errors import StacyWarning
from stacy_neo.service.messages import LENGTH, json_reply, packed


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
    with channel, channel.makefile("rb") as incoming, suppress(ConnectionError):
        channel.sendall(packed(json_reply("ready")))
        while header := incoming.read(LENGTH.size):
            job = pickle.loads(incoming.read(*LENGTH.unpack(header)))
            channel.sendall(packed(jobs.reply(job)))
