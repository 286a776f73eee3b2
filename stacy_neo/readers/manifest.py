"""`network.json`: what a folder of tables says beside its three CSV files."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from stacy_neo.errors import InputError
from stacy_neo.readers.text import read_text

MANIFEST_FILE = "network.json"


@dataclass(frozen=True)
class Manifest:
    timezone: str | None = None
    country: str | None = None
    traffic: str | None = None
    attribution: str | None = None
    text_columns: list[str] = field(default_factory=list)
    """Further columns that hold text even where it looks like numbers, such as "roads.ref"."""


def read_manifest(folder: Path) -> Manifest:
    """The file is optional, and so is each of its keys."""
    path = folder / MANIFEST_FILE
    if not path.exists():
        return Manifest()
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON ({error.msg}).") from None
    if not isinstance(content, dict):
        raise InputError(f'{path} must hold one object, such as {{"timezone": "Europe/Oslo"}}.')
    given = {f.name: content[f.name] for f in fields(Manifest) if content.get(f.name) is not None}
    for key, value in given.items():
        if key == "text_columns" and not isinstance(value, list):
            raise InputError(f"{path}: {key} must be a list.")
        if key != "text_columns" and not isinstance(value, str):
            raise InputError(f"{path}: {key} must be text.")
    try:
        ZoneInfo(given.get("timezone", "UTC"))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"{path}: unknown time zone {given['timezone']!r}. Write one such as Europe/Oslo."
        ) from None
    return Manifest(**given)
