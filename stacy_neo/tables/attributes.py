"""Every column that has a meaning, declared once. Storing, export and fetching follow from here.

To add an attribute, declare it here and have its source write a column of that name.
"""

import math
import sys
from collections.abc import Mapping
from typing import Literal, LiteralString, NamedTuple

from stacy_neo.model.limits import MAX_COST_S

Kind = Literal["integer", "number", "text", "flag", "list", "tags"]
Fetched = Literal["search", "drawing", "details", "avoiding", "sites"]
"""Which part of a map brings an attribute to a client.

search
    The cells, which every query reads. Each attribute here slows every cold query.
drawing
    The streets' shapes, which are read to put a point on a road and to draw a route.
details
    Read only on demand, by filters, stops and directions.
avoiding
    The cells of a query that keeps off some roads.
sites
    Read only to put the sites of a catchment on the roads.
"""


class Range(NamedTuple):
    low: float
    high: float
    rule: str
    """What a message says of a value outside it."""


class Attribute(NamedTuple):
    """A column of a table. One that is not required may be absent, and is null where unknown."""

    kind: Kind
    fetched: Fetched | tuple[Fetched, ...] | None = None
    """None if only imports and changes read it."""
    range: Range | None = None
    divisible: bool = False
    """The pieces of a road that is cut share it, by their lengths."""
    required: bool = False
    aliases: tuple[str, ...] = ()
    reserved: bool = False
    """A value of another kind is an error. Leave this off for a new attribute: users' tables may
    have a column of that name, which `shared_names` then keeps as it is."""


Attributes = Mapping[LiteralString, Attribute]

AS_GIVEN_PREFIX = "as_given_"
"""Begins the name of a user's column that `shared_names` has set aside."""

COSTS = Range(
    sys.float_info.min, MAX_COST_S, f"A cost is above 0 and at most {MAX_COST_S:,.0f} seconds."
)
_LENGTHS = Range(0, math.inf, "A length is 0 metres or more.")
_LIMITS = Range(sys.float_info.min, math.inf, "A limit is above 0.")
_RELUCTANCES = Range(1, 100, "A reluctance is 1 to 100.")
_WAITS = Range(0, MAX_COST_S, f"A wait is 0 to {MAX_COST_S:,.0f} seconds.")

JUNCTION_ATTRIBUTES: Attributes = {
    "id": Attribute(
        "integer", required=True, reserved=True, aliases=("junction_id", "node_id", "osmid")
    ),
    "lat": Attribute("number", required=True, reserved=True),
    "lon": Attribute("number", required=True, reserved=True),
    # It was made for a POI, and goes again with its last one.
    "made_for_poi": Attribute("flag"),
}

