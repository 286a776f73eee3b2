"""The state of a POI during a stay, against cases worked out from a calendar."""

import subprocess
import sys
from datetime import date, datetime, timedelta
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.slots import Slots

AACHEN, BERLIN = (50.77, 6.08), (52.52, 13.40)
MONDAY, SATURDAY, SUNDAY = "2026-03-02", "2026-03-07", "2026-03-08"
HOUR_S = 3600


def times(depart, country="DE", zone="Europe/Berlin", known_only=False, region=None):
    moment = datetime.fromisoformat(depart)
    local = ZoneInfo(zone)
    moment = moment.astimezone(local) if moment.tzinfo else moment.replace(tzinfo=local)
    info = SimpleNamespace(timezone=zone, country=country, region=region, territories=())
    return OpeningTimes(info, Clock(Slots((0,)), moment), known_only)


def poi(hours, place=AACHEN):
    return Poi("p", "cafe", None, hours, *place)


def state(hours, arrive, dwell_s=0, **where):
    return times(arrive, **where).state(poi(hours), 0, dwell_s)


@pytest.mark.parametrize(
    ("hours", "arrive", "dwell_s", "expected"),
    [
        ("08:00-18:00", f"{MONDAY}T07:59:59", 600, "closed"),
        ("08:00-18:00", f"{MONDAY}T08:00", 0, "open"),
        ("08:00-18:00", f"{MONDAY}T17:50", 600, "open"),
        ("08:00-18:00", f"{MONDAY}T17:50", 601, "closed"),
        ("08:00-18:00", f"{MONDAY}T17:50:00.5", 600, "closed"),
        ("08:00-18:00", f"{MONDAY}T18:00", 0, "closed"),
        ("08:00-12:00,12:30-18:00", f"{MONDAY}T11:50", HOUR_S, "closed"),
        ("08:00-12:00,12:00-18:00", f"{MONDAY}T11:50", HOUR_S, "open"),
        ("Sa 20:00-03:00", f"{SATURDAY}T23:30", 2 * HOUR_S, "open"),
        ("Sa 20:00-03:00", f"{SUNDAY}T02:00", 0, "open"),
        ("Sa 20:00-03:00", f"{SATURDAY}T02:00", 0, "closed"),
        ("24/7", f"{MONDAY}T23:00", 24 * HOUR_S, "open"),
        ("Mo-Fr 08:00\u201318:00;", f"{MONDAY}T09:00", 0, "open"),
    ],
)
def test_a_stay_must_lie_within_the_hours(hours, arrive, dwell_s, expected):
    assert state(hours, arrive, dwell_s) == expected


@pytest.mark.parametrize(
    ("day", "country", "expected"),
    [
        ("2026-10-03", "DE", "closed"),
        ("2026-10-03", "FR", "open"),
        ("2026-07-14", "DE", "open"),
        ("2026-07-14", "FR", "closed"),
        ("2026-12-25", None, "unknown"),
        ("2026-12-25", "ZZ", "unknown"),
        ("2200-12-25", "DE", "unknown"),
    ],
)
def test_public_holidays_are_the_countrys_own_or_unknown(day, country, expected):
    assert state("08:00-20:00; PH off", f"{day}T10:00", country=country) == expected


@pytest.mark.parametrize(
    ("hours", "time", "expected"),
    [
        ("08:00-20:00; PH off", "03:00", "closed"),
        ("Mo-Su,PH 08:00-20:00", "10:00", "open"),
        ("08:00-20:00; SH Mo-Fr 08:00-12:00", "10:00", "open"),
        ("08:00-20:00; SH Mo-Fr 08:00-12:00", "13:00", "unknown"),
        ('Mo "by appointment"', "10:00", "unknown"),
        ('Tu "by appointment"', "10:00", "closed"),
        ('08:00-20:00 open "ring the bell"', "10:00", "open"),
        ('Tu 08:00-09:00 || "call us"', "10:00", "unknown"),
        ("18:00+", "17:00", "closed"),
        ("18:00+", "23:00", "unknown"),
        ("12:00-22:00+", "21:00", "open"),
        ("12:00-22:00+", "01:00", "unknown"),
        ("12:00-22:00+", "09:00", "closed"),
        ("20:00-05:00+", "04:00", "open"),
        ("20:00-05:00+", "06:00", "unknown"),
    ],
)
def test_only_what_is_in_doubt_is_unknown(hours, time, expected):
    assert state(hours, f"{MONDAY}T{time}", country=None) == expected


