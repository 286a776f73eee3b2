"""Every `opening_hours` in the data, minute by minute, against opening_hours.js.

It needs Node.js, and installs that package into a temporary folder. No database is used:

python -m benchmarks.hours [--examples N]
"""

import argparse
import csv
import json
import os
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import osmium

from benchmarks.bench import Bench
from stacy_neo.hours.day import Locale, states_of_day
from stacy_neo.hours.rules import DAY_MIN, readings_of
from stacy_neo.locales.holidays import is_holiday
from stacy_neo.model.geo import Point

REFERENCE = "opening_hours@3.15.0"
WEEK = [date(2026, 3, 2) + timedelta(days) for days in range(7)]
YEAR = [date(2026, 1, 1) + timedelta(days) for days in range(365)]
OTHER = "Not accounted for"


class Area(NamedTuple):
    files: str
    timezone: str
    region: str
    state: str
    """The region as the reference names it."""
    middle: Point


AREAS = (
    Area("aachen*", "Europe/Berlin", "DE-NW", "Nordrhein-Westfalen", (50.78, 6.08)),
    Area("berlin*", "Europe/Berlin", "DE-BE", "Berlin", (52.52, 13.40)),
    Area("andorra*", "Europe/Andorra", "AD-07", "Andorra la Vella", (42.51, 1.52)),
    Area("bellevue*", "America/Los_Angeles", "US-WA", "Washington", (47.61, -122.20)),
    Area("milan*", "Europe/Rome", "IT-MI", "Lombardia", (45.46, 9.19)),
    Area("oslo*", "Europe/Oslo", "NO-03", "Oslo", (59.91, 10.75)),
    Area("porto.*", "Europe/Lisbon", "PT-13", "Porto", (41.15, -8.61)),
    Area("porto-alegre*", "America/Sao_Paulo", "BR-RS", "Rio Grande do Sul", (-30.03, -51.23)),
)


class Difference(NamedTuple):
    text: str
    day: date
    start_min: int
    ours: str
    theirs: str


@dataclass
class Comparison:
    places: int = 0
    texts: int = 0
    minutes: int = 0
    differing: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    """Minutes, by kind, our state and theirs. Each place counts."""
    examples: dict[str, dict[str, Difference]] = field(default_factory=lambda: defaultdict(dict))

    def lines(self) -> Iterator[str]:
        agreed = 1 - self.differing.total() / self.minutes
        yield (
            f"{self.places:,} places with {self.texts:,} texts of opening hours: "
            f"{agreed:.2%} of all minutes agree with {REFERENCE}."
        )
        for kind, examples in sorted(self.examples.items(), key=lambda each: -len(each[1])):
            shares = ", ".join(
                f"{ours} against {theirs} {minutes / self.minutes:.4%}"
                for (each, ours, theirs), minutes in self.differing.most_common()
                if each == kind
            )
            yield f"{kind}: {len(examples)} texts; {shares}"


def hours(bench: Bench) -> None:
    for line in compare(bench.data_dir).lines():
        bench.report.note(line)


def compare(data_dir: Path) -> Comparison:
    result = Comparison()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["npm", "install", "--silent", "--prefix", folder, REFERENCE], check=True)
        for area in AREAS:
            texts = Counter(text for file in data_dir.glob(area.files) for text in _texts(file))
            _compare_area(result, area, texts, Path(folder) / "node_modules")
    return result


def _texts(file: Path) -> Iterator[str]:
    rows: Any = ()
    if ".osm" in file.suffixes:
        tagged = osmium.FileProcessor(file).with_filter(osmium.filter.KeyFilter("opening_hours"))
        rows = (dict(each.tags) for each in tagged)
    elif file.suffix == ".csv":
        rows = csv.DictReader(file.read_text(encoding="utf-8").splitlines(keepends=True))
    elif file.suffix == ".geojson":
        rows = (feature["properties"] for feature in json.loads(file.read_bytes())["features"])
    return (row["opening_hours"] for row in rows if row.get("opening_hours"))


