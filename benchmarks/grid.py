"""Write an OSM file of any size: copies of a real one in a grid, joined by motorways."""

import argparse
import re
import tempfile
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices

_GAP_DEGREES = 0.01
_MOTORWAYS = 3
_CARRIAGEWAY_NODES = 8
_MEDIAN_DEGREES = 0.0001
_CARRIAGEWAY_TAGS = "highway=motorway,oneway=yes,maxspeed=120"
_MAIN_ROAD = re.compile(r"[T,]highway=(motorway|trunk|primary|secondary)(_link)?(,|$)")
_ONE_WAY = re.compile(r"[T,](oneway=(?!no)|junction=|highway=motorway)")
_REFERENCE = re.compile(r"(?<=[NM,])([nwr])(-?\d+)")


class Grid(NamedTuple):
    rows: int
    columns: int

    @classmethod
    def parse(cls, text: str) -> "Grid":
        if not (match := re.fullmatch(r"([1-9]\d*)x([1-9]\d*)", text)):
            raise argparse.ArgumentTypeError(f"give rows and columns as in 4x2, not {text!r}")
        return cls(*map(int, match.groups()))

    def __str__(self) -> str:
        return f"{self.rows}x{self.columns}"


class _Original:
    """The real file as lines of OPL, osmium's text format, with a blank for each id."""

    def __init__(self, path: Path, scratch: Path) -> None:
        with osmium.SimpleWriter(osmium.io.File(str(scratch), "opl,add_metadata=false")) as writer:
            osmium.apply(str(path), writer)
        lines = [line.split(" ") for line in scratch.read_text(encoding="utf-8").splitlines()]
        nodes = [line for line in lines if line[0][0] == "n"]
        self.node_tags = [line[1] for line in nodes]
        self.points = np.array([(float(line[3][1:]), float(line[2][1:])) for line in nodes])
        # OSRM keeps an id in 34 bits, so the objects are numbered anew before they are shifted.
        self.numbers = {line[0]: number for number, line in enumerate(lines)}
        self.ways = [self._blanked(*line) for line in lines if line[0][0] == "w"]
        self.relations = [self._blanked(*line) for line in lines if line[0][0] == "r"]
        self.joints = self._joints()

    def _blanked(self, name: str, tags: str, members: str) -> tuple[str, Indices]:
        """A member that the file lacks gets a number too, and so is missing from each copy."""
        names = [name, *map("".join, _REFERENCE.findall(members))]
        numbers = [self.numbers.setdefault(each, len(self.numbers)) for each in names]
        blanks = _REFERENCE.sub(r"\1%d", members.replace("%", "%%"))
        return f"{name[0]}%d {tags.replace('%', '%%')} {blanks}\n", np.array(numbers)

    def _joints(self) -> Indices:
        """The nodes of two-way main roads, in the largest part that main roads connect."""
        count = len(self.points)
        ways = [(text.split(" ")[1], ids[1:][ids[1:] < count]) for text, ids in self.ways]
        main = [(tags, nodes) for tags, nodes in ways if _MAIN_ROAD.search(tags)]
        two_way = [nodes for tags, nodes in main if not _ONE_WAY.search(tags)]
        if not two_way:
            raise SystemExit("The map has no two-way main road at which to join its copies.")
        tails, heads = np.hstack([(nodes[:-1], nodes[1:]) for _, nodes in main])
        links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))
        _, parts = connected_components(links, directed=False)
        joints = np.unique(np.concatenate(two_way))
        return np.asarray(joints[parts[joints] == np.bincount(parts[joints]).argmax()])

    def facing(self, axis: int) -> Iterator[tuple[int, int]]:
        """In each of three strips along an axis, the last joint and the first."""
        across = self.joints[np.argsort(self.points[self.joints, 1 - axis])]
        for strip in np.array_split(across, _MOTORWAYS):
            along = self.points[strip, axis]
            yield strip[along.argmax()], strip[along.argmin()]


class _Copies:
    """The lines of OPL of the whole grid, whose rows go north and whose columns go east."""

    def __init__(self, original: _Original, grid: Grid) -> None:
        self.original = original
        step = np.ptp(original.points, axis=0) + _GAP_DEGREES
        places = list(product(range(grid.rows), range(grid.columns)))
        self.shifts = {place: step * place for place in places}
        self.first_ids = {place: 1 + n * len(original.numbers) for n, place in enumerate(places)}

    def pieces(self) -> Iterator[Iterable[str]]:
        """In the order of a sorted file: nodes, ways, relations."""
        original = self.original
        new_nodes, new_ways = self._motorways()
        for place, first_id in self.first_ids.items():
            yield _nodes(first_id, original.node_tags, original.points + self.shifts[place])
        yield new_nodes
        for objects, added in ((original.ways, new_ways), (original.relations, [])):
            for first_id in self.first_ids.values():
                yield [text % tuple((ids + first_id).tolist()) for text, ids in objects]
            yield added

    def _motorways(self) -> tuple[list[str], list[str]]:
        nodes: list[str] = []
        ways: list[str] = []
        first_free = 1 + len(self.first_ids) * len(self.original.numbers)
        for (start_id, start), (end_id, end) in self._carriageways():
            right = (end - start)[::-1] * (-1, 1) / np.hypot(*(end - start))
            points = np.linspace(start, end, _CARRIAGEWAY_NODES + 2)[1:-1] + right * _MEDIAN_DEGREES
            first_id = first_free + len(nodes)
            nodes += _nodes(first_id, ["T"] * len(points), points)
            ids = [start_id, *range(first_id, first_id + len(points)), end_id]
            members = ",".join(f"n{each}" for each in ids)
            ways.append(f"w{first_free + len(ways)} T{_CARRIAGEWAY_TAGS} N{members}\n")
        return nodes, ways

    def _carriageways(self) -> Iterator[list[tuple[int, Floats]]]:
        """The id and the point of each end."""
        for (row, column), axis in product(self.first_ids, (0, 1)):
            places = (row, column), (row + 1 - axis, column + axis)
            for joints in self.original.facing(axis) if places[1] in self.first_ids else ():
                ends = [
                    (self.first_ids[place] + node, self.original.points[node] + self.shifts[place])
                    for place, node in zip(places, joints, strict=True)
                ]
                yield from (ends, ends[::-1])


def _nodes(first_id: int, tags: list[str], points: Floats) -> Iterator[str]:
    for number, (text, (lat, lon)) in enumerate(zip(tags, points.tolist(), strict=True), first_id):
        yield f"n{number} {text} x{lon:.7f} y{lat:.7f}\n"


def write_grid(source: Path, grid: Grid, target: Path) -> None:
    """Only one copy is in memory at a time. `source` must be sorted, as extracts are."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / "piece.opl"
        copies = _Copies(_Original(source, scratch), grid)
        with osmium.SimpleWriter(str(target), overwrite=True) as writer:
            for lines in copies.pieces():
                scratch.write_text("".join(lines), encoding="utf-8")
                osmium.apply(str(scratch), writer)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.grid", description=__doc__)
    parser.add_argument("source", type=Path, help="such as porto.osm.pbf")
    parser.add_argument("grid", type=Grid.parse, help="rows and columns, such as 4x2")
    parser.add_argument("target", type=Path, help="the .osm.pbf file to write")
    args = parser.parse_args()
    write_grid(args.source, args.grid, args.target)


if __name__ == "__main__":
    main()
