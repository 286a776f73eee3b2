"""`stacy demo`: from nothing to an answer on a real city."""

import argparse
import shlex
import sys
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING

from stacy_neo.cli.options import Commands, add_command, argument_type, open_database
from stacy_neo.output.files import map_file

if TYPE_CHECKING:
    from stacy_neo.client.database import Database
    from stacy_neo.client.network import Network
    from stacy_neo.model.info import NetworkInfo

_MAP = Path(__file__).parents[1] / "data" / "helsinki.osm.pbf"
_STORY = "Home across central Helsinki in the evening rush, with a prescription to collect."
_WORK, _HOME = (60.1654, 24.9412), (60.1764, 24.9522)
_ERRAND, _DWELL_MIN = "pharmacy", 5
_DEPART = "2026-03-03T16:30"


def register(commands: Commands) -> None:
    parser = add_command(commands, "demo", "try it out on central Helsinki", _demo, network=False)
    flag = parser.add_argument
    flag("--network", default="helsinki", metavar="NAME", help="default: %(default)s")
    flag(
        "--map",
        type=argument_type(map_file),
        default="stacy-demo.html",
        metavar="FILE.html",
        help="default: %(default)s",
    )


def _demo(args: argparse.Namespace) -> None:
    with open_database() as db:
        city = _helsinki(db, args.network)
        path = city.fastest_path(_WORK, _HOME, depart=_DEPART)
        answer = city.skyline(path, _ERRAND, depart=_DEPART, dwell_s=_DWELL_MIN * 60)
        print(_STORY, answer, sep="\n\n", flush=True)
        answer.save_map(args.map)
    print(f"\nSee the routes on a map: {args.map.resolve().as_uri()}")
    print("\nThis command gives the same answer. Change it to ask your own question:\n")
    print(f"  {_query_command(city.name)}")
    print("\nOr plan a trip of your own in the browser:\n\n  stacy serve --browser")


def _helsinki(db: "Database", name: str) -> "Network":
    """Imported unless it is there. If the name is another network's, a number is added to it."""
    stored = {info.name: info for info in db.networks()}
    names = chain([name], (f"{name}-{number}" for number in count(2)))
    name = next(name for name in names if name not in stored or _serves(stored[name]))
    if name not in stored:
        print("Importing central Helsinki, from OpenStreetMap.", file=sys.stderr)
        report = db.import_network(_MAP, name, progress=True)
        print(str(report).splitlines()[0], end="\n\n", file=sys.stderr)
    return db.network(name)


def _serves(info: "NetworkInfo") -> bool:
    covered = all(info.box.distance_m(point) == 0 for point in (_WORK, _HOME))
    return covered and _ERRAND in info.categories and info.turns > 0


def _query_command(network: str) -> str:
    """On one line, since shells differ in how they continue one."""
    return (
        f"stacy query --network {shlex.quote(network)} --from {_WORK[0]},{_WORK[1]} "
        f"--to {_HOME[0]},{_HOME[1]} --visit {_ERRAND} --dwell {_DWELL_MIN}min --depart {_DEPART}"
    )
