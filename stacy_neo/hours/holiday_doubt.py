"""Doors on public holidays. Most that give no hours for one are shut then, but not all."""

from datetime import date, timedelta

from stacy_neo.hours.rules import Rule, Rules

_LONGEST_BREAK_DAYS = 16
"""Dates that last longer, such as "Apr-Oct", are a season, and were not given for its holidays."""


def speaks_of_holiday(rules: Rules, day: date) -> bool:
    """Whether the rules name public holidays, or this one by its date."""
    return any(("ph", 0) in rule.holidays or _singles_out(rule, day) for rule in rules)


def _singles_out(rule: Rule, day: date) -> bool:
    if not rule.dates or not rule.dates.includes(day):
        return False
    offsets = range(-_LONGEST_BREAK_DAYS, _LONGEST_BREAK_DAYS + 1)
    marks = "".join("x" if rule.dates.includes(day + timedelta(n)) else " " for n in offsets)
    return "x" * (_LONGEST_BREAK_DAYS + 1) not in marks
