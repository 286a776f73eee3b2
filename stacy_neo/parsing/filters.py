"""The filter language, as in `price<1.8 and fuel:diesel and brand=Aral|Shell`."""

import operator
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model.limits import MAX_CONDITIONS, MAX_FILTER_LENGTH, MAX_STOPS
from stacy_neo.parsing.quantities import as_quantity, difference, quantities_in

Values = Mapping[str, str]
"""All that is known of a POI: its tags and its own fields."""

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGNS = {"==": "=", "≠": "!=", "≤": "<=", "≥": ">="}
_SAME = {"true": "yes", "false": "no"}
_QUOTED = r"""\"[^"]*"|'[^']*'|[“„][^“”]*[“”]"""
_TOKEN = re.compile(
    rf"\s*(?:(?P<quoted>{_QUOTED})|(?P<sign>!?[=<>≠≤≥]+)|(?P<bar>\|)|(?P<joint>and(?!\S))"
    r"|(?P<plain>(?:(?!\s+and(?!\S)|!=)[^=<>≠≤≥|])+))",
    re.IGNORECASE,
)
_NO_OR = "There is no `or`: write key=a|b for either value, and quote a text that holds the word."


class Test(NamedTuple):
    """A question to a POI."""

    holds: Callable[[Values], bool]
    keys: tuple[str, ...]
    """All that it reads, folded. One that ends in a colon stands for all that begin so."""

    def reads(self, key: str) -> bool:
        name = folded(key)
        return any(name == own or (own[-1] == ":" and name.startswith(own)) for own in self.keys)


def all_of(tests: Iterable[Test]) -> Test:
    return _joined(all, tuple(tests))


def any_of(tests: Iterable[Test]) -> Test:
    return _joined(any, tuple(tests))


def _joined(join: Callable[[Iterable[bool]], bool], tests: tuple[Test, ...]) -> Test:
    if len(tests) == 1:
        return tests[0]
    keys = tuple(dict.fromkeys(key for test in tests for key in test.keys))
    return Test(lambda values: join(test.holds(values) for test in tests), keys)


@lru_cache(maxsize=1 << 13)
def folded(text: str) -> str:
    """Without what does not count in a key or a value: case, and the kind and number of spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def value_of(values: Values, key: str) -> str:
    """Empty if there is none. A key in another case serves if this one is missing."""
    if key in values:
        return values[key]
    wanted = folded(key)
    return next((values[other] for other in values if folded(other) == wanted), "")


@lru_cache(maxsize=1 << 12)
def parts_of(value: str) -> tuple[str, ...]:
    """A value such as "a;b" is both."""
    return tuple(_SAME.get(own, own) for part in value.split(";") if (own := folded(part)))


class Condition(NamedTuple):
    key: str
    sign: str = ""
    wanted: tuple[str, ...] = ()

    @property
    def test(self) -> Test:
        return Test(self.holds, (folded(self.key),))

    def holds(self, values: Values) -> bool:
        return _meets(self, value_of(values, self.key))


@lru_cache(maxsize=1 << 14)
def _meets(condition: Condition, value: str) -> bool:
    key, sign, parts = folded(condition.key), condition.sign, parts_of(value)
    if not sign:
        return any(part != "no" for part in parts)
    if sign in _ORDERS:
        limit = as_quantity(condition.wanted[0], key)
        assert limit is not None
        gaps = (difference(own, limit) for part in parts for own in quantities_in(part, key))
        return any(gap is not None and _ORDERS[sign](gap, 0.0) for gap in gaps)
    found = any(
        parts_of(wanted) == parts or any(_is_same(part, wanted, key) for part in parts)
        for wanted in condition.wanted
    )
    return found == (sign == "=")


def _is_same(part: str, wanted: str, key: str) -> bool:
    """As texts, or as numbers: 50 is "50 kW", but the postcode 01067 is not 1067."""
    if (part,) == parts_of(wanted):
        return True
    if any(re.match(r"0\d", text) for text in (part, wanted)):
        return False
    first, second = as_quantity(part, key), as_quantity(wanted, key)
    return first is not None and second is not None and difference(first, second) == 0


def filters_in(text: str) -> list[str]:
    """Those of several stops, which a semicolon parts unless it is in quotes."""
    marks = re.finditer(rf"(?<!\w)(?:{_QUOTED})|;", text[: MAX_FILTER_LENGTH * (MAX_STOPS + 1)])
    cuts = [-1, *(mark.start() for mark in marks if mark[0] == ";"), len(text)]
    return [text[start + 1 : end] for start, end in pairwise(cuts)]


@lru_cache(maxsize=256)
def parse_filter(text: str) -> tuple[Condition, ...]:
    """The conditions, all of which must hold."""
    groups: list[list[tuple[str, str]]] = [[]]
    for token in _TOKEN.finditer(text.strip()):
        kind = str(token.lastgroup)
        if kind == "joint":
            groups.append([])
        else:
            groups[-1].append((kind, token[kind].strip()))
    try:
        if len(groups) > MAX_CONDITIONS:
            raise InputError(f"It has {len(groups)} conditions: the limit is {MAX_CONDITIONS}.")
        return tuple(map(_condition, groups))
    except InputError as error:
        raise InputError(f"Cannot read the filter {text[:80]!r}. {error}") from None


def _condition(tokens: list[tuple[str, str]]) -> Condition:
    if not tokens:
        raise InputError("`and` needs a condition on each side.")
    texts = [_text(kind, text) for kind, text in tokens]
    shape = "".join({"sign": "=", "bar": "|"}.get(kind, "a") for kind, _ in tokens)
    if not re.fullmatch(r"a(=a(\|a)*)?", shape):
        raise InputError(_fault(shape))
    if tokens[0][0] == "plain" and re.match(r"!|not\s", texts[0], re.IGNORECASE):
        raise InputError("There is no `not`: write key!=yes or key=no.")
    if len(tokens) == 1 or tokens[1:] == [("sign", "="), ("plain", "*")]:
        return Condition(texts[0])
    key, sign, wanted = texts[0], _SIGNS.get(texts[1], texts[1]), tuple(texts[2::2])
    if sign not in ("=", "!=", *_ORDERS):
        raise InputError(f"There is no {sign[:10]}: write =, !=, <, <=, > or >=.")
    if sign in _ORDERS and (len(wanted) > 1 or as_quantity(wanted[0], folded(key)) is None):
        given = "|".join(wanted)
        raise InputError(f"{sign} takes one number, such as 1.8 or 50kW, not {given!r:.40}.")
    return Condition(key, sign, wanted)


def _text(kind: str, text: str) -> str:
    if kind == "quoted":
        text = text[1:-1]
    elif text.startswith(('"', "“", "„")):
        raise InputError("A quote is not closed.")
    elif re.search(r"\sor(\s|$)", text, re.IGNORECASE):
        raise InputError(_NO_OR)
    if not folded(text):
        raise InputError("A key or a value is empty. For places that have a key, write it alone.")
    return text


def _fault(shape: str) -> str:
    """`shape` has an "a" for each text of a condition, and "=" for each sign."""
    if shape.count("=") > 1:
        return "Join conditions with `and`, and quote a text that holds =, < or >."
    if "aa" in shape:
        return "Put the whole of a key or a value in the quotes, and join conditions with `and`."
    if shape[0] != "a":
        return "A condition begins with a key, as in price<1.8."
    if shape.startswith("a|"):
        return "A bar stands between values, as in brand=Aral|Shell, and not between keys."
    return "A value is missing. For places that have a key, write it alone."