@pytest.mark.parametrize(
    "hours", [None, "", " ", ";", "Mo-Fr 9-5", "nach Vereinbarung", '"ask"', "\ud800"]
)
def test_unreadable_hours_are_unknown_and_allowed_unless_known_ones_are_asked_for(hours):
    assert state(hours, f"{MONDAY}T03:00") == "unknown"
    assert times(f"{MONDAY}T03:00").open_spans(poi(hours), 60)[0][0] == 0
    assert times(f"{MONDAY}T03:00", known_only=True).open_spans(poi(hours), 60) == []


def test_hours_that_start_after_their_day_are_unknown():
    assert state("(sunset+23:59)-30:00", f"{MONDAY}T10:00") == "unknown"


@pytest.mark.parametrize(
    ("depart", "hours", "expected_min"),
    [
        ("2026-03-29T01:00", "20:00-04:00", [(0, 120)]),
        ("2026-03-29T01:00", "20:00-02:30", [(0, 60)]),
        ("2026-03-29T01:00", "02:10-02:40", []),
        ("2026-10-25T01:00", "20:00-04:00", [(0, 240)]),
        ("2026-10-25T01:00", "20:00-02:30", [(0, 90), (120, 150)]),
        ("2026-10-25T02:45+02:00", "20:00-02:30", [(15, 45)]),
        ("2026-10-25T02:15+01:00", "20:00-02:30", [(0, 15)]),
    ],
)
def test_hours_follow_the_wall_clock_when_it_is_reset(depart, hours, expected_min):
    spans = times(depart).open_spans(poi(hours), HOUR_S)
    assert [(start_s / 60, end_s / 60) for start_s, end_s in spans] == expected_min


def test_hours_are_in_the_networks_time_zone():
    assert state("08:00-09:00", f"{MONDAY}T08:30+09:00", zone="Asia/Tokyo") == "open"
    assert state("08:00-09:00", f"{MONDAY}T08:30+00:00", zone="Asia/Tokyo") == "closed"


def test_the_sun_rises_at_each_pois_own_place():
    """At midsummer it rises at about 04:45 in Berlin and 05:20 in Aachen."""
    dawn = times("2026-06-21T05:00")
    assert dawn.state(poi("sunrise-sunset", BERLIN), 0, 0) == "open"
    assert dawn.state(poi("sunrise-sunset", AACHEN), 0, 0) == "closed"
    assert dawn.state(poi("sunrise-sunset", AACHEN), 1800, 16 * HOUR_S) == "open"


def test_hours_are_read_further_ahead_when_a_trip_lasts_longer():
    hours, cafe = times(f"{MONDAY}T00:00"), poi("20:00-21:00")
    assert hours.state(cafe, 0, 0) == "closed"
    assert hours.state(cafe, 20 * HOUR_S, 21 * HOUR_S) == "open"


