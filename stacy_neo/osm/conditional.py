"""Tags such as `access:conditional=no @ (Mo-Fr 07:00-09:00)`, and sizes such as `6'6"`."""

import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TypeVar

from stacy_neo.hours.conditions import AND, NOT, any_of
from stacy_neo.hours.opening_times import is_readable

T = TypeVar("T")

ALWAYS = ""
"""The hours of a rule that holds at all times."""

_RULE = re.compile(r"([^@;()]+)@(.*?)(?=;[^@;()]+@|$)", re.DOTALL)
_COMPARISON = re.compile(r"(?:max)?([a-z_]+) *(<=|>=|<|>|=) *(.+)")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TIME_OF_DAY = re.compile(r"\d[:.]\d\d *-")
_SECONDS = re.compile(r"(\d:\d\d):00\b")
_FEET = re.compile(r"(\d+) *(?:'|ft) *(?:(\d+) *(?:\"|''|in)?)?")
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) *([a-z]*)")
_UNITS = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048, "t": 1.0, "kg": 0.001} | {
    "st": 0.907,
    "lbs": 0.000454,
}


def rules_of(tags: Mapping[str, str], key: str, size: Mapping[str, float]) -> list[tuple[str, str]]:
    """The (hours, value) pairs of a key and its `:conditional`. The first that holds counts."""
    rules = [
        (hours, value.strip().lower())
        for value, condition in _RULE.findall(tags.get(f"{key}:conditional", ""))
        if (hours := _hours_of(condition, size)) is not None
    ]
    plain = [(ALWAYS, tags[key].strip().lower())] if key in tags else []
    return rules[::-1] + plain


def until_always(rules: Sequence[tuple[str, T]]) -> Iterator[tuple[str, T]]:
    """The rules that can ever count."""
    for hours, value in rules:
        yield hours, value
        if hours == ALWAYS:
            return


def when(rules: Sequence[tuple[str, T]], wanted: T) -> str | None:
    """The condition under which the rules give a value: `ALWAYS`, a text, or None for never."""
    overriding: list[list[str]] = []
    terms = []
    for hours, value in until_always(rules):
        if value != wanted:
            overriding.append([NOT + part for part in hours.split(AND)])
        elif hours == ALWAYS and not overriding:
            return ALWAYS
        else:
            terms += [AND.join(filter(None, [hours, *rest])) for rest in product(*overriding)]
    return any_of(terms)


def parse_size(text: str) -> float | None:
    """In metres or tonnes. None for "default", "none" and whatever else is no amount above 0."""
    text = text.strip().lower()
    if feet := _FEET.fullmatch(text):
        return (int(feet[1]) + int(feet[2] or 0) / 12) * _UNITS["ft"] or None
    if amount := _AMOUNT.fullmatch(text):
        return float(amount[1].replace(",", ".")) * _UNITS.get(amount[2], 0.0) or None
    return None


def _hours_of(condition: str, size: Mapping[str, float]) -> str | None:
    """None if the condition is for other vehicles, or for weather, permits and the like."""
    times = []
    for part in re.split(r"\s+and\s+", _bare(condition), flags=re.IGNORECASE):
        text = _SECONDS.sub(r"\1", " ".join(_bare(part).split()))
        if compared := _COMPARISON.fullmatch(text.lower()):
            own, limit = size.get(compared[1].removesuffix("rating")), parse_size(compared[3])
            if not (own and limit and _COMPARE.get(compared[2], operator.eq)(own, limit)):
                return None
        elif _TIME_OF_DAY.search(text) or (text and text[0] != '"' and is_readable(text)):
            times.append(text)
        else:
            return None
    return AND.join(times)


def _bare(text: str) -> str:
    """Without the brackets around it, even where one of them is missing."""
    text = text.strip(" ;")
    inner = text.removeprefix("(").removesuffix(")")
    return inner.strip(" ;") if inner.find("(") <= inner.find(")") else text
