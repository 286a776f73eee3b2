"""`stacy query` and `stacy nearest`."""

import argparse

from stacy_neo.cli import show, trip
from stacy_neo.cli.options import Commands, add_command, open_database
from stacy_neo.query.choices import RANKINGS, USUAL_K


def register(commands: Commands) -> None:
    query = add_command(commands, "query", "find the best routes with a stop on the way", _query)
    nearest = add_command(commands, "nearest", "find the k best POIs along a path", _query)
    for parser in (query, nearest):
        trip.shorten_usage(parser)
        trip.add_path_flags(parser)
        trip.add_time_flags(parser)
        trip.add_stop_flags(parser)
    trip.add_skyline_flags(query)
    flag = nearest.add_argument_group("the ranking").add_argument
    flag("-k", "--k", type=int, default=USUAL_K, help=f"how many (default: {USUAL_K})")
    flag("--by", choices=RANKINGS, help="default: detour")
    for parser in (query, nearest):
        show.add_output_flags(parser)


def _query(args: argparse.Namespace) -> None:
    query = trip.query_in(args)
    with open_database() as db:
        show.show_answer(db.network(args.network).planner.answer(query), args)
