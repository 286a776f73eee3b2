"""`stacy serve`."""

import argparse
import os
import sys
from dataclasses import fields

from stacy_neo.cli import options
from stacy_neo.cli.options import Commands, add_command, argument_type, open_database
from stacy_neo.errors import DatabaseError
from stacy_neo.output.map.tiles import OSM_TILES, tile_url
from stacy_neo.service.settings import Settings

_DEFAULT = " (default: %(default)g)"


def register(commands: Commands) -> None:
    parser = add_command(commands, "serve", "run the web page and the API", _serve, network=False)
    flag = parser.add_argument
    flag("--port", type=int, metavar="N", help="0 takes any free one" + _DEFAULT)
    flag("--workers", type=int, metavar="N", help="processes that search" + _DEFAULT)
    flag("--browser", action="store_true", help="open the page once the service is up")
    flag(
        "--tiles",
        dest="tile_url",
        nargs="?",
        const=OSM_TILES,
        type=argument_type(tile_url),
        metavar="URL",
        help="show tiles: OpenStreetMap's, or those at an address with {z}/{x}/{y}",
    )
    _add_access_flags(parser)
    _add_limit_flags(parser)
    parser.set_defaults(**{field.name: field.default for field in fields(Settings)})
    parser.set_defaults(allowed_hosts=[], cors_origins=[])


def _add_access_flags(parser: argparse.ArgumentParser) -> None:
    about = "With STACY_TOKEN set, clients must send it. An address other than loopback needs it."
    flag = parser.add_argument_group("who may ask", about).add_argument
    flag("--host", metavar="ADDRESS", help="where to listen (default: %(default)s)")
    flag("--no-token", action="store_true", help="listen there without a token")
    for name, dest, metavar, meaning in (
        ("--allow-host", "allowed_hosts", "NAME", "a further name by which clients reach it"),
        ("--cors", "cors_origins", "ORIGIN", "let the pages of this origin call the API"),
    ):
        flag(name, dest=dest, action="append", metavar=metavar, help=f"{meaning}; may be repeated")


def _add_limit_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("limits").add_argument
    for name, dest, kind, metavar, meaning in (
        ("--time-limit", "time_limit_s", options.duration, "DURATION", "seconds for a query"),
        ("--queue", "queue", int, "N", "requests that may wait for a worker"),
        ("--max-body", "max_body_mb", float, "MB", "the size of a request"),
        ("--cache", "cache_mb", float, "MB", "of the maps, in each worker"),
    ):
        flag(name, dest=dest, type=kind, metavar=metavar, help=meaning + _DEFAULT)


def _serve(args: argparse.Namespace) -> None:
    from stacy_neo.service.run import address_of, listen, serve

    given = {field.name: getattr(args, field.name) for field in fields(Settings)}
    given["token"] = os.environ.get("STACY_TOKEN") or None
    settings = Settings(**given)
    with listen(settings) as listener:
        _reach_neo4j()
        address = address_of(listener)
        print(f"Starting on {address}", file=sys.stderr, flush=True)
        serve(settings, listener, lambda: _announce(address, args.browser))


def _reach_neo4j() -> None:
    """Starts the local server, and stops at a wrong password. One that is away may yet come."""
    try:
        open_database().close()
    except DatabaseError as error:
        if not error.retryable:
            raise
        print(f"stacy: warning: {error} Requests get 503 until it is back.", file=sys.stderr)


def _announce(address: str, open_browser: bool) -> None:
    print(f"The page is at {address} (the API: {address}docs). Ctrl-C stops it.", flush=True)
    if open_browser:
        import threading
        import webbrowser

        # A browser in the terminal would not return.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
