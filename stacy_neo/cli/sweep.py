"""`stacy sweep`."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from stacy_neo.cli import options, show, trip
from stacy_neo.cli.options import Commands, add_command, argument_type, open_database
from stacy_neo.errors import InputError
from stacy_neo.output.files import chart_file

if TYPE_CHECKING:
    from stacy_neo.client.sweep import Sweep


def register(commands: Commands) -> None:
    parser = add_command(commands, "sweep", "compare times for one query", _sweep)
    trip.shorten_usage(parser, "--start TIME --end TIME ")
    trip.add_path_flags(parser)
    trip.add_stop_flags(parser, time_limit="30s a query, and 5min for all")
    trip.add_skyline_flags(parser)
    flag = parser.add_argument_group("the times").add_argument
    flag("--start", required=True, metavar="TIME", help="07:00, 'Mon 07:00' or 2026-03-02T07:00")
    flag("--end", required=True, metavar="TIME", help="with no date, the next such time from then")
    flag(
        "--step", type=options.long_duration, default=900, metavar="DURATION", help="default: 15min"
    )
    flag("--arrive", dest="by_arrival", action="store_true", help="they are times to arrive by")
    output = parser.add_argument_group("the output")
    output.add_argument("--format", choices=["table", "json", "csv"], default="table")
    show.add_directions_flag(output)
    output.add_argument(
        "--chart", type=argument_type(chart_file), metavar="FILE", help="also a .png, .svg or .pdf"
    )


def _sweep(args: argparse.Namespace) -> None:
    from stacy_neo.client.sweep import Sweep
    from stacy_neo.query.sweep import first_time

    if args.detail and args.format == "csv":
        raise InputError("A sweep's CSV has no directions. Use --format json, or the table.")
    query = trip.query_in(args, **first_time(args.start, args.by_arrival))
    with open_database() as db:
        planner = db.network(args.network).planner
        answers = Sweep(planner.sweep(query, args.end, args.step, progress=sys.stderr.isatty()))
    show.show_notes(answers.notes, args)
    try:
        print(_text(answers, args), flush=True)
    finally:
        if args.chart:
            answers.save_chart(args.chart)
            print(f"Wrote the chart to {args.chart}.", file=sys.stderr)


def _text(answers: "Sweep", args: argparse.Namespace) -> str:
    from stacy_neo.output.sweep_table import sweep_table

    if args.format == "json":
        return json.dumps(answers.to_dict(directions=bool(args.detail)), ensure_ascii=False)
    return _csv(answers) if args.format == "csv" else sweep_table(answers, args.detail)


def _csv(answers: "Sweep") -> str:
    from stacy_neo.formats.values import guard

    frame = answers.to_frame()
    for name, column in frame.items():
        if column.dtype.kind == "M":
            frame[name] = column.map(lambda moment: moment.isoformat(), na_action="ignore")
        elif column.dtype.kind == "O":
            frame[name] = column.map(guard, na_action="ignore")
    return frame.to_csv(index=False, lineterminator="\n").removesuffix("\n")
