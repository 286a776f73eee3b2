"""XML as a tree of plain lower-case tags, each of which knows its line."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import check_count
from stacy_neo.parsing.guard import MAX_XML_DEPTH, MAX_XML_NAMES, Items

_FIX_TAGS = ("trkpt", "rtept", "rpt", "position", "coord", "point")
# A recorder adds one of these at a time, and closes the document only when it is stopped.
_RECORDED_TAGS = ("trkpt", "trkseg", "trackpoint", "track", "lap", "coord", "placemark")
_BLOCK_CHARACTERS = 1 << 24


class _Element(Element):
    __slots__ = ("line",)
    line: int


class _Builder:
    def __init__(self, name: str, is_track: bool, first_line: int) -> None:
        self.tree = TreeBuilder(_Element)
        self.open_tags: list[str] = []
        self.last_closed: str | None = None
        """None if an element has been opened since."""
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self._data
        self._name, self._first_line = name, first_line
        self._counts = dict.fromkeys(_FIX_TAGS if is_track else (), 0)

    def end(self, _: str = "") -> None:
        self.last_closed = self.open_tags.pop()
        self.tree.end(self.last_closed)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open_tags.append(tag := _plain(tag))
        self.last_closed = None
        element = self.tree.start(tag, attributes)
        assert isinstance(element, _Element)
        element.line = self.parser.CurrentLineNumber + self._first_line - 1
        if len(self.open_tags) > MAX_XML_DEPTH:
            raise InputError(
                f"{line_of(element, self._name)}: XML is nested over {MAX_XML_DEPTH} levels deep."
            )
        if len(self.parser.intern) > MAX_XML_NAMES:
            raise InputError(f"{self._name} has over {MAX_XML_NAMES:,} different XML names.")
        if tag in self._counts:
            self._counts[tag] += 1
            check_count(self._counts[tag], self._name)

    def _data(self, text: str) -> None:
        if self.last_closed is None:  # no reader wants what follows an element
            self.tree.data(text)


def parse_xml(text: str, name: str, *, is_track: bool) -> tuple[Element, bool]:
    """The root, and whether it is of a recording that was cut off after one of its fixes.

    Namespaces are dropped, since devices get them wrong.
    """
    Items(name, xml=True, grows=not is_track).add(text).check()
    start = found.start() if (found := re.search(r"\S", text)) else 0
    blank_lines = text.count("\n", 0, start)
    builder = _Builder(name, is_track, blank_lines + 1)
    at_end = False
    try:
        for at in range(start, len(text), _BLOCK_CHARACTERS):
            builder.parser.Parse(text[at : at + _BLOCK_CHARACTERS])
        at_end = True
        builder.parser.Parse("", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        between_tags = cause == expat.errors.XML_ERROR_NO_ELEMENTS
        if not (is_track and between_tags and builder.last_closed in _RECORDED_TAGS):
            raise InputError(
                f"{name}, line {error.lineno + blank_lines}: not XML ({cause})."
                + " Is the file truncated?" * at_end
            ) from None
    cut_off = bool(builder.open_tags)
    while builder.open_tags:
        builder.end()
    return builder.tree.close(), cut_off


def line_number(element: Element) -> int:
    assert isinstance(element, _Element)
    return element.line


def line_of(element: Element, name: str) -> str:
    return f"{name}, line {line_number(element)}"


@lru_cache(maxsize=256)  # so that all elements of a kind share one string
def _plain(tag: str) -> str:
    return tag.rpartition(":")[2].lower()
