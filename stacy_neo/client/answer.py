"""An answer, with the forms that it can take."""

from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from stacy_neo.model.routes import BaseAnswer, Route

if TYPE_CHECKING:
    import pandas as pd
    from geopandas import GeoDataFrame


class Answer(BaseAnswer):
    """The routes that answer a query. It acts as a list of them.

    `print` shows a table, and a notebook a map. Those, GeoJSON and GPX fetch the names and shapes
    of the roads from the database.
    """

    def __repr__(self) -> str:
        routes = "1 route" if len(self) == 1 else f"{len(self)} routes"
        doubt = "" if self.exact else ", not exact"
        return f"<stacy_neo.Answer {self.visits} at {self.depart:%Y-%m-%d %H:%M}: {routes}{doubt}>"

    def __str__(self) -> str:
        return self.to_table()

    def _shown(self) -> list[int]:
        from stacy_neo.output.folding import folded_into

        return [index for index, into in enumerate(folded_into(self)) if into is None]

    def _repr_html_(self) -> str:
        from stacy_neo.output.map.page import map_page, notebook_frame

        return notebook_frame(map_page(self))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection: the preferred path, the routes and their stops."""
        from stacy_neo.output.geojson import feature_collection

        return feature_collection(self)

    @property
    def alternatives(self) -> list[Route]:
        """The routes that the table and the map add, which are searched for on first use.

        If no route finds its places known to be open, the best that does comes first. Then come
        routes to other places that are as good.
        """
        from stacy_neo.output.alternatives import alternatives_of

        return [each.route for each in alternatives_of(self)]

    def to_table(
        self, *, all_routes: bool = False, directions: bool | Literal["all"] = False
    ) -> str:
        """The table that `print` shows.

        Args:
            all_routes: Also show the routes that are nearly the same as another.
            directions: True adds each route's steps off the preferred path, and "all" every step.
        """
        from stacy_neo.output.table import answer_table

        return answer_table(self, all_routes, directions)

    def to_dict(self, *, directions: bool = False) -> dict[str, Any]:
        """Plain values, ready for `json.dumps`: what `--format json` prints.

        Args:
            directions: Give each route, and the preferred path, its `steps`.
        """
        from stacy_neo.output.json import answer_dict

        return answer_dict(self, directions)

    def to_frame(self) -> "pd.DataFrame":
        """A row a route. A stop's columns begin with stop_, a second stop's with stop2_."""
        from stacy_neo.output.frame import answer_frame

        return answer_frame(self)

    def to_geodataframes(self) -> "tuple[GeoDataFrame, GeoDataFrame]":
        """The routes as lines and their stops as points, in EPSG:4326. Both have `route`."""
        from stacy_neo.output.frame import geo_frames

        return geo_frames(self)

    def to_gpx(self, *, directions: bool = False) -> str:
        """A GPX document with a track a route and a waypoint a stop. Save it as UTF-8.

        Args:
            directions: Add a GPX route for each track, with a point for each step.
        """
        from stacy_neo.output.gpx import answer_gpx

        return answer_gpx(self, directions)

    def save_map(self, path: str | PathLike[str], *, tiles: bool | str = False) -> None:
        """Write the map and the chart as one HTML file.

        Args:
            path: The file. One that exists is overwritten.
            tiles: True for OpenStreetMap's tiles, or another server's address with {z}/{x}/{y}.
                The page then fetches them when it is opened.
        """
        from stacy_neo.output.files import map_file, write_file
        from stacy_neo.output.map.page import map_page

        write_file(map_file(path), map_page(self, tiles).encode(errors="replace"))
