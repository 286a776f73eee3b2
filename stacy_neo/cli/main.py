"""The entry point: parses the command line, and turns errors into messages."""

import argparse
import atexit
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import stacy_neo
from stacy_neo.errors import InputError, StacyError, StacyWarning

# The modules of this folder that register commands, in the order of the help.
_MODULES = (
    "demo",
    "serve",
    "query",
    "sweep",
    "batch",
    "catchment",
    "networks",
    "changes",
    "cypher",
    "experiment",
    "db",
    "doctor",
)
_NEGATIVE = re.compile(r"-\.?\d")


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # An abbreviated flag would break when a later release adds one that starts alike.
        self.allow_abbrev = False

    def parse_known_args(self, *args: Any, **kwargs: Any) -> Any:
        """Refuses what is left over at once, so that the hint names this command's help."""
        parsed, left_over = super().parse_known_args(*args, **kwargs)
        if left_over:
            self.error(f"unrecognized arguments: {' '.join(left_over)}")
        return parsed, left_over

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        print("stacy-neo", stacy_neo.__version__)
        parser.exit()


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0, or 2 for bad input, or 1 for any other failure."""
    # Imports and bulk loads make millions of objects and no garbage, so collect less often.
    gc.set_threshold(50_000)
    if arguments is None:
        arguments = sys.argv[1:]
        atexit.register(gc.freeze)  # or Python's last collections take longer than a query
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", StacyWarning)
            warnings.showwarning = _show_warning
            args = _parser(arguments).parse_args(_with_negatives_joined(arguments))
            _print_any_text()
            status = args.run(args) or 0
            sys.stdout.flush()
            return int(status)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (StacyError, OSError) as error:
        print(f"stacy: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("stacy: interrupted", file=sys.stderr)
        return 130


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    """A command that has a module of its name does not wait for the others."""
    parser: argparse.ArgumentParser = _Parser(
        prog="stacy",
        description="The few routes worth choosing from when you need a stop on your usual way.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in [
        name for name in arguments[:1] if name in _MODULES and name != "changes"
    ] or _MODULES:
        import_module(f"stacy_neo.cli.{module}").register(commands)
    return parser


def _with_negatives_joined(arguments: Sequence[str]) -> list[str]:
    """As `--from=-30.03,-51.23`, so that argparse sees a place in Brazil and not a flag."""
    joined: list[str] = []
    for argument in arguments:
        if _NEGATIVE.match(argument) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"stacy: warning: {message}", file=sys.stderr)


def _print_any_text() -> None:
    """Street names come in every script: files get UTF-8, and no terminal makes it an error."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
