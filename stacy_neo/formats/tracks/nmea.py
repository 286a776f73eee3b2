"""NMEA 0183 logs, as dash cams and GPS loggers write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count

from pynmeagps import NMEAMessage, NMEAParseError, NMEAReader, NMEATypeError

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import Fix, Reading, check_count, fix_of

# Each fix is told in several sentences, of which only the first has the date.
_KINDS = ("RMC", "GGA", "GLL")
_MAX_SENTENCES = 300_000


def read_nmea(text: str, name: str) -> Reading:
    """What stands around a sentence, such as a dash cam's own clock, is ignored."""
    sentences = count(1)
    for kind in _KINDS:
        fixes, damaged = [], 0
        for found in re.finditer(rf"\$[A-Z]{{2}}{kind},[\w,.+-]{{0,200}}(\*\w\w)?", text):
            if next(sentences) > _MAX_SENTENCES:
                raise InputError(f"{name} is too large: the limit is {_MAX_SENTENCES:,} sentences.")
            try:
                message = _parse(found[0], has_checksum=bool(found[1]))
            except (NMEAParseError, NMEATypeError):
                damaged += 1
                continue
            if fix := _fix(message, f"{name}, sentence {found[0][:24]}"):
                fixes.append(fix)
                check_count(len(fixes), name)
        if fixes:
            note = f"{name}: left out {damaged:,} damaged NMEA sentence(s)."
            return Reading([fixes], (note,) * bool(damaged))
    raise InputError(f"{name} is an NMEA log with no valid position. Did the receiver have a fix?")


def _parse(sentence: str, has_checksum: bool) -> NMEAMessage | None:
    if not has_checksum and not re.search(r",[EW],", sentence):
        raise NMEAParseError("cut short")
    whole = sentence if has_checksum else sentence + "*00"
    return NMEAReader.parse(whole.encode(), validate=int(has_checksum))


def _fix(message: NMEAMessage | None, where: str) -> Fix | None:
    lat, lon = getattr(message, "lat", ""), getattr(message, "lon", "")
    if "" in (lat, lon) or getattr(message, "status", "A") == "V":
        return None
    if getattr(message, "quality", 1) == 0:
        return None
    time = None
    with suppress(TypeError):
        time = datetime.combine(getattr(message, "date", ""), getattr(message, "time", ""), UTC)  # type: ignore[arg-type]
    return fix_of(lat, lon, where, time)
