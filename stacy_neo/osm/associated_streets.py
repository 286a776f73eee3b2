"""Relations that tie houses to a street, in place of an `addr:street` on each."""

from stacy_neo.osm.access import Tags
from stacy_neo.osm.opl import KINDS, Block, Item

_INHERITED = {
    "name": "addr:street",
    "addr:street": "addr:street",
    "addr:postcode": "addr:postcode",
    "postal_code": "addr:postcode",
    "addr:city": "addr:city",
}


class AssociatedStreets:
    """The relations are added first."""

    def __init__(self) -> None:
        self._of_house: dict[str, dict[int, dict[str, str]]] = {kind: {} for kind in KINDS}
        self._of_way: dict[int, dict[str, str]] = {}

    def add_relation(self, relation: Item) -> None:
        tags = {key: relation.tags[key] for key in _INHERITED if key in relation.tags}
        for member in relation.members():
            if member.role != "street":
                self._of_house[member.kind][member.id] = tags
            elif member.kind == "w" and "name" not in tags:
                self._of_way[member.id] = tags

    def add_ways(self, ways: Block) -> None:
        """A relation that has no name takes its street's."""
        for way in ways.items() if self._of_way else ():
            if way.id in self._of_way and "name" in way.tags:
                self._of_way[way.id].setdefault("name", way.tags["name"])

    def lacks_street(self, house: Item) -> bool:
        """Whether the house is in a relation that has no name so far."""
        relation = self._of_house[house.kind].get(house.id)
        return relation is not None and "name" not in relation

    def completed_tags(self, house: Item) -> Tags:
        """Its own, and what it lacks of its relation's address."""
        relation = self._of_house[house.kind].get(house.id)
        if not relation:
            return house.tags
        tags = dict(house.tags)
        for key, own_key in _INHERITED.items():
            if key in relation:
                tags.setdefault(own_key, relation[key])
        return tags
