"""The rules in a text of opening hours."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from stacy_neo.hours.dates import (
    DATES,
    DAY,
    NTH,
    OFFSET,
    Dates,
    Nth,
    days_in,
    read_dates,
    read_nth,
)
from stacy_neo.hours.words import REMARK, WEEKDAYS, plain_spelling

DAY_MIN = 24 * 60

_MOST_CHARACTERS = 2000
_ITEM = rf"(?:[ps]h{OFFSET}?|{NTH}|{DAY}(?:-{DAY})?)"
_SUN = "sunrise|sunset|dawn|dusk"
_TIME = rf"(?:\d\d?(?::[0-5]\d|:0(?!\d))?(?::00)?(?: ?[ap]m)?|{_SUN}|\((?:{_SUN})[+-]\d\d?:\d\d\))"
_TIMES = rf"({_TIME})(?:-({_TIME})(\+)?|(\+))"
_RULE = re.compile(
    rf"(?P<season>{REMARK} ?: ?)?"
    rf"(?:(?P<dates>{DATES})"
    r"(?P<colon> ?:)? ?)?"
    rf"(?:(?P<days>{_ITEM}(?:[, ]{_ITEM})*)(?: ?:|,(?=\d\d?[:-]))? ?)?"
    rf"(?P<times>{_TIMES}(?:[, ]?{_TIMES})*)? ?"
    rf"(?P<state>open|off|unknown)? ?(?P<remark>{REMARK})? ?"
)
_JOINT = re.compile(r";|,|\|\||")


class Time(NamedTuple):
    minutes: int
    sun: str | None = None
    """The event that the minutes count from, in place of midnight."""


class Times(NamedTuple):
    start: Time
    end: Time | None
    open_ended: bool


class Days(NamedTuple):
    """A day is among them if it is any of these."""

    weekdays: frozenset[int] = frozenset()
    holidays: tuple[tuple[str, int], ...] = ()
    """"ph" or "sh", and how many days after it."""
    nth: tuple[Nth, ...] = ()


class Rule(NamedTuple):
    joint: str
    """";" replaces the day's hours so far, "," adds to them, and "||" fills what is closed."""
    dates: Dates | None
    days: tuple[Days, ...]
    """A day must be among each of them, as in "SH Mo-Fr"."""
    times: tuple[Times, ...]
    state: Literal["open", "off", "unknown"]
    heads_season: bool = False

    @property
    def is_for_all_days(self) -> bool:
        return not self.dates and not self.days

    @property
    def holidays(self) -> set[tuple[str, int]]:
        return {holiday for days in self.days for holiday in days.holidays}


Rules = tuple[Rule, ...]
_UNKNOWN = Rule(";", None, (), (), "unknown")


@lru_cache(maxsize=1 << 14)
def readings_of(text: str, german: bool = False) -> tuple[Rules, ...]:
    """The rules as written and, where the mapper may mean others, those. Empty if unreadable."""
    if len(text) > _MOST_CHARACTERS:
        return ()
    try:
        written = tuple(_completed(list(_rules(plain_spelling(text, german)))))
    except ValueError:
        return ()
    meant = _closures_last(_repeats_added(_seasons_carried(_days_carried(written))))
    return tuple(dict.fromkeys((written, meant))) if written else ()


def is_readable(text: str) -> bool:
    """Whether the text can be understood, whatever the country."""
    return bool(readings_of(text))


def _rules(text: str) -> Iterator[Rule]:
    place, joint = 0, ";"
    while place < len(text):
        found = _RULE.match(text, place)
        if found is None or not found[0].strip():
            raise ValueError(text)
        doubt = found["season"] or (found["remark"] and not found["state"])
        yield Rule(
            joint,
            read_dates(found["dates"]) if found["dates"] else None,
            _days(found["days"]) if found["days"] else (),
            tuple(_times(*each) for each in re.findall(_TIMES, found["times"] or "")),
            "unknown" if doubt else found["state"] or "open",  # type: ignore[arg-type]
            heads_season=bool(found["colon"]) and "-" in found["dates"],
        )
        after = _JOINT.match(text, found.end())
        place, joint = (after.end(), after[0]) if after else (len(text), "")
        if not joint and place < len(text):  # a semicolon is forgotten
            if not (found["days"] and found["times"] and re.match(DAY, text[place:])):
                raise ValueError(text)
            joint = ";"


