"""`stacy catchment`."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from stacy_neo.cli import show, trip
from stacy_neo.cli.options import Commands, add_column_flag, add_command, argument_type, duration
from stacy_neo.cli.workers import add_worker_flags, open_workers
from stacy_neo.errors import InputError
from stacy_neo.output.files import table_file
from stacy_neo.query.choices import RANKINGS, SOLVER_TIME_S

if TYPE_CHECKING:
    from stacy_neo.catchment.result import Result
    from stacy_neo.catchment.tally import Said


def register(commands: Commands) -> None:
    summary = "rank sites by the trips that pass within a limit"
    parser = add_command(commands, "catchment", summary, _catchment)
    parser.usage = "%(prog)s TRIPS --sites FILE --network NAME --max-extra 2min [...]"
    parser.epilog = (
        "A trip is a row as for `stacy batch`, with a `weight` unless it counts as 1. "
        "Flags given here fill its blanks. Nothing is stored."
    )
    parser.add_argument("file", metavar="TRIPS", help="CSV or JSON Lines; - for standard input")
    parser.add_argument("--encoding", help="that of the files, where it is not Unicode")
    _add_site_flags(parser.add_argument_group("the sites"))
    flag = parser.add_argument_group("when a site catches a trip").add_argument
    trip.add_limit_flags(flag, "leave out a trip that takes longer to search (default: 30s)")
    flag(
        "--by",
        choices=RANKINGS,
        help="which route gives a pair its costs (default: extra, if that is limited)",
    )
    flag("--dwell", dest="dwell_s", help="the time at the site", **trip.DURATION)
    trip.add_time_flags(parser)
    trip.add_path_flags(parser)
    trip.add_road_flags(parser)
    output = parser.add_argument_group("the output")
    output.add_argument("--format", choices=["table", "csv", "json", "geojson"], default="table")
    output.add_argument(
        "--pairs",
        type=argument_type(table_file),
        metavar="FILE",
        help="also write each pair of a trip and a site, as .csv or .geojson",
    )
    show.add_map_flags(output, "also write a map of the sites and the roads that feed them")
    add_worker_flags(parser)


def _add_site_flags(group: argparse._ArgumentGroup) -> None:
    flag, sites = group.add_argument, "FILE|CATEGORY"
    flag("--sites", required=True, metavar=sites, help="a list of POIs, or stored ones")
    flag("--existing", metavar=sites, help="sites whose trips count for no other")
    add_column_flag(group)
    flag("--choose", type=int, metavar="K", help="choose the K that together catch the most")
    flag(
        "--solver-time",
        type=duration,
        default=SOLVER_TIME_S,
        metavar="DURATION",
        help=f"take the best choice that is found by then (default: {SOLVER_TIME_S:g}s)",
    )


def _catchment(args: argparse.Namespace) -> None:
    from tqdm import tqdm

    from stacy_neo.batch.files import QueryFile
    from stacy_neo.catchment.choice import check_choice
    from stacy_neo.catchment.run import OWN_COLUMNS, Question, find_catchment
    from stacy_neo.client.catchment import Catchment

    if args.choose is not None:
        check_choice(args.choose, args.solver_time)
    _check_targets(args)
    trips = QueryFile(args.file, args.encoding, OWN_COLUMNS)
    how = trip.fields_in(args), args.encoding, dict(args.column or ()), bool(args.map)

    def tell(said: "Said") -> None:
        kind = "" if said.is_error else "warning: "
        tqdm.write(f"stacy: {kind}{trips.locate(said.line)}: {said.text}", file=sys.stderr)

    with open_workers(args) as (networks, workers):
        view = networks.view(args.network)
        asked = Question(trips, args.sites, args.existing, *how)
        result = find_catchment(view, asked, workers, True, tell)
    if args.pairs:  # before the solver, whose time the user may tire of
        Catchment(view, result).save_pairs(args.pairs)
        print(f"Wrote {len(result.totals.pairs):,} pairs to {args.pairs}.", file=sys.stderr)
    if args.choose is not None:
        with _ended_by_ctrl_c():
            result = result.with_choice(args.choose, args.solver_time)
    with show.map_afterwards(Catchment(view, result).save_map, args):
        _print(result, args.format)
    if failed := result.totals.failed:
        raise InputError(f"{failed:,} of {failed + result.totals.searched.trips:,} rows failed.")


@contextmanager
def _ended_by_ctrl_c() -> Iterator[None]:
    """Python would hear it only once the solver has returned."""
    is_heard = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_heard or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _check_targets(args: argparse.Namespace) -> None:
    given = {Path(name).resolve() for name in (args.file, args.sites, args.existing) if name}
    for target in filter(None, (args.pairs, args.map)):
        if target.resolve() in given:
            raise InputError(f"Cannot write {target}: it is one of the files to read.")


def _print(result: "Result", form: str) -> None:
    from stacy_neo.catchment import forms

    if form == "table":
        print(forms.ranking_table(result))
    elif form == "json":
        print(json.dumps(forms.result_dict(result), ensure_ascii=False))
    else:
        forms.write_ranking(result, sys.stdout, as_geojson=form == "geojson")
        for sentence in (*forms.summary(result), *result.notes):
            print(sentence, file=sys.stderr)
    sys.stdout.flush()
