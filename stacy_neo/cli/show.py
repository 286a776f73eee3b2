"""Prints an answer in the format that was asked for."""

import argparse
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from stacy_neo.cli.options import argument_type
from stacy_neo.errors import StacyWarning
from stacy_neo.output.files import map_file
from stacy_neo.output.map.tiles import OSM_TILES, tile_url

if TYPE_CHECKING:
    from stacy_neo.client.answer import Answer

_SERVE_THE_PAGE = (
    "OpenStreetMap may refuse its tiles to a page that is opened as a file. If so, serve it: "
    "python -m http.server --bind 127.0.0.1"
)


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    output = parser.add_argument_group("the output")
    output.add_argument("--format", choices=["table", "json", "geojson", "gpx"], default="table")
    add_directions_flag(output)
    output.add_argument(
        "--all",
        action="store_true",
        help="also show the routes that are nearly the same as another",
    )
    add_map_flags(output, "also write a map with a chart, as one page that needs no network")


def add_map_flags(output: argparse._ArgumentGroup, summary: str) -> None:
    output.add_argument("--map", type=argument_type(map_file), metavar="FILE.html", help=summary)
    output.add_argument(
        "--tiles",
        nargs="?",
        const=OSM_TILES,
        default=False,
        type=argument_type(tile_url),
        metavar="URL",
        help="show tiles on it: OpenStreetMap's, or those at an address with {z}/{x}/{y}",
    )


def add_directions_flag(output: argparse._ArgumentGroup) -> None:
    """Only for a command with no positional argument, which the flag would take for its value."""
    output.add_argument(
        "--directions",
        dest="detail",
        nargs="?",
        const=True,
        default=False,
        choices=["all"],
        help="add the steps off your usual way, or all steps; files always get all",
    )


def show_notes(notes: Iterable[str], args: argparse.Namespace) -> None:
    """Above a table, junction ids are only for a user who gave the path by them."""
    from stacy_neo.model.routes import Caveat, Remark
    from stacy_neo.output.words import without_ids

    if args.format == "table":  # which has these itself
        notes = [note for note in notes if not isinstance(note, Caveat)]
    for note in without_ids(notes) if args.format == "table" and not args.path else notes:
        print(f"stacy: {'' if isinstance(note, Remark) else 'warning: '}{note}", file=sys.stderr)


def show_answer(answer: "Answer", args: argparse.Namespace) -> None:
    from stacy_neo.model.routes import Remark

    if answer or args.format != "table":
        show_notes(answer.notes, args)
    else:  # an empty table has the notes itself
        show_notes((note for note in answer.notes if not isinstance(note, Remark)), args)
    with map_afterwards(answer.save_map, args):
        print(_text(answer, args), flush=True)


@contextmanager
def map_afterwards(save_map: Callable[..., None], args: argparse.Namespace) -> Iterator[None]:
    """Write the map that the flags ask for, once the block has printed."""
    try:
        yield
    finally:  # a reader that stops early, as `head` does, must not cost the map
        if args.map:
            save_map(args.map, tiles=args.tiles)
            print(f"Wrote the map to {args.map}.", file=sys.stderr)
    if args.tiles and not args.map:
        warnings.warn("--tiles does nothing without --map FILE.html.", StacyWarning, stacklevel=1)
    elif args.tiles == OSM_TILES:
        print(_SERVE_THE_PAGE, file=sys.stderr)


def _text(answer: "Answer", args: argparse.Namespace) -> str:
    directions = bool(args.detail)
    if args.format == "table":
        return answer.to_table(all_routes=args.all, directions=args.detail)
    if args.format == "gpx":
        return answer.to_gpx(directions=directions)
    if args.format == "json":
        return json.dumps(answer.to_dict(directions=directions), ensure_ascii=False)
    from stacy_neo.output.geojson import feature_collection

    return json.dumps(feature_collection(answer, directions), ensure_ascii=False)
