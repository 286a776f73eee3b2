"""Tracks as watches, dash cams and phones save them give the same fixes and times."""

import base64
import gzip
import io
import json
import operator
import struct
import zipfile
from datetime import UTC, datetime, timedelta
from functools import reduce
from zoneinfo import ZoneInfo

import pytest

from stacy_neo import InputError, StacyWarning
from stacy_neo.formats.tracks.read import read_segments, read_track
from stacy_neo.model.geo import Box

POINTS = [(-30.5, -51.25), (-30.25, -51.5), (-30.125, -51.75), (-30.0, -52.0)]
TIMES = [datetime(2026, 3, 2, 7, minute, tzinfo=UTC) for minute in range(4)]
FIXES = [(*point, time.isoformat()) for point, time in zip(POINTS, TIMES, strict=True)]
LATER_FIRST = [FIXES[2:], FIXES[:2]]
MAP = Box.of(POINTS)


def nested(outer, inner, fix, parts=LATER_FIRST):
    body = "".join(inner.format("".join(fix.format(*at) for at in part)) for part in parts)
    return outer.format(body).encode()


def fit_file():
    """Written from the protocol's description: one definition, then its records."""
    body = struct.pack("<BBBHB9B", 0x40, 0, 0, 20, 3, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85)
    body += struct.pack("<BIii", 0, 10**9, 2**31 - 1, 2**31 - 1)  # no position yet
    for point, time in zip(POINTS, TIMES, strict=True):
        seconds = int((time - datetime(1989, 12, 31, tzinfo=UTC)).total_seconds())
        body += struct.pack("<BIii", 0, seconds, *(round(part * 2**31 / 180) for part in point))
    data = struct.pack("<BBHI4s", 12, 16, 2100, len(body), b".FIT") + body
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return data + struct.pack("<H", crc)


def sentence(body):
    return f"${body}*{reduce(operator.xor, body.encode()):02X}\r\n"


def nmea_log(line="GNRMC,{:%H%M%S}.00,A,{},10.0,90.0,020326,,,A", before=""):
    places = ["3030.000,S,05115.000,W", "3015.000,S,05130.000,W"]
    places += ["3007.500,S,05145.000,W", "3000.000,S,05200.000,W"]
    lines = ["GNRMC,065959.00,V,0000.000,N,00000.000,E,,,020326,,,N", "GPGSV,1,1,00"]
    lines += [line.format(*each) for each in zip(TIMES, places, strict=True)]
    return "".join(before + sentence(each) for each in lines).encode("latin-1")


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name.replace("_", "."), data)
    return file.getvalue()


def android(means="IN_PASSENGER_VEHICLE", days=0):
    times = [(time + timedelta(days=days)).isoformat() for time in TIMES]
    places = [f"{lat}°, {lon}°" for lat, lon in POINTS]
    span = {"startTime": times[0], "endTime": times[-1]}
    move = {"start": {"latLng": places[0]}, "end": {"latLng": places[-1]}}
    path = [{"point": at, "time": time} for at, time in zip(places, times, strict=True)]
    return [
        span | {"timelinePath": path},
        span | {"activity": move | {"topCandidate": {"type": means}}},
        span | {"visit": {}},
    ]


def iphone():
    places = [f"geo:{lat},{lon}" for lat, lon in POINTS]
    span = {"startTime": FIXES[0][2], "endTime": FIXES[-1][2]}
    path = [
        {"point": at, "durationMinutesOffsetFromStartTime": str(n)} for n, at in enumerate(places)
    ]
    move = {"start": places[0], "end": places[-1], "topCandidate": {"type": "in passenger vehicle"}}
    return [span | {"activity": move}, span | {"timelinePath": path}]


