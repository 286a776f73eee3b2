"""The flags that fill in a `Query`, which the commands that search share."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stacy_neo.cli import options
from stacy_neo.errors import InputError
from stacy_neo.model.avoidance import KINDS
from stacy_neo.model.places import At
from stacy_neo.parsing.places import parse_ids
from stacy_neo.query.choices import ALGORITHMS, SKYLINES

if TYPE_CHECKING:
    from stacy_neo.query.options import Query

DURATION: dict[str, Any] = {"type": options.long_duration, "metavar": "DURATION"}


def shorten_usage(parser: argparse.ArgumentParser, when: str = "") -> None:
    """Argparse would list every flag twice."""
    parser.usage = f"%(prog)s --network NAME --from PLACE --to PLACE --visit CATEGORY {when}[...]"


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


def add_time_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group(
        "when, in one of two ways",
        "A TIME is 08:15, 'Sun 08:15' or 2026-03-02T08:15, in local time.",
    ).add_argument
    flag("--depart", metavar="TIME", help="leave then (default: now)")
    flag("--arrive", metavar="TIME", help="be there by then; each route says when to leave")


def add_stop_flags(parser: argparse.ArgumentParser, time_limit: str = "30s") -> None:
    flag = parser.add_argument_group("the stops, in their order").add_argument
    flag(
        "--visit",
        action="append",
        metavar="CATEGORY",
        help="such as cafe, petrol, pizza or Aldi; cafe,bar is either one",
    )
    flag("--stop-at", dest="visit", action="append", type=At, metavar="PLACE", help="a fixed stop")
    flag(
        "--dwell",
        dest="dwell_s",
        action="append",
        help="such as 10min; one for all stops, or repeat the flag for each",
        **DURATION,
    )
    flag = parser.add_argument_group("which places count, for the --visit before").add_argument
    flag("--name", action=_OfVisit, help="only this name, brand or operator; Aral,Shell for either")
    flag("--where", action=_OfVisit, metavar="FILTER", help="such as 'price<1.8 and fuel:diesel'")
    flag("--between", action=_OfVisit, metavar="RANGE", help="such as 40km..120km or 70%%..")
    flag("--near", action=_OfVisit, metavar="start|end", help="in that third of the way")
    flag = parser.add_argument_group("limits").add_argument
    flag("--open", dest="open_only", action="store_true", help="skip POIs that are closed by then")
    flag("--known-hours", action="store_true", help="and those with unknown hours")
    add_limit_flags(flag, f"give the routes found by then, such as 2s (default: {time_limit})")
    add_road_flags(parser)


def add_road_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("roads to keep off").add_argument
    flag("--avoid", action="append", metavar="KIND,...", help=f"any of {', '.join(KINDS)}")
    flag(
        "--vehicle",
        action="append",
        metavar="SIZE",
        help="such as height=2.6,weight=3.5; also width and length",
    )


def add_limit_flags(flag: Callable[..., Any], at_time_limit: str) -> None:
    flag(
        "--max-extra",
        dest="max_extra_s",
        type=options.signed_duration,
        metavar="DURATION",
        help="the most added time, such as 3min",
    )
    flag("--max-detour", dest="max_detour_s", help="the most time off the path", **DURATION)
    flag(
        "--time-limit",
        dest="time_limit_s",
        type=options.duration,
        metavar="DURATION",
        help=at_time_limit,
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


class _OfVisit(argparse.Action):
    """Collects a flag's values by the number of their stop."""

    def __call__(self, _: Any, namespace: Any, value: Any, option_string: Any = None) -> None:
        values = getattr(namespace, self.dest) or {}
        stop = max(0, len(namespace.visit or ()) - 1)
        if stop in values:
            joint = {"name": "|", "where": " and "}.get(self.dest)
            if joint is None or not namespace.visit:
                raise InputError(f"Each {option_string} follows its own --visit.")
            value = joint.join(filter(None, (values[stop], value)))
        setattr(namespace, self.dest, values | {stop: value})


def fields_in(args: argparse.Namespace) -> dict[str, Any]:
    """What the flags say of a `Query`. Each flag's `dest` is the name of its field."""
    from stacy_neo.query.errands import TEXTS
    from stacy_neo.query.options import Query

    given = {field.name: getattr(args, field.name, None) for field in fields(Query)}
    if given["vehicle"]:
        given["vehicle"] = ",".join(given["vehicle"])
    for key in TEXTS:
        if by_stop := given[key]:
            given[key] = [by_stop.get(stop) for stop in range(len(args.visit or [None]))]
    return {name: value for name, value in given.items() if value is not None}


def query_in(args: argparse.Namespace, **more: Any) -> "Query":
    from stacy_neo.query.options import Query

    if not args.visit:
        raise InputError("Say where to stop, with --visit CATEGORY or --stop-at PLACE.")
    return Query(**fields_in(args), **more)
