"""A dish or a cuisine, as OpenStreetMap's tag `cuisine` has it."""

import re
from functools import lru_cache

from stacy_neo.parsing.filters import Test, Values, parts_of, value_of
from stacy_neo.parsing.spelling import has_name

_ALIKE = (
    ("pizza", "pizzeria"),
    ("kebab", "kebap", "döner", "doner kebab"),
    ("burger", "hamburger"),
    ("donut", "doughnut"),
    ("barbecue", "bbq"),
    ("steak", "steak house"),
)
_KIND_OF_PLACE = re.compile(r"\s+(restaurants?|food|places?|shops?|bars?|takeaways?|cuisine)$")


def dish_test(text: str) -> Test:
    """A place serves it if its cuisine says so, or, if it has none, its name."""
    dish = _KIND_OF_PLACE.sub("", text.lower())
    forms = {dish, dish.removesuffix("s"), dish.removesuffix("es"), dish + "s"}
    forms.update(*[alike for alike in _ALIKE if forms.intersection(alike)])
    wanted = tuple(sorted(form for form in forms if len(form) > 2))

    def holds(values: Values) -> bool:
        return _is_in(wanted, value_of(values, "cuisine") or value_of(values, "name"))

    return Test(holds, ("cuisine", "name"))


@lru_cache(maxsize=1 << 12)
def _is_in(wanted: tuple[str, ...], text: str) -> bool:
    return any(has_name(form, part) for part in parts_of(text) for form in wanted)
