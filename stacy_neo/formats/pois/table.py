"""A list of POIs from a file or a (Geo)DataFrame."""

import hashlib
import unicodedata
import warnings
from pathlib import Path

import pandas as pd

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.pois.columns import CATEGORY_COLUMNS, FURTHER, TEXT_COLUMNS, places_of_frame
from stacy_neo.formats.pois.further import further_table, joined_by, own_tags, plain_values
from stacy_neo.formats.pois.headings import Named
from stacy_neo.formats.pois.meanings import NAME_IN_ID, Meanings, checked_names
from stacy_neo.formats.pois.read import Reading, read_places
from stacy_neo.formats.typed_rows import Column
from stacy_neo.roads.validation import Origin, check_coordinates, check_pois
from stacy_neo.tables.attributes import POI_ATTRIBUTES
from stacy_neo.tables.shared_names import claimed

MADE_ID = "poi/"
_OSM_ELEMENTS = ("node", "way", "relation")
_OSM_KEYS = ["amenity", "shop", "tourism", "leisure"]
_OSM_ID = r"(?:node|way|relation)/\d+"


def read_pois(
    source: Path | pd.DataFrame,
    *,
    category: str | None = None,
    encoding: str | None = None,
    columns: Named | None = None,
    notes: list[str] | None = None,
    is_stored: bool = True,
) -> pd.DataFrame:
    """Rows of id, category, lat, lon, name and opening_hours, and whatever else the source has.

    `category` holds for all rows, whatever the source says. A row with no id gets one from its
    name and place. Rows with no place or no category are left out, with a warning. `notes` gets
    a sentence on the columns that were taken to have a meaning. Unless the list `is_stored`, it
    needs no names, nor the ids that earlier releases gave it.
    """
    named = checked_names(columns)
    if isinstance(source, Path):
        rows = read_places(source, Reading(encoding, named))
    else:
        rows = places_of_frame(source, "The table of POIs")
    if rows.frame.empty:
        raise InputError(f"{rows.origin.name} holds no POI.")
    meanings = Meanings(rows, named, is_stored)
    pois = _as_pois(meanings.frame, category, rows.origin)
    if is_stored and pois["name"].isna().all() and not pois["id"].str.fullmatch(_OSM_ID).all():
        _warn_of_no_names(pois, meanings.choices, rows.origin)
    if notes is not None and meanings.taken:
        taken = (f"{key} from {' or '.join(map(repr, at))}" for key, at in meanings.taken.items())
        notes.append(f"Took {', '.join(taken)}.")
    return pois


def _warn_of_no_names(pois: pd.DataFrame, choices: str, origin: Origin) -> None:
    other = next((key for key in ("brand", "operator") if key in pois), None)
    result = f"its POIs are called by their {other}" if other else "its POIs have none"
    hint = f" Choose one, as in --column name=Title.{choices}" if choices else ""
    message = f"{origin.name}: no column gave a name, so {result}.{hint}"
    warnings.warn(message, StacyWarning, stacklevel=3)


def _as_pois(frame: pd.DataFrame, category: str | None, origin: Origin) -> pd.DataFrame:
    pois = frame[["lat", "lon"]].copy()
    check_coordinates(pois, origin)
    for column in TEXT_COLUMNS:
        if column in frame or POI_ATTRIBUTES[column].reserved:
            pois[column] = frame.get(column)
    pois.insert(0, "category", _categories(frame, category, origin))
    pois.insert(0, "id", _ids(frame, pois))
    further = _further(frame, pois, category, origin)
    pois = claimed(pd.concat([pois, further], axis=1), POI_ATTRIBUTES)
    pois = _complete_rows(pois, origin).explode("category")
    # A repeated row is harmless. One id for two places is a fault.
    sameness = pois[["id", "category", "lat", "lon"]].copy()
    sameness.loc[pois["id"].str.startswith(MADE_ID), ["lat", "lon"]] = 0.0
    pois = pois[~sameness.duplicated().to_numpy()]
    rows = pois.index
    check_pois(pois, Origin(origin.name, lambda row: origin.locate(rows[row])))
    return pois.reset_index(drop=True)


