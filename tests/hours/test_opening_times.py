"""The state of a POI during a stay, against cases worked out from a calendar."""

from datetime import datetime
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.model.hours import OpeningTimes
from stacy_neo.model.slots import Slots

AACHEN, BERLIN = (50.77, 6.08), (52.52, 13.40)
MONDAY, SATURDAY, SUNDAY = "2026-03-02", "2026-03-07", "2026-03-08"
HOUR_S = 3600


def times(depart, country="DE", zone="Europe/Berlin", known_only=False):
    moment = datetime.fromisoformat(depart)
    local = ZoneInfo(zone)
    moment = moment.astimezone(local) if moment.tzinfo else moment.replace(tzinfo=local)
    info = SimpleNamespace(timezone=zone, country=country)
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
        ("2026-12-25", "AQ", "unknown"),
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
    "hours", [None, "", " ", ";", "Mo-Fr 8-18", "nach Vereinbarung", '"ask"', "\ud800"]
)
def test_unreadable_hours_are_unknown_and_allowed_unless_known_ones_are_asked_for(hours):
    assert state(hours, f"{MONDAY}T03:00") == "unknown"
    assert times(f"{MONDAY}T03:00").open_spans(poi(hours), 60)[0][0] == 0
    assert times(f"{MONDAY}T03:00", known_only=True).open_spans(poi(hours), 60) == []


def test_hours_at_which_the_library_panics_are_unknown():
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
