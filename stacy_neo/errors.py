"""Everything that stacy-neo raises or warns of on purpose."""

from collections.abc import Iterable


class StacyError(Exception):
    """The base of all our errors. The message is written for the user."""


class InputError(StacyError, ValueError):
    """An argument or a file is wrong. Trying again cannot help."""


class DatabaseError(StacyError):
    """Neo4j cannot be started, reached or used. `retryable` says if trying again can help."""

    def __init__(self, message: str, *, retryable: bool = False) -> None:
        super().__init__(message)
        self.retryable = retryable


class StacyWarning(UserWarning):
    """The input was mended, or a part of it left out."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the likeliest ones."""
    return InputError(f"Unknown {kind} {name!r}. {hint_for(name, known)}")


def hint_for(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the likeliest of `known`."""
    import difflib

    names = list(known)
    by_folded = {candidate.casefold(): candidate for candidate in names}
    folded = name.casefold()
    near = difflib.get_close_matches(folded, by_folded, n=5)
    near += [other for other in by_folded if folded and folded in other and other not in near]
    if near:
        return "Did you mean " + ", ".join(repr(by_folded[match]) for match in near[:5]) + "?"
    if names:
        return "There are: " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else ".")
    return "There is none yet."
