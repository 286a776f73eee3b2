"""A row of keys and values says the same as the arguments in Python."""

from dataclasses import fields, replace

import pytest

from stacy_neo import InputError
from stacy_neo.query.from_keys import KEYS, fields_of, query_of
from stacy_neo.query.options import Query

TRIP = {"from": 1, "to": 2, "visit": "cafe"}


def test_every_option_has_a_key():
    options = {field.name for field in fields(Query)} - {"k", "by", "stop_at"}
    assert {key.field for key in KEYS.values()} == options


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        ({"from": "50°30'N 6°15'E"}, {"origin": (50.5, 6.25)}),
        ({"from": "50,5; 6,25", "to": "12.0"}, {"origin": (50.5, 6.25), "destination": 12}),
        ({"from": {"lat": 50.5, "lon": 6}}, {"origin": (50.5, 6.0)}),
        ({"from": "", "From lat": "5.05E+01", "from_lng": "6,25 W"}, {"origin": (50.5, -6.25)}),
        ({"via": "Markt 1.0; 50.0,6.0|7"}, {"via": ["Markt 1.0", (50.0, 6.0), 7]}),
        ({"via": [50.5, 6]}, {"via": [(50.5, 6.0)]}),
        ({"dwell": "9,5min", "max_detour": "300,5"}, {"dwell_s": 570, "max_detour_s": 300.5}),
        ({"dwell": "90,0", "time_limit": "2E+00"}, {"dwell_s": 90, "time_limit_s": 2}),
        ({"visit": "a;b", "dwell": "5;10"}, {"visit": ["a", "b"], "dwell_s": [5, 10]}),
        ({"visit": "a;b", "name": ";Aral"}, {"visit": ["a", "b"], "name": [None, "Aral"]}),
        ({"Open only": "x", "skyline": " Pareto"}, {"open_only": True, "skyline": "pareto"}),
    ],
)
def test_a_row_is_read_as_people_write_it(row, meant):
    query = query_of(fields_of(TRIP | row))
    assert query == Query(**{"origin": 1, "destination": 2, "visit": "cafe"} | meant)
    assert replace(query) == query


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"dwell": "5,10"}, "may be one number or several. Write 5;10"),
        ({"visit": "a;b", "dwell": "5, 10"}, "Write 5;10"),
        ({"visit": "a;b", "name": "Aral"}, "1 name.* for 2 stop"),
        ({"dwell": 10**400}, "the limit is 86,400"),
        ({"dwell": True}, "dwell: Cannot read"),
        ({"from": [None, 6.0]}, "from: A place is"),
        ({"from": [50, 6, 1]}, "from: A place is"),
        ({"from": "50.7,6.0,3"}, "from: Cannot read"),
        ({"from": "x" * 999}, "too long"),
        ({"visit": {"a": 1}}, "visit: An object"),
        ({"stop_at": "Markt"}, "A fixed stop is a visit with @"),
        ({"k": 3}, "/nearest"),
        ({"dwel": 5}, "Unknown key 'dwel'. Did you mean 'dwell'"),
        ({"origin": 3}, "from is given twice"),
        ({"path": [1, 2]}, "in one way"),
        ({"visit": None}, "no visit"),
    ],
)
def test_a_wrong_value_is_named(row, message):
    with pytest.raises(InputError, match=message):
        query_of(fields_of(TRIP | row))
