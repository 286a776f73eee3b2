"""Ways to make something happen between two statements of the real driver."""

import multiprocessing
import re
import time
from contextlib import contextmanager
from unittest.mock import patch

import neo4j
import psutil

from tests.support.neo4j import connect_to


@contextmanager
def after_statement(pattern, action):
    """Call `action` once, when the first statement that matches has been sent.

    Several patterns must match in their order.
    """
    pending = [pattern] if isinstance(pattern, str) else list(pattern)

    def watched(run):
        def run_then_act(self, query, *args, **kwargs):
            result = run(self, query, *args, **kwargs)
            if pending and re.search(pending[0], str(query)):
                del pending[0]
                if not pending:
                    action()
            return result

        return run_then_act

    with (
        patch.object(neo4j.Session, "run", watched(neo4j.Session.run)),
        patch.object(neo4j.Transaction, "run", watched(neo4j.Transaction.run)),
        patch.object(neo4j.ManagedTransaction, "run", watched(neo4j.ManagedTransaction.run)),
    ):
        yield
    assert not pending, f"no statement matched {pattern}"


def killed_client(address, pattern, work, *arguments):
    """Run `work(db, *arguments)` in a process that gets kill -9 after a statement."""
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    if forks:  # pandas and SciPy are then imported once, not by every client
        context.set_forkserver_preload(["stacy_neo.edit.changes", "pytest"])
    client = context.Process(target=_work_until_killed, args=(address, pattern, work, arguments))
    client.start()
    client.join()
    assert client.exitcode not in (0, 1), "the client was not killed"


def _work_until_killed(address, pattern, work, arguments):
    with connect_to(address) as db, after_statement(pattern, psutil.Process().kill):
        work(db, *arguments)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
