"""Adds a user's POIs to a network."""

import dataclasses

import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.snapping import MAX_WALK_M, Snap, no_pois, snap_pois

_KEY = ["id", "category"]


def add_pois(
    tables: Tables, pois: pd.DataFrame, *, replace: bool = False, snap: Snap = "road"
) -> Tables:
    """Add the rows of `read_pois` that are on the map. One with a known id and category updates it.

    With `replace`, the earlier POIs of every category in `pois` go.
    """
    bare = dataclasses.replace(tables, pois=no_pois())
    snapped = snap_pois(bare, pois, snap)
    placed = snapped.pois
    if placed.empty:
        raise _none_on_the_map(bare, pois)
    earlier = tables.pois if len(tables.pois) else no_pois()
    if replace:
        gone = earlier["category"].isin(pois["category"]).to_numpy()
    else:
        gone = pd.MultiIndex.from_frame(earlier[_KEY]).isin(pd.MultiIndex.from_frame(placed[_KEY]))
    notes = [f"Placed {len(placed):,} of {len(pois):,} POIs: {_by_category(placed)}."]
    if outside := len(pois) - len(placed):
        notes.append(
            f"Left out {outside:,} outside the map, or more than {MAX_WALK_M:.0f} m from any road."
        )
    if gone.any():
        which = "of these categories" if replace else "with the same id and category"
        notes.append(f"Replaced {gone.sum():,} earlier POIs {which}.")
    if kept := earlier["category"][~gone].isin(placed["category"]).sum():
        notes.append(
            f"Kept {kept:,} earlier POIs of these categories, which may be the same places. "
            "--replace (replace=True) removes them."
        )
    joined = placed if gone.all() else pd.concat([earlier[~gone], placed], ignore_index=True)
    return dataclasses.replace(snapped, pois=joined, notes=tuple(notes))


def _by_category(pois: pd.DataFrame) -> str:
    counts = [f"{count:,} {name}" for name, count in pois["category"].value_counts().items()]
    return ", ".join(counts[:6] + ["..."] * (len(counts) > 6))


def _none_on_the_map(bare: Tables, pois: pd.DataFrame) -> InputError:
    swapped = pois.assign(lat=pois["lon"], lon=pois["lat"])
    swapped = swapped[swapped["lat"].abs() <= 90]
    lat, lon = bare.junctions["lat"], bare.junctions["lon"]
    corners = f"{lat.min():.4f},{lon.min():.4f} to {lat.max():.4f},{lon.max():.4f}"
    hint = (
        "Are latitude and longitude swapped? The other way round they would fit."
        if len(snap_pois(bare, swapped, "junction").pois)
        else f"The map runs from {corners}."
    )
    return InputError(
        f"None of the {len(pois):,} POIs is within {MAX_WALK_M:.0f} m of a road, "
        f"so nothing was changed. {hint}"
    )
