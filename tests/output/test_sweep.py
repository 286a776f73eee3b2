"""One query over a range of departures."""

import csv
import io
import json
import math
from dataclasses import replace
from datetime import time
from zoneinfo import ZoneInfo

import pytest

from stacy_neo import InputError
from stacy_neo.client.sweep import Sweep
from stacy_neo.query.sweep import answer_each, departures
from tests.support.networks import ids

BERLIN = ZoneInfo("Europe/Berlin")
MORNING = ("--start", "2026-03-03T07:00", "--end", "08:00", "--step", "30min")


@pytest.fixture(scope="module")
def morning(town):
    """The café at f closes at 07:30, and at 08:00 all roads take 1.7 times as long."""
    range_ = {"start": "2026-03-03T07:00", "end": "08:00", "step_s": 1800}
    return town.sweep(ids("abcde"), "cafe", **range_, open_only=True, max_detour_s=200)


@pytest.mark.parametrize(
    "start, end, step_h, expected",
    [
        ("2026-03-03T07:00", "09:30", 1, "03 07:00+01, 03 08:00+01, 03 09:00+01"),
        ("2026-03-03T07:00", time(7), 1, "03 07:00+01"),
        ("2026-03-03T23:00", "01:00", 1, "03 23:00+01, 04 00:00+01, 04 01:00+01"),
        ("2026-03-03T00:00", "24:00", 12, "03 00:00+01, 03 12:00+01, 04 00:00+01"),
        ("2026-03-03T07:00", "Thu 07:00", 24, "03 07:00+01, 04 07:00+01, 05 07:00+01"),
        ("2026-03-03T06:00Z", "2026-03-03T07:00Z", 1, "03 07:00+01, 03 08:00+01"),
        ("2026-03-29T01:00", "04:00", 1, "29 01:00+01, 29 03:00+02, 29 04:00+02"),
        ("2026-10-25T02:00", "03:00", 1, "25 02:00+02, 25 02:00+01, 25 03:00+01"),
        ("2026-10-25T02:00+01:00", "02:30", 0.5, "25 02:00+01, 25 02:30+01"),
    ],
)
def test_departures_cross_midnight_and_the_clock_changes(start, end, step_h, expected):
    moments = departures(start, end, step_h * 3600, BERLIN)
    assert ", ".join(f"{moment:%d %H:%M%z}"[:-2] for moment in moments) == expected


@pytest.mark.parametrize(
    "end, expected",
    [
        ("noon", "03-02 12:00"),
        ("midnight", "03-03 00:00"),
        ("0900", "03-02 09:00"),
        ("09:00Z", "03-02 10:00"),
        ("Mon 06:00", "03-09 06:00"),
        ("3 March 2026 09:00", "03-03 09:00"),
        ("03.03.2026 09:00", "03-03 09:00"),
        ("March 17 2026 09:00", "03-17 09:00"),
    ],
)
def test_the_end_may_be_spelled_as_any_departure(end, expected):
    assert f"{departures('2026-03-02T07:00', end, 3600, BERLIN)[-1]:%m-%d %H:%M}" == expected


def test_tomorrow_counts_from_today_and_not_from_the_start():
    first, *_, last = departures("tomorrow 07:00", "tomorrow 09:00", 3600, BERLIN)
    assert (last.date(), last.hour) == (first.date(), 9)


@pytest.mark.parametrize(
    "end, step_s, message",
    [
        ("2026-03-02T07:00", 900, "is before the start"),
        ("8999-01-01T00:00", 1, "the limit is 1,000"),
        ("08:00", 0, "one second or more"),
        ("08:00", math.nan, "one second or more"),
        ("soon", 900, "Cannot read"),
        ("", 900, "Cannot read"),
    ],
)
def test_a_bad_range_is_refused(end, step_s, message):
    with pytest.raises(InputError, match=message):
        departures("2026-03-03T07:00", end, step_s, BERLIN)


def test_each_departure_meets_its_own_traffic_and_opening_hours(morning):
    assert [[route.stops[0].id for route in answer] for answer in morning] == [
        ["f", "g"],
        ["g"],
        [],
    ]
    assert [answer.preferred.travel_s for answer in morning] == pytest.approx([240, 240, 408])


