"""What some tags mean, whatever the profile."""

LIMIT_KEYS = {
    "height": ("maxheight:physical", "maxheight"),
    "width": ("maxwidth:physical", "maxwidth"),
    "length": ("maxlength",),
    "weight": ("maxweightrating", "maxweight"),
}
"""The tags that limit each measure of a vehicle."""
SIZE_KEYS = LIMIT_KEYS | {"width": (*LIMIT_KEYS["width"], "width", "est_width")}
"""Those, and the tags that give the road's own size."""
NARROW_M = 3.0
"""A road's own width is a limit only below this, since no vehicle is wider."""
BELOW_DEFAULT_M = 3.0
"""What `maxheight=below_default` is taken for. The tag says only that there is no sign and that
the tallest legal vehicles do not fit, so this lets a van with a high roof pass, and no lorry."""

HEAVY, HEAVY_OVER_T = "hgv", 3.5
"""The mode of a vehicle above that weight. Signs for lorries bind heavy campers too."""

OPENED_WITH_A_KEY = frozenset({"bollard", "chain", "rope", "bar", "yes"})
"""Barriers that shut out the public, and that `access=private` opens to those who live there."""

IMPASSABLE = {"impassable": "yes", "status": "impassable", "disused": "yes"}
"""Tags that shut a way, whatever its access."""

OPEN_DURING_CONSTRUCTION = frozenset({"no", "minor", "widening"})
LOW_KERBS = frozenset({"lowered", "flush", "rolled", "no"})

TURNING_PLACES = frozenset({"turning_circle", "turning_loop", "mini_roundabout"})
"""The values of `highway` on a node at which a car may turn round."""
MINOR_HIGHWAYS = frozenset({"service", "track", "pedestrian"})
"""Classes that are kept only where they lead somewhere."""
