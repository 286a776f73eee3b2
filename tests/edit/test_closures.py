"""Closing roads, and opening them again."""

import json

import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.networks import ids

NIGHT = "2026-03-03T03:00"


def km(city, ends="st", depart=NIGHT):
    return round(
        sum(leg.length_m for leg in city.fastest_path(*ids(ends), depart=depart).legs) / 1e3, 1
    )


def test_by_way_street_or_point_in_one_direction_or_both(city, drawn):
    way = drawn.way_ids["a12b"]
    for how, there_and_back in [
        ({"way": way}, (1.8, 1.8)),
        ({"way": way, "direction": "backward"}, (1.0, 1.8)),
        ({"street": "hohenweg"}, (1.8, 1.8)),
        ({"street": "Höhenweg", "direction": "east"}, (1.8, 1.0)),
        ({"point": drawn.points["1"], "direction": "west"}, (1.0, 1.8)),
    ]:
        closure = city.add_closure(**how)
        assert (km(city), km(city, "ts")) == there_and_back, how
        city.remove_closure(closure)
    assert (km(city), km(city, "ts"), city.closures()) == (1.0, 1.0, [])


def test_a_closure_holds_for_trips_that_meet_its_time_and_ends_by_itself(city):
    city.add_closure(street="Höhenweg", start="2026-03-03T08:00", end="2026-03-04")
    times = ["03T07:00", "03T07:50", "04T23:50", "05T00:00"]
    assert [km(city, depart=f"2026-03-{time}") for time in times] == [1.0, 1.8, 1.8, 1.0]


def test_a_closed_path_is_mended_and_the_answer_says_where(city):
    city.add_closure(street="Höhenweg")
    with pytest.warns(StacyWarning, match="closed on Höhenweg from junction 97 to junction 98"):
        answer = city.skyline(ids("sabt"), "cafe", depart=NIGHT)
    assert [leg.name for leg in answer.preferred.legs] == [None, "Ring Road", None]
    assert (answer[0].detour_s, answer[0].extra_s) == (0, 0)
    city.add_closure(street="Ring Road")
    with pytest.raises(InputError, match="no way round"):
        city.skyline(ids("sabt"), "cafe", depart=NIGHT)
    with pytest.raises(InputError, match="closed at that time"):
        km(city)


def test_a_closure_outlasts_every_kind_of_update(city, store, drawn, tmp_path):
    closure = city.add_closure(way=drawn.way_ids["a12b"])
    lat, lon = drawn.points["1"]
    for update in (
        lambda: city.import_pois(pd.DataFrame({"lat": [lat], "lon": [lon]}), category="atm"),
        lambda: city.apply_profile("modelled"),
        lambda: city.remove_pois(category="atm"),
        city.refresh,
    ):
        update()
        assert (km(city), [each.id for each in city.closures()]) == (1.8, [closure.id])
    city.export(tmp_path / "out")
    assert km(store(tmp_path / "out")) == 1.8


def test_the_commands(city, drawn, stacy):
    network = ["--network", city.name]
    status, out, _ = stacy("closures", "add", *network, "--way", drawn.way_ids["a12b"])
    assert (status, km(city)) == (0, 1.8)
    assert "Höhenweg" in stacy("closures", "list", *network)[1]
    (listed,) = json.loads(stacy("closures", "list", *network, "--format", "json")[1])
    assert listed["id"] == int(out)
    assert (stacy("closures", "remove", out.strip(), *network)[0], km(city)) == (0, 1.0)
    for wrong, cause in [
        (["remove", "7"], "no closure 7"),
        (["add", "--way", "5"], "OSM way 5"),
        (["add", "--street", "Ring Raod"], "Ring Road"),
        (["add", "--point", "0,0"], "No road lies within"),
        (["add"], "one thing to close"),
        (["add", "--street", "Ring Road", "--start", "2026-03-05", "--end", "2026-03-01"], "after"),
    ]:
        status, _, err = stacy("closures", *wrong, *network)
        assert (status, cause in err) == (2, True), err


def test_a_speed_of_0_closes_a_road_in_its_slot_until_a_later_speed_opens_it(city, tmp_path):
    def speeds(*rows):
        (file := tmp_path / "speeds.csv").write_text("\n".join(rows))
        city.import_traffic(file, slot="02:00-04:00")

    speeds("49,50,30", "49,50,0")
    assert (km(city), km(city, "ts"), km(city, depart="2026-03-03T12:00")) == (1.8, 1.0, 1.0)
    speeds("49,50,0", "49,50,30")
    assert (km(city), city.closures()) == (1.0, [])
