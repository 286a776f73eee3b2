"""`stacy cypher`: users' own queries."""

import argparse
import csv
import datetime
import json
import math
import os
import re
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from stacy_neo.cli.options import Commands, add_command, open_database
from stacy_neo.errors import InputError, StacyError, StacyWarning

if TYPE_CHECKING:
    from stacy_neo.client.database import Database

_CLAUSES = (
    "alter|call|create|cypher|deny|drop|explain|finish|foreach|grant|insert|let|load|match|merge"
    "|optional|profile|rename|return|revoke|show|start|stop|terminate|unwind|use|with"
)
_CYPHER = re.compile(rf"\s*(({_CLAUSES})[\s({{\[]|//\s|/\*)|.*[\n({{$]", re.IGNORECASE)
_FILE_ENDINGS = (".cypher", ".cql")


def register(commands: Commands) -> None:
    parser = add_command(commands, "cypher", "run a Cypher query", _run, network=False)
    flag = parser.add_argument
    flag("query", metavar="TEXT_OR_FILE", help="the query, a file with it, or - for standard input")
    flag(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="the value of $NAME: JSON where it reads as such, else text; may be repeated",
    )
    flag("--network", metavar="NAME", help="the value of $network, which is always text")
    flag("--write", action="store_true", help="let the query change the database")
    flag("--format", choices=["table", "csv", "json"], default="table")


def _run(args: argparse.Namespace) -> None:
    query = _query_of(args.query)
    parameters = dict(map(_parameter, args.param))
    if args.network is not None:
        parameters["network"] = args.network
    with open_database() as db:
        from stacy_neo.store.adhoc import run_cypher

        # Not `db.cypher`, whose DataFrame would take longer to import than most queries to run.
        columns, rows, changes = run_cypher(db._connection, query, parameters, args.write)
        if not rows and "$network" in query and isinstance(parameters.get("network"), str):
            _say_if_unknown(parameters["network"], db)
    rows = [[_as_json(value) for value in row] for row in rows]
    if args.format == "json":
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        print(json.dumps(records, ensure_ascii=False))
    elif columns:
        (_print_csv if args.format == "csv" else _print_table)(columns, rows)
    if args.write:
        done = ", ".join(f"{count:,} {what.replace('_', ' ')}" for what, count in changes.items())
        print(f"Changes: {done or 'none'}.", file=sys.stderr)


def _say_if_unknown(network: str, db: "Database") -> None:
    """A mistyped name would otherwise look like a query with nothing to report."""
    try:
        db.network(network)
    except StacyError as error:
        warnings.warn(str(error), StacyWarning, stacklevel=1)


def _query_of(argument: str) -> str:
    from stacy_neo.formats.text import decode_text, read_text

    if argument == "-":
        return decode_text(sys.stdin.buffer.read(), "Standard input", advice="Send it as UTF-8.")
    # Unlike Path.exists, this takes text that is too long for a file name.
    if os.path.exists(argument) or argument.lower().endswith(_FILE_ENDINGS):  # noqa: PTH110
        return read_text(Path(argument))
    if argument.strip("; \t\r\n") and not _CYPHER.match(argument):
        raise InputError(f"There is no file {argument!r}, and it does not read like Cypher.")
    return argument


def _parameter(assignment: str) -> tuple[str, Any]:
    name, equals, text = assignment.partition("=")
    name = name.strip().removeprefix("$")
    if not equals or not name:
        raise InputError(f"--param takes NAME=VALUE, not {assignment!r}.")
    try:
        value = json.loads(text, parse_constant=_not_json)
    except (ValueError, RecursionError):
        return name, text
    # A network may be called 2024.
    return name, text if name == "network" and not isinstance(value, str) else value


def _not_json(constant: str) -> NoReturn:
    raise ValueError(constant)


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)  # "NaN" or "Infinity", as text: JSON has no such numbers
    if isinstance(value, bytes | bytearray):
        return value.hex()
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return value if isinstance(value, str | int | float | None) else str(value)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _print_csv(columns: list[str], rows: list[list[Any]]) -> None:
    from stacy_neo.formats.values import guard

    writer = csv.writer(sys.stdout, lineterminator="\n")
    for row in (columns, *rows):
        writer.writerow(guard(value) if isinstance(value, str) else _cell(value) for value in row)


def _print_table(columns: list[str], rows: list[list[Any]]) -> None:
    from stacy_neo.output.columns import aligned

    numeric = {
        number
        for number, values in enumerate(zip(*rows, strict=True))
        if all(value is None or type(value) in (int, float) for value in values)
    }
    print(aligned(columns, [[_cell(value) for value in row] for row in rows], right=numeric))
