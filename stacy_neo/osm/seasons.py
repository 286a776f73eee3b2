"""The seasons that tags name, as months of the way's own hemisphere."""

import re
from collections.abc import Mapping

# They overlap, as the signs do: a road's winter and its summer last longer than a quarter.
_MONTHS = {
    "winter": ("Nov-Mar", "May-Sep"),
    "spring": ("Mar-May", "Sep-Nov"),
    "summer": ("May-Sep", "Nov-Mar"),
    "autumn": ("Sep-Nov", "Mar-May"),
    "fall": ("Sep-Nov", "Mar-May"),
}
"""North of the equator, and south of it."""
_FROZEN = ("Dec-Mar", "Jun-Sep")
_SEASON = re.compile(rf"\b({'|'.join(_MONTHS)})(?: ?time|[ _]season)?\b", re.IGNORECASE)

FROZEN_KEYS = ("ice_road", "winter_road")


def with_months(tags: Mapping[str, str], southern: bool) -> dict[str, str]:
    """The tags with months in place of seasons. A road on ice or snow becomes `seasonal`."""
    dated = {
        key: _SEASON.sub(lambda season: _MONTHS[season[1].lower()][southern], value)
        if key in ("seasonal", "opening_hours") or key.endswith(":conditional")
        else value
        for key, value in tags.items()
    }
    frozen = any(tags.get(key) == "yes" or tags.get("surface") == key for key in FROZEN_KEYS)
    if frozen and tags.get("seasonal", "yes") == "yes" and "opening_hours" not in tags:
        dated["seasonal"] = _FROZEN[southern]
    return dated
