"""The flags that describe a trip, which `query`, `nearest` and `sweep` share."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stacy_neo.cli import options
from stacy_neo.errors import InputError
from stacy_neo.model.names import ALGORITHMS, SKYLINES

if TYPE_CHECKING:
    from stacy_neo.client.network import Network


def add_path_flags(parser: argparse.ArgumentParser) -> None:
    path = parser.add_argument_group("the preferred path, in one of three ways")
    path.add_argument("--path", type=options.ids, metavar="ID,ID,...", help="its junctions")
    place: dict[str, Any] = {"type": options.place, "metavar": "LAT,LON"}
    path.add_argument("--from", dest="origin", help="the fastest way from here", **place)
    path.add_argument("--to", dest="destination", help="to here", **place)
    path.add_argument(
        "--via", action="append", default=[], help="through here; may be repeated", **place
    )
    path.add_argument("--track", metavar="FILE", help="a GPX, GeoJSON or encoded polyline file")


def add_stop_flags(parser: argparse.ArgumentParser) -> None:
    stops = parser.add_argument_group("the stop")
    stops.add_argument(
        "--visit",
        action="append",
        required=True,
        metavar="CATEGORY",
        help="such as cafe; cafe,bar is either one; repeat the flag for several stops",
    )
    time: dict[str, Any] = {"type": options.long_duration, "metavar": "DURATION"}
    stops.add_argument(
        "--dwell",
        action="append",
        help="such as 10min; one for all stops, or repeat the flag for each",
        **time,
    )
    stops.add_argument("--max-detour", help="the most time off the path, such as 5min", **time)
    stops.add_argument("--open", action="store_true", help="skip POIs that are closed by then")
    stops.add_argument("--known-hours", action="store_true", help="and those with unknown hours")
    parser.add_argument(
        "--time-limit",
        type=options.duration,
        metavar="DURATION",
        help="give the routes found by then, such as 2s",
    )


def add_skyline_flags(parser: argparse.ArgumentParser) -> None:
    routes = parser.add_argument_group("the routes")
    routes.add_argument("--any-order", action="store_true", help="make the stops in the best order")
    routes.add_argument(
        "--shortcuts", action="store_true", help="leave the path not only for a stop"
    )
    routes.add_argument("--skyline", choices=SKYLINES, default="linear")
    routes.add_argument("--algorithm", choices=ALGORITHMS, default="stacy")
    for kind in ("local", "global"):
        routes.add_argument(
            f"--no-{kind}-pruning", action="store_true", help="with --algorithm paper"
        )


def check_path_flags(args: argparse.Namespace) -> None:
    """Before anything slow happens."""
    ends = [args.origin is not None, args.destination is not None]
    if sum([args.path is not None, any(ends), args.track is not None]) != 1 or ends[0] != ends[1]:
        raise InputError(
            "Give the preferred path in one way: --path, --from with --to, or --track."
        )
    if args.via and not any(ends):
        raise InputError("--via goes with --from and --to.")


def preferred_path(city: "Network", args: argparse.Namespace, depart: str) -> Sequence[int]:
    if args.path is not None:
        return list(args.path)
    if args.track is not None:
        return city.match(Path(args.track), depart=depart)
    return city.fastest_path(args.origin, args.destination, depart=depart, via=args.via)


def stop_options(args: argparse.Namespace) -> dict[str, Any]:
    return {
        "dwell_s": args.dwell or 0,
        "max_detour_s": args.max_detour,
        "open_only": args.open,
        "known_hours": args.known_hours,
        "time_limit_s": args.time_limit,
    }


def skyline_options(args: argparse.Namespace) -> dict[str, Any]:
    return stop_options(args) | {
        "any_order": args.any_order,
        "shortcuts": args.shortcuts,
        "skyline": args.skyline,
        "algorithm": args.algorithm,
        "local_pruning": not args.no_local_pruning,
        "global_pruning": not args.no_global_pruning,
    }