def _compare_area(result: Comparison, area: Area, texts: Counter[str], modules: Path) -> None:
    locale = Locale(area.timezone, area.region[:2], area.region, area.middle)
    (their_holidays,) = _reference(["PH"], area, YEAR, modules)
    theirs = {day for day, spans in zip(YEAR, their_holidays or (), strict=False) if spans}
    ours = {day: is_holiday("ph", day, locale.country, locale.region) for day in YEAR}
    disputed = {day for day in YEAR if ours[day] != (day in theirs)}
    days = sorted({*WEEK, *theirs, *disputed, *(day for day in YEAR if ours[day])})
    result.places += texts.total()
    result.texts += len(texts)
    result.minutes += texts.total() * len(days) * DAY_MIN
    for text, answer in zip(texts, _reference(list(texts), area, days, modules), strict=True):
        for place, day in enumerate(days):
            for difference, minutes in _differences(text, day, locale, answer and answer[place]):
                kind = _kind(difference, locale, disputed, refused=answer is None)
                result.differing[kind, difference.ours, difference.theirs] += minutes * texts[text]
                result.examples[kind].setdefault(text, difference)


def _reference(texts: list[str], area: Area, days: list[date], modules: Path) -> Any:
    address = {"country_code": area.region[:2].lower(), "state": area.state}
    place = {"lat": str(area.middle[0]), "lon": str(area.middle[1]), "address": address}
    problem = json.dumps({"texts": texts, "place": place, "days": days}, default=str)
    environment = os.environ | {"NODE_PATH": str(modules), "TZ": area.timezone}
    command = ["node", str(Path(__file__).with_suffix(".js"))]
    return json.loads(subprocess.check_output(command, input=problem.encode(), env=environment))


def _differences(
    text: str, day: date, locale: Locale, spans: Any
) -> Iterator[tuple[Difference, int]]:
    ours: list[str] = []
    for end, state in states_of_day(text, day, locale):
        ours += [state] * (end - len(ours))
    theirs = ["unknown" if spans is None else "closed"] * DAY_MIN
    for start, end, unknown in spans or ():
        theirs[start:end] = ["unknown" if unknown else "open"] * (end - start)
    minute = 0
    for states, run in groupby(zip(ours, theirs, strict=True)) if ours != theirs else ():
        length = len(list(run))
        if states[0] != states[1]:
            yield Difference(text, day, minute, *states), length
        minute += length


def _kind(difference: Difference, locale: Locale, disputed: set[date], refused: bool) -> str:
    """The first cause that fits. `--examples` shows the cases, to check that it is the true one."""
    text, day, start_min, ours, theirs = difference
    readings = readings_of(text, locale.country == "DE")
    rules = readings[0] if readings else ()
    holidays = {kind for rule in rules for kind, _ in rule.holidays}
    times = [each for rule in rules for each in rule.times]
    ends = [each.end.minutes for each in times if each.end and each.end <= each.start]
    ends += [each.end.minutes - DAY_MIN for each in times if each.end]
    in_night = start_min < max(ends, default=0)
    day_off = any(rule.state == "off" for rule in rules)
    causes = {
        "The reference refuses the text": refused,
        "We cannot read the text": not rules,
        "A semicolon or comma is missing": bool(re.search(r":\d\d [A-Z][a-z]\b|[a-z]\.PH", text)),
        "The sun": any(each.start.sun or (each.end and each.end.sun) for each in times),
        "The calendars differ": "ph" in holidays and bool({day, day - timedelta(1)} & disputed),
        "School holidays": "sh" in holidays and ours == "unknown",
        "A night is not cut off": in_night and ours != "closed" and theirs != "open",
        "A night belongs to its own day": in_night and (ours, theirs) == ("closed", "open"),
        "Open end": any(each.open_ended for each in times) and "unknown" in (ours, theirs),
        "Two readings": len(readings) > 1 and ours == "unknown",
        "Only closures are given": day_off
        and all(rule.state == "off" for rule in rules[1:])
        and ours == "unknown",
        "A remark after the hours": bool(re.search(r'[;,] *"', text)) and theirs == "unknown",
        "More hours after a semicolon": bool(re.search(r"; *\d\d:", text)) and ours == "open",
        "A range that ends at Easter": "-easter" in text and (ours, theirs) == ("open", "closed"),
        "23:59 is midnight": "23:59" in text and start_min == DAY_MIN - 1,
    }
    return next((kind for kind, fits in causes.items() if fits), OTHER)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=0, metavar="N", help="of each kind")
    count = parser.parse_args().examples
    result = compare(Path(os.environ["STACY_DATA_DIR"]))
    print(*result.lines(), sep="\n")
    for kind, examples in result.examples.items():
        for text, day, minute, ours, theirs in list(examples.values())[:count]:
            when = f"{day:%a %m-%d} {minute // 60:02}:{minute % 60:02}"
            print(f"{kind} | {when} {ours} against {theirs} | {text}")


if __name__ == "__main__":
    main()
