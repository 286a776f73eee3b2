"""Import the cities of a TOML file, such as cities.example.toml.

A city that fails does not stop the others. A second run does only what is left, and updates each
city whose source has changed. The exit status is 0 if all are loaded, 1 if some are not, and 2 if
the list itself is wrong.
"""

import argparse
import codecs
import hashlib
import sys
import tomllib
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import stacy_neo
from stacy_neo import Database, InputError, Network, StacyError

Options = dict[str, Any]
Kinds = Mapping[str, tuple[type, ...]]

_TEXT = (str,)
_IMPORT: Kinds = {
    **dict.fromkeys(("place", "snap", "traffic", "timezone", "encoding", "region"), _TEXT),
    "profile": _TEXT,
    "source": (str, list),
    "elevation": (str, list),
    "clip": (list, str),
    "bbox": (list,),
    "poi_tags": (list, str),
    "seed": (int,),
    "poi_density": (float, int),
}
_UPDATES: Mapping[str, Kinds] = {
    "pois": {**dict.fromkeys(("file", "category", "snap", "encoding"), _TEXT), "replace": (bool,)},
    "speeds": dict.fromkeys(("file", "slot", "encoding"), _TEXT),
}
_KIND_NAMES = {str: "text", list: "a list", int: "a whole number", float: "a number"}

# The record lies with the network, so that it ends when that is dropped or replaced.
_DONE = """MATCH (n:StacyNetwork {name: $name})
RETURN coalesce(n.loaded_source, '') AS source, coalesce(n.loaded_files, []) AS files"""
_RECORD = "MATCH (n:StacyNetwork {name: $name}) SET n += $record"


def _digest(files: Sequence[Path], options: object) -> str:
    """Of what the files hold, wherever they lie, and of how they are read."""
    digest = hashlib.sha256()
    for path in files:
        try:
            with path.open("rb") as file:
                hashlib.file_digest(file, lambda: digest)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    digest.update(repr(options).encode())
    return digest.hexdigest()[:16]


class Update(NamedTuple):
    kind: str
    file: Path
    options: Options

    def digest(self) -> str:
        return _digest([self.file], (self.kind, sorted(self.options.items())))


class City(NamedTuple):
    name: str
    options: Options
    updates: list[Update]

    def map_options(self) -> Options:
        """The options that an update can change."""
        keys = ("poi_tags", "clip", "elevation")
        return {key: self.options[key] for key in keys if key in self.options}

    def map_digest(self) -> str:
        """Empty for a download, and for files that were all deleted once they were loaded."""
        sources, options = _listed(self.options["source"]), self.map_options()
        if not any(path.exists() for path in sources):
            return ""
        files = [file for path in sources for file in _files_of(path)]
        if isinstance(options.get("clip"), Path):
            files.append(options.pop("clip"))
        for path in _listed(options.pop("elevation", None)):
            files += _files_of(path, "**/*")
        return _digest(files, options)


def _listed(paths: Path | list[Path] | None) -> list[Path]:
    return [paths] if isinstance(paths, Path) else paths or []


def _files_of(source: Path, pattern: str = "*") -> list[Path]:
    return sorted(filter(Path.is_file, source.glob(pattern))) if source.is_dir() else [source]


def read_cities(path: Path) -> list[City]:
    """All of the list is checked before anything is loaded."""
    try:
        data = path.read_bytes()
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        document = tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not TOML: {error}.") from None
    _check(document, {"defaults": (dict,), "cities": (dict,)}, str(path))
    defaults = _check(document.get("defaults", {}), _IMPORT, f"{path}, [defaults]")
    if not document.get("cities"):
        raise InputError(f"{path} lists no city. Start each with [cities.NAME].")
    return [_city(name, table, defaults, path) for name, table in document["cities"].items()]


