"""Finds out before the search that no POI is as wanted, which it would learn from the whole map."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

from stacy_neo.errors import InputError, hint_for
from stacy_neo.legacy.missing import needs_update
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.notes import Note
from stacy_neo.model.tags import NO_TAGS
from stacy_neo.parsing.categories import any_in_words
from stacy_neo.parsing.filters import Condition, Values, folded, value_of
from stacy_neo.parsing.names import NAME_KEYS, named
from stacy_neo.query.right_place.wanted import Wanted, values_of
from stacy_neo.store.reading.census import Kinds, keys_in, kinds_in
from stacy_neo.store.reading.graph import LazyGraph

_COMMON_KINDS = 200
_MOST_KEYS_SHOWN = 60


def why_unmet(graph: LazyGraph, wanted: Wanted, nodes: Sequence[int]) -> str | None:
    """None if some POI is as wanted. Those by the path's `nodes` mostly spare asking Neo4j.

    `InputError` if the filter has a key that no POI of the categories has.
    """
    return graph.remember(("unmet", wanted), partial(_why_unmet, graph, wanted, nodes))


def _why_unmet(graph: LazyGraph, wanted: Wanted, nodes: Sequence[int]) -> str | None:
    test = wanted.test
    assert test is not None
    nearby = _nearby(graph, wanted.categories, nodes)
    seen = {folded(key) for values in nearby for key in values}
    for condition in wanted.conditions:
        if folded(condition.key) not in seen:
            _require_key(graph, wanted, condition)
    if any(map(test.holds, nearby)):
        return None
    kinds = kinds_in(graph, wanted.categories, test.reads, _COMMON_KINDS)
    if not any(map(test.holds, kinds)) and kinds.total() < _count(graph, wanted):
        kinds = kinds_in(graph, wanted.categories, test.reads)
    return None if any(map(test.holds, kinds)) else _reason(wanted, kinds)


def _count(graph: LazyGraph, wanted: Wanted) -> int:
    return sum(graph.info.categories[category] for category in wanted.categories)


def _nearby(graph: LazyGraph, categories: frozenset[str], nodes: Sequence[int]) -> list[Values]:
    cells = graph.cells(dict.fromkeys(node // CELL_SIZE for node in nodes if node >= 0))
    found = [
        (cell.number, poi)
        for cell in cells
        for pois in cell.pois.values()
        for poi in pois
        if poi.category in categories
    ]
    tags = graph.tags([(number, poi.category) for number, poi in found])
    return [
        values_of(poi, own.get(poi.id, NO_TAGS)) for (_, poi), own in zip(found, tags, strict=True)
    ]


def _require_key(graph: LazyGraph, wanted: Wanted, condition: Condition) -> None:
    key, keys = condition.key, keys_in(graph, wanted.categories)
    if folded(key) in map(folded, keys):
        return
    if lacking := needs_update(graph.info, "the tags of its POIs"):
        raise InputError(lacking)
    kinds = any_in_words(wanted.categories)
    said = [f"No {kinds} has the key {key[:80]!r}."]
    if (hint := hint_for(key, keys)).startswith("Did"):
        said.append(hint)
    elif not condition.sign and condition != wanted.conditions[0]:
        said.append('If it is part of a value, use quotes: name="Marks and Spencer".')
    more = len(keys) - _MOST_KEYS_SHOWN
    rest = f", and {more} rarer ones" if more > 0 else ""
    said.append(f"The keys are: {', '.join(sorted(keys[:_MOST_KEYS_SHOWN]))}{rest}.")
    plain = f"This map does not know “{key[:80]}” of any {kinds}. {hint}"
    raise InputError(Note(" ".join(said), plain))


def _reason(wanted: Wanted, kinds: Kinds) -> str:
    """Names the first part that no POI meets even alone."""
    if wanted.names and not any(map(named(wanted.names).holds, kinds)):
        name = " or ".join(wanted.names)
        hint = hint_for(wanted.names[0], _commonest(kinds, NAME_KEYS))
        return Note(
            f"There is no such {wanted.kinds}. Unknown name or brand {name!r}. {hint}",
            f"No {wanted.kinds} on this map is named “{name}”. {hint}",
        )
    note = f"There is no {wanted} on this map."
    for condition in wanted.conditions:
        if not any(map(condition.holds, kinds)):
            known = _commonest(kinds, [condition.key])
            shown = ", ".join(repr(value[:40]) for value in known[:8])
            return f"{note} The values of {condition.key} are {shown}{'...' if known[8:] else '.'}"
    return note


def _commonest(kinds: Kinds, keys: Iterable[str]) -> list[str]:
    counts: Counter[str] = Counter()
    for key in keys:
        for values, pois in kinds.items():
            counts[value_of(values, key)] += pois
    return sorted(filter(None, counts), key=lambda value: (-counts[value], value))
