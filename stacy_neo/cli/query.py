"""`stacy query` and `stacy nearest`."""

import argparse

from stacy_neo.cli import show, trip
from stacy_neo.cli.options import Commands, add_command, open_database
from stacy_neo.errors import InputError


def register(commands: Commands) -> None:
    query = add_command(commands, "query", "find the best routes with a stop on the way", _query)
    nearest = add_command(commands, "nearest", "find the k best POIs along a path", _nearest)
    for parser in (query, nearest):
        trip.add_path_flags(parser)
        trip.add_stop_flags(parser)
        parser.add_argument(
            "--depart",
            default="now",
            metavar="TIME",
            help="08:15, 'Sun 08:15' or 2026-03-02T08:15, in local time (default: now)",
        )
        show.add_output_flags(parser)
    trip.add_skyline_flags(query)
    nearest.add_argument("-k", "--k", type=int, default=5, help="how many (default: 5)")
    nearest.add_argument("--by", choices=["detour", "extra"], default="detour", help="the ranking")


def _query(args: argparse.Namespace) -> None:
    trip.check_path_flags(args)
    with open_database() as db:
        city = db.network(args.network)
        path = trip.preferred_path(city, args, args.depart)
        answer = city.skyline(path, args.visit, depart=args.depart, **trip.skyline_options(args))
        show.show_answer(answer, args)


def _nearest(args: argparse.Namespace) -> None:
    trip.check_path_flags(args)
    if len(args.visit) > 1:
        raise InputError("`stacy nearest` takes one --visit. For either of two, write cafe,bar.")
    with open_database() as db:
        city = db.network(args.network)
        path = trip.preferred_path(city, args, args.depart)
        choices = {"by": args.by, "depart": args.depart, **trip.stop_options(args)}
        show.show_answer(city.nearest(path, args.visit[0], args.k, **choices), args)
