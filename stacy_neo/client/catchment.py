"""The result of `Network.catchment`, with the forms that it can take."""

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from stacy_neo.catchment import forms
from stacy_neo.catchment.choice import Choice
from stacy_neo.catchment.result import Result
from stacy_neo.catchment.tally import Said
from stacy_neo.output.files import map_file, write_file
from stacy_neo.query.choices import SOLVER_TIME_S
from stacy_neo.store.reading.view import View

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_PRINTED_SITES = 20


class Catchment:
    """Which sites lie on which trips. `print` shows the ranking, and a notebook the map."""

    def __init__(self, view: View, result: Result, errors: Sequence[Said] = ()) -> None:
        self._view, self._result, self._errors = view, result, errors

    def __repr__(self) -> str:
        return f"<stacy_neo.Catchment of {forms.headline(self._result)}>"

    def __str__(self) -> str:
        return forms.ranking_table(self._result, _PRINTED_SITES)

    def _repr_html_(self) -> str:
        from stacy_neo.catchment.page import catchment_page
        from stacy_neo.output.map.page import notebook_frame

        return notebook_frame(catchment_page(self._view, self._result))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection: a point for each row of the ranking."""
        return {"type": "FeatureCollection", "features": list(forms.site_features(self._result))}

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row a site, best first: `id`, `trips`, `weight`, `name`, `lat`, `lon` and `on_map`.

        A choice adds `chosen`. With existing sites `trips` and `weight` are the new catch, and
        `all_trips` and `all_weight` the whole.
        """
        return self._result.ranking.reset_index(drop=True)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """A row for each trip and site within the limits: `trip`, `site`, `extra_s`, `detour_s`.

        With existing sites, `new` says that none of those catches the trip.
        """
        return self._result.pairs()

    @cached_property
    def errors(self) -> pd.DataFrame:
        """The rows that were left out: `trip` and `error`."""
        rows = [(said.line if said.id is None else said.id, said.text) for said in self._errors]
        return pd.DataFrame(rows, columns=["trip", "error"])

    @property
    def choice(self) -> Choice | None:
        """The chosen sites, what they catch together, and how far from the best that may be."""
        return self._result.choice

    @property
    def trips(self) -> int:
        """How many trips were searched, whether a site catches them or not."""
        return self._result.totals.searched.trips

    @property
    def weight(self) -> float:
        """The weight of all those."""
        return self._result.totals.searched.weight

    def choose(self, k: int, *, solver_time_s: float = SOLVER_TIME_S) -> "Catchment":
        """The same catchment with the `k` sites chosen that together catch the most.

        Args:
            k: How many. No trip is searched again, so it is cheap to try several.
            solver_time_s: Take the best choice that is found by then.
        """
        return Catchment(self._view, self._result.with_choice(k, solver_time_s), self._errors)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for `json.dumps`: what `--format json` prints."""
        return forms.result_dict(self._result)

    def to_geodataframes(self) -> "tuple[GeoDataFrame, GeoDataFrame]":
        """The ranking as points, and each pair as a line from its start by its site to its end."""
        import shapely
        from geopandas import GeoDataFrame

        points = shapely.points(self.ranking[["lon", "lat"]].to_numpy())
        return (
            GeoDataFrame(self.ranking, geometry=points, crs=4326),
            GeoDataFrame(self.pairs, geometry=shapely.linestrings(self._result.lines()), crs=4326),
        )

    def save_ranking(self, path: str | PathLike[str]) -> None:
        """Write the ranking as CSV or as GeoJSON.

        Args:
            path: A name that ends in .csv or .geojson. A file that exists is overwritten.
        """
        forms.save(self._result, path, pairs=False)

    def save_pairs(self, path: str | PathLike[str]) -> None:
        """Write the pairs as CSV or as GeoJSON.

        Args:
            path: As for `save_ranking`.
        """
        forms.save(self._result, path, pairs=True)

    def save_map(self, path: str | PathLike[str], *, tiles: bool | str = False) -> None:
        """Write one HTML file on which a site's size shows its catch, and a click its roads.

        Args:
            path: The file. One that exists is overwritten.
            tiles: As for `Answer.save_map`.
        """
        from stacy_neo.catchment.page import catchment_page

        file, page = map_file(path), catchment_page(self._view, self._result, tiles)
        write_file(file, page.encode(errors="replace"))
