"""`stacy db`: start, stop and look at the local Neo4j."""

import argparse
import os
import re
import sys

from stacy_neo.cli.options import Commands
from stacy_neo.local_neo4j.home import USERNAME
from stacy_neo.local_neo4j.local import LocalServer


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "db",
        help="start, stop or look at the local Neo4j",
        description="Manage the local Neo4j. Other commands start it when they need it, "
        "unless NEO4J_URI names another server. STACY_HOME moves its data.",
    )
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for name, run, summary in (
        ("start", _start, "start it, and wait until it answers"),
        ("stop", _stop, "shut it down; its data stays"),
        ("status", _status, "show whether it runs, and the address of Neo4j Browser"),
    ):
        actions.add_parser(name, help=summary, description=summary).set_defaults(run=run)


def _start(args: argparse.Namespace) -> None:
    LocalServer().start()
    _status(args)


def _stop(args: argparse.Namespace) -> None:
    _mention_other_server()
    stopped = LocalServer().stop()
    print("Stopped the local Neo4j." if stopped else "The local Neo4j was not running.")


def _status(args: argparse.Namespace) -> None:
    _mention_other_server()
    server = LocalServer()
    status, home = server.status(), server.home
    print(f"The local Neo4j is {status.state}.")
    rows = {
        "Browser": status.browser_url,
        "Bolt": status.uri,
        "Login": status.uri and f"{USERNAME}, with the password in {home.password_file}",
        "Process": status.pid,
        "Home": home.folder,
        "Settings": home.settings_file if home.settings_file.exists() else None,
    }
    for label, value in rows.items():
        if value is not None:
            print(f"  {label:<9} {value}")


def _mention_other_server() -> None:
    if uri := os.environ.get("NEO4J_URI"):
        print(
            f"NEO4J_URI is set, so imports and queries use {without_login(uri)}, "
            "not the local server that this command manages.",
            file=sys.stderr,
        )


def without_login(uri: str) -> str:
    return re.sub(r"^([\w+]+://)?.*@", r"\1", uri.strip())