RECORDS = [{"latitudeE7": a * 1e7, "longitudeE7": b * 1e7, "timestamp": t} for a, b, t in FIXES]
TAKEOUT = {
    "startLocation": RECORDS[0],
    "endLocation": RECORDS[-1],
    "duration": {"startTimestampMs": "1772434800000", "endTimestamp": FIXES[-1][2]},
    "activityType": "IN_PASSENGER_VEHICLE",
    "simplifiedRawPath": {"points": RECORDS[1:-1]},
}
KML = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>'
KML_TRACK = nested(
    KML,
    "<Placemark><gx:Track>{}</gx:Track></Placemark>",
    "<when>{2}</when><gx:coord>{1} {0} 9</gx:coord>",
)
TIMED = {
    "gpx": nested(
        "<gpx><trk>{}</trk></gpx>",
        "<trkseg>{}</trkseg>",
        '<trkpt lat="{}" lon="{}"><time>{}</time></trkpt>',
    ),
    "tcx": nested(
        "  <TrainingCenterDatabase>{}</TrainingCenterDatabase>",
        "<Lap><Track><Trackpoint><Time>2026-03-02T06:00:00Z</Time></Trackpoint>{}</Track></Lap>",
        "<Trackpoint><Time>{2}</Time><Position><LatitudeDegrees>{0}</LatitudeDegrees>"
        "<LongitudeDegrees>{1}</LongitudeDegrees></Position></Trackpoint>",
    ),
    "kml track": KML_TRACK,
    "kml points": nested(
        KML,
        "{}",
        "<Placemark><TimeStamp><when>{2}</when></TimeStamp>"
        "<Point><coordinates>{1},{0}</coordinates></Point></Placemark>",
    ),
    "kmz": zipped(doc_kml=KML_TRACK, icon_png=b"x"),
    "fit": fit_file(),
    "fit, gzipped": gzip.compress(fit_file()),
    "fit, zipped": zipped(drive_FIT=fit_file()),
    "fit as a data URL": b"data:application/octet-stream;base64," + base64.b64encode(fit_file()),
    "nmea": nmea_log(),
    "nmea of a dash cam": nmea_log(before="[1772434800000]\xb5\0"),
    "csv": nested("Latitude;Longitude;Timestamp\n;;2026-03-02T06:00Z\n{}", "{}", "{};{};{}\n"),
    "android": json.dumps({"semanticSegments": android("WALKING", -1) + android()}).encode(),
    "iphone": json.dumps(iphone()).encode(),
    "takeout": json.dumps({"timelineObjects": [{"activitySegment": TAKEOUT}]}).encode(),
    "takeout's records": json.dumps({"locations": RECORDS[::-1]}).encode(),
}
UNTIMED = {
    "kml lines": nested(
        KML,
        "<Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark>",
        "\n\t{1}, {0},0",
        [FIXES[:3], FIXES[2:]],
    ),
    "nmea with no dates": nmea_log("GPGGA,{:%H%M%S},{},1,08,0.9,5.4,M,4.9,M,,"),
}


def rounded(points):
    return [(round(lat, 6), round(lon, 6)) for lat, lon in points]


@pytest.mark.parametrize("kind", TIMED | UNTIMED)
def test_each_kind_gives_the_fixes_in_the_order_of_their_times(kind, tmp_path):
    data = (TIMED | UNTIMED)[kind]
    (tmp_path / "track").write_bytes(data)
    assert rounded(read_track(data, MAP)) == rounded(read_track(tmp_path / "track", MAP)) == POINTS
    times = [fix.time for segment in read_segments(data, MAP) for fix in segment]
    assert times == (TIMES if kind in TIMED else [None] * 4)


def test_bytes_never_name_a_file(tmp_path):
    (tmp_path / "drive.gpx").write_bytes(TIMED["gpx"])
    with pytest.raises(InputError, match="unknown kind"):
        read_track(bytes(tmp_path / "drive.gpx"), MAP)


def test_a_time_chooses_among_the_drives_of_a_timeline(tmp_path):
    path = tmp_path / "Timeline.json"
    other = json.loads(json.dumps(android(days=1)).replace("-30.", "-31."))
    path.write_text(json.dumps({"semanticSegments": other + android()}))
    assert len(read_segments(path, MAP)) == 2
    assert read_track(f"{path}#2026-03-02T04:02", MAP) == POINTS  # in Brazil
    assert read_track(f"{path}#2026-03-02T07:02Z", MAP) == POINTS
    assert read_track(f"{path}#2026-03-02T08:02", MAP, ZoneInfo("Europe/Oslo")) == POINTS
    assert read_track(f"{path}#3 March 2026 4:00", MAP)[0] == (-31.5, -51.25)
    with pytest.raises(InputError, match=r"2 drives.*Timeline.json#2026-03-03T04:00"):
        read_track(path, MAP)
    with pytest.raises(InputError, match=r"2 drives.*Export just the one"):
        read_track(path.read_bytes(), MAP)
    with pytest.raises(InputError, match="no drive at 2026-03-02T09:00"):
        read_track(f"{path}#2026-03-02T09:00", MAP)


