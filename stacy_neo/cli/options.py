"""What several commands share."""

import argparse
import gc
import warnings
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.parsing.times import parse_duration_s, signed

if TYPE_CHECKING:
    from stacy_neo.client.database import Database

Run: TypeAlias = Callable[[argparse.Namespace], int | None]


class Commands(Protocol):
    """What `add_subparsers` returns."""

    def add_parser(
        self, name: str, *, help: str = ..., description: str = ...
    ) -> argparse.ArgumentParser: ...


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


def add_column_flag(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--column",
        action="append",
        type=_meaning_and_heading,
        metavar="MEANING=HEADING",
        help="which column has what, such as name=Title or lat=North; may be repeated",
    )


def _meaning_and_heading(text: str) -> tuple[str, str]:
    meaning, _, heading = text.partition("=")
    if not heading.strip():
        raise argparse.ArgumentTypeError(f"write MEANING=HEADING, as in name=Title, not {text!r}.")
    return meaning, heading


def open_database() -> "Database":
    return _import_client()()


@cache
def _import_client() -> Callable[[], "Database"]:
    """The driver's import, with that of pandas, makes no garbage: collecting only slows it."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        from stacy_neo.client.database import connect
    finally:
        if collecting:
            gc.freeze()
            gc.enable()
    return connect


def argument_type(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """Argparse would swap our message for its own."""

    def parse_argument(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None

    return parse_argument


def _parse_long_duration_s(text: str) -> float:
    """For what people count in minutes."""
    seconds = parse_duration_s(text)
    if 0 < seconds < 60 and (number := text.strip())[-1].isdigit():
        message = f"{number} is read as seconds. For minutes, write {number}min."
        warnings.warn(message, StacyWarning, stacklevel=1)
    return seconds


duration = argument_type(parse_duration_s)
long_duration = argument_type(_parse_long_duration_s)
signed_duration = argument_type(partial(signed, _parse_long_duration_s))
