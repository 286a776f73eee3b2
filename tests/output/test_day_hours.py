"""A stop's hours on the day of the visit. The 3rd of March 2026 is a Tuesday."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from stacy_neo.output.map.content import page_content


@pytest.mark.parametrize(
    ("hours", "arrive", "expected"),
    [
        ("Mo-Fr 08:00-13:00,14:00-18:30", "03T07:00", "Today 08:00-13:00, 14:00-18:30"),
        ("Mo-Fr 08:00-18:00; Sa 09:00-12:00", "07T10:00", "Saturday 09:00-12:00"),
        ("Mo-Fr 08:00-18:00", "08T10:00", "Closed on Sunday"),
        ("24/7", "03T07:00", "Open all day today"),
        ("Mo-Su 18:00-02:00", "03T20:00", "Today 18:00-02:00"),
        ("Mo-Su 18:00-02:00", "03T01:00", "Today 00:00-02:00, 18:00-02:00"),
        ("Mo 18:00-02:00", "03T12:00", "Closed today"),
        ("Mo-Su 10:00-24:00", "03T12:00", "Today 10:00-24:00"),
        ("ask at the door", "03T12:00", None),
        (None, "03T12:00", None),
    ],
)
def test_a_card_has_the_hours_as_the_door_gives_them(ask, hours, arrive, expected):
    answer = ask()
    moment = datetime.fromisoformat(f"2026-03-{arrive}+01:00")
    stop = replace(answer[0].stops[0], opening_hours=hours, arrive=moment)
    answer = replace(answer, routes=[replace(answer[0], stops=[stop])])
    (shown,) = page_content(answer, [], date(2026, 3, 3))["routes"][0]["stops"]
    assert shown["hours"] == (expected and expected.replace("-", "\N{EN DASH}"))
