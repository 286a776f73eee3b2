"""JSON text as Python's values, within the guard's limits."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.parsing.guard import Items

_MAX_ENTRY_CHARACTERS = 1 << 21
_SPACE = re.compile(r"\s*")  # the record separator of RFC 8142 is one
_BETWEEN_ENTRIES = re.compile(r"\s*,?\s*")


def parse_json(text: str, name: str, *, grows: bool = False) -> Any:
    """`grows` is as in `Items`."""
    Items(name, xml=False, grows=grows).add(text).check()
    with _json_errors(text, name):
        return json.loads(text)


def parse_json_sequence(text: str, name: str) -> list[Any]:
    """The documents of a list of places, of which there may be several in a row."""
    Items(name, xml=False, grows=True).add(text).check()
    decoder, documents, at = json.JSONDecoder(), [], 0
    with _json_errors(text, name):
        while (at := _after(_SPACE, text, at)) < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    return documents


def entries_of_lists(text: str, opening: re.Pattern[str], name: str) -> Iterator[Any]:
    """The entries of each list that `opening` finds, for a document too large to parse whole."""
    decoder, at = json.JSONDecoder(), 0
    # The decoder sees only a window of the text, so that no entry can be larger than that.
    window, start = "", -_MAX_ENTRY_CHARACTERS
    while found := opening.search(text, at):
        at = found.end()
        while not text.startswith("]", at := _after(_BETWEEN_ENTRIES, text, at)):
            if at - start >= _MAX_ENTRY_CHARACTERS:
                window, start = text[at : at + 2 * _MAX_ENTRY_CHARACTERS], at
            try:
                entry, end = decoder.raw_decode(window, at - start)
            except (RecursionError, ValueError):
                line = text.count("\n", 0, at) + 1
                raise InputError(
                    f"{name}, line {line}: an entry is not JSON, is truncated, or is too large."
                ) from None
            at = start + end
            yield entry


def _after(pattern: re.Pattern[str], text: str, at: int) -> int:
    found = pattern.match(text, at)
    return found.end() if found else at


@contextmanager
def _json_errors(text: str, name: str) -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        cut = _after(_SPACE, text, error.pos) == len(text) or error.msg.startswith("Unterminated")
        cause = f"not JSON ({error.msg})." + " Is the file truncated?" * cut
        raise InputError(f"{name}, line {error.lineno}: {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} is not GeoJSON or other real data: it is too deep, or a number too long."
        ) from None