ROAD_ATTRIBUTES: Attributes = {
    # Unique and lasting. `shared_names.with_ids` gives every road one.
    "id": Attribute("integer"),
    "source": Attribute("integer", required=True, reserved=True, aliases=("from", "u")),
    "target": Attribute("integer", required=True, reserved=True, aliases=("to", "v")),
    "length_m": Attribute(
        *("number", "drawing", _LENGTHS),
        divisible=True,
        required=True,
        reserved=True,
        aliases=("length",),
    ),
    "name": Attribute("text", "drawing", reserved=True),
    "highway": Attribute("text", ("drawing", "avoiding"), reserved=True),
    # The limit.
    "speed_kph": Attribute("number", reserved=True),
    "free_flow_s": Attribute("number", range=COSTS, divisible=True, reserved=True),
    # No POI and no end of a trip may lie on it.
    "no_stopping": Attribute("flag", "drawing", reserved=True),
    # It serves to reach a stop or an end of the trip, and is no way through.
    "local": Attribute("flag", "search"),
    # Conditions, in the syntax of `hours.conditions`.
    "closed_when": Attribute("text", "search", reserved=True),
    "local_when": Attribute("text", "search", reserved=True),
    "osm_way_id": Attribute("integer", reserved=True),
    # The points strictly between the two junctions: lat, lon, lat, ...
    "shape": Attribute("list", "drawing", reserved=True),
    # The OSM id of every point, the junctions included. Negative for a point that OSM lacks.
    "osm_nodes": Attribute("list", reserved=True),
    # Two or more heights from its source to its target, and how far along each lies. Without the
    # second they are evenly spaced. See `model.heights`.
    "heights_m": Attribute("list", "details"),
    "heights_at_m": Attribute("list", "details"),
    # It runs from the last node of its OSM way towards the first.
    "against_way": Attribute("flag"),
    # The highest speed that its surface allows.
    "surface_kph": Attribute("number"),
    # How many times its seconds count where P* is made from a start and an end. At least 1.
    "reluctance": Attribute("number", "search", _RELUCTANCES),
    # A bicycle is pushed or carried on it.
    "pushed": Attribute("flag", ("drawing", "details")),
    # Where within the road its time is spent: see `roads.stretches`.
    "stretches": Attribute("text", "sites"),
    # The road's number, what its signs point to, and the number of the exit that it is.
    "ref": Attribute("text", "details"),
    "destination": Attribute("text", "details"),
    "destination_ref": Attribute("text", "details"),
    "exit_ref": Attribute("text", "details"),
    "roundabout": Attribute("flag", "details"),
    # The streets at its source that the network lacks: see `model.side_roads`.
    "side_roads": Attribute("text", "details"),
    # It begins at a mini roundabout, or is a piece of a road that does.
    "mini_roundabout": Attribute("flag", "details"),
    "toll": Attribute("flag", ("drawing", "details", "avoiding")),
    "tunnel": Attribute("flag", ("drawing", "details", "avoiding")),
    "bridge": Attribute("flag"),
    # A ferry or a car train.
    "ferry": Attribute("flag", ("drawing", "details", "avoiding")),
    # It serves only a trip that starts or ends behind it.
    "private": Attribute("flag", ("search", "drawing", "details")),
    # It is cut off from a much larger part of the map beside it: see `osm.parts`.
    "scrap": Attribute("flag", "drawing"),
    # Land near it that has no road and lies across water, as WKT. No POI there belongs to it.
    "across_water": Attribute("text", "sites"),
    "surface": Attribute("text", ("drawing", "details", "avoiding")),
    "max_height_m": Attribute("number", ("details", "avoiding"), _LIMITS),
    "max_width_m": Attribute("number", ("details", "avoiding"), _LIMITS),
    "max_length_m": Attribute("number", ("details", "avoiding"), _LIMITS),
    "max_weight_t": Attribute("number", ("details", "avoiding"), _LIMITS),
    # The weight above which it is `local`.
    "local_over_t": Attribute("number", "avoiding", _LIMITS),
    # The part of its cost that is the wait for a ferry, where a crossing begins.
    "wait_s": Attribute("number", "details", _WAITS, divisible=True),
    # Its limits at some times of the week: see `traffic.timed_limits`.
    "speed_when": Attribute("text"),
    # The map gives it no limit, so its `speed_kph` is the usual one for such a road.
    "limit_assumed": Attribute("flag"),
}

POI_ATTRIBUTES: Attributes = {
    "id": Attribute("text", "search", required=True, reserved=True),
    "category": Attribute("text", "search", required=True, reserved=True, aliases=("amenity",)),
    "junction": Attribute("integer", reserved=True, aliases=("junction_id",)),
    "lat": Attribute("number", "search", reserved=True),
    "lon": Attribute("number", "search", reserved=True),
    "name": Attribute("text", "search", reserved=True),
    "opening_hours": Attribute("text", "search", reserved=True),
    "brand": Attribute("text", "search"),
    # The id of the OSM place that a user's row has replaced.
    "same_as": Attribute("text"),
    # The id of the layer that one of the user's own belongs to.
    "stacy_layer": Attribute("text"),
    # A dict of text to text: OSM's tags, and what of a user's list cannot be a column.
    "tags": Attribute("tags", "details"),
}

POI_COLUMNS = [name for name, each in POI_ATTRIBUTES.items() if each.reserved]
"""Every table of POIs begins with these."""

POI_NAMES = ("name", "brand")
"""The attributes by which a POI can be asked for, the best first."""


def fetched_with(part: Fetched, attributes: Attributes) -> list[LiteralString]:
    """The names of the attributes that this part of a map brings."""
    return [
        name
        for name, each in attributes.items()
        if part in (each.fetched if isinstance(each.fetched, tuple) else (each.fetched,))
    ]


def text_attributes() -> list[str]:
    """The attributes of a POI that come from the tag or the column of the same name."""
    return [
        name
        for name, each in POI_ATTRIBUTES.items()
        if each.kind == "text" and each.fetched and not each.required
    ]
