"""Parts of maps: of a real one, which would take a minute to import whole, and of drawn ones."""

import json

import osmium
from osmium.osm import mutable
from pandas.testing import assert_frame_equal


def is_inside(box, lat, lon):
    west, south, east, north = box
    return south <= lat <= north and west <= lon <= east


def cut_out(source, box, target):
    """Write the places and ways that touch (west, south, east, north), with their restrictions."""
    ways = set()
    objects = osmium.FileProcessor(source).with_locations()
    with osmium.BackReferenceWriter(target, source, remove_tags=False) as writer:
        for each in objects.with_filter(osmium.filter.EmptyTagFilter()):
            if each.is_relation():
                members = {member.ref for member in each.members if member.type == "w"}
                if each.tags.get("type") == "restriction" and members & ways:
                    writer.add(each)
                continue
            nodes = each.nodes if each.is_way() else [each]
            if any(n.location.valid() and is_inside(box, n.lat, n.lon) for n in nodes):
                writer.add(each)
                if each.is_way():
                    ways.add(each.id)
    return target


def write_elements(elements, path, date=None):
    """Objects as Overpass sends them, in the format that the file's name says."""
    if path.suffix == ".json":
        head = {"osm3s": {"timestamp_osm_base": f"{date}T00:00:00Z"}} if date else {}
        path.write_text(json.dumps(head | {"elements": elements}), encoding="utf-8")
        return path
    header = osmium.io.Header()
    if date:
        header.set("osmosis_replication_timestamp", f"{date}T00:00:00Z")
    with osmium.SimpleWriter(str(path), header=header, overwrite=True) as writer:
        for each in elements:
            common = {key: each[key] for key in ("id", "version", "tags") if key in each}
            if each["type"] == "node":
                writer.add_node(mutable.Node(location=(each["lon"], each["lat"]), **common))
            elif each["type"] == "way":
                writer.add_way(mutable.Way(nodes=each["nodes"], **common))
            else:
                members = [(one["type"][0], one["ref"], one["role"]) for one in each["members"]]
                writer.add_relation(mutable.Relation(members=members, **common))
    return path


def part_of(elements, keeps, edge="whole ways"):
    """An extract with the nodes that `keeps` accepts. Tools treat its `edge` in one of three ways.

    "whole ways" adds the other nodes of its ways, "loose ends" names those without holding them,
    and "cut ways" takes what it lacks out of the ways and the relations.
    """
    nodes = {each["id"] for each in elements if each["type"] == "node" and keeps(each)}
    ways = [each for each in elements if nodes.intersection(each.get("nodes", ()))]
    held = {("node", id_) for id_ in nodes} | {("way", way["id"]) for way in ways}
    if edge == "whole ways":
        nodes.update(*(way["nodes"] for way in ways))
    elif edge == "cut ways":
        ways = [way | {"nodes": [id_ for id_ in way["nodes"] if id_ in nodes]} for way in ways]
    relations = [
        each | ({"members": members} if edge == "cut ways" else {})
        for each in elements
        if (
            members := [one for one in each.get("members", ()) if (one["type"], one["ref"]) in held]
        )
    ]
    return [e for e in elements if e["type"] == "node" and e["id"] in nodes] + ways + relations


def assert_same_map(found, expected):
    for table in ("junctions", "roads", "pois", "turns", "addresses"):
        assert_frame_equal(getattr(found, table), getattr(expected, table))
