"""Fills a list's known columns from its further ones: those that the user names, or the usual."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError, hint_for
from stacy_neo.formats.delimited import fold_name
from stacy_neo.formats.pois import places, registers
from stacy_neo.formats.pois.columns import ALIASES, CATEGORY_COLUMNS, FURTHER
from stacy_neo.formats.pois.headings import MEANINGS, NAME_THEM, POINTS, Named, columns_for
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.model.tags import ADDRESS_KEYS, as_text

NAME_IN_ID = "stacy_name_in_id"
"""The column with what stands for the name where a row's id is made, if that is not the name."""

_OWN_COLUMNS = ("name", "id", "category", "brand", "opening_hours")
_ADDRESS_PARTS = {own[0]: own for own, _ in ADDRESS_KEYS}
_OF_PLACE = ("lat", "lon", *POINTS)
_KNOWN_AS = {name: column for column, aliases in ALIASES.items() for name in (column, *aliases)}


def checked_names(columns: Named | None) -> Named:
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns is a dict such as {{'name': 'Title'}}, not {columns!r:.60}.")
    named = {}
    for given, heading in (columns or {}).items():
        folded = fold_name(str(given))
        if (meaning := folded if folded in MEANINGS else _KNOWN_AS.get(folded)) not in MEANINGS:
            raise InputError(
                f"No column can be the {given!r:.40}. The meaning comes first, as in name=Title, "
                f"and is one of: {', '.join(MEANINGS)}."
            )
        named[str(meaning)] = str(heading)
    if " ".join(key for key in _OF_PLACE if key in named) not in ("", "lat lon", *POINTS):
        raise InputError("Name the place in one way: lat with lon, or lat_lon, or lon_lat.")
    return named