def _city(name: str, table: Any, defaults: Options, path: Path) -> City:
    where = f"{path}, [cities.{name}]"
    options = defaults | _check(table, {**_IMPORT, **dict.fromkeys(_UPDATES, (list,))}, where)
    if sum(key in options for key in ("source", "place", "bbox")) != 1:
        raise InputError(f"{where}: give one of source, place and bbox.")

    def beside(file: str) -> Path:
        return path.parent / Path(file).expanduser()

    options.setdefault("source", None)
    for key in ("source", "elevation"):
        if isinstance(options.get(key), list):
            options[key] = [beside(str(file)) for file in options[key]]
    for key in ("source", "elevation", "clip"):
        if isinstance(options.get(key), str):
            options[key] = beside(options[key])
    if options.get("traffic") not in (None, "modelled", "paper"):
        options["traffic"] = beside(options["traffic"])
    updates = []
    for kind, kinds in _UPDATES.items():
        for entry in options.pop(kind, []):
            own = _check({"file": entry} if isinstance(entry, str) else entry, kinds, where)
            if "file" not in own:
                raise InputError(f"{where}: each entry of {kind} needs a file.")
            updates.append(Update(kind, beside(own.pop("file")), own))
    return City(name, options, updates)


def _check(table: Any, kinds: Kinds, where: str) -> Options:
    if not isinstance(table, dict):
        raise InputError(f"{where}: expected a table of keys and values, not {table!r}.")
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{where}: unknown key {key!r}. There are: {', '.join(kinds)}.")
        if type(value) not in kinds[key]:
            names = _KIND_NAMES | {bool: "true or false", dict: "a table"}
            raise InputError(f"{where}: {key} must be {names[kinds[key][0]]}, not {value!r}.")
    return dict(table)


def load(db: Database, city: City) -> str:
    """Do what is left to do, and say what that was. A stored network keeps its layers."""
    records = db.cypher(_DONE, {"name": city.name}).to_dict("records")
    source, done = city.map_digest(), []
    if not records:
        print(db.import_network(name=city.name, progress=True, **city.options), file=sys.stderr)
    elif source and _update_map(db.network(city.name), city, records[0]["source"], source):
        done.append("a new map")
    if source:
        _record(db, city, loaded_source=source)
    if applied := _apply_files(db, city, records[0]["files"] if records else []):
        done.append(f"{applied} file(s)")
    if not records:
        return "imported"
    return f"updated from {' and '.join(done)}" if done else "already loaded"


def _update_map(network: Network, city: City, loaded: str, digest: str) -> bool:
    """Returns whether it was needed. Where no source is on record, a dry run tells."""
    if loaded == digest:
        return False
    update = partial(network.update_map, city.options["source"], **city.map_options())
    # A dry run does not compare heights.
    may_be_current = not loaded and "elevation" not in city.options
    if may_be_current and not update(dry_run=True, progress=True).map_changed:
        return False
    print(update(progress=True), file=sys.stderr)
    return True


def _apply_files(db: Database, city: City, done: list[str]) -> int:
    network, digests, applied = db.network(city.name), [], 0
    for update in city.updates:
        digests.append(update.digest())
        # Later files build on earlier ones, so all that follow a changed one are applied again.
        if not applied and digests == done[: len(digests)]:
            continue
        apply = network.import_pois if update.kind == "pois" else network.import_traffic
        print(apply(update.file, progress=True, **update.options), file=sys.stderr)
        _record(db, city, loaded_files=digests)
        applied += 1
    return applied


def _record(db: Database, city: City, **record: object) -> None:
    db.cypher(_RECORD, {"name": city.name, "record": record}, write=True)


def load_all(db: Database, cities: Sequence[City]) -> int:
    """Print a line a city when all have had their turn. Returns how many failed."""
    outcomes, failures = {}, 0
    for number, city in enumerate(cities, 1):
        print(f"[{number}/{len(cities)}] {city.name}", file=sys.stderr)
        try:
            outcomes[city.name] = load(db, city)
        except Exception as error:  # even one that no one foresaw must not cost the other cities
            cause = str(error) if isinstance(error, StacyError) else repr(error)
            outcomes[city.name] = f"FAILED: {cause}"
            print(outcomes[city.name], file=sys.stderr)
            failures += 1
    for name, outcome in outcomes.items():
        print(f"{name}: {outcome}")
    print(f"{len(cities) - failures} of {len(cities)} cities are loaded.")
    return failures


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE.toml")
    try:
        cities = read_cities(parser.parse_args(arguments).file)
        with stacy_neo.connect() as db:
            return 1 if load_all(db, cities) else 0
    except StacyError as error:
        print(f"cities: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("cities: interrupted. Run it again to go on.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
