"""The POIs that one stop may be made at: its category, name and filter, taken together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from stacy_neo.model.graph import Poi
from stacy_neo.model.routes import Stop
from stacy_neo.model.tags import FrozenTags
from stacy_neo.parsing.categories import any_in_words, parts_in, trap_notes
from stacy_neo.parsing.filters import Condition, Test, Values, all_of, any_of, parse_filter
from stacy_neo.parsing.names import named, names_in
from stacy_neo.query.errands import Errand
from stacy_neo.query.right_place.senses import Sense, sense_of
from stacy_neo.store.reading.census import kinds_like
from stacy_neo.store.reading.graph import LazyGraph


@dataclass(frozen=True)
class Wanted:
    """A predicate for `Visit.accepts`. The fields that are compared decide the others."""

    visit: str
    notes: tuple[str, ...]
    """How the words were taken."""
    categories: frozenset[str]
    names: tuple[str, ...]
    where: str | None
    senses: Sequence[Sense] = field(compare=False)
    test: Test | None = field(compare=False)
    """None if every POI of the categories counts."""

    def __call__(self, poi: Poi, tags: FrozenTags) -> bool:
        return self.test is None or self.test.holds(values_of(poi, tags))

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return parse_filter(self.where) if self.where else ()

    @property
    def kinds(self) -> str:
        """Such as "bar or cafe", or "fuel for 'diesel'"."""
        kinds = any_in_words(self.categories)
        return f"{kinds} for {self.visit!r}" if any(own.test for own in self.senses) else kinds

    def __str__(self) -> str:
        """Such as "fuel named 'Aral' with price<1.8"."""
        name = f" named {' or '.join(map(repr, self.names))}" if self.names else ""
        return self.kinds + name + (f" with {self.where}" if self.where else "")


def values_of(poi: Poi | Stop, tags: Values) -> Values:
    values = {"id": poi.id, **tags, "category": poi.category}
    for key in ("name", "brand", "opening_hours"):
        if text := getattr(poi, key):
            values[key] = text
    return values


def wanted_for(graph: LazyGraph, errand: Errand) -> Wanted:
    texts = (errand.category.strip(), errand.name, errand.where)
    return graph.remember(("wanted", *texts), partial(_wanted, graph, *texts))


def _wanted(graph: LazyGraph, visit: str, name: str | None, where: str | None) -> Wanted:
    stored = graph.info.categories
    senses = [sense_of(graph, part) for part in parts_in(visit, stored)]
    categories = frozenset().union(*(sense.categories for sense in senses))
    plain = {category for sense in senses if not sense.test for category in sense.categories}
    notes = [sense.note for sense in senses if sense.note]
    notes += trap_notes(plain, stored.keys() - categories)
    names = _names(graph, name, categories) if name else []
    tests = [condition.test for condition in parse_filter(where)] if where else []
    if names:
        tests.append(named(names))
    if any(sense.test for sense in senses):
        tests.append(any_of(map(_test_of, senses)))
    test = all_of(tests) if tests else None
    return Wanted(visit, tuple(notes), categories, tuple(names), where, senses, test)


def _test_of(sense: Sense) -> Test:
    own = Test(lambda values: values["category"] in sense.categories, ())
    return all_of([own, sense.test]) if sense.test else own


def _names(graph: LazyGraph, text: str, categories: frozenset[str]) -> list[str]:
    """A name with a comma of its own, as "Bed, Bath & Beyond", stays whole if a POI has it."""
    if re.search(r"[,|]\s", text):
        whole = named([text])
        kinds = kinds_like(graph, categories, whole.keys, text)
        if any(map(whole.holds, kinds)):
            return [text]
    return names_in(text)
