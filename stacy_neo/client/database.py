"""A connection to Neo4j, and the networks in it."""

from collections.abc import Mapping, Sequence
from numbers import Real
from types import TracebackType
from typing import TYPE_CHECKING, Any, Literal, Self

from stacy_neo.client.network import Network
from stacy_neo.edit.report import Report
from stacy_neo.errors import InputError
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import CACHE_MB
from stacy_neo.store.catalog import find_network, list_networks
from stacy_neo.store.connection import Connection
from stacy_neo.store.opening import open_connection
from stacy_neo.store.reading.cache import Cache
from stacy_neo.store.reading.view import View

if TYPE_CHECKING:
    import pandas as pd

    from stacy_neo.tables.tables import Tables


def connect(
    uri: str | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    cache_mb: float = CACHE_MB,
) -> "Database":
    """Connect to Neo4j. With no `uri` and no NEO4J_URI, start the local server or reuse it.

    Args:
        uri: Such as bolt://localhost:7687, or neo4j://... for a cluster. Default: NEO4J_URI.
        username: Default: NEO4J_USERNAME, else "neo4j".
        password: Default: NEO4J_PASSWORD.
        database: Default: NEO4J_DATABASE, else the server's default.
        cache_mb: How much of the maps to keep in memory between queries.
    """
    if not isinstance(cache_mb, int | float | Real) or not 0 <= cache_mb < float("inf"):
        raise InputError(f"cache_mb must be a number, 0 or more, not {cache_mb!r}.")
    connection = open_connection(uri, username, password, database)
    return Database(connection, Cache(int(min(cache_mb, 1e12) * 1e6)))


class Database:
    """What `connect` returns. Threads may share it. Use it in a `with` block, or close it."""

    def __init__(self, connection: Connection, cache: Cache) -> None:
        self._connection = connection
        self._cache = cache

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections. A local server keeps running."""
        self._connection.close()

    def network(self, name: str) -> Network:
        """A stored network.

        Args:
            name: What it was called when it was imported.
        """
        return Network(View(self._connection, self._cache, str(name)))

    def networks(self) -> list[NetworkInfo]:
        """All stored networks, by name. One in a newer format is left out, with a warning."""
        return list_networks(self._connection)

    def import_network(
        self,
        source: Any,
        name: str,
        *,
        replace: bool = False,
        place: str | None = None,
        bbox: Sequence[float] | None = None,
        poi_tags: Sequence[str] = (),
        snap: Literal["road", "junction"] = "road",
        traffic: Any = None,
        seed: int = 0,
        poi_density: float | None = None,
        timezone: str | None = None,
        encoding: str | None = None,
        progress: bool = False,
        region: str | None = None,
        clip: Any = None,
        profile: str | None = None,
        elevation: Any = None,
    ) -> Report:
        """Store a network. It becomes visible whole or not at all.

        Args:
            source: An OSM file or a list of them, a GraphML file, a folder of tables, an OSMnx
                graph, or the DataFrames (junctions, roads, pois). None, to download a `place` or
                a `bbox`.
            name: What to call it.
            replace: Allow it to take the place of a network of that name. A warning first names
                all that is lost with that, such as your own POIs, closures and speeds.
            place: Such as "Oslo, Norway".
            bbox: (west, south, east, north), as in OSMnx.
            poi_tags: OSM tags that make a POI, beside amenity and shop: "tourism", "leisure=park".
            snap: A POI meets the nearest "road", or the nearest "junction" as in the paper.
            traffic: "modelled" for the paper's six factors, "paper" for those and its random
                speeds, or a profile as in `Network.apply_profile`. By default a source keeps its
                own costs, and is modelled if it has none.
            seed: For the random speeds and POIs.
            poi_density: Replace all POIs by this share of public junctions, of category "poi".
            timezone: An IANA name. By default it is found from the place.
            encoding: That of CSV files, where it is not Unicode.
            progress: Show the stage and the time left on standard error.
            region: For regional holidays and default access, such as "DE-NW". By default it is
                found from the place.
            clip: The part of the OSM files to keep: (west, south, east, north), a GeoJSON file,
                or a geometry of Shapely, GeoPandas or GeoJSON.
            profile: Who travels: "car", "bicycle" or "foot". By default a car, or whoever an
                exported network was for.
            elevation: An SRTM tile or a GeoTIFF, a folder of them, or a list. Routes then have
                their climb, and hills take a cyclist's and a walker's time.
        """
        from stacy_neo.edit.estimate import IMPORT, REPLACE, planned
        from stacy_neo.edit.layers.base_map import as_imported
        from stacy_neo.edit.replacing import with_losses_named
        from stacy_neo.edit.sources import Recipe
        from stacy_neo.edit.writing import create

        recipe = Recipe(
            source,
            place=place,
            bbox=bbox,
            poi_tags=[poi_tags] if isinstance(poi_tags, str) else poi_tags,
            snap=snap,
            traffic=traffic,
            seed=seed,
            poi_density=poi_density,
            timezone=timezone,
            encoding=encoding,
            region=region,
            clip=clip,
            profile=profile,
            elevation=elevation,
        )

        def fresh() -> "Tables":
            return as_imported(recipe.tables(), recipe.options())

        def read() -> "Tables":
            return with_losses_named(self._connection, name, fresh) if replace else fresh()

        may_exist = replace and isinstance(name, str) and name.isprintable()
        work, size = IMPORT, recipe.size()
        if may_exist and (old := find_network(self._connection, name)):
            # The old one is read too, to name what is lost. Its count may be damaged.
            junctions = old.stored.get("junctions")
            work, size = REPLACE, size.at_least(junctions if type(junctions) is int else 0)
        with planned(work, self._connection, name, size, progress):
            return create(self._connection, name, read, replace)

    def drop(self, name: str) -> None:
        """Delete a network.

        Args:
            name: Its name.
        """
        from stacy_neo.store.writing.revisions import drop_network

        drop_network(self._connection, str(name))
        self._cache.forget(str(name))

    def cypher(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False
    ) -> "pd.DataFrame":
        """Run Cypher, read-only unless `write`. Nodes and relationships come as dicts.

        Args:
            query: One statement.
            parameters: The values of its `$names`.
            write: Allow it to change the database.
        """
        import pandas as pd

        from stacy_neo.store.adhoc import run_cypher
        from stacy_neo.store.columns import as_column

        columns, rows, _ = run_cypher(self._connection, query, parameters or {}, write)
        return pd.DataFrame(
            {name: as_column([row[at] for row in rows]) for at, name in enumerate(columns)}
        )
