"""Directions street by street, and the links to navigation apps."""

from urllib.parse import parse_qs, urlsplit

import pytest

from stacy_neo.output.navigation import navigation_links
from stacy_neo.output.steps import steps_of
from tests.support.networks import draw, ids


def test_each_change_of_street_is_a_step_with_its_side_and_length(ask):
    route = ask()[0]
    steps = steps_of(route)
    assert [step.text for step in steps] == [
        "Head east on West Road",
        "Continue onto High Street",
        "Turn left onto Mill Lane, leaving your route",
        "Stop at Mill Café",
        "Turn back on Mill Lane",
        "Turn left onto High Street",
        "Continue onto East Road",
        "Arrive at your destination",
    ]
    assert [step.length_m for step in steps if step.length_m] == [
        leg.length_m for leg in route.legs
    ]


def test_a_street_that_goes_on_is_one_step_until_a_stop_cuts_it(ask):
    route = ask("atm")[0]
    _, high_street, stop, *_ = steps_of(route)
    assert high_street.length_m == route.legs[1].length_m + route.legs[2].length_m
    assert (stop.move, stop.point) == ("stop", route.legs[3].points[0])


def test_nameless_roads_give_their_turns_and_the_link_follows_a_way_round(store):
    picture = "\n".join(["b" + " " * 9 + "c" + " " * 9 + "d", *[""] * 8, "a" + " " * 19 + "e"])
    city = store(draw(picture, {"a>b>c>d>e": 60}, {"b": "cafe"}))
    route = city.skyline(ids("abcde"), "cafe", depart="2026-03-03T03:00")[0]
    assert [step.move for step in steps_of(route)] == ["start", "stop", "right", "right", "end"]

    links = navigation_links(route)
    google, apple = (parse_qs(urlsplit(link).query) for link in links.values())
    assert apple["waypoint"] == google["waypoints"][0].split("|")
    named = [*google["origin"], *apple["waypoint"], *google["destination"]]
    start, stop, way_round, *_, end = [tuple(map(float, text.split(","))) for text in named]
    corners = [route.legs[0].points[0], route.legs[0].points[-1], route.legs[-1].points[-1]]
    assert [start, stop, end] == [pytest.approx(corner, abs=1e-6) for corner in corners]
    assert way_round[0] == stop[0] and way_round[1] > end[1] / 2
