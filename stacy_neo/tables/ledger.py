"""What a change to a part of a network must know of the whole."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from stacy_neo.model.geo import Box
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables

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
    """No row of the table of turns names more roads. 0 if there is no row."""
    box: Box
    categories: Mapping[str, int]

    @classmethod
    def of(cls, tables: Tables, earlier: "Ledger | None" = None) -> "Ledger":
        """That of a whole network, whose ids go on from those of an `earlier` state."""
        lat, lon = tables.junctions["lat"], tables.junctions["lon"]
        box = Box(float(lat.min()), float(lon.min()), float(lat.max()), float(lon.max()))
        counts = Counter(tables.pois["category"].tolist())
        ledger = earlier or cls(FIRST_MADE_ID, 0, 1, 0.0, 0, box, counts)
        length_m = float(tables.roads["length_m"].sum())
        return replace(ledger, length_m=length_m, longest_turn=0, box=box, categories=counts).after(
            tables
        )

    def after(self, part: Tables) -> "Ledger":
        """With the ids and the turns of this part counted in."""
        junctions = part.junctions["id"].to_numpy()
        made = junctions[junctions < 2 * FIRST_MADE_ID]
        longest = int(lists_in(part.turns, "roads").sizes().max(initial=0))
        return replace(
            self,
            next_junction_id=int(made.max(initial=self.next_junction_id - 1)) + 1,
            next_road_id=int(part.roads["id"].to_numpy().max(initial=self.next_road_id - 1)) + 1,
            next_closure_id=max([self.next_closure_id, *(each.id + 1 for each in part.closures)]),
            longest_turn=max(self.longest_turn, longest),
        )
