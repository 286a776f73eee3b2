"""FIT, as watches and bike computers write it."""

from collections.abc import Iterator
from datetime import datetime

import fitdecode

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import Reading, Segment, check_count, cut_off_note, fix_of

_DEGREES_PER_SEMICIRCLE = 180 / 2**31
_MAX_FIELDS = 4_000_000
_FIELDS_PER_MESSAGE = 10  # what a message costs the decoder beside its fields
_LEAST_PADDING = 32


def read_fit(data: bytes, name: str) -> Reading:
    """The records that have a position, also of a file that was cut off."""
    fixes: Segment = []
    try:
        for record in _records(_as_far_as_written(data), name):
            fields = ("position_lat", "position_long", "timestamp")
            lat, lon, time = (record.get_value(field, fallback=None) for field in fields)
            if lat is not None and lon is not None:
                where = f"{name}, point {len(fixes) + 1}"
                degrees = lat * _DEGREES_PER_SEMICIRCLE, lon * _DEGREES_PER_SEMICIRCLE
                fixes.append(fix_of(*degrees, where, time if isinstance(time, datetime) else None))
                check_count(len(fixes), name)
    except InputError:
        raise
    except Exception as error:  # on damaged bytes, the library also raises what is not its own
        if isinstance(error, fitdecode.FitEOFError) and len(fixes) > 1:
            return Reading([fixes], (cut_off_note(name),))
        raise InputError(f"{name} is a damaged or truncated FIT file.") from None
    if not fixes:
        raise InputError(f"{name} is a FIT file with no positions. Was GPS off?")
    return Reading([fixes])


def _records(data: bytes, name: str) -> Iterator[fitdecode.FitDataMessage]:
    reader = fitdecode.FitReader(
        data, check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE
    )
    fields = 0
    for frame in reader:
        is_data = isinstance(frame, fitdecode.FitDataMessage)
        own = frame.fields if is_data else list(getattr(frame, "all_field_defs", ()))
        if (fields := fields + _FIELDS_PER_MESSAGE + len(own)) > _MAX_FIELDS:
            raise InputError(f"{name} is too large: the limit is {_MAX_FIELDS:,} values.")
        if is_data and frame.name == "record":
            yield frame


def _as_far_as_written(data: bytes) -> bytes:
    """A device sets space aside, and puts the size in the header only when a recording ends."""
    if len(written := data.rstrip(b"\0\xff")) <= len(data) - _LEAST_PADDING:
        stated_end = data[0] + int.from_bytes(data[4:8], "little") + 2
        # The checksum of a whole file may end in one of those bytes.
        data = data[:stated_end] if stated_end - 2 <= len(written) <= stated_end else written
    if any(data[4:8]):
        return data
    # A checksum of 0 in the header counts as none.
    header = data[:4] + len(data).to_bytes(4, "little") + data[8:12]
    return header.ljust(data[0], b"\0") + data[data[0] :]
