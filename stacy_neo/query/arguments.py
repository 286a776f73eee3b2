"""Puts what a caller passes in the terms of the graph."""

from collections.abc import Sequence
from functools import partial

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Poi
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.notes import Note
from stacy_neo.model.tags import FrozenTags
from stacy_neo.parsing.categories import categories_of
from stacy_neo.parsing.spelling import has_name
from stacy_neo.query.errands import Errand
from stacy_neo.search.problem import Visit
from stacy_neo.tables.attributes import POI_NAMES


def visits_of(info: NetworkInfo, errands: Sequence[Errand], notes: list[str]) -> list[Visit]:
    """How the words were taken is added to `notes`."""
    if not info.categories:
        raise InputError(
            Note(
                f"Network {info.name!r} has no POIs. "
                "Add some with `stacy pois import` (import_pois).",
                "This map has no places to stop at.",
            )
        )
    return [
        Visit(
            categories_of(errand.category, info.categories, notes),
            errand.dwell_s,
            accepts=None if errand.name is None else partial(_is_named, errand.name),
        )
        for errand in errands
    ]


def _is_named(name: str, poi: Poi, _tags: FrozenTags) -> bool:
    return any(has_name(name, getattr(poi, key)) for key in POI_NAMES)
