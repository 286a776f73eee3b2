"""A row of trips or queries, and what every source of them does alike."""

import difflib
import os
import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import Aliases, fold_name
from stacy_neo.query.from_keys import COLUMNS, INSTEAD, Fields, column_of, fields_of

RANKING: Aliases = {"k": (), "by": ()}
"""The columns of a row that asks for the nearest places."""


class Row(NamedTuple):
    """A row with its blank values left out, or the reason why it cannot be read."""

    line: int
    """In a table that is no file, its position."""
    values: dict[str, Any]
    further: dict[str, Any]
    """The user's own columns, which are only copied."""
    problem: str | None = None

    def fields(self, folders: Sequence[Path]) -> Fields:
        """What it says of a `Query`. A track's file is looked for in these folders.

        A bad row raises `InputError`.
        """
        if self.problem:
            raise InputError(self.problem)
        values = dict(self.values)
        ranking = {key: str(values.pop(key)).strip().lower() for key in RANKING if key in values}
        # A table with blanks among its whole numbers often has them as 3.0.
        whole = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", ranking.get("k", ""))
        fields = fields_of(values) | ranking | ({"k": int(whole[1])} if whole else {})
        if isinstance(track := fields.get("track"), str):
            # Unlike Path.is_file, this takes a polyline that is too long for a file's name.
            files = (at / track for at in folders if os.path.isfile(at / track))  # noqa: PTH113
            fields["track"] = next(files, track)
        return fields


class Source(ABC):
    """Rows that can be gone through more than once. `own` are columns beyond a query's."""

    decimal_comma = False

    def __init__(self, name: str, own: Aliases, folder: Path = Path()) -> None:
        self.name = name
        self.folders = (folder.absolute(), Path.cwd())
        """Where the files lie that rows name, for a worker that runs in another folder."""
        self._own = {each: key for key, others in own.items() for each in (key, *others)}
        self.further_seen: dict[str, None] = {}
        """The user's own columns in the rows that were read so far."""

    @abstractmethod
    def __iter__(self) -> Iterator[Row]: ...

    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def locate(self, line: int) -> str:
        """What a message calls the row."""

    def _row(self, line: int, record: Mapping[str, Any]) -> Row:
        columns = {key: column_of(key) for key in record}
        folded = {key: fold_name(key) for key, column in columns.items() if not column}
        # Without k, "by" may well say who has ordered the trip.
        own = self._own | ({key: key for key in RANKING} if "k" in folded.values() else {})
        row = Row(line, {}, {})
        for key, value in record.items():
            if not (column := columns[key] or own.get(folded[key])):
                row.further[key] = value
            elif value not in (None, "", []):
                if column in row.values:
                    row = row._replace(problem=f"{column} is given twice, once as {key!r}.")
                row.values.setdefault(column, value)
        self._warn_of(row.further)
        return row

    def _warn_of(self, names: Collection[str]) -> None:
        for name in names:
            if name not in self.further_seen and (doubt := _doubt_about(name, self._own)):
                message = f"{self.name}: {doubt} It has no effect on the search."
                warnings.warn(message, StacyWarning, stacklevel=2)
        self.further_seen |= dict.fromkeys(names)


def _doubt_about(name: str, own: Mapping[str, str]) -> str | None:
    """Words for a further column that may be meant as an option."""
    if (folded := fold_name(name[:40])) == "by":
        return f"The column {name!r} ranks places only beside k or --nearest."
    if folded in INSTEAD:
        return f"Unknown column {name!r}. {INSTEAD[folded]}"
    spellings = {each: column for column, others in COLUMNS.items() for each in (column, *others)}
    spellings |= own
    alike = [each for each in spellings if sorted(each) == sorted(folded)]
    alike += difflib.get_close_matches(folded, spellings, n=1, cutoff=0.8)
    return f"Unknown column {name!r}. Did you mean {spellings[alike[0]]!r}?" if alike else None
