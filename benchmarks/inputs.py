"""The time and the memory that each reader takes on swollen input, and on large sound input.

python -m benchmarks.inputs [WORD]
"""

import argparse
import bz2
import gzip
import io
import json
import random
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from stacy_neo import InputError
from stacy_neo.model.geo import Box

MB = 1_000_000
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">'
OSM = '<osm version="0.6">'
SHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Case(NamedTuple):
    reader: str
    file_name: str
    content: Callable[[], bytes]


def read(reader: str, path: Path) -> int:
    """How many things the file holds."""
    if reader == "track":
        from stacy_neo.formats.tracks.read import read_segments

        return sum(map(len, read_segments(path, Box(50, 6, 51, 7))))
    if reader == "pois":
        from stacy_neo.formats.pois.table import read_pois

        return len(read_pois(path, category="cafe"))
    if reader == "batch":
        from stacy_neo.batch.files import QueryFile

        rows = list(QueryFile(str(path), None, {}))
        if problem := rows[0].problem:
            raise InputError(problem)
        return len(rows)
    if reader == "speeds":
        from stacy_neo.formats.speeds import read_speeds

        return len(read_speeds(path, slot="08:00").rows)
    if reader == "trips":
        from stacy_neo.formats.tracks.trips import Trips

        trips = Trips(UTC, Box(50, 6, 51, 7), None)
        trips.add(path)
        return trips.count()
    return _read_map(reader, path)


def _read_map(reader: str, path: Path) -> int:
    from stacy_neo.formats.osmnx.graph import read_graphml
    from stacy_neo.formats.tables.read_folder import read_folder
    from stacy_neo.osm.read import read_osm

    if reader != "folder":
        return len((read_osm(path) if reader == "osm" else read_graphml(path)).roads)
    for name, text in (("junctions", "id,lat,lon\n1,50,6\n"), ("roads", "source,target\n")):
        if not list(path.parent.glob(f"{name}.*")):
            (path.parent / f"{name}.csv").write_text(text)
    return len(read_folder(path.parent).roads)


