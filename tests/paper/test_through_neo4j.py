"""The paper's algorithms, its FIFO check and its Table 1, by the public calls."""

from dataclasses import replace

import pytest

from stacy_neo.bounds.audit import fifo_faults
from stacy_neo.model.clock import Clock
from tests.support.cases import CASES
from tests.support.networks import draw, ids, letters

BY_NAME = {case.name: case for case in CASES}


@pytest.fixture(scope="module")
def city_of(store):
    cities = {}

    def city(name):
        if name not in cities:
            cities[name] = store(BY_NAME[name].tables)
        return cities[name]

    return city


def costs(routes):
    return [(round(route.travel_s, 3), round(route.detour_s, 3)) for route in routes]


def stops(routes):
    return "".join(stop.id for route in routes for stop in route.stops)


@pytest.mark.parametrize("case", CASES, ids=BY_NAME)
def test_each_algorithm_gives_the_known_skylines_and_they_are_fifo(case, city_of):
    city = city_of(case.name)
    for algorithm in ("stacy", "paper", "baseline", "naive"):
        for skyline in ("linear", "pareto"):
            options = {"depart": case.depart, "dwell_s": case.dwell_s, "skyline": skyline}
            answer = city.skyline(case.path, "poi", algorithm=algorithm, **options)
            assert costs(answer) == getattr(case, skyline), algorithm
            assert answer.exact
            assert city.check_fifo(answer) == []
    assert city.check_fifo() == []


def test_the_fastest_route_may_leave_the_fastest_path_anywhere(city_of):
    city = city_of("fastest-needs-two-detours")
    route = city.fastest_route(*ids("sd"), "poi", depart="01:00")
    assert (letters(route), stops([route]), route.travel_s) == ("spabxd", "p", 120)
    assert city_of("no-way-back").fastest_route(*ids("sd"), "poi") is None


def test_a_route_that_overtakes_another_is_named_and_none_is_deleted(city_of):
    city = city_of("trade-off")
    answer = city.skyline(ids("sabd"), "poi", depart="01:00", skyline="pareto")
    forged = replace(answer, routes=[replace(answer[0], travel_s=340), *answer[1:]])
    assert city.check_fifo(forged) == [
        "Route 1 states 340.000 s of travel, but its roads take 360.000 s.",
        f"Route 1 overtakes route 2: it comes to junction {ord('b')} later, drives the same roads, "
        "and ends sooner.",
    ]
    assert len(forged) == 3


def test_the_check_finds_that_costs_which_jump_as_in_the_paper_are_not_fifo(city_of, monkeypatch):
    def jumping(clock, costs_s, enter_s):
        return enter_s + costs_s[clock.slot_at(enter_s)[0]]

    city = city_of("slot-ends-in-mid-road")
    monkeypatch.setattr(Clock, "drive", jumping)
    falls = ("00:00", "10:00", "19:00", "23:00")
    expected = [f"The road from {ord('s')} to {ord('d')} is not FIFO at {at}." for at in falls]
    assert city.check_fifo() == expected
    assert city.check() == expected


@pytest.mark.parametrize("cost_s", [0.0, -5.0, float("nan")])
def test_a_cost_that_is_not_above_zero_is_not_fifo(cost_s):
    tables = draw("s a d", {"s>a>d": 100})
    tables.roads.loc[1, "cost_0800"] = cost_s
    (fault,) = fifo_faults(tables)
    assert f"from {ord('a')} to {ord('d')}" in fault


def test_the_calls_for_table_1_that_rank_pois(city_of):
    """Detours are 60 s by p, 150 s by r, 180 s by x, and 280 s by q, which is the fastest."""
    city, path, night = city_of("trade-off"), ids("sabd"), {"depart": "01:00"}
    assert stops(city.nearest(path, "poi", k=1, **night)) == "p"  # IRNN
    assert stops(city.nearest(path, "poi", k=1, max_detour_s=60, **night)) == "p"  # BPD
    assert stops(city.nearest(path, "poi", k=1, max_detour_s=59, **night)) == ""
    assert stops(city.nearest(path, "poi", k=4, by="extra", **night)) == "qrpx"
    fastest = city.fastest_path(*ids("ad"), **night)
    assert stops(city.nearest(fastest, "poi", k=3, **night)) == "prx"  # kPNN
    assert stops(city.skyline(path, "poi", skyline="pareto", **night)) == "prq"  # ISR


def test_the_call_for_tdosr_keeps_the_order_of_the_stops(store):
    picture = """
       p  q
    s  a  b  d
    """
    roads = {"s-a-b-d": 100, "a-p": 10, "b-q": 10, "p-q": 50}
    city = store(draw(picture, roads, {"p": "pharmacy", "q": "atm"}))
    route = city.skyline(ids("sabd"), ["atm", "pharmacy"], shortcuts=True, depart="01:00")[-1]
    assert (letters(route), stops([route]), route.travel_s) == ("sapqpqbd", "qp", 370)


def test_the_recipe_for_bcirnn_gives_metres_at_any_hour(city_of, db, new_name):
    junctions, roads, pois = city_of("trade-off").to_frames()
    roads = roads[["source", "target", "length_m"]].assign(cost_0000=roads["length_m"].clip(0.01))
    db.import_network((junctions, roads, pois), name := new_name())
    for depart in ("01:00", "17:00"):
        answer = db.network(name).skyline(ids("sabd"), "poi", depart=depart)
        assert (answer[0].travel_s, answer[0].detour_s) == pytest.approx((1200, 200))
