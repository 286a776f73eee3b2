"""What several commands share."""

import argparse
import sys
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.model.geo import Point
from stacy_neo.model.times import parse_duration_s

if TYPE_CHECKING:
    from stacy_neo.client.database import Database

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Run: TypeAlias = Callable[[argparse.Namespace], int | None]


def add_command(
    commands: Commands, name: str, summary: str, run: Run, *, network: bool = True
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + "."
    )
    parser.set_defaults(run=run)
    if network:
        parser.add_argument("--network", required=True, metavar="NAME")
    return parser


def open_database() -> "Database":
    """Connect, without the third of a second that the driver takes to import pandas.

    It wants pandas only to send its values as parameters, and we send plain ones.
    """
    if "pandas" not in sys.modules:
        sys.modules["pandas"] = None  # type: ignore[assignment]
        try:
            import neo4j  # noqa: F401
        finally:
            del sys.modules["pandas"]
    from stacy_neo.client.database import connect

    return connect()


def argument_type(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """Argparse would swap our message for its own."""

    def parse_argument(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None

    return parse_argument


def parse_place(text: str) -> int | Point:
    """A junction id, or LAT,LON."""
    parts = text.strip("()[] ").replace(",", " ").split()
    try:
        if len(parts) == 1:
            return int(parts[0])
        lat, lon = map(float, parts)
    except ValueError:
        raise InputError(
            f"{text!r} is neither LAT,LON, such as 50.77,6.08, nor a junction id."
        ) from None
    return lat, lon


def parse_ids(text: str) -> list[int]:
    parts = text.strip("[] ").replace(",", " ").replace(";", " ").split()
    for part in parts:
        if not part.removeprefix("-").isdecimal() or len(part) > 20:
            raise InputError(f"{part[:40]!r} is not a junction id. A path is ID,ID,...")
    return [int(part) for part in parts]


def _parse_long_duration_s(text: str) -> float:
    """For what people count in minutes."""
    seconds = parse_duration_s(text)
    if 0 < seconds < 60 and (number := text.strip())[-1].isdigit():
        message = f"{number} is read as seconds. For minutes, write {number}min."
        warnings.warn(message, StacyWarning, stacklevel=1)
    return seconds


place = argument_type(parse_place)
ids = argument_type(parse_ids)
duration = argument_type(parse_duration_s)
long_duration = argument_type(_parse_long_duration_s)
