"""Sentences that a driver gets in other words than a programmer does."""

from collections.abc import Iterable
from typing import Self


class Note(str):
    """A note, or an error's message, with the same said in a driver's words.

    The pages show `plain`, which names no junction id, flag or term of the trade. It is empty
    where a driver need not be told.
    """

    plain: str | None = None

    def __new__(cls, text: str, plain: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.plain = plain
        return note


def for_driver(text: str) -> str:
    return text.plain if isinstance(text, Note) and text.plain is not None else str(text)


def closed_streets(names: Iterable[str | None]) -> str:
    """Such as "High Street and Mill Lane are closed". None stands for a road with no name."""
    *others, last = list(dict.fromkeys(filter(None, names))) or ["A road on your usual way"]
    if len(others) > 2:
        others, last = others[:2], f"{len(others) - 1} more streets"
    return f"{', '.join(others)} and {last} are closed" if others else f"{last} is closed"


def way_changed(names: Iterable[str | None]) -> str:
    return f"{closed_streets(names)}, so your usual way was changed."
