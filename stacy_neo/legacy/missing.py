"""What an old network lacks, and the words that tell its user how to get it."""

import shlex

from stacy_neo.errors import InputError
from stacy_neo.legacy.layouts import layout_of
from stacy_neo.model.avoidance import Avoidance
from stacy_neo.model.info import FORMAT_VERSION, NetworkInfo
from stacy_neo.model.notes import Note
from stacy_neo.model.routes import Remark
from stacy_neo.tables.tables import OSM_ATTRIBUTION, Tables

_NO_TURNS = Remark(
    "This network was stored by an earlier release and has no turns, so a route may make a "
    "forbidden one. Update its map with `stacy update` to get them.",
    "This map does not know which turns are forbidden. Mind the signs.",
)


def needs_update(info: NetworkInfo, what: str) -> Note | None:
    """For a feature that reads `what`, such as "the tags of its POIs". None if the map has it.

    A map that is not from OSM has all that its source had.

    Raise it as an `InputError` where the answer would be wrong without it, and else add it to the
    answer's notes.
    """
    if info.map_format == FORMAT_VERSION or info.attribution != OSM_ATTRIBUTION:
        return None
    return Note(
        f"The map of {info.name!r} was imported by an earlier release, which did not keep {what}. "
        f"The map must be updated: `stacy update SOURCE --network {shlex.quote(info.name)}` "
        "does that, and keeps your own data.",
        f"This map is too old to know {what}. It must be updated.",
    )


def require_road_details(info: NetworkInfo, avoidance: Avoidance) -> None:
    """An old map knows its motorways, and one from OSM has no ferries. It cannot tell the rest."""
    if info.map_format == FORMAT_VERSION:
        return
    is_from_osm = info.attribution == OSM_ATTRIBUTION
    if avoidance.without(("motorway", "ferry") if is_from_osm else ("motorway",)):
        what = "the tolls, tunnels, surfaces and limits of its roads"
        raise InputError(
            needs_update(info, what)
            or f"Network {info.name!r} was imported by an earlier release, which did not read "
            f"{what}. Import it again, or update its map with `stacy update`."
        )


def lacks_layers(tables: Tables) -> bool:
    """Whether the user's data may be mixed into this map, with no record of its import."""
    return tables.map_format < FORMAT_VERSION


def age_notes(info: NetworkInfo) -> list[str]:
    """What every answer from this network says of its age."""
    notes: list[str] = [_NO_TURNS] if info.predates_turns else []
    if lacking := needs_update(info, "the tags of its POIs, roundabouts, signs or tolls"):
        notes.append(Remark(lacking, ""))
    return notes


def require_name_index(info: NetworkInfo) -> None:
    if not layout_of(info.format_version).has_name_index:
        raise InputError(
            Note(
                f"Network {info.name!r} was stored without an index of names, so give LAT,LON or "
                f"a junction id. `stacy refresh --network {shlex.quote(info.name)}` indexes its "
                "streets and POIs; updating its map with `stacy update` adds the addresses.",
                "This map is too old to be searched by name. Pick the place on the map.",
            )
        )
