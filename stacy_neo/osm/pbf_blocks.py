"""The blocks of a PBF file and the sizes that they state, read without unpacking them."""

from collections.abc import Iterator
from pathlib import Path

from stacy_neo.parsing.guard import Intake

# Real blocks shrink to a half or a fifth.
_BYTES_PER_PACKED_BYTE = 50
_BYTES_PER_ITEM = 4
_MAX_HEADER_BYTES = 1 << 16
# The numbers of the fields BlobHeader.datasize and Blob.raw_size.
_DATA_SIZE, _RAW_SIZE = 3, 2


def check_pbf(path: Path) -> None:
    """Refuse a file that would unpack to far more than a real one does."""
    intake = Intake(str(path))
    for _, data in _heads_and_data(path):
        raw_size = dict(_numbers(data)).get(_RAW_SIZE, 0)
        if raw_size > _BYTES_PER_PACKED_BYTE * len(data):
            intake.add_repeated(raw_size, raw_size // _BYTES_PER_ITEM)


def pbf_blocks(path: Path) -> Iterator[bytes]:
    """The file cut into its blocks, of which the first is the header."""
    return (head + data for head, data in _heads_and_data(path))


def _heads_and_data(path: Path) -> Iterator[tuple[bytes, bytes]]:
    """It stops after a head that is damaged, which osmium then reports."""
    with path.open("rb") as file:
        while head := file.read(4):
            length = int.from_bytes(head)
            head += file.read(min(length, _MAX_HEADER_BYTES))
            size = dict(_numbers(head[4:])).get(_DATA_SIZE, 0)
            if length > _MAX_HEADER_BYTES or not 0 < size < 2**26:
                yield head, b""
                return
            yield head, file.read(size)


def _numbers(message: bytes) -> Iterator[tuple[int, int]]:
    """The fields of a protocol buffer that hold a number. Those of bytes are skipped."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7:
            at += value
        else:
            yield key >> 3, value


def _varint(message: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(message[at : at + 10]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, at + place + 1
    return 0, len(message)
