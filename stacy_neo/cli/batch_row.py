"""A row of `stacy batch` as the flags of `stacy query`."""

import argparse
import re
from typing import Any, NoReturn

from stacy_neo.cli import trip
from stacy_neo.errors import InputError

_PLACE_PARTS = {
    "from_lat": ("origin_lat", "start_lat"),
    "from_lon": ("origin_lon", "start_lon", "from_lng"),
    "to_lat": ("destination_lat", "end_lat"),
    "to_lon": ("destination_lon", "end_lon", "to_lng"),
}
COLUMNS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("id", "network", "path", "via", "track", "skyline", "algorithm"), ()),
    **dict.fromkeys(("known_hours", "any_order", "shortcuts"), ()),
    **dict.fromkeys(("no_local_pruning", "no_global_pruning"), ()),
    "from": ("origin",),
    "to": ("destination",),
    "visit": ("category",),
    "depart": ("departure",),
    "dwell": ("dwell_s",),
    "max_detour": ("max_detour_s",),
    "time_limit": ("time_limit_s",),
    "open": ("open_only",),
    **_PLACE_PARTS,
}
_ATTRIBUTES = {"from": "origin", "to": "destination"}
_WAYS = ({"path"}, {"track"}, {"origin", "destination", "via"})
_REPEATED = ("via", "visit", "dwell")
_YES, _NO = ("true", "yes", "y", "1", "1.0", "x"), ("false", "no", "n", "0", "0.0")


def add_query_flags(parser: argparse.ArgumentParser) -> None:
    """None is required, since each may come from the command line or from the row."""
    parser.add_argument("--network", metavar="NAME")
    parser.add_argument("--depart", default="now", metavar="TIME", help="such as 'Sun 08:15'")
    trip.add_path_flags(parser)
    trip.add_stop_flags(parser)
    trip.add_skyline_flags(parser)
    for action in parser._actions:
        action.required = action.required and not action.option_strings


class RowParser(argparse.ArgumentParser):
    """What a row gives takes the place of the same flag on the command line."""

    def __init__(self, defaults: dict[str, Any]) -> None:
        super().__init__()
        add_query_flags(self)
        self._common = defaults

    def error(self, message: str) -> NoReturn:
        raise InputError(
            message.removeprefix("argument --") + ("..." if message[-1] == "," else ".")
        )

    def parse_row(self, values: dict[str, Any]) -> argparse.Namespace:
        given: dict[str, Any] = {}
        for column, value in _with_whole_places(values).items():
            name = _ATTRIBUTES.get(column, column)
            if column == "track":
                given[name] = value
            elif self.get_default(name) is False:
                given[name] = _is_yes(column, value)
            elif column != "id":
                flag = "--" + column.replace("_", "-")
                flags = [f"{flag}={text}" for text in _texts(column, value)]
                given[name] = getattr(self.parse_args(flags), name)
        common = self._common
        if any(way & given.keys() for way in _WAYS):
            other_ways = [name for way in _WAYS if not way & given.keys() for name in way]
            common = common | {name: self.get_default(name) for name in other_ways}
        args = argparse.Namespace(**(common | given))
        for name in ("network", "visit"):
            if not getattr(args, name):
                raise InputError(f"The row has no {name}, and there is no --{name} for all rows.")
        trip.check_path_flags(args)
        return args


def _with_whole_places(values: dict[str, Any]) -> dict[str, Any]:
    whole = {column: value for column, value in values.items() if column not in _PLACE_PARTS}
    for end in ("from", "to"):
        parts = [values[name] for name in (f"{end}_lat", f"{end}_lon") if name in values]
        if parts and (len(parts) == 1 or end in values):
            raise InputError(f"Give either {end}, or both {end}_lat and {end}_lon.")
        if parts:
            whole[end] = [str(part).replace(",", ".") for part in parts]
    return whole


def _texts(column: str, value: Any) -> list[str]:
    """What to write after the flag, once for each time that it is repeated."""
    is_one_point = isinstance(value, list) and any(isinstance(part, float) for part in value)
    if column not in _REPEATED or (column == "via" and is_one_point):
        parts = [value]
    elif isinstance(value, list):
        parts = value
    else:
        parts = [part for part in re.split("[;|]", str(value)) if part.strip()]
    texts = [",".join(map(str, part)) if isinstance(part, list) else str(part) for part in parts]
    if column in ("skyline", "algorithm"):
        return [text.strip().lower() for text in texts]
    if column in ("path", "from", "to", "via"):  # pandas writes ids as 12.0 where some are blank
        return [re.sub(r"(?<=\d)\.0\b", "", text) for text in texts]
    if column in ("dwell", "max_detour", "time_limit"):
        texts = [re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", text) for text in texts]
        return [re.sub(r"^\s*(\d+(\.\d+)?)\s*$", r"\1s", text) for text in texts]
    return [text.strip() for text in texts]


def _is_yes(column: str, value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _YES + _NO:
        raise InputError(f"{column}: write true or false, not {value!r:.40}.")
    return word in _YES
