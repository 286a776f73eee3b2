"""Answers through Neo4j, against ones that were found without the product."""

import pytest

from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.cases import CASES
from tests.support.networks import random_trip


def costs(answer):
    return [(route.travel_s, route.detour_s) for route in answer]


def close_to(points):
    return [pytest.approx(point, abs=1e-3) for point in points]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_each_known_case(case, store):
    city = store(case.tables)

    def ask(**options):
        return city.skyline(case.path, "poi", depart=case.depart, dwell_s=case.dwell_s, **options)

    assert costs(ask()) == close_to(case.linear)
    assert costs(ask(skyline="pareto")) == close_to(case.pareto)
    assert ask().exact
    with_shortcuts = ask(shortcuts=True)
    eases = case.name in ("slot-ends-in-mid-road", "past-midnight", "earlier-is-not-always-better")
    assert with_shortcuts.exact != eases
    assert costs(with_shortcuts) == close_to(case.with_shortcuts)


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_random_networks_agree_with_brute_force(seed, store):
    tables, path, depart = random_trip(seed)
    brute, city = BruteForce(tables, path, depart), store(tables)
    points = brute.points([({"a", "b"}, 90)])
    for kind, skyline in (("linear", hull_corners), ("pareto", pareto_front)):
        answer = city.skyline(path, "a,b", depart=depart, dwell_s=90, skyline=kind)
        assert costs(answer) == close_to(skyline(points))
        assert answer.preferred.travel_s == pytest.approx(brute.preferred_s)
        for route in answer:
            (stop,) = route.stops
            assert route.junctions[stop.position] == stop.junction
            assert (stop.category, stop.junction) in brute.pois
            assert route.extra_s == pytest.approx(route.travel_s - brute.preferred_s)
            driven = brute.costs_of(route.junctions, [(stop.position, 90)])
            assert (pytest.approx((route.travel_s, route.detour_s)), True) in driven