def repeated(head: str, item: str, tail: str = "", size: int = 96 * MB) -> bytes:
    """As gzip, of which several parts in a row are one stream."""
    block = gzip.compress(item.encode() * (MB // len(item)))
    return gzip.compress(head.encode()) + block * (size // MB) + gzip.compress(tail.encode())


def numbered(head: str, item: str, tail: str = "", count: int = 4 * MB) -> bytes:
    """Items that differ, so that they do not pack well."""
    return (head + "".join(map(item.format, range(count))) + tail).encode()


def zipped(members: dict[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows: str, shared: str = "") -> bytes:
    parts = {
        "_rels/.rels": f'<Relationships><Relationship Id="a" Type="{RELATIONS}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook xmlns="{SHEET}" xmlns:r="{RELATIONS}"><sheets>'
        '<sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" '
        f'Type="{RELATIONS}/worksheet" Target="worksheets/a.xml"/></Relationships>',
        "xl/sharedStrings.xml": f'<sst xmlns="{SHEET}"><si><t>{shared}</t></si></sst>',
        "xl/worksheets/a.xml": f'<worksheet xmlns="{SHEET}"><sheetData>{rows}</sheetData>'
        "</worksheet>",
    }
    return zipped({name: text.encode() for name, text in parts.items()})


def ods(rows: int, columns: int) -> bytes:
    content = (
        '<office:document-content><table:table table:name="A">'
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type="float" office:value="1"/>'
        "</table:table-row></table:table></office:document-content>"
    )
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": b"<a/>", "content.xml": content.encode()}
    )


def pbf(nodes: int, blocks: int) -> bytes:
    def number(value: int) -> bytes:
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    def field(key: int, content: bytes) -> bytes:
        return number(key << 3 | 2) + number(len(content)) + content

    def block(kind: bytes, raw: bytes) -> bytes:
        blob = b"\x10" + number(len(raw)) + field(3, zlib.compress(raw))
        header = field(1, kind) + b"\x18" + number(len(blob))
        return len(header).to_bytes(4) + header + blob

    dense = field(1, b"\2" * nodes) + field(8, bytes(nodes)) + field(9, bytes(nodes))
    data = block(b"OSMData", field(1, field(1, b"")) + field(2, field(2, dense)))
    return block(b"OSMHeader", field(4, b"DenseNodes")) + data * blocks


def fit(messages: int) -> bytes:
    """Messages of a kind that holds no position."""
    body = bytes([0x40, 0, 0, 78, 0, 1, 0, 1, 2]) + b"\0\1" * messages
    return bytes([12, 16, 0, 0]) + len(body).to_bytes(4, "little") + b".FIT" + body


def fixes(count: int, step_s: int = 1) -> Iterator[tuple[float, float, str]]:
    chance, lat, lon = random.Random(0), 50.7, 6.1
    for step in range(count):
        lat, lon = lat + chance.gauss(0, 0.002), lon + chance.gauss(0, 0.002)
        moment = datetime(2025, 1, 1) + timedelta(seconds=step * step_s)
        yield round(lat, 7), round(lon, 7), f"{moment:%Y-%m-%dT%H:%M:%S}Z"


def year_of_records(indent: int | None, step_s: int) -> bytes:
    guesses = [{"type": "IN_VEHICLE", "confidence": 80}, {"type": "STILL", "confidence": 20}]
    records = [
        {"latitudeE7": round(lat * 1e7), "longitudeE7": round(lon * 1e7), "accuracy": 12}
        | {"timestamp": moment}
        | ({} if step % 3 else {"activity": [{"activity": guesses, "timestamp": moment}]})
        for step, (lat, lon, moment) in enumerate(fixes(365 * 86_400 // step_s, step_s))
    ]
    return json.dumps({"locations": records}, indent=indent).encode()


def filled(head: str, item: str, tail: str = "", count: int = 100_000) -> bytes:
    return (head + "".join(item.format(*fix) for fix in fixes(count)) + tail).encode()


def features(count: int) -> bytes:
    def feature(lat: float, lon: float, name: str) -> Any:
        tags = {"name": name} | {f"tag{number}": "yes" for number in range(10)}
        return {"properties": tags, "geometry": {"type": "Point", "coordinates": [lon, lat]}}

    return json.dumps({"features": [feature(*fix) for fix in fixes(count)]}).encode()


def _unpacked(*arguments: Any) -> bytes:
    return gzip.decompress(repeated(*arguments))


SWOLLEN = {
    "track: empty lists": Case("track", "a.gz", lambda: repeated("[", "[],", "[]]")),
    "track: empty lists, plain": Case("track", "a", lambda: _unpacked("[", "[],", "[]]")),
    "track: numbered lists": Case("track", "a", lambda: numbered("[", "[[{}]],", "[]]")),
    "track: empty elements": Case("track", "a.gz", lambda: repeated("<gpx>", "<a/>", "</gpx>")),
    "track: numbered elements": Case("track", "a", lambda: numbered("<gpx>", "<a{}/>", "</gpx>")),
    "track: the most elements": Case(
        "track", "a", lambda: numbered("<gpx>", "<a>{}</a>", "</gpx>", 1_990_000)
    ),
    "track: the most keys": Case(
        "track", "a", lambda: numbered("[", '{{"{}":[]}},', "0]", 1_240_000)
    ),
    "track: the most names": Case(
        "track", "a", lambda: numbered("<gpx", ' a{}=""', "/>", 1_990_000)
    ),
    "track: attributes": Case("track", "a", lambda: numbered("<gpx", ' a{}=""', "/>")),
    "track: nested elements": Case("track", "a", lambda: b"<kml>" + b"<Placemark>" * 100_000),
    "track: one wide letter": Case(
        "track", "a.gz", lambda: repeated("<kml><a>\U0001f697", "x", "</a></kml>", 49 * MB)
    ),
    "track: wide JSON": Case("track", "a.gz", lambda: repeated('["\U0001f697', "x", '"]', 49 * MB)),
    "track: wide CSV": Case(
        "track", "a.gz", lambda: repeated("lat,lon\n\U0001f697", "x", "\n", 49 * MB)
    ),
    "track: KMZ": Case("track", "a.kmz", lambda: zipped({"doc.kml": _unpacked("<kml>", "<a/>")})),
    "track: KML line": Case(
        "track",
        "a",
        lambda: numbered(
            "<kml><Placemark><LineString><coordinates>",
            "{} ",
            "</coordinates></LineString></Placemark></kml>",
            12 * MB,
        ),
    ),
    "track: zip of bzip2": Case(
        "track", "a.zip", lambda: zipped({"a.gpx": bytes(20 * MB)}, zipfile.ZIP_BZIP2)
    ),
    "track: words": Case("track", "a", lambda: numbered("", "{} ", count=12 * MB)),
    "track: one long row": Case("track", "a", lambda: numbered("lat,lon\n", "{},", count=12 * MB)),
    "track: Timeline": Case("track", "a", lambda: numbered('{"rawSignals":[', "[{}],", "0]}")),
    "track: FIT": Case("track", "a.gz", lambda: gzip.compress(fit(40 * MB))),
    "track: NMEA": Case("track", "a", lambda: numbered("", "$GPRMC,{}\n")),
    "pois: empty lists": Case("pois", "a.gz", lambda: repeated("[", "[],", "[]]", 3000 * MB)),
    "pois: numbered lists": Case("pois", "a", lambda: numbered("[", "[[{}]],", "[]]")),
    "pois: many keys": Case(
        "pois", "a", lambda: numbered('[{"lat":1}', ',{{"{}":1}}', "]", 10_000)
    ),
    "pois: empty elements": Case("pois", "a.gz", lambda: repeated("<kml>", "<Placemark/>")),
    "pois: the most elements": Case(
        "pois", "a", lambda: numbered("<kml>", "<Placemark>{}</Placemark>", "</kml>", 499_000)
    ),
    "pois: the most features": Case(
        "pois", "a", lambda: numbered("", '{{"geometry":0,"id":{}}}', "", 310_000)
    ),
    "pois: the most rows": Case(
        "pois", "a.gz", lambda: repeated("lat,lon\n", "1,1\n", size=2 * MB)
    ),
    "pois: spaces": Case("pois", "a.gz", lambda: repeated("", " ", size=3000 * MB)),
    "pois: rows": Case("pois", "a.gz", lambda: repeated("lat,lon\n", "1,1\n", size=3000 * MB)),
    "pois: wide header": Case(
        "pois", "a", lambda: numbered("lat,lon" + "," * 16_000, "\n{}", "", MB)
    ),
    "pois: KMZ of many": Case(
        "pois",
        "a.kmz",
        lambda: zipped({f"{n}.kml": b"<kml>" + b"<a/>" * 200_000 + b"</kml>" for n in range(50)}),
    ),
    "pois: xlsx of empty rows": Case("pois", "a.xlsx", lambda: xlsx("<row/>" * 16 * MB)),
    "pois: xlsx of two far cells": Case(
        "pois",
        "a.xlsx",
        lambda: xlsx('<row><c r="A1"><v>1</v></c><c r="CZ1048576"><v>1</v></c></row>'),
    ),
    "pois: xlsx of one long text": Case(
        "pois", "a.xlsx", lambda: xlsx('<row><c t="s"><v>0</v></c></row>' * 100_000, "x" * 32_000)
    ),
    "pois: ods of one repeated cell": Case("pois", "a.ods", lambda: ods(90_000, 1000)),
    "osm: gzip": Case("osm", "a.osm.gz", lambda: repeated(OSM, "<node/>", size=3000 * MB)),
    "osm: bzip2": Case(
        "osm",
        "a.osm.bz2",
        lambda: bz2.compress(OSM.encode()) + bz2.compress(b"<node/>" * 150_000) * 3000,
    ),
    "osm: one long comment": Case(
        "osm", "a.gz", lambda: repeated(OSM + "<!--", "x", size=3000 * MB)
    ),
    "osm: an editor's": Case(
        "osm", "a.osm", lambda: numbered(OSM, '<node id="{}" action="a"/>', "</osm>", 2 * MB)
    ),
    "osm: Overpass XML": Case(
        "osm", "a", lambda: numbered(OSM + "<remark/>", '<node id="{}"/>', "</osm>")
    ),
    "osm: Overpass JSON": Case("osm", "a.gz", lambda: repeated('{"elements":[', "{},", "{}]}")),
    "osm: PBF": Case("osm", "a.osm.pbf", lambda: pbf(10 * MB, 10)),
    "graphml: empty elements": Case(
        "graphml", "a.graphml.gz", lambda: repeated(GRAPHML, "<node/>")
    ),
    "graphml: numbered nodes": Case(
        "graphml", "a.graphml", lambda: numbered(GRAPHML, '<node id="{}"/>')
    ),
    "graphml: the most nodes": Case(
        "graphml",
        "a.graphml",
        lambda: numbered(GRAPHML, '<node id="{}"/>', "</graph></graphml>", 249_000),
    ),
    "graphml: the most edges": Case(
        "graphml",
        "a.graphml",
        lambda: numbered(
            GRAPHML, '<edge source="{0}" target="-{0}"/>', "</graph></graphml>", 166_000
        ),
    ),
    "graphml: entities": Case(
        "graphml",
        "a.graphml",
        lambda: f'<!DOCTYPE a [<!ENTITY a "{"<a/>" * 70}">]>{GRAPHML}{"&a;" * MB}'.encode(),
    ),
    "folder: roads": Case(
        "folder",
        "roads.csv.gz",
        lambda: repeated("source,target,length_m,cost_0000\n", "1,1,1,1\n", size=3000 * MB),
    ),
    "folder: closures": Case(
        "folder", "network.json", lambda: numbered('{"closures":[', "[[{}]],", "0]}")
    ),
    "batch: one line": Case("batch", "a.jsonl", lambda: numbered('{"via":[', "[[{}]],", "0]}")),
    "batch: empty rows": Case("batch", "a.gz", lambda: repeated("", "{}\n")),
    "speeds: rows": Case("speeds", "a.gz", lambda: repeated("", "1,2,3\n", size=3000 * MB)),
    "trips: rows": Case(
        "trips", "a.gz", lambda: repeated("trip,time,lat,lon\n", "1,,,\n", size=3000 * MB)
    ),
}
_GARMIN = "<extensions><a><hr>90</hr><cad>0</cad><atemp>20</atemp></a></extensions>"
SOUND = {
    "track: a year of Timeline, a record a minute": Case(
        "track", "a", lambda: year_of_records(None, 60)
    ),
    "track: the same, indented, one in three minutes": Case(
        "track", "a", lambda: year_of_records(2, 180)
    ),
    "track: GPX of 100,000 fixes": Case(
        "track",
        "a",
        lambda: filled(
            "<gpx><trk><trkseg>",
            '<trkpt lat="{}" lon="{}">\n  <ele>1.5</ele>\n  <time>{}</time>'
            + _GARMIN
            + "</trkpt>\n",
            "</trkseg></trk></gpx>",
        ),
    ),
    "pois: GeoJSON of 200,000": Case("pois", "a", lambda: features(200_000)),
    "pois: CSV with a million blank rows": Case(
        "pois", "a", lambda: filled("lat,lon,name\r\n", "{},{},{}\r\n", ",,\r\n" * MB, 1000)
    ),
    "pois: xlsx of 100,000": Case(
        "pois",
        "a.xlsx",
        lambda: xlsx(
            filled(
                '<row><c t="str"><v>lat</v></c><c t="str"><v>lon</v></c></row>',
                "<row><c><v>{}</v></c><c><v>{}</v></c></row>",
            ).decode()
        ),
    ),
}


def _measure_here(reader: str, path: Path) -> None:
    import resource

    warnings.simplefilter("ignore")
    try:
        outcome = f"read {read(reader, path):,}"
    except InputError as error:
        outcome = str(error).replace(str(path), "It")[:70]
    # Unlike ru_maxrss, this does not start from the parent's figure.
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak_mb = (int(status["VmHWM"].split()[0]) + child.ru_maxrss) / 1000
    print(
        f"{time.process_time() + child.ru_utime + child.ru_stime:.1f} | {peak_mb:.0f} | {outcome} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="", help="run the cases with this in their name")
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.read:
        _measure_here(args.word, args.read)
        return
    print("| Input | File, MB | CPU, s | Peak MB | Outcome |\n|---|---|---|---|---|")
    for name, case in (SWOLLEN | SOUND).items():
        if args.word in name:
            with tempfile.TemporaryDirectory() as folder:
                size = (path := Path(folder, case.file_name)).write_bytes(case.content())
                print(f"| {name} | {size / MB:.2f} | ", end="", flush=True)
                command = [sys.executable, "-m", __spec__.name, case.reader, "--read", str(path)]
                subprocess.run(command, check=False)


if __name__ == "__main__":
    main()