def unfinished_fit(size):
    data = fit_file()[:-2]
    return data[:4] + struct.pack("<I", size) + data[8:]


def in_order(kind):
    return TIMED[kind].replace(b"T07:00", b"T07:04").replace(b"T07:01", b"T07:05")


def up_to(data, end, count):
    return end.join(data.split(end)[:count]) + end + b"\n"


CUT_OFF = {
    "fit, in a record": (fit_file()[:-9], POINTS[:3]),
    "fit, before its checksum": (fit_file()[:-2], POINTS),
    "fit with no size in its header": (unfinished_fit(0), POINTS),
    "fit before unused space": (unfinished_fit(4000) + bytes(4096), POINTS),
    "fit, gzipped": (gzip.compress(fit_file()[:-9]), POINTS[:3]),
    "gpx": (up_to(in_order("gpx"), b"</trkpt>", 3), [*POINTS[2:], POINTS[0]]),
    "gpx before unused space": (up_to(TIMED["gpx"], b"</trkpt>", 2) + bytes(4096), POINTS[2:]),
    "tcx": (up_to(TIMED["tcx"], b"</Trackpoint>", 3), POINTS[2:]),
    "kml": (up_to(KML_TRACK, b"</gx:coord>", 2), POINTS[2:]),
}


@pytest.mark.parametrize("kind", CUT_OFF)
def test_a_recording_that_was_cut_off_gives_the_fixes_that_it_has(kind):
    data, points = CUT_OFF[kind]
    with pytest.warns(StacyWarning, match="cut off"):
        assert rounded(read_track(data, MAP)) == points
    notes = []
    read_track(data, MAP, notes=notes)
    assert ["cut off" in note for note in notes] == [True]


@pytest.mark.filterwarnings("error")
def test_unused_space_after_a_whole_recording_is_no_cut():
    for kind in ("fit", "gpx", "nmea"):
        assert rounded(read_track(TIMED[kind] + bytes(4096), MAP)) == POINTS


def test_a_damaged_sentence_is_left_out_with_a_warning():
    with pytest.warns(StacyWarning, match="1 damaged"):
        assert read_track(nmea_log().replace(b"3030.", b"3930."), MAP) == POINTS[1:]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<osm><node/></osm>", "unknown kind: XML that starts with <osm>"),
        (b"<!DOCTYPE html><p>Sign in", "unknown kind: a web page"),
        (b"\0\0\0\x18ftypmp42", "unknown kind"),
        (bytes(range(256)), "unknown kind"),
        (b"Dear diary,\nwe drove.", "unknown kind"),
        (b'{"trip": {}}', "unknown kind"),
        (fit_file()[:-30], "truncated FIT"),
        (fit_file().replace(b"\x14", b"\x15"), "damaged"),
        (TIMED["kmz"][:-30], "truncated archive"),
        (zipped(a_gpx=b"", b_gpx=b""), "2 tracks"),
        (KML.format("<NetworkLink/>").encode(), "only links"),
        (KML.format("").encode(), "no KML line"),
        (b"<TrainingCenterDatabase/>", "no positions"),
        (nmea_log()[:70], "no valid position"),
        (json.dumps({"semanticSegments": android("CYCLING")}).encode(), "no drive by car"),
        (b'{"semanticSegments": [{"timelinePath": [1]}]}', "layout that is not known"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_track_is_named_for_what_it_is(data, cause):
    with pytest.raises(InputError, match=cause):
        read_track(data, MAP)


def test_an_archive_is_not_unpacked_past_the_limit(monkeypatch):
    monkeypatch.setattr("stacy_neo.formats.tracks.packed.MAX_TRACK_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read_track(gzip.compress(b" " * 2000), MAP)
