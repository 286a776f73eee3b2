"""Where a network's costs come from."""

from typing import Literal, cast, get_args

TrafficKind = Literal["none", "given", "modelled", "measured"]
"""With "none" a reader has made the costs from speed limits, and the import has yet to model them.
"measured" covers costs that are measured or learned only in part."""


def stored_kind(kind: object, words: str) -> TrafficKind:
    """The kind that was stored or exported. The first release kept only the words for the user."""
    if kind not in get_args(TrafficKind):
        first_word = words.partition(" ")[0]
        kind = first_word if first_word in ("modelled", "measured") else "given"
    return cast("TrafficKind", kind)
