"""The methods of `Network` that change, check and export it."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Any, Literal

from stacy_neo.client.answer import Answer
from stacy_neo.edit.report import Report, UpdateReport
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Point
from stacy_neo.model.places import Pin
from stacy_neo.model.routes import Path
from stacy_neo.parsing.times import Departure
from stacy_neo.progress import Stage, stage
from stacy_neo.query.answering import route_fifo_faults
from stacy_neo.query.fastest_path import Itinerary, fastest_path
from stacy_neo.store.reading.view import View

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from stacy_neo.edit.learning import LearningReport
    from stacy_neo.tables.layers import LayerInfo
    from stacy_neo.tables.tables import Tables


class Editing:
    """A base of `Network`: all but its queries."""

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
        columns: Mapping[str, str] | None = None,
        progress: bool = False,
    ) -> Report:
        """Add the POIs of a file or a (Geo)DataFrame to their categories.

        A row with a stored id and category takes that POI's place. One that is a place which OSM
        has too is merged with it.

        Args:
            source: The file or the frame.
            category: The category of all its rows.
            replace: First remove the stored POIs of the categories that it has.
            snap: "road" meets the nearest road, "junction" the nearest junction.
            encoding: The file's, where it is not Unicode.
            columns: Which column has what, such as {"name": "Title", "lat": "N", "lon": "E"}.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit import changes

        return changes.import_pois(
            self._view, source, category, replace, snap, encoding, columns, progress
        )

    def remove_pois(
        self, ids: str | Iterable[str] | None = None, *, category: str | None = None
    ) -> Report:
        """Remove POIs. If an id is unknown, none is removed.

        One of your own leaves its list, and the map's POI that it had replaced comes back. One of
        the map, or a whole category, is hidden by a new layer, also on later maps.

        Args:
            ids: One id or several, as a `Stop` has them. None: all of the category.
            category: Remove them from this category only.
        """
        from stacy_neo.edit import changes

        return changes.remove_pois(self._view, ids, category)

    def closures(self) -> list[Closure]:
        """All closures by id, those that have ended or not yet begun too."""
        from stacy_neo.edit import closure_requests as closures

        return closures.read_closures(self._view)

    def add_closure(
        self,
        *,
        way: int | None = None,
        street: str | None = None,
        point: Point | str | None = None,
        direction: str = "both",
        start: Departure | None = None,
        end: Departure | None = None,
    ) -> Closure:
        """Close the roads of a way, of a street, or at a point.

        Args:
            way: The id of an OSM way.
            street: A name. Case, accents and spaces do not matter.
            point: (lat, lon): the nearest road, from one junction to the next.
            direction: "both"; "forward" or "backward" as the OSM way is drawn; or where the closed
                traffic heads: "north", "northeast" and so on.
            start: When it begins, written like `depart` or as a date. By default it always has.
            end: When it ends; a date counts whole. By default it never does.
        """
        from stacy_neo.edit import closure_requests as closures

        return closures.add_closure(self._view, way, street, point, direction, (start, end))

    def remove_closure(self, closure: Closure | int) -> None:
        """Open the roads of a closure again.

        Args:
            closure: The closure, or its id.
        """
        from stacy_neo.edit import changes

        changes.remove_closure(self._view, closure.id if isinstance(closure, Closure) else closure)

    def import_traffic(
        self,
        source: "str | PathLike[str] | pd.DataFrame",
        *,
        slot: str | None = None,
        encoding: str | None = None,
        progress: bool = False,
    ) -> Report:
        """Set costs from measured speeds: Uber Movement's layouts, or OSRM's for one `slot`.

        They replace what was known of the same stretches and times.

        Args:
            source: The file or the frame.
            slot: When OSRM's speeds hold: "08:00" for the slot that starts then, "08:00-09:30", or
                "sat 10:00-14:00". A speed of 0 closes its road at those times.
            encoding: The file's, where it is not Unicode.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit import changes

        return changes.import_traffic(self._view, source, slot, encoding, progress)

    def apply_profile(
        self, source: Any, *, encoding: str | None = None, progress: bool = False
    ) -> Report:
        """Model all costs anew, from slots and factors in a CSV file, a DataFrame or a dict.

        Args:
            source: The profile. "modelled" stands for the paper's six factors.
            encoding: The file's, where it is not Unicode.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit import changes

        return changes.set_profile(self._view, source, encoding, progress)

    def learn_traffic(
        self, tracks: Any, *, encoding: str | None = None, progress: bool = False
    ) -> "LearningReport":
        """Fit the costs to your own timed trips, unless that predicts held-out trips no better.

        Times of the week that the trips do not cover keep their costs.

        Args:
            tracks: A file, a folder, a DataFrame, or a list of them: recorded tracks such as GPX,
                tables of trip,time,lat,lon or in the Porto taxi layout, or tables of
                from_lat,from_lon,to_lat,to_lon,depart,duration_s, also under the names that
                New York's taxi files and the exports of bicycle hire give these columns.
            encoding: That of the files, where it is not Unicode.
            progress: Show bars on standard error.
        """
        from stacy_neo.edit import learning

        def route(start: Point, end: Point, depart: Departure) -> Path:
            return fastest_path(self._view, Itinerary(Pin(start), (), Pin(end)), depart)

        return learning.learn_traffic(self._view, route, tracks, encoding, progress)

    def update_map(
        self,
        source: Any = None,
        *,
        poi_tags: Sequence[str] | None = None,
        clip: Any = None,
        elevation: Any = None,
        dry_run: bool = False,
        force: bool = False,
        progress: bool = False,
    ) -> UpdateReport:
        """Put a newer map under your layers, with the options of the first import.

        Readers see the old network or the new one. An item that no longer fits is kept, and named.

        Args:
            source: As for `Database.import_network`. None downloads the same place again.
            poi_tags: In place of those of the first import, from now on.
            clip: Likewise.
            elevation: As for `Database.import_network`. Without it the roads keep their heights,
                and a new road gets them from the roads that it joins.
            dry_run: Only report what would change.
            force: Go on even if the map is of another place, or if something of yours is lost.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit.map_update import update_map

        tags = [poi_tags] if isinstance(poi_tags, str) else poi_tags
        options = {"poi_tags": tags, "clip": clip, "elevation": elevation}
        given = {key: own for key, own in options.items() if own is not None}
        return update_map(self._view, source, given, dry_run, force, progress)

    def layers(self) -> "list[LayerInfo]":
        """What you have put over the map, the lowest first, and then the closures."""
        from stacy_neo.edit.layers.listing import list_layers

        return list_layers(self._view)

    def remove_layer(self, layer: "LayerInfo | str", *, progress: bool = False) -> Report:
        """Take one layer away, so that what lay under it comes back.

        Args:
            layer: The layer, or its id.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit.map_update import remove_layer

        return remove_layer(self._view, str(getattr(layer, "id", layer)).strip(), progress)

    def check(self) -> list[str]:
        """A sentence for each reason why the network needs `refresh`; none if it is sound."""
        from stacy_neo.edit import writing

        return writing.check(self._view)

    def check_fifo(self, answer: Answer | None = None) -> list[str]:
        """A sentence for each breach of "first in, first out"; none if there is none.

        Args:
            answer: Drive its routes again. Without one, the network's costs are checked.
        """
        if answer is None:
            from stacy_neo.bounds.audit import fifo_faults

            return fifo_faults(self._tables())
        return route_fifo_faults(self._view, answer)

    def refresh(self, *, progress: bool = False) -> Report:
        """Write the network anew with fresh bounds, as is needed after edits with Cypher.

        Args:
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit import writing

        return writing.rewrite(self._view, lambda tables, _: tables, (), progress)

    def export(self, folder: str | PathLike[str], *, progress: bool = False) -> None:
        """Write the network as tables, with its layers: a whole backup.

        Args:
            folder: Where to put junctions.csv, roads.csv, pois.csv and the others.
            progress: Show the stage and the time left on standard error.
        """
        from stacy_neo.edit.estimate import EXPORT, planned, size_of
        from stacy_neo.formats.tables.write_folder import write_folder

        view, target = self._view, FilePath(folder).expanduser()
        with planned(EXPORT, view.connection, view.name, size_of(view), progress, target):
            tables = self._tables()
            stage(Stage.EXPORTING)
            write_folder(tables, target)

    def to_frames(self) -> "tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]":
        """The junctions, the roads and the POIs."""
        from stacy_neo.formats.tables.write_frames import to_frames

        return to_frames(self._tables())

    def to_osmnx(self) -> "nx.MultiDiGraph[Any]":
        """The whole network as an OSMnx graph, with its slot costs."""
        from stacy_neo.formats.osmnx.write_graph import to_osmnx

        return to_osmnx(self._tables())

    def _tables(self) -> "Tables":
        from stacy_neo.edit import writing

        return writing.read_tables(self._view)[1]
