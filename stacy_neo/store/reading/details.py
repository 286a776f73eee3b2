"""What only filters, stops and directions need: the tags of POIs, and the roads' details."""

from collections.abc import Mapping, Sequence
from typing import Any, LiteralString, NamedTuple

from stacy_neo.cells.selection import PlacedPoi
from stacy_neo.legacy.layouts import fetched_of_roads, layout_of
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.tags import FrozenTags, as_tags
from stacy_neo.store.catalog import IF_CURRENT
from stacy_neo.store.property_names import POI_KEYS, column_of, stored_tags
from stacy_neo.store.reading.cache import Entry
from stacy_neo.store.reading.parts import PLACED_POI, pois_from
from stacy_neo.tables.attributes import AS_GIVEN_PREFIX, POI_ATTRIBUTES


class Subject(NamedTuple):
    """The unit in which details are fetched and kept."""

    cell: int
    category: str | None = None
    """Of the cell's POIs. None stands for the roads that leave its junctions."""


class Details(NamedTuple):
    pois: Mapping[str, FrozenTags]
    """By id."""
    roads: Mapping[int, Mapping[str, Any]]
    """By id, the attributes that are not null. A road that has none is left out."""
    placed: Sequence[PlacedPoi]
    """The POIs themselves, so that they can be looked at without the cell's roads."""


def details_query(info: NetworkInfo) -> LiteralString:
    keys = "".join(f", .{name}" for name in fetched_of_roads(info, "details"))
    return f"""
UNWIND $keys AS subject
WITH subject[0] AS number, subject[1] AS category
CALL (number, category) {{
    MATCH (p:Poi {{revision: $revision, cell: number}}) USING INDEX p:Poi(revision, cell)
    WHERE p.category = category
    MATCH (p)-[:AT]->(j)
    RETURN collect(properties(p)) AS pois,
           collect(CASE WHEN j.cell = number THEN {PLACED_POI} END) AS placed
}}
CALL (number, category) {{
    UNWIND CASE WHEN category IS NULL THEN [number] END AS cell
    MATCH (:Junction {{revision: $revision, cell: cell}})-[r:ROAD]->()
    RETURN collect(r {{id: r.{layout_of(info.format_version).road_id}{keys}}}) AS roads
}}
WITH [pois, roads, placed] AS part {IF_CURRENT}"""


def details_from(info: NetworkInfo, part: list[Any]) -> Entry[Details]:
    pois = {poi.get("id"): tags_of(poi) for poi in part[0]}
    known = ({name: value for name, value in road.items() if value is not None} for road in part[1])
    roads = {id_: road for road in known if (id_ := road.pop("id", None)) is not None and road}
    size = sum(
        300 + sum(150 + len(key) + len(str(value)) for key, value in each.items())
        for each in (*pois.values(), *roads.values())
    )
    placed = pois_from(info, part[2])
    return Entry(Details(pois, roads, placed.part), size + placed.size_bytes)


def for_sites(info: NetworkInfo) -> LiteralString:
    """A query for `LazyGraph.summary`: the few roads of some cells that have such attributes."""
    names = fetched_of_roads(info, "sites")
    keys = "".join(f", .{name}" for name in names)
    return f"""
CALL () {{
    UNWIND $keys AS cell
    MATCH (:Junction {{revision: $revision, cell: cell}})-[r:ROAD]->()
    WHERE {" OR ".join(f"r.{name} IS NOT NULL" for name in names)}
    RETURN collect(r {{id: r.{layout_of(info.format_version).road_id}{keys}}}) AS part
}} {IF_CURRENT}"""


def tags_of(poi: Mapping[str, Any]) -> FrozenTags:
    """Its tags, and over them its further columns."""
    tags = stored_tags(poi)
    for key, value in poi.items():
        if (name := column_of(key, POI_KEYS)) is not None and _is_tag(name):
            tags[name.removeprefix(AS_GIVEN_PREFIX)] = value
    return as_tags(tags)


def _is_tag(column: str) -> bool:
    """A stop has fields for the reserved columns, and no use for those that nobody fetches."""
    attribute = POI_ATTRIBUTES.get(column)
    return attribute is None or (attribute.fetched is not None and not attribute.reserved)
