"""What earlier releases said of a network's costs."""

from typing import cast, get_args

from stacy_neo.model.traffic import TrafficKind


def stored_kind(kind: object, words: str) -> TrafficKind:
    """The kind that was stored or exported. The first release kept only the words for the user."""
    if kind not in get_args(TrafficKind):
        first_word = words.partition(" ")[0]
        kind = first_word if first_word in ("modelled", "measured") else "given"
    return cast("TrafficKind", kind)
