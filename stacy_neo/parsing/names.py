"""What a POI is called, and whether that is a name that was asked for."""

import re
from collections.abc import Sequence

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_NAME_LENGTH, MAX_NAMES
from stacy_neo.parsing.filters import Test, Values, value_of
from stacy_neo.parsing.spelling import has_name

NAME_KEYS = ("name", "brand", "operator")
"""The best first."""


def called(values: Values) -> str | None:
    return next((text for key in NAME_KEYS if (text := value_of(values, key)).strip()), None)


def names_in(text: str) -> list[str]:
    """Those of "Aral,Shell" or "Aral|Shell"."""
    names = [name.strip() for name in re.split("[,|]", text) if name.strip()] or [text]
    if len(names) > MAX_NAMES:
        raise InputError(f"There are {len(names)} names for one stop: the limit is {MAX_NAMES}.")
    if len(longest := max(names, key=len)) > MAX_NAME_LENGTH:
        raise InputError(
            f"A name is text of up to {MAX_NAME_LENGTH} letters, such as 'Aral', "
            f"not {longest!r:.40}."
        )
    return names


def named(names: Sequence[str]) -> Test:
    """The POI has the words of one of these in its name, its brand or its operator."""

    def holds(values: Values) -> bool:
        return any(has_name(name, value_of(values, key)) for key in NAME_KEYS for name in names)

    return Test(holds, NAME_KEYS)
