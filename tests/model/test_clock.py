"""Slots, departures and the time that a road takes."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stacy_neo import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.slots import Slots
from stacy_neo.parsing.times import parse_departure, parse_duration_s

BERLIN = ZoneInfo("Europe/Berlin")
NIGHT = Slots.parse(["00:00", "02:30", "04:00"])


def clock(depart, slots=NIGHT):
    return Clock(slots, parse_departure(depart, BERLIN))


@given(
    st.lists(st.floats(1, 20_000), min_size=3, max_size=3),
    st.floats(0, 90_000),
    st.floats(0, 5000),
    st.sampled_from(["2026-03-03T00:00", "2026-03-29T01:00", "2026-10-25T01:00:00.25"]),
)
def test_a_later_car_never_overtakes(costs_s, enter_s, later_s, depart):
    trip = clock(depart)
    assert trip.drive(costs_s, enter_s) <= trip.drive(costs_s, enter_s + later_s) + 1e-6


def test_in_spring_the_slot_of_the_skipped_hour_starts_at_three():
    trip = clock("2026-03-29T01:50")
    # Half the road in the ten minutes to 02:00, which is 03:00; the rest at the next slot's speed.
    assert trip.drive([1200, 100, 1], 0) == pytest.approx(650)
    assert trip.local_time(650).isoformat() == "2026-03-29T03:00:50+02:00"


def test_in_autumn_the_repeated_hour_has_its_slots_twice():
    trip = clock("2026-10-25T02:20")
    minutes = [0, 15, 45, 75, 165]  # 02:20, 02:35, then 02:05 and 02:35 again, and 04:05
    assert [trip.slot_at(minute * 60)[0] for minute in minutes] == [0, 1, 0, 1, 2]
    assert trip.local_time(45 * 60).isoformat() == "2026-10-25T02:05:00+01:00"


def test_the_last_slot_holds_until_the_first_starts():
    trip = clock("2026-03-03T01:00", Slots.parse(["06:00", "22:00"]))
    assert trip.slot_at(0) == (1, 5 * 3600)


@pytest.mark.parametrize(
    ("depart", "local"),
    [
        ("2026-01-05T07:15Z", "2026-01-05T08:15:00+01:00"),
        ("2026-07-05 08:15:30", "2026-07-05T08:15:30+02:00"),
        ("2026-03-29T02:30", "2026-03-29T03:30:00+02:00"),
        ("2026-10-25T02:30", "2026-10-25T02:30:00+02:00"),
        ("2026-10-25T02:30+01:00", "2026-10-25T02:30:00+01:00"),
        (datetime(2026, 1, 5, 8, 15), "2026-01-05T08:15:00+01:00"),
    ],
)
def test_departures_come_out_in_local_time(depart, local):
    assert parse_departure(depart, BERLIN).isoformat() == local


def test_a_weekday_names_the_next_such_day():
    assert f"{parse_departure('Sunday 8:05', BERLIN):%a %X}" == "Sun 08:05:00"


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("90", 90), ("10min", 600), ("1h30m", 5400), ("1.5 Hours", 5400), ("0s", 0)],
)
def test_durations(text, seconds):
    assert parse_duration_s(text) == seconds


@pytest.mark.parametrize("text", ["", "-5min", "10 miles", "min", "1h30"])
def test_what_is_no_duration_is_refused(text):
    with pytest.raises(InputError, match="duration"):
        parse_duration_s(text)
