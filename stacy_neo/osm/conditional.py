"""Tags such as `access:conditional=no @ (Mo-Fr 07:00-09:00)`, and sizes such as `6'6"`."""

import math
import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TypeVar

from stacy_neo.hours.conditions import AND, NOT, any_of
from stacy_neo.hours.rules import is_readable, readings_of

T = TypeVar("T")

ALWAYS = ""
"""The hours of a rule that holds at all times."""

_RULE = re.compile(r"([^@;()]+)@(.*?)(?=;[^@;()]+@|$)", re.DOTALL)
_COMPARISON = re.compile(r"(?:max)?([a-z_]+) *(<=|>=|<|>|=) *(.+)")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_WEATHER, _OR = r"(?:snow|ice|wet|rain|fog|flood(?:ing)?)", r"(?: *[;,] *| or )"
_OR_WEATHER = re.compile(rf"^(?:{_WEATHER}{_OR})+|{_OR}{_WEATHER}(?=$|{_OR})", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d[:.]\d\d *-")
_SECONDS = re.compile(r"(\d:\d\d):00\b")
_NUMBER = r"(\d+(?:\.\d+)?)"
_FEET = re.compile(rf"{_NUMBER} *(?:'|ft|feet|foot)[ -]*(?:{_NUMBER} *(?:\"|''|in|inches)?)?")
_PRIMES = str.maketrans("\u2019\u2032\u00b4\u201d\u2033", "'''\"\"")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3} *(?:kg|lb))")
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) *([a-z\"]*)")
_UNITS = (
    dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0)
    | dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes"), 1.0)
    | dict.fromkeys(("in", '"'), 0.0254)
    | dict.fromkeys(("lb", "lbs"), 0.00045359237)
    | {"mm": 0.001, "cm": 0.01, "ft": 0.3048, "yd": 0.9144}
    | {"kg": 0.001, "st": 0.90718474, "lt": 1.0160469, "cwt": 0.05080235}
)
_OTHER_VEHICLES = frozenset(
    {"hgv", "goods", "bus", "psv", "taxi", "coach", "trailer", "caravan", "motorhome", "hazmat"}
    | {"motorcycle", "moped", "bicycle", "agricultural", "emergency"}
)


class _UnjudgedError(Exception):
    """A condition cannot be read, or rests on what is not known, such as the weather."""


def rules_of(tags: Mapping[str, str], key: str, size: Mapping[str, float]) -> list[tuple[str, str]]:
    """The (hours, value) pairs of a key and its `:conditional`. The first that holds counts."""
    plain = [(ALWAYS, tags[key].strip().lower())] if key in tags else []
    if (text := tags.get(f"{key}:conditional")) is None:
        return plain
    return _judged(text, size)[0][::-1] + plain


def count_unjudged(text: str, size: Mapping[str, float]) -> int:
    """How many rules of a `:conditional` tag `rules_of` has to drop."""
    return _judged(text, size)[1]


def outside(opening_hours: str) -> str | None:
    """The condition that holds outside these hours. None if they are not known for sure."""
    text = " ".join(re.sub(r'"[^"]*"', " ", opening_hours).split()).strip(" ;,|")
    text = re.sub(r" (?:and|or) ", ",", text)
    readings = readings_of(text)
    states = [rule.state for rule in readings[0]] if readings else ["unknown"]
    if "open" not in states and "off" in states:
        return f"{NOT}24/7; {text}"  # "Su off" leaves the other days open
    return None if "unknown" in states else NOT + text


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
    """In metres or tonnes, the lowest of a list. None for "default", "none" and the like."""
    text = _THOUSANDS.sub("", text.lower().translate(_PRIMES))
    return min(filter(None, (_one_size(part.strip()) for part in text.split(";"))), default=None)


def _one_size(text: str) -> float:
    """0 for what is no amount."""
    size = 0.0
    if feet := _FEET.fullmatch(text):
        size = float(feet[1]) * _UNITS["ft"] + float(feet[2] or 0) * _UNITS["in"]
    elif amount := _AMOUNT.fullmatch(text):
        size = float(amount[1].replace(",", ".")) * _UNITS.get(amount[2], 0.0)
    return size if math.isfinite(size) else 0.0


def _judged(text: str, size: Mapping[str, float]) -> tuple[list[tuple[str, str]], int]:
    """The (hours, value) pairs that bind the vehicle, and how many rules cannot be judged."""
    found = _RULE.findall(text)
    rules, unjudged = [], int(not found)
    for value, condition in found:
        # "Nov-Apr; snow" holds in those months, whatever the weather adds to them.
        dry = _OR_WEATHER.sub("", _bare(condition))
        try:
            if (hours := _hours_of(dry, size)) is not None:
                rules.append((hours, value.strip().lower()))
            unjudged += dry != _bare(condition)
        except _UnjudgedError:
            unjudged += 1
    return rules, unjudged


def _hours_of(condition: str, size: Mapping[str, float]) -> str | None:
    """None if the condition is for other vehicles."""
    times, judged = [], True
    for part in re.split(r"\s+and\s+", _bare(condition), flags=re.IGNORECASE):
        text = _SECONDS.sub(r"\1", " ".join(_bare(part).split()))
        if compared := _COMPARISON.fullmatch(text.lower()):
            own, limit = size.get(compared[1].removesuffix("rating")), parse_size(compared[3])
            if not (own and limit):
                judged = False
            elif not _COMPARE.get(compared[2], operator.eq)(own, limit):
                return None
        elif text.lower() in _OTHER_VEHICLES:
            return None
        elif _TIME_OF_DAY.search(text) or (text and text[0] != '"' and is_readable(text)):
            times.append(text)
        else:
            judged = False
    if not judged:
        raise _UnjudgedError
    return AND.join(times)


def _bare(text: str) -> str:
    """Without the brackets around it, even where one of them is missing."""
    text = text.strip(" ;")
    inner = text.removeprefix("(").removesuffix(")")
    return inner.strip(" ;") if inner.find("(") <= inner.find(")") else text
