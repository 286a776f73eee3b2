"""A catchment as a table, as JSON, as CSV and as GeoJSON."""

import csv
import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from os import PathLike
from typing import IO, Any

import numpy as np
import pandas as pd

from stacy_neo.catchment.result import Result
from stacy_neo.edit.phrases import counted
from stacy_neo.errors import InputError
from stacy_neo.formats.values import guard
from stacy_neo.output import words
from stacy_neo.output.columns import WIDTH, fitted
from stacy_neo.output.files import GEOJSON_ENDINGS, table_file

_ROWS_AT_ONCE = 10_000
_DECIMALS = {"extra_s": 3, "detour_s": 3}


def amount(weight: float) -> str:
    return f"{weight:,.0f}" if weight >= 100 or weight == round(weight) else f"{weight:.3g}"


def share(result: Result, weight: float) -> str:
    """Of the weight of all trips."""
    return f"{weight / (result.totals.searched.weight or 1):.1%}"


def catch_in_words(result: Result, trips: int, weight: float) -> str:
    """Such as "12 trips with a weight of 340 (8.5%)"."""
    weighing = f" with a weight of {amount(weight)}" * result.is_weighted
    return f"{counted(trips, 'trip')}{weighing} ({share(result, weight)})"


def headline(result: Result) -> str:
    limits = [
        f"{seconds / 60:g} min {what}" if seconds % 30 == 0 else f"{seconds:g} s {what}"
        for key, what in (("max_extra_s", "added"), ("max_detour_s", "of detour"))
        if np.isfinite(seconds := result.options.get(key, np.inf))
    ]
    sites, trips = counted(len(result.sites), "site"), counted(result.totals.searched.trips, "trip")
    return f"{sites} and {trips}, within {' and '.join(limits) or 'the limit of each'}"


def summary(result: Result) -> list[str]:
    """Sentences on the existing sites, on all candidates together, and on the choice."""
    totals, sentences = result.totals, []
    if result.existing is not None:
        served = catch_in_words(result, totals.served.trips, totals.served.weight)
        sentences.append(f"The existing sites catch {served}, which count for no candidate.")
    weights = totals.trips["weight"][totals.trips["new"]]
    sentences.append(
        f"All candidates together catch {catch_in_words(result, len(weights), weights.sum())}."
    )
    if choice := result.choice:
        who = (
            "The chosen site catches"
            if len(choice.sites) == 1
            else f"The {len(choice.sites):,} chosen catch"
        )
        proof = "No other choice catches more."
        if choice.gap:
            gap = max(choice.gap, 0.001)
            proof = f"The solver ran out of time: that is at most {gap:.1%} below the best choice."
        sentences.append(f"{who} {catch_in_words(result, choice.trips, choice.weight)}. {proof}")
    return sentences


def ranking_table(result: Result, most: int | None = None) -> str:
    """Past the `most` first sites, it has only the chosen ones."""
    ranking = result.ranking.reset_index(drop=True)
    is_chosen = ranking.get("chosen", pd.Series(False, ranking.index))
    shown = ranking[(ranking.index < (most or len(ranking))) | is_chosen]
    columns = {
        "#": [str(place + 1) for place in shown.index],
        "Site": list(map(str, shown["id"])),
        "Name": shown["name"].fillna("").tolist(),
        "Trips": [f"{trips:,}" for trips in shown["trips"]],
        "Weight": list(map(amount, shown["weight"])) * result.is_weighted,
        "Share": [share(result, weight) for weight in shown["weight"]],
        "": np.select(
            [is_chosen[shown.index], ~shown["on_map"]], ["chosen", "off the map"], ""
        ).tolist(),
    }
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    names = list(columns)
    right = [at for at, name in enumerate(names) if name in ("#", "Trips", "Weight", "Share")]
    rows = list(zip(*columns.values(), strict=True))
    table = fitted(names, rows, right, names.index("Name" if "Name" in names else "Site"))
    hidden = len(ranking) - len(shown)
    below = [f"{counted(hidden, 'more site')}: see `ranking`."] * bool(hidden) + summary(result)
    below += [*result.notes, words.traffic(result.network), *words.credit(result.network)]
    wrapped = "\n".join(textwrap.fill(sentence, WIDTH) for sentence in below)
    return f"{headline(result)}\n\n{table}\n\n{wrapped}"


def result_dict(result: Result) -> dict[str, Any]:
    """What `--format json` prints."""
    totals, choice = result.totals, result.choice
    return {
        "network": result.network.name,
        "sites": list(_records(result.ranking)),
        **asdict(totals.searched),
        "pairs": len(totals.pairs),
        "failed": totals.failed,
        "existing": None if result.existing is None else asdict(totals.served),
        "choice": choice and asdict(choice) | {"gap": choice.gap},
        "notes": list(result.notes),
        "traffic": result.network.traffic,
        "attribution": result.network.attribution,
    }


def site_features(result: Result) -> Iterator[dict[str, Any]]:
    for site in _records(result.ranking):
        yield _feature("Point", [site["lon"], site["lat"]], site)


def write_ranking(result: Result, file: IO[str], as_geojson: bool) -> None:
    if as_geojson:
        _write_features(result, site_features(result), file)
    else:
        _write_csv(list(result.ranking), _records(result.ranking), file)


def write_pairs(result: Result, file: IO[str], as_geojson: bool) -> None:
    """A part at a time, since they may be many. In GeoJSON a pair is a line through its site."""
    size = len(result.totals.pairs)
    parts = [slice(first, first + _ROWS_AT_ONCE) for first in range(0, size, _ROWS_AT_ONCE)]
    pairs = (pair for part in parts for pair in _records(result.pairs(part)))
    if as_geojson:
        lines = (line for part in parts for line in result.lines(part).tolist())
        features = (_feature("LineString", *each) for each in zip(lines, pairs, strict=True))
        _write_features(result, features, file)
    else:
        _write_csv(list(result.pairs(slice(0))), pairs, file)


def save(result: Result, path: str | PathLike[str], pairs: bool) -> None:
    """The pairs, or else the ranking."""
    target, write = table_file(path), write_pairs if pairs else write_ranking
    try:
        with target.open("w", encoding="utf-8", errors="replace", newline="") as file:
            write(result, file, target.suffix.lower() in GEOJSON_ENDINGS)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None


def _records(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Plain values, without the last digits of a sum."""
    for row in frame.astype(object).where(frame.notna(), None).to_dict("records"):
        yield {str(name): _rounded(str(name), value) for name, value in row.items()}


def _rounded(name: str, value: Any) -> Any:
    if name in _DECIMALS:
        return round(value, _DECIMALS[name]) + 0.0
    return float(f"{value:.12g}") if name.endswith("weight") else value


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _write_features(result: Result, features: Iterable[dict[str, Any]], file: IO[str]) -> None:
    credit = json.dumps(result.network.attribution, ensure_ascii=False)
    file.write(f'{{"type": "FeatureCollection", "attribution": {credit}, "features": [')
    for number, feature in enumerate(features):
        file.write("," * bool(number) + "\n" + json.dumps(feature, ensure_ascii=False, default=str))
    file.write("\n]}\n")


def _write_csv(names: list[Any], records: Iterable[dict[str, Any]], file: IO[str]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(map(_cell, record.values()) for record in records)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or isinstance(value, int | float):
        return value
    return guard(str(value).replace("\r", " "))  # csv quotes only the line end that it writes
