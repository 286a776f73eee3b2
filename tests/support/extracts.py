"""A part of a real map, for tests that would spend a minute on importing all of it."""

import osmium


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
