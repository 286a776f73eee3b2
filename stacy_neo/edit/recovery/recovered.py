"""All that can be told apart from a network's map, as layers, and words for what cannot."""

from collections.abc import Callable
from typing import NamedTuple

from stacy_neo.edit.layers.base_map import import_options
from stacy_neo.edit.recovery import hand_edits, old_costs, old_pois
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.tables import Tables

_UNSEEN = "any edits by hand to the map's names, rules, turns or given costs, and any deletions"


class Recovered(NamedTuple):
    under: list[Layer]
    """These go under the stored layers."""
    over: list[Layer]
    lost: list[str]
    """A phrase for each kind of thing that is the user's and that no layer can hold."""
    doubts: list[str] | None
    """Likewise, for what may be the user's or the old map's. None if the network records that."""

    def on_losses(self) -> list[str]:
        if not self.lost:
            return []
        return [f"No layer can hold these edits, so a new map loses them: {'; '.join(self.lost)}."]

    def on_doubts(self, name: str) -> list[str]:
        if self.doubts is None:
            return []
        return [
            f"{name!r} has not recorded who made what. These cannot be told from its old map, and "
            f"go with that: {'; '.join([*self.doubts, _UNSEEN])}."
        ]


def recover(stored: Tables, bare: Tables, read_new: Callable[[], Tables]) -> Recovered:
    """`bare` is `map_of(stored)`, and `read_new` gives the map that is to take its place.

    A network that does not know the options of its import is older than layers and checksums.
    What it holds is then told by its form, and by comparison with the new map.
    """
    if import_options(stored) is not None:
        under, over = hand_edits.added_roads(bare), hand_edits.edits(stored)
        return Recovered(under, over, hand_edits.losses(stored), None)
    new = read_new()
    marked = hand_edits.with_likely_marks(bare, new)
    pois = old_pois.OldPois(bare, new)
    under = [
        *old_costs.traffic_layers(marked),
        *hand_edits.added_roads(marked),
        *pois.layers(),
        *hand_edits.further_properties(pois.without_own(marked)),
    ]
    return Recovered(under, [], [], [*pois.doubts(), *old_costs.doubts(bare)])
