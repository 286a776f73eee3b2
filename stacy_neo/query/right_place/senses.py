"""Which places one part of a visit stands for: a category, a word, a dish or a brand."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.legacy.missing import needs_update
from stacy_neo.model.routes import Remark
from stacy_neo.parsing.categories import (
    any_in_words,
    categories_of,
    need_of,
    seems_a_kind,
    unknown_category,
)
from stacy_neo.parsing.dishes import dish_test
from stacy_neo.parsing.filters import Test, Values, value_of
from stacy_neo.parsing.names import NAME_KEYS, named
from stacy_neo.parsing.needs import Need
from stacy_neo.parsing.spelling import begins_with_name, has_name
from stacy_neo.profiles.named import words_for
from stacy_neo.store.reading.census import Kinds, kinds_in, kinds_like
from stacy_neo.store.reading.graph import LazyGraph

_EATING = frozenset(("restaurant", "fast_food", "cafe", "food_court", "pub", "bar", "ice_cream"))
_CHARGER = "charging_station"
_ANNEXES = frozenset(
    {
        *("parking", "parking_entrance", "parking_space", "bicycle_parking", _CHARGER),
        *("atm", "car_wash", "compressed_air", "vacuum_cleaner", "toilets", "recycling"),
        *("vending_machine", "parcel_locker", "post_box", "trolley_bay", "loading_dock"),
    }
)
"""What bears the name of the business that it belongs to, as Aldi's car park does."""
_LEAST_SHARE = 0.25
"""A category counts for a brand if it has this many of its places for each in the commonest."""


class Sense(NamedTuple):
    categories: frozenset[str]
    note: str | None = None
    """How the text was taken, unless it is a category's own name."""
    test: Test | None = None
    need: Need | None = None


def sense_of(graph: LazyGraph, text: str) -> Sense:
    """A category comes first, then an everyday word, then a dish, and last a brand."""
    stored = graph.info.categories
    if text.lower() in stored:
        return Sense(frozenset([text.lower()]))
    if categories := categories_of(text.lower(), stored):
        return _word(graph, text.lower(), categories)
    found = graph.remember(("sense", text), lambda: _dish(graph, text) or _brand(graph, text))
    if found is None:
        raise unknown_category(text.lower(), stored)
    return found


def _word(graph: LazyGraph, text: str, categories: frozenset[str]) -> Sense:
    took = f"Took {text!r} as the category {_either(categories)}"
    need = need_of(text)
    if need is need_of("charger"):
        need = need_of(words_for(graph.info).charger)
    if need and categories.isdisjoint(need.categories.split()):  # a category of the user's
        need = None
    lacking = needs_update(graph.info, "the tags of its POIs")
    if need and need.is_scarce and lacking:
        raise InputError(lacking)
    if need is None or lacking:
        return Sense(categories, Remark(f"{took}.", ""))
    left_out = "do not" if need.is_scarce else "are known not to"
    note = Remark(f"{took}. Places that {left_out} {need.does} are left out.", "")
    return Sense(categories, note, need.test, need)


def _dish(graph: LazyGraph, text: str) -> Sense | None:
    test = dish_test(text)
    eating = _EATING & graph.info.categories.keys()
    cuisines = kinds_in(graph, eating, Test(test.holds, ("cuisine",)).reads) if eating else Kinds()
    if not (found := _counted(cuisines, test.holds)):
        return None
    # One with no cuisine may have the dish in its name.
    categories = frozenset(found) | (eating & {"restaurant", "fast_food"})
    note = Remark(
        f"Took {text!r} as a cuisine, in the category {_either(categories)}.",
        f"“{text}” was taken as a kind of food.",
    )
    return Sense(categories, note, test)


def _brand(graph: LazyGraph, text: str) -> Sense | None:
    """Its places lie in the categories of those whose name, brand or operator begins so."""
    kinds = kinds_like(graph, graph.info.categories, NAME_KEYS, text)
    if len(text) < 2 or seems_a_kind(text, graph.info.categories):
        kinds = Kinds({own: n for own, n in kinds.items() if _is_whole_name(text, own)})
    found = _counted(kinds, lambda own: _leads(text, own, NAME_KEYS[:2]))
    found = found or _counted(kinds, lambda own: _leads(text, own, NAME_KEYS[2:]))
    if not found:
        return None
    counts = {category: n for category, n in found.items() if category not in _ANNEXES} or found
    if found[_CHARGER] > max(counts.values()):  # Tesla has more of them than showrooms
        counts[_CHARGER] = found[_CHARGER]
    least = _LEAST_SHARE * max(counts.values())
    categories = frozenset(category for category, n in counts.items() if n >= least)
    note = Remark(
        f"Took {text!r} as a name or brand, in the category {_either(categories)}.",
        f"“{text}” was taken as the name of a {any_in_words(categories)}.",
    )
    return Sense(categories, note, named([text]))


def _leads(text: str, values: Values, keys: tuple[str, ...]) -> bool:
    return any(begins_with_name(text, value_of(values, key)) for key in keys)


def _is_whole_name(text: str, values: Values) -> bool:
    return any(has_name(own, text) for key in NAME_KEYS if (own := value_of(values, key)))


def _counted(kinds: Kinds, holds: Callable[[Values], bool]) -> Counter[str]:
    """By category, the POIs for which this holds."""
    found: Counter[str] = Counter()
    for values, pois in kinds.items():
        if holds(values):
            found[values["category"]] += pois
    return found


def _either(categories: frozenset[str]) -> str:
    return " or ".join(sorted(categories))
