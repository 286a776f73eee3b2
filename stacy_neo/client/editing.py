"""The methods of `Network` that change, check and export it."""

from os import PathLike
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Any, Literal

from stacy_neo.client import queries
from stacy_neo.client.answer import Answer
from stacy_neo.client.report import LearningReport, Report
from stacy_neo.client.view import View

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from stacy_neo.model.tables import Tables


class Editing:
    """The base of `Network`: all but its queries."""

    def __init__(self, view: View) -> None:
        self._view = view

    def import_pois(
        self,
        source: "str | PathLike[str] | pd.DataFrame",
        *,
        category: str | None = None,
        replace: bool = False,
        snap: Literal["road", "junction"] = "road",
        encoding: str | None = None,
        progress: bool = False,
    ) -> Report:
        """Add the POIs of a CSV or GeoJSON file or a (Geo)DataFrame to their categories.

        Args:
            source: The file or the frame.
            category: The category of all its rows.
            replace: First remove the stored POIs of the categories that it has.
            snap: "road" meets the nearest road, "junction" the nearest junction.
            encoding: The file's, where it is not Unicode.
            progress: Show a bar on standard error.
        """
        from stacy_neo.client import updates

        return updates.import_pois(self._view, source, category, replace, snap, encoding, progress)

    def import_traffic(
        self,
        source: "str | PathLike[str] | pd.DataFrame",
        *,
        slot: str | None = None,
        encoding: str | None = None,
        progress: bool = False,
    ) -> Report:
        """Set costs from measured speeds: Uber Movement's layouts, or OSRM's for one `slot`."""
        from stacy_neo.client import updates

        return updates.import_traffic(self._view, source, slot, encoding, progress)

    def apply_profile(
        self, source: Any, *, encoding: str | None = None, progress: bool = False
    ) -> Report:
        """Model all costs anew, from slots and factors in a CSV file, a DataFrame or a dict.

        "modelled" stands for the paper's six factors.
        """
        from stacy_neo.client import updates

        return updates.set_profile(self._view, source, encoding, progress)

    def learn_traffic(
        self, tracks: Any, *, encoding: str | None = None, progress: bool = False
    ) -> LearningReport:
        """Fit the costs to your own timed drives, unless that predicts held-out drives no better.

        Args:
            tracks: A file, a folder, a DataFrame, or a list of them: recorded tracks such as GPX,
                or tables of trip,time,lat,lon or in the Porto taxi layout.
            encoding: That of the files, where it is not Unicode.
            progress: Show bars on standard error.
        """
        from stacy_neo.client import learning

        return learning.learn_traffic(self._view, tracks, encoding, progress)

    def check(self) -> list[str]:
        """A sentence for each reason why the network needs `refresh`; none if it is sound."""
        from stacy_neo.client import updates

        return updates.check(self._view)

    def check_fifo(self, answer: Answer | None = None) -> list[str]:
        """A sentence for each breach of "first in, first out"; none if there is none.

        It checks the network's costs or, given an answer, drives its routes again.
        """
        if answer is None:
            from stacy_neo.prepare.audit import fifo_faults

            return fifo_faults(self._tables())
        return queries.fifo_faults(self._view, answer)

    def refresh(self, *, progress: bool = False) -> Report:
        """Rebuild the bounds, after costs or POIs were edited with Cypher."""
        from stacy_neo.client import updates

        return updates.update(self._view, lambda tables: tables, progress)

    def export(self, folder: str | PathLike[str]) -> None:
        """Write junctions.csv, roads.csv and pois.csv, which import to the same answers."""
        from stacy_neo.output.folder import write_folder

        write_folder(self._tables(), FilePath(folder).expanduser())

    def to_frames(self) -> "tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]":
        """The junctions, the roads and the POIs."""
        from stacy_neo.output.frames import to_frames

        return to_frames(self._tables())

    def to_osmnx(self) -> "nx.MultiDiGraph[Any]":
        """The whole network as an OSMnx graph, with its slot costs."""
        from stacy_neo.output.osmnx_graph import to_osmnx

        return to_osmnx(self._tables())

    def _tables(self) -> "Tables":
        from stacy_neo.client import updates

        return updates.read_tables(self._view)[1]
