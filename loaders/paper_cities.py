"""Build the paper's Berlin and Oslo (its section 5.2.2), with its traffic and its rule for POIs.

Each city is downloaded from OpenStreetMap's servers, unless you give a file that you have
downloaded. A city that is already stored is left as it is. Then run, say,
`stacy experiment --network berlin results/berlin`.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import NamedTuple

import stacy_neo
from stacy_neo import Database, InputError, StacyError


class City(NamedTuple):
    """Where it is, and its size in the paper's Table 2."""

    place: str
    junctions: int
    roads: int
    pois: int


CITIES = {
    "berlin": City("Berlin, Germany", 27_795, 72_434, 6_504),
    "oslo": City("Oslo, Norway", 8_969, 20_305, 813),
}


def build(db: Database, name: str, file: str | None, seed: int, replace: bool) -> str:
    """Store the city, and say how its size compares with the paper's."""
    city = CITIES[name]
    is_kept = not replace and any(info.name == name for info in db.networks())
    if not is_kept:
        report = db.import_network(
            file,
            name,
            place=city.place if file is None else None,
            replace=replace,
            snap="junction",
            traffic="paper",
            seed=seed,
            progress=True,
        )
        print(report, file=sys.stderr)
    info = db.network(name).info
    pois = info.categories.get("restaurant", 0) + info.categories.get("cafe", 0)
    return (
        f"{name}{' (already stored; --replace builds it anew)' if is_kept else ''}: "
        f"{info.junctions:,} junctions, {info.roads:,} roads, {pois:,} restaurants and cafes. "
        f"The paper has {city.junctions:,}, {city.roads:,} and {city.pois:,}."
    )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CITIES, help="build this city alone")
    for name in CITIES:
        parser.add_argument(
            f"--{name}", dest=name, metavar="FILE", help=f"an OSM file of {name.title()}"
        )
    parser.add_argument("--seed", type=int, default=1, help="for the speeds (default: 1)")
    parser.add_argument("--replace", action="store_true", help="build a stored city anew")
    args = parser.parse_args(arguments)
    try:
        with stacy_neo.connect() as db:
            for name in [args.only] if args.only else CITIES:
                print(build(db, name, getattr(args, name), args.seed, args.replace))
    except StacyError as error:
        print(f"paper_cities: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