@pytest.mark.parametrize(
    ("hours", "day", "time", "expected"),
    [
        ("Mo-Sa 07:00-21:00; Su, PH off", 8, "12:00", "closed"),
        ("Mo, We, Fr 10:00-12:00", 2, "20:00", "closed"),
        ("Mo, We, Fr 10:00-12:00", 2, "11:00", "open"),
        ("Mo-Th 18:00-02:00; Fr-Sa 18:00-04:00", 6, "01:00", "open"),
        ("Mo-Th 18:00-02:00; Fr-Sa 18:00-04:00", 6, "03:00", "closed"),
        ("Su-Th 12:00-24:00; Fr-Sa 12:00-02:00", 8, "00:10", "open"),
        ("Mo-Sa 20:00-03:00; Su off", 8, "02:00", "open"),
        ("20:00-03:00; Su off", 2, "02:00", "closed"),
        ("20:00-03:00; Sa 20:00-23:00", 8, "02:00", "closed"),
        ("20:00-03:00; Su 01:00-05:00 off", 8, "02:00", "closed"),
        ("24/7; 22:00-06:00 off", 8, "02:00", "closed"),
        ('Mo-Fr 09:00-17:00 || "by appointment"', 7, "12:00", "unknown"),
        ('Mo-Fr 09:00-17:00 || "by appointment"', 6, "12:00", "open"),
        ('Mo-Fr 09:00-17:00 || "by appointment"; Su off', 8, "12:00", "closed"),
        ('Mo-Fr 09:00-17:00; "or call; Su off"', 6, "12:00", "open"),
        ("Mo-Fr 08:00-12:00, We 14:00-18:00", 4, "09:00", "open"),
        ("Mo-Fr 08:00-12:00; We 14:00-18:00", 4, "09:00", "closed"),
        ("Mo-Fr 08:00-12:00; 14:00-18:00", 4, "09:00", "open"),
        ("Mo-Fr 08:00-12:00; 14:00-18:00", 7, "15:00", "unknown"),
        ("Mo 08:00-12:00; Mo 14:00-18:00", 2, "09:00", "unknown"),
        ("Apr-Oct: Mo-Fr 10:00-19:00; Sa 09:00-13:00", 7, "10:00", "unknown"),
        ("Mar 01-10 off; Mo-Fr 08:00-18:00", 2, "10:00", "unknown"),
        ("Mo off", 3, "10:00", "unknown"),
        ("Mo off", 2, "10:00", "closed"),
        ("closed", 2, "10:00", "closed"),
        ("Sa[1] 10:00-14:00", 7, "11:00", "open"),
        ("Sa[1] 10:00-14:00", 14, "11:00", "closed"),
        ("24/7; Mar 2,4 off", 4, "11:00", "closed"),
        ("2025 Nov-2026 Mar 10:00-14:00", 31, "11:00", "open"),
        ("week 10 Mo 10:00-14:00", 2, "11:00", "open"),
        ("Oct Su[-1]-Mar Su[-1] - 1 day Mo-Su 14:00-16:00", 29, "15:00", "closed"),
        ("00:00-23:59", 2, "23:59:30", "open"),
        ("19:00-sunset", 2, "23:00", "closed"),
    ],
)
def test_rules_count_as_mappers_mean_them(hours, day, time, expected):
    assert state(hours, f"2026-03-{day:02}T{time}") == expected


@pytest.mark.parametrize(
    "hours",
    [
        "Mo - Fr 8:00 - 18:00 ; Sa , Su 10:00 - 14:00",
        "mo-fr08:00-18:00,sa+su 10:00-14:00;",
        "Mo-Fr: 08:00-12:00, 12:00-18:00 Sa Su 10:00-14:00",
        "Monday to Friday 8am-6pm\nSat & Sun 10:00 AM - 2:00 PM",
        "Mo.-Do., Fr. 8.00-18.00 Uhr; Sa/So 10-14",
        "Mo-Fr 8h-18h00; Sa-Su, 10h-14h",
    ],
)
def test_spellings_of_one_week(hours):
    spans = times(f"{MONDAY}T00:00", known_only=True).open_spans(poi(hours), 160 * HOUR_S)
    week = [(8, 18)] * 5 + [(10, 14)] * 2
    assert [(start_s / HOUR_S, end_s / HOUR_S) for start_s, end_s in spans] == [
        (24 * day + start, 24 * day + end) for day, (start, end) in enumerate(week)
    ]


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        ("Feb 29", ""),
        ("Feb 27-Feb 29", "02-27 02-28"),
        ("Dec 30-02", "01-01 01-02 12-30 12-31"),
        ("2025 Dec 30-Jan 01", "01-01"),
        ("2025 Mar 01,Apr 01", ""),
        ("Dec 24,26-27", "12-24 12-26 12-27"),
        ("easter -2 days-easter", "04-03 04-04 04-05"),
        ("Mar Su[-1]-Mar 30", "03-29 03-30"),
        ("May Fr[2-3,-1] +1 day", "05-09 05-16 05-30"),
        ("week 53-03/2 Th", "01-08 12-31"),
    ],
)
def test_the_days_of_2026_that_dates_select(dates, days):
    year = [date(2026, 1, 1) + timedelta(count) for count in range(365)]
    chosen = [day for day in year if state(f"{dates} 10:00-14:00", f"{day}T11:00") != "closed"]
    assert " ".join(f"{day:%m-%d}" for day in chosen) == days


def test_do_is_thursday_only_where_german_is_spoken():
    assert state("Sa-Do 10:00-14:00", f"{MONDAY}T11:00") == "open"
    assert state("Sa-Do 10:00-14:00", f"{MONDAY}T11:00", country="ES") == "unknown"