def _days(text: str) -> tuple[Days, ...]:
    """A space after a holiday means "that falls on"; any other stands for a comma."""
    both = re.fullmatch(rf"((?:[ps]h{OFFSET}?,?)+) ({DAY}.*)", text)
    groups = []
    for group in both.groups() if both else (text,):
        weekdays: set[int] = set()
        holidays, nth = [], []
        for item in re.findall(_ITEM, group):
            if "[" in item:
                nth.append(read_nth(item))
            elif item[:2] in ("ph", "sh"):
                holidays.append((item[:2], days_in(item[2:])))
            else:
                first, last = WEEKDAYS.index(item[:2]), WEEKDAYS.index(item[-2:])
                weekdays.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        groups.append(Days(frozenset(weekdays), tuple(holidays), tuple(nth)))
    return tuple(groups)


def _times(start_text: str, end_text: str, plus: str, lone_plus: str) -> Times:
    start, end = _time(start_text), _time(end_text) if end_text else None
    if end is not None:
        no_half = start_text[-1].isdigit() and start.minutes < 12 * 60
        if no_half and end_text.isdecimal() and len(end_text) == 1 and end.minutes < start.minutes:
            raise ValueError("9-5 can end in the afternoon or in the night")
        if no_half and end_text.endswith("pm") and start.minutes + 12 * 60 < end.minutes:
            raise ValueError("5-11pm can start in the morning or in the afternoon")
        if end == Time(DAY_MIN - 1):
            end = Time(DAY_MIN)
    if start.minutes > DAY_MIN or (end is not None and end.minutes > 2 * DAY_MIN):
        raise ValueError("no such time")
    return Times(start, end, bool(plus or lone_plus))


def _time(text: str) -> Time:
    hour, minute, *_ = *map(int, re.findall(r"\d+", text)), 0, 0
    if sun := re.search(_SUN, text):
        return Time((hour * 60 + minute) * (-1 if "-" in text else 1), sun[0])
    if text.endswith("m"):
        hour = hour % 12 + 12 * text.endswith("pm")
    return Time(hour * 60 + minute)


def _completed(rules: list[Rule]) -> Iterator[Rule]:
    """With what mappers leave unsaid."""
    if all(rule.state == "off" for rule in rules) and rules:
        yield _UNKNOWN  # "Mo off" tells nothing of the other days
    for place, rule in enumerate(rules):
        if place and rule.is_for_all_days and rule.joint != "||":
            if rule.state == "unknown" and not rule.times:  # a remark after the hours
                rule = rule._replace(joint="||")
            elif rule.times and rule.state != "off":  # more hours, after a semicolon
                rule = rule._replace(joint=",")
        yield rule


def _days_carried(rules: Rules) -> Rules:
    """In "Mo 09:00-12:00; 14:00-18:00", the afternoon may be meant for Monday only."""
    carried: list[Rule] = []
    for rule in rules:
        if carried and rule.is_for_all_days and rule.joint == "," and carried[-1].state != "off":
            rule = rule._replace(dates=carried[-1].dates, days=carried[-1].days)
        carried.append(rule)
    return tuple(carried)


def _seasons_carried(rules: Rules) -> Rules:
    """In "Apr-Oct: Mo-Fr 09:00-18:00; Sa 09:00-13:00", the months may be meant for Saturday too."""
    carried, season = [], None
    for rule in rules:
        if rule.dates:
            season = rule.dates if rule.heads_season and rule.state != "off" else None
        carried.append(rule if rule.dates or rule.state == "off" else rule._replace(dates=season))
    return tuple(carried)


def _repeats_added(rules: Rules) -> Rules:
    """In "Mo 09:00-12:00; Mo 14:00-18:00", the second may not be meant to replace the first."""
    return tuple(
        rule._replace(joint=",")
        if rule.joint == ";"
        and rule.times
        and any(each.times and each[1:3] == rule[1:3] for each in rules[:place])
        else rule
        for place, rule in enumerate(rules)
    )


def _closures_last(rules: Rules) -> Rules:
    """In "PH off; Mo-Fr 09:00-18:00", the wider rule may not be meant to undo the closure."""

    def narrowness(rule: Rule) -> int:
        return 2 if rule.dates or rule.holidays else len(rule.days)

    last = [
        rule._replace(
            days=tuple(d._replace(weekdays=frozenset()) if d.holidays else d for d in rule.days)
        )
        for place, rule in enumerate(rules[:-1])
        if rule.state == "off"
        and not rule.times
        and (later := [each for each in rules[place + 1 :] if each.state != "off"])
        and all(narrowness(each) < narrowness(rule) and each.joint != "||" for each in later)
    ]
    return (*rules, *(rule._replace(joint=";") for rule in last))
