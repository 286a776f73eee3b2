"""Guesses from a sample of an OSM file how large a network it makes."""

import re
from itertools import islice
from pathlib import Path

import numpy as np
import osmium
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.osm.paths import scratch_folder
from stacy_neo.osm.pbf_blocks import check_pbf, pbf_blocks
from stacy_neo.osm.speeds import DEFAULT_KPH

_WAY_SAMPLE_BYTES = 16_000_000
_NODE_SAMPLE_BYTES = 3_000_000
_JUNCTIONS_A_WAY = 1.5
"""Of the roads other than service roads. Ten real maps had from 1.05 to 2.6."""
_TEXT_BYTES_A_JUNCTION = {".gz": 1500, ".bz2": 1000}
_PLAIN_BYTES_A_JUNCTION = 15_000
_POINTS = 20_000
_POINT = re.compile(rb" x(\S+) y(\S+)")


def likely_junctions(path: Path, clip: BaseGeometry | None) -> float:
    """XML and JSON cannot be sampled. They go by their size, and count as nothing when clipped."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if b"OSMHeader" not in file.read(32):
            each = _TEXT_BYTES_A_JUNCTION.get(path.suffix.lower(), _PLAIN_BYTES_A_JUNCTION)
            return size / each if clip is None else 0
    check_pbf(path)
    step = 1 + size // _WAY_SAMPLE_BYTES
    blocks = pbf_blocks(path)
    header, sample = next(blocks), list(islice(blocks, step // 2, None, step))
    roads = osmium.filter.TagFilter(
        *(("highway", kind) for kind in DEFAULT_KPH if kind != "service")
    )
    ways = step * _as_text(b"".join([header, *sample]), osmium.osm.WAY, roads).count(b"\n")
    junctions = _JUNCTIONS_A_WAY * ways
    if clip is None:
        return junctions
    fewer = sample[:: 1 + size // step // _NODE_SAMPLE_BYTES]
    return junctions * _share_within(b"".join([header, *fewer]), clip)


def _share_within(sample: bytes, area: BaseGeometry) -> float:
    """Of the nodes, since a sample's ways come without their places."""
    lines = _as_text(sample, osmium.osm.NODE).splitlines()
    points = _POINT.findall(b"\n".join(lines[:: 1 + len(lines) // _POINTS]))
    return float(shapely.intersects_xy(area, np.array(points, float)).mean()) if points else 0


def _as_text(pbf: bytes, kind: osmium.osm.osm_entity_bits, *filters: osmium.BaseFilter) -> bytes:
    """A line an object, which is far quicker than a Python object for each."""
    with scratch_folder() as folder:
        text = osmium.io.File(str(folder / "sample"), "opl,add_metadata=false")
        with (
            osmium.io.Reader(osmium.io.FileBuffer(pbf, "pbf"), kind) as reader,
            osmium.SimpleWriter(text) as writer,
        ):
            osmium.apply(reader, *filters, writer)
        return (folder / "sample").read_bytes()
