"""How fast a cyclist or a walker goes on a way, and how gladly.

Where a bicycle is pushed, the profile to give is its `pushed`.
"""

from stacy_neo.locales.driving_side import drives_on_the_left
from stacy_neo.osm.access import Tags, is_roundabout, surface_kph
from stacy_neo.osm.implied import SIDES, beside
from stacy_neo.osm.speeds import mapped_limit_kph, parse_limit_kph, speed_kph
from stacy_neo.profiles.profile import FERRIES, OwnPower, Profile

_RAMP_KEYS = ("ramp:bicycle", "ramp:stroller", "ramp:wheelchair", "ramp")
POWER_KEYS = (*_RAMP_KEYS, "maxspeed:bicycle", "surface", "tracktype")

_SMOOTH = ("asphalt", "concrete", "concrete:plates", "concrete:lanes", "paved", "chipseal")
_CALM_KPH, _FAST_KPH = 33.0, 65.0  # 20 mph is calm, and 40 mph not yet fast


def travel_kph(tags: Tags, direction: str, profile: Profile) -> float:
    """The limit for a motor vehicle. For others their own speed, which is at most the limit."""
    if profile.own_power is None or tags.get("highway") in FERRIES:
        return speed_kph(tags, direction)
    own_kph = profile.own_power.highways_kph.get(_class_of(tags), profile.own_power.usual_kph)
    own_limit_kph = parse_limit_kph(tags.get(f"maxspeed:{profile.modes[0]}", ""))
    limit_kph = own_limit_kph or mapped_limit_kph(tags, direction)
    return min(filter(None, (own_kph, limit_kph, surface_kph(tags, profile))))


def reluctance(tags: Tags, direction: str, profile: Profile) -> float | None:
    """How many times its seconds count in choosing a path. None stands for 1."""
    power = profile.own_power
    if power is None:
        return None
    excess = power.reluctance.get(_class_of(tags), power.usual_reluctance) - 1
    if excess and power.side_key:
        limit_kph = mapped_limit_kph(tags, direction) or _FAST_KPH
        excess *= 0.5 if limit_kph <= _CALM_KPH else 1.5 if limit_kph > _FAST_KPH else 1.0
        excess *= _exposure(tags, direction, profile, power)
    return round(1 + excess, 2) if excess else None


def _exposure(tags: Tags, direction: str, profile: Profile, power: OwnPower) -> float:
    """A walker takes either side of a street, and a cyclist the side of the traffic."""
    kinds = beside(tags, power.side_key)
    is_two_way = tags.get("oneway", "no") == "no" and not is_roundabout(tags)
    if profile.is_vehicle and is_two_way:
        own = SIDES[(direction == "forward") != drives_on_the_left(profile.country)]
        kinds = {
            side: kind
            for side, kind in kinds.items()
            if side == own or tags.get(f"{power.side_key}:{side}:oneway") == "no"
        }
    return min(power.exposure.get(kind, 1.0) for kind in kinds.values())


def _class_of(tags: Tags) -> str:
    """The key for the tables of an `OwnPower`."""
    highway = tags.get("highway", "").removesuffix("_link")
    if highway == "steps":
        return "ramp" if next(filter(None, map(tags.get, _RAMP_KEYS)), "") == "yes" else highway
    if highway in ("path", "footway") and tags.get("bicycle") == "designated":
        return "cycleway"
    is_smooth = tags.get("surface") in _SMOOTH or tags.get("tracktype") == "grade1"
    return "service" if highway in ("path", "track") and is_smooth else highway
