"""FIT, as watches and bike computers write it."""

from datetime import datetime

import fitdecode

from stacy_neo.errors import InputError
from stacy_neo.readers.tracks.fixes import Segment, check_count, fix_of

_DEGREES_PER_SEMICIRCLE = 180 / 2**31


def read_fit(data: bytes, name: str) -> list[Segment]:
    """The records that have a position."""
    fixes: Segment = []
    reader = fitdecode.FitReader(
        data, check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE
    )
    try:
        for frame in reader:
            if isinstance(frame, fitdecode.FitDataMessage) and frame.name == "record":
                fields = ("position_lat", "position_long", "timestamp")
                lat, lon, time = (frame.get_value(field, fallback=None) for field in fields)
                if lat is not None and lon is not None:
                    where = f"{name}, point {len(fixes) + 1}"
                    degrees = lat * _DEGREES_PER_SEMICIRCLE, lon * _DEGREES_PER_SEMICIRCLE
                    time = time if isinstance(time, datetime) else None
                    fixes.append(fix_of(*degrees, where, time))
                    check_count(len(fixes), name)
    except InputError:
        raise
    except Exception:  # on damaged bytes, the library also fails with errors that are not its own
        raise InputError(f"{name} is a damaged or truncated FIT file.") from None
    if not fixes:
        raise InputError(f"{name} is a FIT file with no positions. Was GPS off?")
    return [fixes]
