"""What a change to a part of a network must know of the whole."""

from collections.abc import Mapping
from dataclasses import dataclass

from stacy_neo.model.geo import Box
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.model.tables import Tables

MADE_FOR_POI = "made_for_poi"
"""The column of junctions that is true for those which go again with their last POI."""


@dataclass(frozen=True)
class Ledger:
    """No id is given out twice, so one that a user has saved never comes to mean another thing."""

    next_junction_id: int
    next_road_id: int
    next_closure_id: int
    length_m: float
    """Of all roads."""
    longest_turn: int
    """No row of the table of turns names more roads. 0 if there never was a row."""
    box: Box
    categories: Mapping[str, int]

    @classmethod
    def of(cls, tables: Tables, earlier: "Ledger | None" = None) -> "Ledger":
        """That of a whole network, whose ids go on from those of an `earlier` state."""
        junctions, roads = tables.junctions, tables.roads
        made = junctions["id"][junctions["id"].between(FIRST_MADE_ID, 2 * FIRST_MADE_ID)]
        road_ids = roads["id"].to_numpy() if "id" in roads else roads.index.to_numpy()
        lat, lon = junctions["lat"], junctions["lon"]
        floors = (FIRST_MADE_ID, 0, 1)
        if earlier is not None:
            floors = (earlier.next_junction_id, earlier.next_road_id, earlier.next_closure_id)
        return cls(
            max(floors[0], int(made.to_numpy().max(initial=0)) + 1),
            max(floors[1], int(road_ids.max(initial=-1)) + 1),
            max([floors[2], *(closure.id + 1 for closure in tables.closures)]),
            float(roads["length_m"].sum()),
            max(map(len, tables.turns["roads"].tolist()), default=0),
            Box(float(lat.min()), float(lon.min()), float(lat.max()), float(lon.max())),
            dict(tables.pois["category"].value_counts().items()),  # type: ignore[arg-type]
        )
