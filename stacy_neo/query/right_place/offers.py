"""The few filters that suit a category, for a page to offer."""

from functools import partial

from stacy_neo.errors import InputError
from stacy_neo.parsing.filters import all_of, any_of, parse_filter
from stacy_neo.parsing.needs import OFFERS
from stacy_neo.query.errands import errands_of
from stacy_neo.query.right_place.wanted import Wanted, wanted_for
from stacy_neo.store.reading.census import kinds_in
from stacy_neo.store.reading.graph import LazyGraph

_MOST_OFFERS = 5


def offers_for(graph: LazyGraph, visit: str) -> list[dict[str, str]]:
    """The `label` and `where` of each that some POI meets. Unknown words get none."""
    try:
        wanted = wanted_for(graph, errands_of([visit], 0.0, {})[0])
    except InputError:
        return []
    offers = graph.remember(("offers", wanted), partial(_offers, graph, wanted))
    return [{"label": label, "where": where} for label, where in offers]


def _offers(graph: LazyGraph, wanted: Wanted) -> list[tuple[str, str]]:
    own = [wanted.test] if wanted.test else []
    tests = {
        (label, where): all_of([*(each.test for each in parse_filter(where)), *own])
        for categories, label, where in OFFERS
        if wanted.categories.intersection(categories.split())
    }
    if not tests:
        return []
    kinds = kinds_in(graph, wanted.categories, any_of(tests.values()).reads)
    return [offer for offer, test in tests.items() if any(map(test.holds, kinds))][:_MOST_OFFERS]
