"""Points, moments and durations as people copy and type them."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from stacy_neo import InputError
from stacy_neo.parsing.coordinates import parse_degrees, parse_point
from stacy_neo.parsing.dates import parse_date
from stacy_neo.parsing.times import (
    parse_departure,
    parse_duration_s,
    parse_moment,
)

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize(
    "text",
    [
        "-30.51,-51.225",
        "(-30.51, -51.225)",
        "[-30.51 -51.225]",
        '"-30.51;-51.225"',
        "\u200e\u221230.51,\u00a0\u221251.225\n",
        "-30.51/-51.225",
        "-30,51 -51,225",
        "-30,51, -51,225",
        "-30,51,-51,225",
        "-30.51°, -51.225°",
        "30.51° S, 51.225° W",
        "30,51° S, 51,225° W",
        "S30.51 W51.225",
        "51.225W 30.51S",
        "30°30'36.0\"S 51°13'30.0\"W",
        "30°30'36\"S51°13'30\"W",
        "30º 30\u2032 36\u2033 S, 51º 13\u2032 30\u2033 W",
        "-30°30'36'', -51°13'30''",
        "S 30° 30.600 W 051° 13.500",
        "30 30 36 s 51 13 30 w",
        "Latitude: -30.51, Longitude: -51.225",
        '{"lng": -51.225, "lat": -30.51}',
        "POINT (-51.225 -30.51)",
        "geo:-30.51,-51.225;u=35",
        "geo:0,0?q=-30.51,-51.225(Home)",
        "https://www.google.com/maps/@-30.51,-51.225,15z",
        "https://www.google.com/maps/place/Bar/@-30.4,-51.1,17z/data=!4m6!8m2!3d-30.51!4d-51.225",
        "https://www.google.com/maps/search/?api=1&query=-30.51%2C-51.225",
        "Dropped pin https://maps.apple.com/?ll=-30.51,-51.225&q=Pin",
        "https://www.openstreetmap.org/?mlat=-30.51&mlon=-51.225#map=17/-30.4/-51.1",
        "https://www.openstreetmap.org/#map=17/-30.51/-51.225",
        "https://www.openstreetmap.org/?mlon=-51.225&zoom=9&mlat=-30.51#map=17/-30.4/-51.1",
        "https://www.openstreetmap.org/query?lat=-30.51&lon=-51.225#map=17/-30.4/-51.1",
        "https://www.openstreetmap.org/export/embed.html?bbox=1,2,3,4&amp;marker=-30.51,-51.225",
        "https://www.openstreetmap.org/directions?route=%3B-30.51%2C-51.225#map=9/-30.4/-51.1",
        "https://www.openstreetmap.org/directions?from=&to=-30.51%2C%20-51.225#map=9/-30/-51",
        "https://www.google.com/maps/dir/?api=1&destination=-30.51,-51.225",
        "https://www.google.com/maps/dir//-30.51,-51.225/@-30.4,-51.1,12z",
        "https://www.google.com/maps/search/-30.51,+-51.225?entry=tts",
        "https://www.google.com/maps/place/30%C2%B030'36.0%22S+51%C2%B013'30.0%22W/@-30,-51,9z",
        "https://www.google.com/maps/place/12+34th+St/@-30.51,-51.225,17z",
        "https://maps.google.com/maps?source=embed&q=Bar@-30.51,-51.225&ll=-30.4,-51.1",
        "https://maps.google.com/maps?q=-30.51,-51.225+(Home)&ll=-30.4,-51.1",
        "https://maps.apple.com/?saddr=Current+Location&daddr=-30.51,-51.225",
        "https://maps.apple.com/place?center=-30.4,-51.1&coordinate=-30.51,-51.225",
        "https://www.bing.com/maps?cp=-30.51~-51.225&lvl=11",
        "https://www.bing.com/maps?cp=-30.4~-51.1&sp=point.-30.51_-51.225_Home",
        "https://www.bing.com/maps?cp=-30.4~-51.1&rtp=~pos.-30.51_-51.225_Home",
        "https://www.waze.com/live-map/directions?to=ll.-30.51%2C-51.225",
        "https://waze.com/ul?ll=-30.51,-51.225&navigate=yes",
    ],
)
def test_spellings_of_one_point(text):
    assert parse_point(text) == pytest.approx((-30.51, -51.225), abs=1e-9)


def test_whole_degrees_and_exponents():
    assert parse_point("50,6") == parse_point("50 6") == (50, 6)
    assert parse_point("1e-05,-2e-05") == (1e-5, -2e-5)
    assert parse_degrees("6°30' W", "lon") == -6.5
    with pytest.raises(InputError, match="not a latitude"):
        parse_degrees("6.5 E", "lat")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "123",
        "-7",
        "Markt 1, 52062",
        "E 40",
        "5th Ave, 12",
        "7-Eleven",
        "7/11",
        "Rua 25, n° 4",
        "Long 5",
    ],
)
def test_names_and_ids_are_not_coordinates(text):
    assert parse_point(text) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("50,77,6", "50.0,77.6 or 50.77,6.0"),
        ("50.77", "Cannot read"),
        ("50.77,6,100", "Cannot read"),
        ("50.77 N, 6.08 N", "Cannot read"),
        ("-50.77 S, 6.08 E", "Cannot read"),
        ("50°61'N 6°4'E", "Cannot read"),
        ("nan,nan", "Cannot read"),
        ("50,77° N, 6,08° O", "east in German"),
        ("-122.2,47.6", "swapped"),
        ("294000,5628000", "WGS 84"),
        ("Q3GM+2X Aachen", "plus code"),
        ("32U 294000 5628000", "UTM"),
        ("https://maps.app.goo.gl/abc", "no coordinates in the link"),
        ("https://yandex.com/maps/?ll=6.08,50.77", "no coordinates in the link"),
        ("https://www.google.com/maps/dir/A/B/@50.7,6.1,12z", "of a route"),
    ],
)
def test_bad_coordinates_are_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_point(text)


@pytest.mark.parametrize(
    "link",
    [
        "www.openstreetmap.org/directions?engine=car&route=50.7%2C6.0%3B50.8%2C6.1#map=13/50/6",
        "www.openstreetmap.org/directions?from=Aachen&to=50.8,6.1#map=13/50.75/6.05",
        "www.openstreetmap.org/directions?route=50.7,6.0;#map=13/50.75/6.05",
        "routing.openstreetmap.de/?z=13&center=50.75,6.05&loc=50.7,6.0&loc=50.8,6.1",
        "www.google.com/maps/dir/?api=1&origin=50.7,6.0&destination=50.8,6.1",
        "www.google.com/maps/dir/?api=1&destination=50.8,6.1&waypoints=50.7,6.0",
        "www.google.com/maps/dir//Dom/50.8,6.1/@50.75,6.05,13z",
        "maps.google.com/maps?saddr=50.7,6.0&daddr=50.8,6.1",
        "maps.google.com/maps?daddr=50.7,6.0+to:50.8,6.1",
        "maps.google.com/maps?q=from:Aachen+to:Vaals&ll=50.75,6.05",
        "maps.apple.com/?saddr=Aachen&daddr=50.8,6.1",
        "maps.apple.com/directions?source=50.7,6.0&destination=50.8,6.1",
        "www.bing.com/maps?rtp=pos.50.7_6.0~pos.50.8_6.1&cp=50.75~6.05",
        "www.waze.com/live-map/directions?to=ll.50.8%2C6.1&from=ll.50.7%2C6.0",
        "graphhopper.com/maps/?point=50.7,6.0&point=50.8,6.1",
    ],
)
def test_a_link_to_a_route_is_not_a_point(link):
    with pytest.raises(InputError, match="of a route"):
        parse_point(f"https://{link}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("https://www.bing.com/maps?cp=50~6&sp=point.50.7_6.0_A~point.50.8_6.1_B", "several"),
        ("https://maps.google.com/staticmap?center=50,6&markers=50.7,6.0|50.8,6.1", "several"),
        ("geo:50.7,6.0 geo:50.8,6.1", "several"),
        ("https://maps.apple.com/?daddr=Aachen&ll=50.75,6.05", "no coordinates"),
        ("https://www.google.com/maps/dir//Dom/@50.75,6.05,13z", "no coordinates"),
    ],
)
def test_the_middle_of_the_view_does_not_stand_for_other_places(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_point(text)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-13T20:15",
        "20260313T2015",
        "2026-03-13t20:15",
        "2026/03/13 20:15",
        "2026-3-13 20.15",
        "2026.03.13. 20:15",
        "13.03.2026 20:15",
        "13.3.26, 20.15 Uhr",
        "13/03/2026 20h15",
        "13-03-2026 20:15:00",
        "3/13/26 8:15 PM",
        "3/13/2026 8:15:00\u202fp.m.",
        "13-Mar-26 20:15",
        "13 March 2026 2015",
        "Friday, March 13th, 2026 at 8:15pm",
        "13. März 2026 20:15",
        "13 de março de 2026 20:15",
        "Fri, 13 Mar 2026 19:15:00 GMT",
        "2026-03-13 14:15:00 -0500",
        "2026-03-13 21:15 UTC+2",
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_departure(text, BERLIN).isoformat() == "2026-03-13T20:15:00+01:00"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-03-03T08.15", "fraction of an hour"),
        ("2026-03-03T08,15", "time of day"),
        ("2026-03-03T08:15.30", "time of day"),
        ("2026-03-03 08-15", "time of day"),
        ("2026-03-03+01:00", "time of day"),
        ("03/04/2026 08:15", "2026-03-04 or 2026-04-03"),
        ("13/03/26 08:15", "2013-03-26 or 2026-03-13"),
        ("Mon 13.03.2026 08:15", "is a Friday"),
        ("30.02.2026 08:15", "not a date"),
        ("13 March 08:15", "a year"),
        ("sunset 08:15", "not a date"),
        ("2026-03-13", "no time of day"),
        ("13 March 2026", "no time of day"),
        ("13.03.2026", "no time of day"),
        ("46094.34375", "spreadsheet"),
        ("2026-03-13 08:15 CST", "not as CST"),
        ("08:00-09:00", "span of time"),
        ("25:00", "23:59"),
        ("13:00 am", "no 13 am"),
        ("8", "time of day"),
    ],
)
def test_doubtful_moments_are_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_departure(text, BERLIN)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        *[(text, time(8, 15)) for text in ("8:15", "8.15", "8h15", "0815", "8:15 AM")],
        ("8pm", time(20)),
        ("12am", time(0)),
        ("12:30 pm", time(12, 30)),
        ("noon", time(12)),
    ],
)
def test_times_of_day(text, meant):
    assert parse_departure(text, UTC).time() == meant


def test_a_span_is_no_time_of_day():
    with pytest.raises(InputError, match="span of time"):
        parse_departure("08:00-10:00", UTC)


def test_days_count_from_today():
    friday = date(2026, 3, 13)
    days = [parse_date(text, friday).day for text in ("", "Fri", "tomorrow", "Su", "Thurs.")]
    assert days == [13, 13, 14, 15, 19]


def test_a_recorded_moment_needs_its_date():
    moment = datetime(2001, 9, 9, 1, 46, 40, tzinfo=UTC)
    assert parse_moment("1000000000") == parse_moment("1000000000000") == moment
    assert parse_moment("9.9.2001 1:46:40") == moment.replace(tzinfo=None)
    with pytest.raises(InputError, match="not a date"):
        parse_moment("08:15")


@pytest.mark.parametrize("text", ["1:30:00", "PT1H30M", "1 hr 30 mins", "1 hour and 30 min."])
def test_spellings_of_one_duration(text):
    assert parse_duration_s(text) == 5400
