"""XML as a tree of plain lower-case tags, each of which knows its line."""

from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from stacy_neo.errors import InputError
from stacy_neo.readers.tracks.fixes import check_count

_FIX_TAGS = ("trkpt", "rtept", "rpt", "position", "coord", "point")


def parse_xml(text: str, name: str, count_fixes: bool = True) -> Element:
    """The root. Namespaces are dropped, since devices get them wrong."""
    parser, tree = expat.ParserCreate(), TreeBuilder()
    blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))
    counts = dict.fromkeys(_FIX_TAGS if count_fixes else (), 0)

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        tree.start(tag, attributes | {"line": str(parser.CurrentLineNumber + blank_lines)})
        if tag in counts:
            counts[tag] += 1
            check_count(counts[tag], name)

    def refuse_entity(*_: Any) -> None:
        # Entities can swell without bound, or name other files.
        raise InputError(f"{name} declares an XML entity, which is of no use here. Remove it.")

    parser.buffer_text = True
    parser.StartElementHandler = start_element
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2].lower())
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = refuse_entity
    at_end = False
    try:
        parser.Parse(text.lstrip())
        at_end = True
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{name}, line {error.lineno + blank_lines}: not XML ({expat.ErrorString(error.code)})."
            + " Is the file truncated?" * at_end
        ) from None
    return tree.close()


def line_of(element: Element, name: str) -> str:
    return f"{name}, line {element.get('line')}"