class Meanings:
    """Makes `frame` from the rows, and has in `taken` the columns that gave each meaning."""

    def __init__(self, rows: TypedRows, named: Named, is_stored: bool) -> None:
        self._given, self._origin = rows
        self.frame = self._given.copy()
        self._further: list[dict[str, Any]] = self.frame[FURTHER].tolist()
        self._headings = dict.fromkeys(chain.from_iterable(self._further))
        self._named = {meaning: self._heading(each) for meaning, each in named.items()}
        self.taken: dict[str, list[str]] = {}
        # A list that earlier releases could place keeps the ids under which they have stored it.
        keeps_ids = self._find_place() and is_stored
        for meaning in (*_OWN_COLUMNS, "operator", *_ADDRESS_PARTS):
            if meaning != "id" or "id" in named or not keeps_ids:
                self._fill(meaning)
        if keeps_ids and "name" in self.taken:
            self._keep_made_ids()
        if not keeps_ids and "id" in self.frame and "id" not in named:
            self._drop_shared_ids()
        registers.add_plugs(self._further, list(self._headings))
        for heading in chain.from_iterable(self.taken.get(key, ()) for key in _OF_PLACE):
            for row in self._further:
                row.pop(heading, None)

    @property
    def choices(self) -> str:
        """A sentence with the further columns, after a space, or nothing."""
        some = [each[:40] for each in list(self._headings)[:20]]
        return f" It has: {', '.join(some)}{', ..' * (len(self._headings) > 20)}." * bool(some)

    def _heading(self, given: str) -> str:
        """The column that the user means, under the name that it has by now."""
        folded = fold_name(given)
        if alike := [each for each in self._headings if fold_name(each) == folded]:
            return given if given in alike else alike[0]
        if _KNOWN_AS.get(folded) in self._given:
            return _KNOWN_AS[folded]
        hint = hint_for(given, [*self._headings, *self._given.columns.drop(FURTHER)])
        raise InputError(f"{self._origin.name} has no column {given[:80]!r} with a value. {hint}")

    def _values(self, heading: str) -> list[Any]:
        if heading in self._headings:
            return [row.get(heading) for row in self._further]
        return [None if pd.isna(value) else value for value in self._given[heading].tolist()]

    def _find_place(self) -> bool:
        """Whether the columns that the readers know had it already."""
        degrees = self._given.reindex(columns=["lat", "lon"]).to_numpy(np.float64)
        source: Named = {key: self._named[key] for key in _OF_PLACE if key in self._named}
        was_placed = not source and places.is_mostly_on_globe(degrees)
        if source:
            degrees = places.degrees_in(source, self._values)
        elif not was_placed or np.isnan(degrees).any():
            usual = places.usual_place(list(self._headings), self._values)
            # Other sheets may have other headings, but beside lat and lon, "Breite" is a width.
            if usual and (not was_placed or np.isnan(degrees + usual[1]).all()):
                source = usual[0]
                degrees = np.where(np.isnan(degrees) | (not was_placed), usual[1], degrees)
            elif not {"lat", "lon"} <= set(self._given):
                raise self._no_place()
            elif not was_placed:
                degrees = degrees / registers.units_per_degree(self._headings)
        if not was_placed and places.is_mostly_on_globe(degrees):
            degrees = np.where(places.on_globe(degrees)[:, None], degrees, np.nan)
        self.taken |= {meaning: [heading] for meaning, heading in source.items()}
        self.frame["lat"], self.frame["lon"] = degrees.T
        return was_placed

    def _no_place(self) -> InputError:
        hint = NAME_THEM + self.choices
        if any("google." in str(row.get("url", row.get("link"))) for row in self._further):
            hint = (
                "Its links hold none: Google exports a list without them, but not Saved Places."
                "json, nor the KML of My Maps."
            )
        name = self._origin.name
        return InputError(f"{name} needs the columns lat and lon, or a geometry. {hint}")

    def _fill(self, meaning: str) -> None:
        """Each row has the value of the best column in which it has one."""
        is_named = meaning in self._named
        texts: list[str | None] = [None] * len(self.frame)
        for heading in [self._named[meaning]] if is_named else self._usual(meaning):
            values = [as_text(value) for value in self._values(heading)]
            if meaning == "opening_hours":
                values = registers.hours_of(values, self._further, keeps_unread=is_named)
            filled = [text or value for text, value in zip(texts, values, strict=True)]
            if filled != texts:
                self.taken.setdefault(meaning, []).append(heading)
            texts = filled
        if meaning in self.taken:
            self._store(meaning, texts)

    def _usual(self, meaning: str) -> list[str]:
        """The further columns with this meaning. Empty if one already has its standard name."""
        own = self._given.reindex(columns=CATEGORY_COLUMNS if meaning == "category" else [meaning])
        letters = {fold_name(each).replace("_", "") for each in self._headings}
        if (
            own.notna().any(axis=None)
            or meaning in self._headings
            or not letters.isdisjoint(_ADDRESS_PARTS.get(meaning, ()))
        ):
            return []
        found = columns_for(meaning, self._headings)
        return found[:1] if meaning in ("id", "category") else found

    def _store(self, meaning: str, texts: list[str | None]) -> None:
        """What the list itself has under that name is kept, as a second column of a name is."""
        if meaning in self._given or meaning in self._headings:
            for row, old, new in zip(self._further, self._values(meaning), texts, strict=True):
                row.pop(meaning, None)
                if old is not None and as_text(old) != new:
                    row.setdefault(f"{meaning}_2", old)
        if meaning in _OWN_COLUMNS:
            self.frame[meaning] = pd.Series(texts, self.frame.index, dtype=object)
        else:
            for row, text in zip(self._further, texts, strict=True):
                row.update({meaning: text} if text else {})

    def _keep_made_ids(self) -> None:
        """Of the rows at one place that had no name, only the first was stored."""
        names = self.frame["name"]
        first = self.frame.groupby(["lat", "lon"])["name"].transform("first")
        former = self._given.reindex(columns=["name"])["name"].astype(object)
        self.frame[NAME_IN_ID] = former.where(former.notna(), names.mask(names == first))

    def _drop_shared_ids(self) -> None:
        """A register may write "Non concerné" for an id, or use one at two places."""
        ids = self.frame.dropna(subset=["lat", "lon"]).drop_duplicates(["id", "lat", "lon"])["id"]
        self.frame["id"] = self.frame["id"].mask(self.frame["id"].isin(ids[ids.duplicated()]))