@pytest.mark.parametrize(
    ("hours", "day", "region", "expected"),
    [
        ("Mo-Sa 08:00-20:00; PH off", "06-04", "DE-NW", "closed"),
        ("Mo-Sa 08:00-20:00; PH off", "06-04", "DE-BE", "open"),
        ("Mo-Sa 08:00-20:00; PH off", "06-04", "DE-SN", "unknown"),
        ("Mo-Sa 08:00-20:00; PH off", "06-04", None, "unknown"),
        ("Mo-Sa 08:00-20:00; PH off", "06-05", None, "open"),
        ("Mo-Sa,PH 08:00-20:00", "06-04", None, "open"),
        ("PH -1 day 08:00-20:00", "06-03", "DE-NW", "open"),
        ("PH Mo 08:00-20:00", "06-04", "DE-NW", "closed"),
        ("PH Mo 08:00-20:00", "05-25", "DE-NW", "open"),
        ("PH off; Mo-Sa 08:00-20:00", "06-04", "DE-NW", "unknown"),
        ("08:00-20:00; SH off", "08-03", "DE-NW", "closed"),
        ("08:00-20:00; SH off", "03-03", "DE-NW", "open"),
        ("08:00-20:00; SH off", "03-03", None, "unknown"),
    ],
)
def test_holidays_are_the_regions_own_or_unknown(hours, day, region, expected):
    assert state(hours, f"2026-{day}T12:00", region=region) == expected


@pytest.mark.parametrize(
    ("hours", "arrive", "region", "expected"),
    [
        ("Mo-Sa 07:00-21:00", "12-25T10:00", "DE-NW", "unknown"),
        ("Mo-Sa 07:00-21:00", "12-25T22:00", "DE-NW", "closed"),
        ("Mo-Sa 07:00-21:00", "12-23T10:00", "DE-NW", "open"),
        ("Mo-Th 07:00-21:00", "12-25T10:00", "DE-NW", "closed"),
        ("Mo-Sa 07:00-21:00; SH off", "06-04T10:00", "DE-NW", "unknown"),
        ("Mo-Sa 07:00-21:00; PH -1 day 07:00-14:00", "06-04T10:00", "DE-NW", "unknown"),
        ("Mo-Sa 07:00-21:00; PH 09:00-12:00", "12-25T10:00", "DE-NW", "open"),
        ("Mo-Sa 07:00-21:00; Dec 24-26 09:00-12:00", "12-25T10:00", "DE-NW", "open"),
        ("Mo-Sa 07:00-21:00; Dec 24-26 09:00-12:00", "05-01T10:00", "DE-NW", "unknown"),
        ("Mo-Sa 07:00-21:00; easter +1 day 09:00-12:00", "04-06T10:00", "DE-NW", "open"),
        ("May-Oct 07:00-21:00", "05-01T10:00", "DE-NW", "unknown"),
        ("24/7", "12-25T10:00", "DE-NW", "open"),
        ("Mo-Su 00:00-24:00", "12-25T10:00", "DE-NW", "open"),
        ("00:00-23:59", "12-25T10:00", "DE-NW", "open"),
        ("24/7; Dec 25 off", "05-01T10:00", "DE-NW", "open"),
        ("Mo-Sa 00:00-24:00", "12-25T10:00", "DE-NW", "unknown"),
        ("18:00-02:00", "05-01T01:00", "DE-NW", "open"),
        ("18:00-02:00", "05-01T19:00", "DE-NW", "unknown"),
        ("18:00-02:00", "05-02T01:00", "DE-NW", "unknown"),
        ("18:00-02:00", "05-02T19:00", "DE-NW", "open"),
        ("Mo-Sa 07:00-21:00", "06-04T10:00", "DE-BE", "open"),
        ("Mo-Sa 07:00-21:00", "06-04T10:00", "DE-SN", "unknown"),
        ("Mo-Sa 07:00-21:00", "06-04T10:00", None, "open"),
        ("Mo-Sa 07:00-21:00", "12-25T10:00", None, "unknown"),
    ],
)
def test_hours_that_say_nothing_of_a_holiday_are_unknown_on_it(hours, arrive, region, expected):
    assert state(hours, f"2026-{arrive}", region=region) == expected


@pytest.mark.parametrize("country", [None, "ZZ"])
def test_with_no_calendar_no_day_puts_plain_hours_in_doubt(country):
    assert state("Mo-Sa 07:00-21:00", "2026-12-25T10:00", country=country) == "open"


def test_hours_that_are_shut_anyway_load_no_calendar():
    program = """import sys, datetime
from stacy_neo.hours.day import Locale, states_of_day
sunday, place = datetime.date(2026, 3, 8), Locale("Europe/Berlin", "DE", None, None)
for hours in ("Mo-Sa 08:00-20:00; Su,PH off", "08:00-20:00; PH off"):
    states_of_day(hours, sunday, place)
    print("holidays" in sys.modules)"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["False", "True"]