def test_an_update_in_mid_sweep_starts_it_again(store, town):
    city = store(town.to_frames())
    asked = []

    def ask(depart):
        if len(asked) == 1:
            city.refresh()
        asked.append(depart)
        return city.skyline(ids("abcde"), "cafe", depart=depart)

    answers = answer_each(ask, BERLIN, "07:00", "07:15", 900)
    assert [answer.network.revision for answer in answers] == [city.info.revision] * 2


def test_the_table_says_when_to_leave(morning):
    lines = [" ".join(line.split()) for line in str(morning).splitlines()]
    assert lines[3:7] == [
        "07:00 4.0 min </script><b> open +0.5 min 2.5 min 07:04 fastest",
        "Mill Café open +1.0 min 1.0 min 07:05 least detour",
        "07:30 4.0 min </script><b> open +0.5 min 2.5 min 07:34",
        "08:00 6.8 min no route",
    ]
    assert lines[8].startswith("Least driving: leave at 07:00, for 4.5 min")
    unproved = str(Sweep([replace(morning[0], exact=False), morning[1]]))
    assert "07:00*" in unproved and "07:30*" not in unproved and "* Not proved" in unproved


def test_a_sweep_of_arrivals_says_when_to_leave_for_each(stacy, trip):
    span = ["--start", "2026-03-03T07:10", "--end", "07:20", "--step", "10min", "--arrive"]
    lines = [" ".join(line.split()) for line in stacy("sweep", *trip, *span)[1].splitlines()]
    assert lines[2:5] == [
        "Arrive No stop Stop Hours Added Off route Leave",
        "07:10 4.0 min </script><b> open +0.5 min 2.5 min 07:05 fastest",
        "Mill Café open +1.0 min 1.0 min 07:05 least detour",
    ]
    assert lines[8].startswith("Least driving: leave at 07:05 to arrive by 07:10, for 4.5 min")


def test_the_table_tells_the_repeated_hour_apart(town):
    night = town.sweep(ids("abcde"), "atm", start="2026-10-25T02:00", end="03:00", step_s=3600)
    assert "02:00 CEST" in str(night) and "02:00 CET" in str(night)


def test_a_departure_with_no_route_keeps_a_row_of_the_frame(morning):
    frame = morning.to_frame()
    assert list(frame["depart"].dt.strftime("%H:%M")) == ["07:00", "07:00", "07:30", "08:00"]
    assert list(frame["travel_s"].fillna(-1)) == [300, 270, 270, -1]


def test_the_chart_plots_the_minutes_with_a_gap_for_no_route(morning):
    travel, detour = morning.chart().axes
    drawn = {line.get_label(): list(line.get_ydata()) for line in travel.lines}
    assert drawn["Fastest"] == pytest.approx([4.5, 4.5, math.nan], nan_ok=True)
    assert drawn["Least detour"] == pytest.approx([5, 4.5, math.nan], nan_ok=True)
    assert [label.get_text() for label in detour.get_xticklabels()] == ["07:00", "07:30", "08:00"]


def test_a_notebook_gets_the_chart_and_the_table_as_text(morning):
    view = morning._repr_html_()
    assert "data:image/png" in view and "&lt;/script&gt;&lt;b&gt;" in view and "<b>" not in view


def test_the_command_prints_json_and_writes_a_chart(stacy, trip, tmp_path):
    chart = tmp_path / "when.PNG"
    status, out, _ = stacy("sweep", *trip, *MORNING, "--format", "json", "--chart", chart)
    assert status == 0 and chart.read_bytes().startswith(b"\x89PNG")
    fastest_s = [answer["routes"][-1]["travel_s"] for answer in json.loads(out)["answers"]]
    assert fastest_s == pytest.approx([270, 270, 270 * 1.7])


def test_csv_keeps_a_name_from_being_run_as_a_formula(stacy, trip):
    out = stacy("sweep", *trip, "--visit", "bar", "--any-order", *MORNING, "--format", "csv")[1]
    first = next(csv.DictReader(io.StringIO(out)))
    assert first["depart"] == "2026-03-03T07:00:00+01:00"
    assert first["stop_name"].startswith("'=1+1") and first["stop2_name"] == "Mill Café"


def test_an_unknown_kind_of_chart_is_refused_before_the_queries(stacy, trip, tmp_path):
    status, out, err = stacy("sweep", *trip, *MORNING, "--chart", tmp_path / "when.doc")
    assert (status, out) == (2, "") and ".png, .svg or .pdf" in err
