"""The flags that fill in a `Query`, which `query`, `nearest`, `sweep` and `batch` share."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from stacy_neo.cli import options
from stacy_neo.errors import InputError
from stacy_neo.parsing.places import parse_ids
from stacy_neo.query.choices import ALGORITHMS, SKYLINES


def add_path_flags(parser: argparse.ArgumentParser) -> None:
    path = parser.add_argument_group(
        "the preferred path, in one of three ways",
        "A PLACE is LAT,LON, a junction id, an address, a street or the name of a POI.",
    )
    path.add_argument("--from", dest="origin", metavar="PLACE", help="the fastest way from here")
    path.add_argument("--to", dest="destination", metavar="PLACE", help="to here")
    path.add_argument(
        "--via", action="append", metavar="PLACE", help="through here; may be repeated"
    )
    path.add_argument("--track", type=Path, metavar="FILE", help="a recorded or drawn track")
    path.add_argument(
        "--path", type=options.argument_type(parse_ids), metavar="ID,ID,...", help="its junctions"
    )


def add_stop_flags(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    flag = parser.add_argument_group("the stop").add_argument
    flag(
        "--visit",
        action="append",
        required=required,
        metavar="CATEGORY",
        help="such as cafe or petrol; cafe,bar is either one; repeat the flag for several stops",
    )
    flag("--name", action=_NameOfVisit, help="only this name or brand, for the --visit before it")
    time: dict[str, Any] = {"type": options.long_duration, "metavar": "DURATION"}
    flag(
        "--dwell",
        dest="dwell_s",
        action="append",
        help="such as 10min; one for all stops, or repeat the flag for each",
        **time,
    )
    flag(
        "--max-detour", dest="max_detour_s", help="the most time off the path, such as 5min", **time
    )
    flag("--open", dest="open_only", action="store_true", help="skip POIs that are closed by then")
    flag("--known-hours", action="store_true", help="and those with unknown hours")
    parser.add_argument(
        "--time-limit",
        dest="time_limit_s",
        type=options.duration,
        metavar="DURATION",
        help="give the routes found by then, such as 2s (default: 30s)",
    )


def add_skyline_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("the routes").add_argument
    flag("--any-order", action="store_true", help="make the stops in the best order")
    flag("--shortcuts", action="store_true", help="leave the path not only for a stop")
    flag("--skyline", choices=SKYLINES)
    flag("--algorithm", choices=ALGORITHMS)
    for kind in ("local", "global"):
        flag(
            f"--no-{kind}-pruning",
            dest=f"{kind}_pruning",
            action="store_false",
            help="with --algorithm paper",
        )


class _NameOfVisit(argparse.Action):
    """Collects the names by the number of their stop."""

    def __call__(self, _: Any, namespace: Any, value: Any, option_string: Any = None) -> None:
        names = namespace.name or {}
        stop = max(0, len(namespace.visit or ()) - 1)
        if stop in names:
            raise InputError("Each --name follows its own --visit.")
        namespace.name = names | {stop: value}


def fields_in(args: argparse.Namespace) -> dict[str, Any]:
    """What the flags say of a `Query`. Each flag's `dest` is the name of its field."""
    from stacy_neo.query.options import Query

    given = {field.name: getattr(args, field.name, None) for field in fields(Query)}
    if args.name:
        given["name"] = [args.name.get(stop) for stop in range(len(args.visit or [None]))]
    return {name: value for name, value in given.items() if value is not None}
