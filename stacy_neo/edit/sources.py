"""Turns whatever a user imports into tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.tables import Tables
from stacy_neo.roads.snapping import Snap, check_snap
from stacy_neo.traffic.default_model import default_traffic
from stacy_neo.traffic.paper_setting import paper_factors, paper_traffic, random_pois
from stacy_neo.traffic.profiles import apply_profile

_MODELLED, _PAPER = "modelled", "paper"


@dataclass(frozen=True)
class Recipe:
    """How to build a network. `Database.import_network` explains the fields."""

    source: Any
    place: str | None
    bbox: Sequence[float] | None
    poi_tags: Sequence[str]
    snap: Snap
    traffic: Any
    seed: int
    poi_density: float | None
    timezone: str | None
    encoding: str | None
    region: str | None = None

    def tables(self, progress: bool) -> Tables:
        from stacy_neo.locales.place import check_timezone, with_place
        from stacy_neo.locales.regions import check_region

        check_snap(self.snap)
        if self.timezone is not None:
            check_timezone(self.timezone)
        if self.region:
            check_region(self.region)
        tables = self._read(progress)
        timezone, region = self.timezone or tables.timezone, self.region or tables.region
        tables = with_place(replace(tables, timezone=timezone, region=region))
        notes = tables.notes
        for step in (self._with_traffic, self._with_random_pois):
            tables = step(replace(tables, notes=()))
            notes += tables.notes
        return replace(tables, notes=notes)

    def _read(self, progress: bool) -> Tables:
        source = self.source
        if sum(given is not None for given in (source, self.place, self.bbox)) != 1:
            raise InputError("Give one thing to import: a source, a place or a bounding box.")
        if source is None:
            return self._download()
        if isinstance(source, str | PathLike):
            return self._read_path(Path(source).expanduser(), progress)
        if isinstance(source, tuple | list) and len(source) in (2, 3, 4):
            from stacy_neo.formats.tables.read_frames import tables_from_frames

            return tables_from_frames(*source, snap=self.snap)
        if hasattr(source, "edges"):
            from stacy_neo.formats.osmnx.graph import read_graph

            return read_graph(source)
        raise InputError(
            f"Cannot import a {type(source).__name__}. Give a file, a folder of tables, an OSMnx "
            "graph, or the DataFrames (junctions, roads, pois, turns)."
        )

    def _read_path(self, path: Path, progress: bool) -> Tables:
        if not path.exists():
            raise InputError(f"There is no file or folder {path}.")
        suffixes = {suffix.lower() for suffix in path.suffixes}
        if path.is_dir():
            from stacy_neo.formats.tables.read_folder import read_folder

            return read_folder(path, snap=self.snap, encoding=self.encoding)
        if ".graphml" in suffixes:
            from stacy_neo.formats.osmnx.graph import read_graphml

            return read_graphml(path)
        if ".csv" in suffixes:
            raise InputError(
                f"{path} is one table. Import the folder with junctions.csv and roads.csv."
            )
        from stacy_neo.osm.read import read_osm

        return read_osm(path, poi_tags=self.poi_tags, snap=self.snap, progress=progress)

    def _download(self) -> Tables:
        from stacy_neo.formats.osmnx.download import download_box, download_place

        if self.place is not None:
            return download_place(self.place, poi_tags=self.poi_tags, snap=self.snap)
        try:
            west, south, east, north = map(float, self.bbox or ())
        except (TypeError, ValueError):
            raise InputError("A bounding box is four numbers: west, south, east, north.") from None
        return download_box(Box(south, west, north, east), poi_tags=self.poi_tags, snap=self.snap)

    def _with_traffic(self, tables: Tables) -> Tables:
        traffic = self.traffic
        if traffic is None:
            return default_traffic(tables) if tables.traffic_kind == "none" else tables
        if isinstance(traffic, str) and traffic == _PAPER:
            return paper_traffic(tables, self.seed)
        if isinstance(traffic, str) and traffic != _MODELLED and not as_source(traffic).exists():
            raise InputError(
                f"The traffic {traffic!r} is not {_MODELLED!r}, {_PAPER!r} or a profile file."
            )
        return profile_step(traffic, self.encoding)(tables)

    def _with_random_pois(self, tables: Tables) -> Tables:
        if self.poi_density is None:
            return tables
        return random_pois(tables, self.poi_density, self.seed)


def profile_step(source: Any, encoding: str | None) -> Callable[[Tables], Tables]:
    """The change that a profile makes: "modelled", or a file, a DataFrame or a dict of factors."""
    if isinstance(source, str) and source == _MODELLED:
        return paper_factors
    from stacy_neo.formats.profile import read_profile

    return partial(apply_profile, profile=read_profile(as_source(source), encoding=encoding))


def as_source(source: Any) -> Any:
    """A file name as a `Path`; anything else as it is."""
    return Path(source).expanduser() if isinstance(source, str | PathLike) else source
