"""What public registers spell in their own way, in the terms of OpenStreetMap."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any

from stacy_neo.formats.delimited import fold_name
from stacy_neo.hours.rules import is_readable
from stacy_neo.model.tags import as_text
from stacy_neo.parsing.quantities import quantities_in

_PLUG_COLUMNS = {
    r"steckertypen(\d)": ("nennleistung_stecker{}", "p{}_kw"),  # Germany
    r"connector(\d)type": ("connector{}ratedoutputkw",),  # the United Kingdom
    r"prise_type_(?:2|combo_ccs|chademo|ef)": ("puissance_nominale", "puissance_nominale_kw"),
    r"ev_connector_types": (),  # the United States
    r"connections_connectiontype_title": ("connections_powerkw",),  # Open Charge Map
}
"""The folded headings of plugs, with those of their power in kW. France has a flag a plug."""
_PLUGS = {
    "type1_combo": r"j1772combo|ccs \(type 1\)",
    "type2_combo": r"ccs|combo",
    "chademo": r"chademo",
    "nacs": r"nacs|^tesla$",
    "type2": r"type?[ _]2|mennekes",
    "type1": r"type? 1|j1772",
    "schuko": r"schuko",
    "typee": r"type_ef",
}
"""The first that fits counts."""
_SPANISH_DAYS = dict(zip("LMXJVSD", ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"), strict=True))
_GERMAN_WEEK = ("Öffnungszeiten: Wochentage", "Öffnungszeiten: Tageszeiten")
_ALWAYS = ("247", "24 hours daily", "24시간 이용가능", "круглосуточно")


def units_per_degree(headings: Collection[str]) -> float:
    """France's fuel prices, which tell roads from motorways in `pop`, count in 1/100,000."""
    return 1e5 if "pop" in headings else 1.0


def hours_of(
    texts: Sequence[str | None], rows: Sequence[Mapping[str, Any]], *, keeps_unread: bool
) -> list[str | None]:
    """Hours that cannot be read would only hide those that the map has of the same place."""
    spelled = (
        _hours(text or "", *(str(row.get(key, "")) for key in _GERMAN_WEEK))
        for text, row in zip(texts, rows, strict=True)
    )
    return [
        own or (text if keeps_unread else None) for own, text in zip(spelled, texts, strict=True)
    ]


@lru_cache(maxsize=1 << 12)
def _hours(text: str, days: str, times: str) -> str | None:
    if text.lower() in _ALWAYS:
        return "24/7"
    if days and times:
        pairs = zip(days.split(";"), times.split(";"), strict=False)
        text = "; ".join(f"{day.strip()} {time.strip()}" for day, time in pairs)
    elif re.match(r"[LMXJVSD](-[LMXJVSD])?: ", text):
        text = re.sub(r"\b([LMXJVSD])\b:?", lambda day: _SPANISH_DAYS[day[1]], text)
        text = text.replace("24H", "00:00-24:00").replace(" y ", ",")
    return text if is_readable(text) else None


def add_plugs(rows: Sequence[dict[str, Any]], headings: Sequence[str]) -> None:
    """Gives chargers the keys `socket:type2_combo` and `socket:type2_combo:output`, and so on."""
    columns = list(_plug_columns(headings))
    for row in rows if columns else ():
        outputs: dict[str, dict[str, None]] = {}
        for plugs, power in columns:
            if plugs in row:
                for plug, kw in _plugs_in(plugs, as_text(row[plugs]), as_text(row.get(power))):
                    outputs.setdefault(plug, {}).update({f"{kw} kW": None} if kw else {})
        for plug, powers in outputs.items():
            row.setdefault(f"socket:{plug}", "yes")
            if powers:
                row.setdefault(f"socket:{plug}:output", ";".join(powers))


def _plug_columns(headings: Sequence[str]) -> Iterator[tuple[str, str]]:
    by_folded = {fold_name(heading): heading for heading in headings}
    for pattern, powers in _PLUG_COLUMNS.items():
        for folded, heading in by_folded.items():
            if found := re.fullmatch(pattern, folded):
                names = (power.format(*found.groups()) for power in powers)
                yield heading, next((by_folded[name] for name in names if name in by_folded), "")


@lru_cache(maxsize=1 << 12)
def _plugs_in(heading: str, text: str, powers: str | None) -> list[tuple[str, str]]:
    """One power holds for all the plugs of a cell, and several go with them in their order."""
    if text.lower() in ("yes", "true", "1"):
        text = heading
    names = re.split(r"[;,]|(?<=[A-Z\d]{4}) (?=[A-Z]{4}|J1)", text)
    kws = list(map(_kilowatts, (powers or "").split(";")))
    found = []
    for name, kw in zip_longest(names, kws * len(names) if len(kws) == 1 else kws, fillvalue=""):
        fitting = (plug for plug, words in _PLUGS.items() if re.search(words, name.strip().lower()))
        if plug := next(fitting, None):
            found.append((plug, kw))
    return found


def _kilowatts(text: str) -> str:
    """Empty if it is no power. Some rows of France's register are in watts."""
    found = quantities_in(text, "socket:output")
    return f"{found[0].number:g}" if found and found[0].number > 0 else ""
