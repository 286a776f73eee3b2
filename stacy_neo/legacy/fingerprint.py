"""The hash by which format 1 knew whether its bounds still fitted its tables."""

import hashlib

from stacy_neo.tables.tables import Tables


def format_1_fingerprint(tables: Tables) -> str:
    digest = hashlib.sha256()
    for numbers, kind in (
        (tables.junctions["id"], "<i8"),
        (tables.junctions[["lat", "lon"]], "<f8"),
        (tables.roads[["source", "target"]], "<i8"),
        (tables.roads[tables.slots.columns], "<f8"),
    ):
        digest.update(numbers.to_numpy(dtype=kind).tobytes())
    pois = zip(tables.pois["category"], tables.pois["junction"], strict=True)
    digest.update("\n".join(sorted(f"{category} {at}" for category, at in pois)).encode())
    return digest.hexdigest()[:32]
