"""`stacy closures`: add, list and remove."""

import argparse
import json
import sys

from stacy_neo.cli.options import Commands, add_command, open_database


def register(actions: Commands) -> None:
    flag = add_command(actions, "add", "close roads, and print the closure's id", _add).add_argument
    flag("--way", metavar="OSM_WAY_ID", help="the roads of this OSM way")
    flag("--street", metavar="NAME", help="the roads of this name")
    flag("--point", metavar="LAT,LON", help="the nearest road, from one junction to the next")
    flag(
        "--direction",
        default="both",
        help="both (default); forward or backward along the OSM way; or north, northeast, ...",
    )
    flag("--start", metavar="TIME", help="a date and time, or a date (default: always)")
    flag("--end", metavar="TIME", help="a date and time, or its last day (default: never)")
    listing = add_command(actions, "list", "list the closures", _list)
    listing.add_argument("--format", choices=["table", "json"], default="table")
    remove = add_command(actions, "remove", "open the roads of a closure again", _remove)
    remove.add_argument("id", type=int, metavar="ID")


def _add(args: argparse.Namespace) -> None:
    asked = ("way", "street", "point", "direction", "start", "end")
    with open_database() as db:
        closure = db.network(args.network).add_closure(**{key: getattr(args, key) for key in asked})
    roads = f"{len(closure.roads):,} road{'s' * (len(closure.roads) != 1)}"
    print(f"Closed {closure.label} {closure.when}: {roads}. The closure's id is:", file=sys.stderr)
    print(closure.id)


def _list(args: argparse.Namespace) -> None:
    from stacy_neo.output.columns import aligned

    with open_database() as db:
        closures = db.network(args.network).closures()
    if args.format == "json":
        print(json.dumps([closure.as_json() for closure in closures], ensure_ascii=False))
    elif closures:
        rows = [[str(each.id), each.label, each.when, f"{len(each.roads):,}"] for each in closures]
        print(aligned(["Id", "What", "When", "Roads"], rows, right={0, 3}))
        if misfits := [str(each.id) for each in closures if len(each.lines) > len(each.roads)]:
            print(
                f"The map has no road for all or part of {', '.join(misfits)}. "
                "`stacy layers list` says where."
            )
    else:
        print(f"Network {args.network!r} has no closures.")


def _remove(args: argparse.Namespace) -> None:
    with open_database() as db:
        db.network(args.network).remove_closure(args.id)
    print(f"Removed closure {args.id}.")
