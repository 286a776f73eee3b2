"""`stacy pois`, `closures`, `traffic`, `layers`, `check` and `refresh`."""

import argparse
import shlex

from stacy_neo.cli import closures, layers
from stacy_neo.cli.networks import add_encoding_flag, add_snap_flag
from stacy_neo.cli.options import Commands, add_column_flag, add_command, open_database


def register(commands: Commands) -> None:
    pois = _add_group(commands, "pois", "add and remove POIs")
    add_pois = add_command(pois, "import", "add the POIs of a file", _import_pois)
    add_pois.add_argument("--category", help="the category of every row")
    add_pois.add_argument("--replace", action="store_true", help="empty its categories first")
    add_column_flag(add_pois)
    add_snap_flag(add_pois)
    remove = add_command(pois, "remove", "remove POIs by id, or a whole category", _remove_pois)
    remove.add_argument("ids", nargs="*", metavar="ID")
    remove.add_argument("--category", help="only from this category")

    closures.register(_add_group(commands, "closures", "close roads, and open them again"))

    traffic = _add_group(commands, "traffic", "set the costs of the roads")
    speeds = add_command(traffic, "import", "use measured speeds", _import_traffic)
    speeds.add_argument(
        "--slot", help="when the speeds of an OSRM file hold: 08:00, or 08:00-09:30"
    )
    profile = add_command(traffic, "profile", "use your own slots and factors", _apply_profile)
    for parser in (add_pois, speeds, profile):
        parser.add_argument("file", metavar="FILE")
        add_encoding_flag(parser)
    learn = add_command(traffic, "learn", "fit the costs to your own timed trips", _learn_traffic)
    learn.add_argument("tracks", nargs="+", metavar="TRIPS")
    add_encoding_flag(learn)

    layers.register(
        _add_group(commands, "layers", "list and remove what you have put over the map")
    )
    add_command(commands, "check", "find out whether a network needs a refresh", _check)
    add_command(commands, "refresh", "rebuild the bounds after edits by hand", _refresh)


def _add_group(commands: Commands, name: str, summary: str) -> Commands:
    return commands.add_parser(name, help=summary).add_subparsers(metavar="ACTION", required=True)


def _import_pois(args: argparse.Namespace) -> None:
    with open_database() as db:
        report = db.network(args.network).import_pois(
            args.file,
            category=args.category,
            replace=args.replace,
            snap=args.snap,
            encoding=args.encoding,
            columns=dict(args.column or ()),
            progress=True,
        )
    print(report)


def _remove_pois(args: argparse.Namespace) -> None:
    with open_database() as db:
        print(db.network(args.network).remove_pois(args.ids or None, category=args.category))


def _import_traffic(args: argparse.Namespace) -> None:
    with open_database() as db:
        city = db.network(args.network)
        print(city.import_traffic(args.file, slot=args.slot, encoding=args.encoding, progress=True))


def _apply_profile(args: argparse.Namespace) -> None:
    with open_database() as db:
        print(
            db.network(args.network).apply_profile(args.file, encoding=args.encoding, progress=True)
        )


def _learn_traffic(args: argparse.Namespace) -> None:
    with open_database() as db:
        city = db.network(args.network)
        print(city.learn_traffic(args.tracks, encoding=args.encoding, progress=True))


def _check(args: argparse.Namespace) -> int:
    with open_database() as db:
        faults = db.network(args.network).check()
    if faults:
        print(*faults, f"Run `stacy refresh --network {shlex.quote(args.network)}`.", sep="\n")
        return 1
    print(f"Network {args.network!r} is sound: its costs are FIFO and its bounds hold.")
    return 0


def _refresh(args: argparse.Namespace) -> None:
    with open_database() as db:
        print(db.network(args.network).refresh(progress=True))
