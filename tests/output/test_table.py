"""The table, on the town of conftest.py."""

import unicodedata
from dataclasses import replace

from stacy_neo.output.table import answer_table
from tests.support.networks import draw, ids


def lines(answer):
    return [" ".join(line.split()) for line in str(answer).splitlines()]


def test_each_route_has_its_stop_its_minutes_and_its_streets(ask):
    assert lines(ask())[:8] == [
        "2 routes with a stop (cafe).",
        "Leaving Tue 3 Mar 2026 at 07:00, your own route takes 4.0 min with no stop.",
        "",
        "# Stop There at Hours Added Off route Arrive",
        "1 Mill Café 07:02 open +1.0 min 1.0 min 07:05 least detour",
        "After 600 m leave High Street for Mill Lane; rejoin on High Street.",
        "2 </script><b> 07:02 open +0.5 min 2.5 min 07:04 fastest",
        "After 300 m leave West Road for South Loop; rejoin on East Road.",
    ]


def test_for_an_arrival_each_route_says_when_to_leave_rounded_down(ask):
    answer = ask(depart="now", arrive="2026-03-04T00:04:59.7")
    shown = lines(answer)
    assert " ".join(shown[1:3]) == (
        "To arrive on Wed 4 Mar 2026 by 00:05, your own route takes 4.0 min with no stop: "
        "leave at 00:00."
    )
    assert shown[4].endswith("Off route Leave")
    assert shown[5].endswith("+1.0 min 1.0 min Tue 23:59 least detour")
    assert answer.to_dict()["routes"][0]["depart"] == "2026-03-03T23:59:59+01:00"
    line = answer.__geo_interface__["features"][2]["properties"]
    assert line["depart"] == "2026-03-04T00:00:29+01:00"


def test_a_closed_stop_is_shown_as_closed_without_being_asked(ask):
    assert "1 Mill Café 07:42 closed +1.0 min 1.0 min 07:45 least detour" in lines(
        ask(depart="2026-03-03T07:40")
    )


def test_a_lone_stop_on_the_path_has_both_titles_and_no_turn(ask):
    assert lines(ask("atm"))[4:6] == [
        "1 unnamed atm 07:03 unknown +0.0 min 0.0 min 07:04 fastest, least detour",
        "Right on your route, on High Street.",
    ]


def test_later_stops_have_rows_of_their_own_and_name_a_later_day(ask):
    shown = lines(ask(["cafe", "atm"], depart="2026-03-03T23:50", dwell_s=[600, 0]))
    assert shown[0] == "2 routes with stops (cafe and atm)."
    assert shown[4].startswith("1 Mill Café 23:52 closed")
    assert shown[5] == "then unnamed atm Wed 00:04 unknown"


def test_without_street_names_distances_are_given(ask, nameless_town):
    assert "After 300 m leave your route; rejoin 720 m later." in lines(ask(city=nameless_town))


def test_each_stretch_of_a_route_with_shortcuts_has_a_sentence(store):
    picture = """
      x       y
    a   b   c   d
    """
    city = store(draw(picture, {"a>b>c>d": 100, "a>x>b": 20, "c>y>d": 20}, {"x": "cafe"}))
    answer = city.skyline(ids("abcd"), "cafe", depart="03:00", shortcuts=True)
    shown = lines(answer_table(answer, all_routes=True))
    assert shown[6].endswith("-2.0 min 1.3 min 03:03 fastest")
    assert shown[7:9] == [
        "Leave your route at the start; rejoin 450 m later.",
        "After 850 m leave your route; rejoin at your destination.",
    ]


def test_a_route_that_rejoins_behind_says_so(store):
    picture = """
        x
    a   b   c   d
    """
    city = store(draw(picture, {"a>b>c>d": 100, "c>x>b": 20}, {"x": "cafe"}))
    shown = lines(city.skyline(ids("abcd"), "cafe", depart="03:00"))
    assert shown[5] == "After 800 m leave your route; rejoin 510 m later, behind where you left."


def test_titles_follow_the_costs_and_not_the_order_of_a_ranking(town):
    shown = lines(town.nearest(ids("abcde"), "cafe", by="extra", depart="2026-03-03T07:00"))
    assert shown[4].startswith("1 </script><b>") and shown[4].endswith("fastest")
    assert shown[6].startswith("2 Mill Café") and shown[6].endswith("least detour")


def test_routes_that_would_look_alike_get_a_second_decimal(ask):
    answer = ask()
    close = replace(answer, routes=[answer[0], replace(answer[1], extra_s=58.8)])
    assert "+1.00 min" in str(close) and "+0.98 min" in str(close)


def test_an_empty_answer_and_an_unproved_one_say_so(ask):
    empty = ask(max_detour_s=10)
    assert lines(empty)[0] == "No route with a stop (cafe)."
    assert "No cafe can be reached with a detour of at most 10 s." in str(empty)
    assert "a route may still exist" in str(replace(empty, exact=False))
    assert "Not proved" in str(replace(ask(), exact=False))
    assert "Not proved" not in str(ask())


def test_modelled_traffic_is_called_so_and_the_map_data_is_credited(ask):
    answer = ask()
    assert "modelled" not in str(answer) and "Map data" not in str(answer)
    network = replace(answer.network, traffic="modelled (by hand)", attribution="© Surveyors")
    assert lines(replace(answer, network=network))[-2:] == [
        "Traffic: modelled (by hand).",
        "Map data © Surveyors",
    ]


def test_a_long_name_neither_steers_the_terminal_nor_overflows_it(ask):
    table = str(ask("bar", depart="2026-03-03T23:59:30"))
    assert "\x1b" not in table and "酒…" in table
    for line in table.splitlines():
        assert sum(1 + (unicodedata.east_asian_width(c) == "W") for c in line) <= 100


def test_reprs_are_one_short_line(ask):
    answer = ask()
    assert repr(answer) == "<stacy_neo.Answer ['cafe'] at 2026-03-03 07:00: 2 routes>"
    assert repr(answer.preferred) == "<stacy_neo.Path of 5 junctions: travel_s=240.0>"
    assert repr(answer[0]) == (
        "<stacy_neo.Route by ['Mill Café']: travel_s=300.0, detour_s=60.0, extra_s=60.0>"
    )
