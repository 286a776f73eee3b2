"""The main roads of a wide area, without the streets that would fill a cache."""

from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Street
from stacy_neo.store.catalog import state_parameters
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.fetcher import RevisionChangedError
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.parts import drawing_from, streets_query

_MAIN_ROADS = "WHERE r.highway IN ['motorway', 'trunk', 'primary', 'ferry']"


def main_streets(connection: Connection, graph: LazyGraph, box: Box) -> list[Street]:
    """Those of the cells that reach into the box."""
    info, (atlas,) = graph.info, graph.atlases([box])
    boxes = zip(atlas.cells.tolist(), atlas.boxes.tolist(), strict=True)
    cells = [cell for cell, own in boxes if box.overlaps(Box(*own))]
    parameters = {**state_parameters(info), "keys": cells}
    rows = connection.read(streets_query(info, _MAIN_ROADS), parameters)
    if len(rows) < len(cells):
        raise RevisionChangedError
    return drawing_from(info, [road for row in rows for road in row[0]]).part.streets
