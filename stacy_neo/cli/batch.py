"""`stacy batch`."""

import argparse
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from stacy_neo.cli import trip
from stacy_neo.cli.batch_row import COLUMNS, RowParser, add_query_flags
from stacy_neo.cli.options import Commands, add_command, open_database
from stacy_neo.errors import InputError, StacyError, StacyWarning
from stacy_neo.progress import progress_bar

if TYPE_CHECKING:
    from stacy_neo.batch.source import Query
    from stacy_neo.client.database import Database

_MAX_WORKERS = 256


class _Reply(NamedTuple):
    line: int
    text: str
    warnings: list[str]
    error: str | None


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "batch", "answer a file of queries, on all cores", _batch, network=False
    )
    parser.epilog = (
        "A row has the flags of `stacy query` as columns. Flags given here fill its blanks."
    )
    parser.add_argument("file", metavar="FILE", help="CSV or JSON Lines; - for standard input")
    parser.add_argument("--workers", type=int, metavar="N", help="default: one a core")
    parser.add_argument("--format", choices=["jsonl", "csv"], default="jsonl")
    parser.add_argument("--encoding", help="the file's, where it is not Unicode")
    add_query_flags(parser)


def _batch(args: argparse.Namespace) -> None:
    from stacy_neo.batch import lines, pool
    from stacy_neo.batch.source import QueryFile

    if args.workers is not None and not 1 <= args.workers <= _MAX_WORKERS:
        raise InputError(f"--workers must be from 1 to {_MAX_WORKERS}, not {args.workers}.")
    queries = QueryFile(args.file, COLUMNS, args.encoding)
    if not (total := queries.count()):
        raise InputError(f"{queries.name} holds no query.")
    if not os.environ.get("NEO4J_URI"):
        from stacy_neo.server.local import LocalServer

        LocalServer().start()  # here, where Ctrl-C is heard and a download has one bar
    flags = {name: value for name, value in vars(args).items() if name != "run"}
    setup = partial(_start_worker, flags, queries.folder)
    failed = 0
    with (
        pool.worker_pool(setup, min(total, args.workers or pool.usable_cores())) as workers,
        progress_bar("Queries", total, " queries") as bar,
    ):
        header = lines.header(args.format)
        for reply in pool.in_order(workers, queries, lambda q: f"{queries.name}, line {q.line}"):
            _show(reply, header, queries.name, bar)
            header = ""
            failed += reply.error is not None
            bar.update()
    if failed:
        raise InputError(f"{failed:,} of {total:,} rows failed.")


def _show(reply: _Reply, header: str, file_name: str, bar: Any) -> None:
    if sys.stdout.isatty():
        bar.clear()
    print(header + reply.text, end="", flush=True)
    messages = [f"warning: {file_name}, line {reply.line}: {text}" for text in reply.warnings]
    if reply.error:
        messages.append(f"{file_name}, line {reply.line}: {reply.error}")
    for message in messages:
        bar.write(f"stacy: {message}", file=sys.stderr)


@contextmanager
def _start_worker(flags: dict[str, Any], folder: Path) -> Iterator[Callable[["Query"], _Reply]]:
    with open_database() as db:
        yield _Worker(db, flags, folder).reply


class _Worker:
    """Parses, answers and renders a row, so that the parent has next to nothing to do."""

    def __init__(self, db: "Database", flags: dict[str, Any], folder: Path) -> None:
        self._network = cache(db.network)
        self._parser = RowParser(flags)
        self._format = flags["format"]
        self._folder = folder
        if flags["network"]:  # a wrong one is no fault of the rows
            self._network(flags["network"])

    def reply(self, query: "Query") -> _Reply:
        from stacy_neo.batch.lines import render

        with warnings.catch_warnings(record=True, action="always", category=StacyWarning) as caught:
            try:
                result = self._answer(query)
            except InputError as error:
                result = {"error": str(error)}
            except StacyError:  # the database is gone, for the other rows too
                raise
            except Exception as error:
                result = {"error": f"A fault in stacy-neo: {error!r}"}
        notes = list(dict.fromkeys(str(warning.message) for warning in caught))
        whole = {"id": query.values.get("id"), "line": query.line, **result, "warnings": notes}
        return _Reply(query.line, render(whole, self._format), notes, result.get("error"))

    def _answer(self, query: "Query") -> dict[str, Any]:
        from stacy_neo.output.json import answer_dict

        if query.problem:
            raise InputError(query.problem)
        args = self._parser.parse_row(query.values)
        city = self._network(args.network)
        if "track" in query.values:
            path: Any = city.match(self._located(args.track), depart=args.depart)
        else:
            path = trip.preferred_path(city, args, args.depart)
        options = trip.skyline_options(args)
        return answer_dict(city.skyline(path, args.visit, depart=args.depart, **options))

    def _located(self, track: Any) -> Any:
        """A file is looked for beside the file of queries first."""
        # Unlike Path.is_file, this takes a polyline that is too long for a file's name.
        if isinstance(track, str) and os.path.isfile(self._folder / track):  # noqa: PTH113
            return self._folder / track
        return track
