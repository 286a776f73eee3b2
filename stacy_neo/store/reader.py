"""Reads a whole revision back, hand edits included: for exports, updates and checks."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import CELL_SIZE, NetworkInfo
from stacy_neo.model.prepared import Derived
from stacy_neo.model.tables import Tables
from stacy_neo.store.connection import Connection
from stacy_neo.store.properties import JUNCTION_KEYS, POI_KEYS, ROAD_KEYS, as_frame

_OURS = "MATCH (j:Junction {network: $name, revision: $revision}) WHERE j.id IS NOT NULL "
_JUNCTIONS = _OURS + "RETURN properties(j)"
_ROADS = _OURS + "MATCH (j)-[r:ROAD]->(to) RETURN r {.*, source: j.id, target: to.id}"
_POIS = (
    _OURS
    + """MATCH (p:Poi)-[:AT]->(j)
    RETURN p {.*, junction: j.id, lat: coalesce(p.lat, j.lat), lon: coalesce(p.lon, j.lon),
              id: toString(coalesce(p.id, 'junction/' + j.id)),
              category: toLower(trim(p.category))}"""
)


class StoredRows(NamedTuple):
    """Every property of every junction, road and POI, in the order in which they were written."""

    junctions: list[dict[str, Any]]
    roads: list[dict[str, Any]]
    pois: list[dict[str, Any]]

    def derived(self, info: NetworkInfo) -> Derived | None:
        """The stored bounds; None if they, or the numbers that queries go by, are incomplete."""
        nodes = {junction["id"]: node for node, junction in enumerate(self.junctions)}
        sizes = [info.potentials, len(info.lb_categories)]
        intact = (
            all(
                (junction.get("rank"), junction.get("cell")) == (node, node // CELL_SIZE)
                and [len(junction.get(key, ())) for key in ("landmarks", "lb_s")] == sizes
                for node, junction in enumerate(self.junctions)
            )
            and all("number" in r and r.get("to_rank") == nodes[r["target"]] for r in self.roads)
            and all(
                (poi.get("revision"), poi.get("cell"))
                == (info.revision, nodes[poi["junction"]] // CELL_SIZE)
                for poi in self.pois
            )
        )
        if not intact:
            return None
        return Derived(
            np.array([junction["landmarks"] for junction in self.junctions], dtype=np.int64),
            np.array([junction["lb_s"] for junction in self.junctions], dtype=np.int64),
        )


def read_rows(connection: Connection, info: NetworkInfo) -> StoredRows:
    with connection.session(fetch_size=-1) as session:
        junctions, roads, pois = (
            session.run(query, name=info.name, revision=info.revision).value()
            for query in (_JUNCTIONS, _ROADS, _POIS)
        )
    junctions.sort(key=lambda junction: junction.get("rank", info.junctions))
    roads.sort(key=lambda road: road.get("number", info.roads))
    pois.sort(key=lambda poi: (poi["category"] or "", poi["id"]))
    return StoredRows(junctions, roads, pois)


def tables_from(rows: StoredRows, info: NetworkInfo) -> Tables:
    roads = as_frame(rows.roads, ROAD_KEYS, ["source", "target", "length_m"])
    costs_s = pd.DataFrame(_costs_s(rows.roads, info), columns=info.slots.columns)
    poi_columns = ["id", "category", "junction", "lat", "lon", "name", "opening_hours"]
    pois = as_frame(rows.pois, POI_KEYS, poi_columns)
    return Tables(
        as_frame(rows.junctions, JUNCTION_KEYS, ["id", "lat", "lon"]),
        pd.concat([roads.iloc[:, :3], costs_s, roads.iloc[:, 3:]], axis=1),
        pois.astype({"junction": "int64", "lat": "float64", "lon": "float64"}),
        timezone=info.timezone,
        country=info.country,
        traffic=info.traffic,
        attribution=info.attribution,
    )


def _costs_s(roads: list[dict[str, Any]], info: NetworkInfo) -> np.ndarray[Any, Any]:
    slots = len(info.slots)
    for road in roads:
        costs_s = road.get("costs_s")
        if not isinstance(costs_s, list) or len(costs_s) != slots or isinstance(costs_s[0], str):
            raise InputError(
                f"The road from {road['source']} to {road['target']} in {info.name!r} has "
                f"costs_s = {costs_s!r}. It needs a list of {slots} numbers, one a slot."
            )
    return np.array([road["costs_s"] for road in roads], dtype=np.float64).reshape(-1, slots)