def _further(
    frame: pd.DataFrame, pois: pd.DataFrame, category: str | None, origin: Origin
) -> pd.DataFrame:
    """A list that was taken from OSM has tags, whatever its form. Another has further columns."""
    has_tags = not frame.columns.intersection(_OSM_KEYS).empty or any(map(own_tags, frame[FURTHER]))
    is_osm = has_tags and "category" not in frame and bool(pois["id"].str.fullmatch(_OSM_ID).all())
    # The known columns that would be lost, and from OSM also those that are tags.
    kept = [*CATEGORY_COLUMNS[category is None :], "element", *(TEXT_COLUMNS if is_osm else ())]
    known = frame[frame.columns.intersection(kept)]
    known = known.mask(known.isin(_OSM_ELEMENTS) & known.columns.isin(["element", "type"]))
    rows = [
        further if is_osm and own_tags(further) else plain_values(values) | further
        for values, further in zip(known.to_dict("index").values(), frame[FURTHER], strict=True)
    ]
    places = zip(pois["id"], map(str, pois["category"]), strict=True)
    return further_table(joined_by(places, rows), origin.name, as_columns=not is_osm)


def _categories(frame: pd.DataFrame, category: str | None, origin: Origin) -> Column:
    """A list for each row: "cafe;bar" is both."""
    if category is not None:
        if not _split(category):
            raise InputError("The category is empty.")
        return pd.Series([_split(category)] * len(frame))
    named = pd.Series(None, frame.index, dtype=object)
    for column in CATEGORY_COLUMNS:
        if column in frame:
            values = frame[column]
            # Overpass's "type" says what kind of OSM element the row is.
            named = named.where(named.notna(), values.mask(values.isin(_OSM_ELEMENTS)))
    if named.isna().all():
        raise InputError(
            f"{origin.name} has no column category or amenity with a value in it. "
            "Give all its POIs one, such as --category cafe."
        )
    return named.map(_split, na_action="ignore")


def _split(categories: str) -> list[str] | None:
    plain = unicodedata.normalize("NFC", categories.lower())
    parts = (" ".join(part.split()) for part in plain.replace(",", ";").split(";"))
    return [part for part in parts if part] or None


def _ids(frame: pd.DataFrame, pois: pd.DataFrame) -> list[str]:
    """OSM elements are named as the OSM reader names them, so that neither is stored twice."""
    given = frame.reindex(columns=["id", "element", "type"]).astype(object).fillna("")
    places = zip(
        frame.get(NAME_IN_ID, pois["name"]).fillna(""), pois["lat"], pois["lon"], strict=True
    )
    ids = []
    for (own, *kinds), (name, lat, lon) in zip(given.to_numpy().tolist(), places, strict=True):
        element = next((kind for kind in kinds if kind in _OSM_ELEMENTS), None)
        if not own:
            key = unicodedata.normalize("NFKC", f"{lat:.6f} {lon:.6f} {name}").encode(
                errors="replace"
            )
            ids.append(MADE_ID + hashlib.blake2b(key, digest_size=8).hexdigest())
        else:
            ids.append(f"{element}/{own}" if element and own.isdigit() else own)
    return ids


def _complete_rows(pois: pd.DataFrame, origin: Origin) -> pd.DataFrame:
    for what, columns in (("coordinates", ["lat", "lon"]), ("category", ["category"])):
        lacking = pois.index[pois[columns].isna().any(axis=1)]
        if len(lacking) == len(pois):
            raise origin.error(lacking[0], f"no {what}, and no other row is whole either.")
        if len(lacking):
            message = (
                f"{origin.name}: left out {len(lacking):,} of {len(pois):,} rows that have "
                f"no {what}, the first at {origin.locate(lacking[0])}."
            )
            warnings.warn(message, StacyWarning, stacklevel=3)
        pois = pois.drop(index=lacking)
    return pois
