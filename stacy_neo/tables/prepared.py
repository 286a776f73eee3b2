"""A network with all that is derived from it, as it goes into Neo4j."""

from dataclasses import dataclass

from stacy_neo.model.graph import Floats, Ints
from stacy_neo.model.info import NetworkInfo
from stacy_neo.tables.tables import Tables


@dataclass(frozen=True)
class PreparedNetwork:
    """A junction's row in `tables.junctions` is its node; a road's row is its id."""

    info: NetworkInfo
    tables: Tables
    source_nodes: Ints
    target_nodes: Ints
    poi_nodes: Ints
    landmarks: Ints
    lb_s: Ints
    cell_landmarks: Ints
    cell_boxes: Floats
    district_boxes: Floats


@dataclass(frozen=True)
class Derived:
    """The bounds as they are found in the database, a row a junction."""

    landmarks: Ints
    lb_s: Ints
