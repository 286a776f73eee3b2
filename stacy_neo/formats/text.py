"""The one place that turns a user's file into text."""

import codecs
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.model import limits
from stacy_neo.parsing.guard import Intake, opened

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"PAR1": "a Parquet file. Save it as CSV",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_ASK_FOR_ENCODING = "Save it as UTF-8, or name its encoding, such as --encoding cp1250."
# What other code pages look like when read as Windows-1252: long runs, or signs inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|\ufffd|ƒ|[A-Za-z][¡-¨¬¯±¶¹¼-¿†‡‰Ÿ\xb8\u02c6\u02dc]|[³¹£¥¯‡†\u02c6][a-z]"
)
_LONG_BYTES = 1 << 24
_BLOCK_CHARACTERS = 1 << 20
_UTF8_LETTER = re.compile(rb"[\xc2-\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a plain, gzip or bzip2 file."""
    return decode_text(read_bytes(path), str(path), encoding)


def read_long_text(path: Path, encoding: str | None = None) -> tuple[str, Iterable[str]]:
    """The beginning of a file's text, and the rest in blocks of whole lines.

    A long file in plain UTF-8 is read anew each time that the rest is gone through, and is never
    in memory as a whole. For any other the beginning is all of it.
    """
    with suppress(OSError, LookupError, UnicodeError):
        if path.stat().st_size > _LONG_BYTES and codecs.lookup(encoding or "utf-8").name == "utf-8":
            blocks = _Blocks(path, 0)
            if all(len(e) < _LONG_BYTES and "\0" not in e and e[-1] != "\x1a" for e in blocks):
                return next(iter(blocks)).lstrip("\ufeff"), _Blocks(path, 1)
    return read_text(path, encoding), ()


@dataclass(frozen=True)
class _Blocks:
    path: Path
    first: int

    def __iter__(self) -> Iterator[str]:
        with self.path.open(encoding="utf-8", newline="") as file:
            blocks = iter(lambda: file.read(_BLOCK_CHARACTERS) + file.readline(_LONG_BYTES), "")
            yield from islice(blocks, self.first, None)


def decode_text(
    data: bytes, name: str, encoding: str | None = None, advice: str = _ASK_FOR_ENCODING
) -> str:
    """The text, with its line ends as they are. `name` and `advice` are for messages.

    A byte-order mark decides, then `encoding`, then an XML declaration, then UTF-8. What is not
    UTF-8 but reads well as Windows-1252 is taken as that, with a warning.
    """
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {what}.")
    codec = _marked_encoding(data) or encoding or _evident_encoding(data)
    try:
        text = data.decode(codec or "utf-8")
    except LookupError:
        raise InputError(f"{name}: unknown encoding {codec!r}. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        text = _decode_legacy(name, data, codec, error, advice)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: a zero byte. This is not a text file.")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def read_bytes(path: Path) -> bytes:
    """What a file holds, unpacked if it is gzip or bzip2."""
    with opened(path) as stream:
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise InputError(f"{path} is too large: the limit is {limits.MAX_FILE_BYTES:,} bytes.")
        return Intake(str(path), limits.MAX_FILE_BYTES).read(stream)


def _marked_encoding(data: bytes) -> str | None:
    return next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _evident_encoding(data: bytes) -> str | None:
    start = data[:200]
    even_zeros, odd_zeros = start[0::2].count(0), start[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(start) / 4 > 4 * min(even_zeros, odd_zeros):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    declared = _XML_ENCODING.match(start)
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _decode_legacy(
    name: str, data: bytes, codec: str | None, error: UnicodeDecodeError, advice: str
) -> str:
    """Windows-1252 where nothing speaks against it. Other code pages cannot be told apart."""
    before = data[: error.start]
    line = before.decode(codec or "utf-8", "replace").count("\n") + 1
    where = f"{name}, line {line}"
    if b"\0" in data and codec is None:
        raise InputError(f"{name} is not a text file.")
    if error.reason.startswith(("unexpected end", "truncated")) and (codec or not before.isascii()):
        raise InputError(f"{where}: the file ends in the middle of a letter. Is it truncated?")
    text = data.decode("cp1252", "replace")
    if codec or not before.isascii() or _UTF8_LETTER.search(data) or _NOT_WESTERN.search(text):
        raise InputError(f"{where}: this is not {codec or 'UTF-8'} text. {advice}")
    sample = " ".join(text[max(0, error.start - 12) : error.start + 12].split())
    warnings.warn(
        f"{where}: not UTF-8, so read as Windows-1252 ({sample!r}). Is that wrong? {advice}",
        StacyWarning,
        stacklevel=3,
    )
    return text
