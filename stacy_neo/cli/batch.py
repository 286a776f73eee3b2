"""`stacy batch`."""

import argparse
import sys
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

from stacy_neo.cli import trip
from stacy_neo.cli.options import Commands, add_command
from stacy_neo.cli.workers import add_worker_flags, open_workers
from stacy_neo.errors import InputError
from stacy_neo.progress import progress_bar
from stacy_neo.query.choices import RANKINGS, USUAL_K

if TYPE_CHECKING:
    from stacy_neo.batch.answers import Reply


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "batch",
        "answer a file of queries, on all cores or a cluster",
        _batch,
        network=False,
    )
    parser.usage = "%(prog)s FILE [...]"
    parser.epilog = (
        "A row has the flags of `stacy query` as columns. Flags given here fill its blanks. "
        "Further columns are copied to the results."
    )
    parser.add_argument("file", metavar="FILE", help="CSV or JSON Lines; - for standard input")
    parser.add_argument("--format", choices=["jsonl", "csv"], default="jsonl")
    parser.add_argument("--directions", action="store_true", help="add the steps to each route")
    parser.add_argument("--encoding", help="the file's, where it is not Unicode")
    parser.add_argument("--network", metavar="NAME")
    add_worker_flags(parser)
    trip.add_path_flags(parser)
    trip.add_time_flags(parser)
    trip.add_stop_flags(parser)
    trip.add_skyline_flags(parser)
    flag = parser.add_argument_group(
        "or the best places, as `stacy nearest` gives them"
    ).add_argument
    flag("--nearest", action="store_true", help="for every row; -k and --by say so too")
    flag("-k", "--k", type=int, help=f"how many (default: {USUAL_K})")
    flag("--by", choices=RANKINGS, help="the ranking (default: detour)")


def _batch(args: argparse.Namespace) -> None:
    from stacy_neo.batch import lines
    from stacy_neo.batch.answers import Answering, replies_in_order
    from stacy_neo.batch.files import QueryFile
    from stacy_neo.batch.rows import RANKING

    fields = trip.fields_in(args)
    if args.nearest or args.by:
        fields.setdefault("k", USUAL_K)
    queries = QueryFile(args.file, args.encoding, RANKING if "k" in fields else {})
    if not (total := queries.count()):
        raise InputError(f"{queries.name} holds no query.")
    further = queries.further_columns() if args.format == "csv" else []
    render = partial(lines.render, args.format, further)
    job = Answering(args.network, fields, queries.folders, render)
    header, failed = lines.header(args.format, further), 0
    with (
        open_workers(args) as (networks, workers),
        closing(replies_in_order(job, queries, total, networks, workers)) as replies,
        progress_bar("Queries", total, " queries") as bar,
    ):
        for reply in replies:
            _show(reply, header, queries.locate(reply.line), bar)
            header = ""
            failed += reply.error is not None
            bar.update()
    if failed:
        raise InputError(f"{failed:,} of {total:,} rows failed.")


def _show(reply: "Reply[str]", header: str, where: str, bar: Any) -> None:
    if sys.stdout.isatty():
        bar.clear()
    print(header + reply.result, end="", flush=True)
    messages = [f"warning: {where}: {text}" for text in reply.warnings]
    if reply.error:
        messages.append(f"{where}: {reply.error}")
    for message in messages:
        bar.write(f"stacy: {message}", file=sys.stderr)
