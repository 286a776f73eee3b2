"""The stops of a query, in the user's words."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.model.places import At
from stacy_neo.parsing.filters import parse_filter
from stacy_neo.parsing.names import names_in
from stacy_neo.parsing.places import place_of
from stacy_neo.parsing.ranges import TripRange, range_of
from stacy_neo.query.values import listed, seconds_of

PerStop = str | Sequence[str | None] | None
"""A text for the one stop at a category, or a list with a text or None for each stop."""


class _Text(NamedTuple):
    """What messages call a text that narrows a stop down, an example, and its greatest length."""

    noun: str
    example: str
    most_letters: int


TEXTS = {
    "name": _Text("name", "Aral", limits.MAX_NAME_LENGTH * limits.MAX_NAMES),
    "where": _Text("filter", "price<1.8", limits.MAX_FILTER_LENGTH),
    "between": _Text("range", "40km..120km", limits.MAX_NAME_LENGTH),
    "near": _Text("`near`", "end", limits.MAX_NAME_LENGTH),
}
"""The fields of a `Query` and of an `Errand` that narrow a stop down."""


@dataclass(frozen=True)
class Errand:
    """One stop: at a POI of a category, or at one given place."""

    visit: str | At
    dwell_s: float
    name: str | None = None
    where: str | None = None
    between: str | None = None
    near: str | None = None
    range: TripRange | None = field(init=False)
    """The part of the trip that `between` or `near` names."""

    def __post_init__(self) -> None:
        """Refuses what cannot be read, before the network is asked."""
        if self.name:
            names_in(self.name)
        if self.where:
            parse_filter(self.where)
        object.__setattr__(self, "range", range_of(self.between, self.near))

    @property
    def category(self) -> str:
        """Empty for a fixed stop."""
        return self.visit if isinstance(self.visit, str) else ""


def visits_in(visit: Any) -> list[str | At]:
    """The checked category or fixed stop of each errand."""
    if isinstance(visit, Set) and len(visit) > 1:
        raise InputError("A set has no order. Give a list of stops, or 'cafe,bar' for either one.")
    given = listed(visit)
    if not 1 <= len(given) <= limits.MAX_STOPS:
        raise InputError(f"A query has 1 to {limits.MAX_STOPS} stops, not {len(given)}.")
    return [_visit(each) for each in given]


def errands_of(visit: Any, dwell_s: Any, texts: Mapping[str, Any]) -> list[Errand]:
    """`texts` has a `PerStop` for each of `TEXTS`."""
    visits = visits_in(visit)
    texts = {**texts, "name": _several_names(texts.get("name"), visits)}
    columns = {
        key: _for_each(TEXTS[key], value, visits)
        for key, value in texts.items()
        if value is not None
    }
    return [
        Errand(visits[stop], own_s, **{key: column[stop] for key, column in columns.items()})
        for stop, own_s in enumerate(_dwells_s(dwell_s, len(visits)))
    ]


def _visit(visit: Any) -> str | At:
    if isinstance(visit, At):
        return replace(visit, place=place_of(visit.place))
    if not isinstance(visit, str):
        raise InputError(f"A category is text, such as 'cafe' or 'cafe,bar', not {visit!r:.40}.")
    if len(visit) > limits.MAX_NAME_LENGTH * limits.MAX_NAMES:
        raise InputError(f"The category {visit[:40]!r}... is too long.")
    if visit.strip() == "@":
        raise InputError("A fixed stop needs its place after the @, as in '@50.77,6.08'.")
    return At(place_of(visit.strip()[1:])) if visit.lstrip().startswith("@") else visit


def _dwells_s(dwell_s: Any, stops: int) -> list[float]:
    dwells_s = listed(dwell_s)
    if len(dwells_s) == 1:
        dwells_s *= stops
    if len(dwells_s) != stops:
        raise InputError(
            f"There are {len(dwells_s)} dwells for {stops} stop(s): give one, or one for each."
        )
    return [seconds_of("The dwell", each, limits.MAX_DWELL_S) for each in dwells_s]


def _several_names(value: Any, visits: Sequence[str | At]) -> Any:
    """Makes one text of a list of names for one stop, which may also stand in the stops' list."""

    def joined(names: Any) -> Any:
        texts = listed(names)
        are_texts = texts and all(isinstance(text, str) and text.strip() for text in texts)
        return "|".join(map(str.strip, texts)) if are_texts else names

    if value is None:
        return None
    names = [joined(each) for each in listed(value)]
    return joined(names) if sum(isinstance(visit, str) for visit in visits) == 1 else names


def _for_each(kind: _Text, value: Any, visits: Sequence[str | At]) -> list[str | None]:
    """A text or None for each stop. The fixed stops may be left out, since they take none."""
    texts = [_text(kind, each) for each in listed(value)]
    if len(texts) == sum(isinstance(visit, str) for visit in visits):
        rest = iter(texts)
        return [next(rest) if isinstance(visit, str) else None for visit in visits]
    if len(texts) != len(visits):
        raise InputError(
            f"There are {len(texts)} {kind.noun}(s) for {len(visits)} stop(s): give one for each, "
            f"and an empty one where no {kind.noun} is needed, as in ['', {kind.example!r}] or, "
            f"in a row of a table, ;{kind.example}"
        )
    for text, visit in zip(texts, visits, strict=True):
        if text and isinstance(visit, At):
            raise InputError(f"A fixed stop takes no {kind.noun}: {text!r:.40} needs a category.")
    return texts


def _text(kind: _Text, text: Any) -> str | None:
    if text is None:
        return None
    if not isinstance(text, str) or len(text) > kind.most_letters:
        raise InputError(
            f"A {kind.noun} is text of up to {kind.most_letters} letters, "
            f"such as {kind.example!r}, not {text!r:.40}."
        )
    return text.strip() or None
