"""Maps drawn in text and written as OpenStreetMap XML.

Each letter or digit is a node whose id is its character code. A character is 100 m wide and tall.
"""

import math
from xml.sax.saxutils import quoteattr

from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.osm.read import read_osm

NORTH, WEST = 60.0, 10.0
FIRST_WAY_ID = 1001


class DrawnMap:
    """`ways` maps a string of nodes to tags. A way is residential unless tags say what it is."""

    def __init__(self, drawing, ways, nodes=None, relations=(), cell_m=100, signs=()):
        step = cell_m / METRES_PER_DEGREE
        self.points = {
            letter: (
                round(NORTH - row * step, 7),
                round(WEST + column * step / math.cos(math.radians(NORTH)), 7),
            )
            for row, line in enumerate(drawing.strip("\n").splitlines())
            for column, letter in enumerate(line)
            if letter.isalnum()
        }
        self.node_tags = nodes or {}
        self.way_ids = {letters: way_id for way_id, letters in enumerate(ways, FIRST_WAY_ID)}
        self.ways = {
            letters: tags
            if {"amenity", "building", "shop", "route", "railway", "note"} & set(tags)
            else {"highway": "residential"} | tags
            for letters, tags in ways.items()
        }
        self.relations = relations
        """Pairs of member ways and tags."""
        self.signs = signs
        """Turn restrictions, each as its from, via, to and tags. A lone letter is a node."""

    def elements(self):
        """The objects as Overpass sends them."""
        nodes = [
            {"type": "node", "id": ord(name), "lat": lat, "lon": lon}
            | ({"tags": self.node_tags[name]} if name in self.node_tags else {})
            for name, (lat, lon) in sorted(self.points.items())
        ]
        ways = [
            {"type": "way", "id": self.way_ids[names], "nodes": list(map(ord, names)), "tags": tags}
            for names, tags in self.ways.items()
        ]
        relations = [
            {"type": "relation", "id": number, "tags": tags}
            | {
                "members": [
                    {"type": "way", "ref": self.way_ids[m], "role": _role(tags)} for m in members
                ]
            }
            for number, (members, tags) in enumerate(self.relations, 1)
        ]
        signs = [
            {"type": "relation", "id": number, "tags": {"type": "restriction", **tags}}
            | {"members": self._members(*roles)}
            for number, (*roles, tags) in enumerate(self.signs, len(relations) + 1)
        ]
        return nodes + ways + relations + signs

    def _members(self, *roles):
        return [
            {"type": "way", "ref": self.way_ids.get(name, 9999), "role": role}
            if len(name) > 1
            else {"type": "node", "ref": ord(name), "role": role}
            for role, names in zip(("from", "via", "to"), roles, strict=True)
            for name in names.split()
        ]

    def xml(self, ways_first=False):
        elements = self.elements()[::-1] if ways_first else self.elements()
        body = "\n".join(map(xml_of, elements))
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>\n'

    def write(self, folder):
        path = folder / "drawn.osm"
        path.write_text(self.xml(), encoding="utf-8")
        return path

    def read(self, folder, **options):
        return read_osm(self.write(folder), **options)


def links(tables, among=slice(None)):
    """The roads as pairs of letters, with "*" for a junction that is no node of the drawing."""
    ends = zip(tables.roads["source"][among], tables.roads["target"][among], strict=True)
    return {"".join(chr(end) if abs(end) < 128 else "*" for end in map(abs, pair)) for pair in ends}


def road(tables, letters):
    roads = tables.roads
    (row,) = roads.index[
        (roads["source"] == ord(letters[0])) & (roads["target"] == ord(letters[1]))
    ]
    return roads.loc[row]


def junction_point(tables, junction):
    return tuple(tables.junctions.set_index("id").loc[junction, ["lat", "lon"]])


def xml_of(element):
    kind = element["type"]
    place = f' lat="{element["lat"]}" lon="{element["lon"]}"' if kind == "node" else ""
    children = [f'<nd ref="{node}"/>' for node in element.get("nodes", ())]
    children += [
        f'<member type="{member["type"]}" ref="{member["ref"]}" role="{member["role"]}"/>'
        for member in element.get("members", ())
    ]
    children += [
        f"<tag k={quoteattr(key)} v={quoteattr(value)}/>"
        for key, value in element.get("tags", {}).items()
    ]
    return f'<{kind} id="{element["id"]}"{place}>{"".join(children)}</{kind}>'


def _role(tags):
    return "" if tags.get("type") == "route" else "outer"
