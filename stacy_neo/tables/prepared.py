"""A network with all that is derived from it, as it goes into Neo4j."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stacy_neo.model.graph import Floats, Ints
from stacy_neo.model.info import NetworkInfo
from stacy_neo.tables.tables import Tables


class Hierarchy(NamedTuple):
    """A contraction hierarchy in one metric. An arc belongs to the lower of its two hubs."""

    first_arcs: Ints
    """Where the arcs that lead up from hub h begin, at 2 h, and next those that come down to it."""
    heads: Ints
    """The higher hub of each arc."""
    ticks: Ints
    first_passed: Ints
    passed: Ints
    """The cells that each long arc runs through."""
    above: list[list[int]]
    """For each block, the others that a search upward from its hubs can reach."""


class Contraction(NamedTuple):
    """What the hierarchies of all metrics share."""

    hubs: Ints
    """By node."""
    customize: Callable[[Floats], Hierarchy]
    """For a metric's seconds by road. It is quick and its result large, so a writer calls it."""


@dataclass(frozen=True)
class PreparedNetwork:
    """A junction's row in `tables.junctions` is its node; a road's row is its `number`."""

    info: NetworkInfo
    tables: Tables
    source_nodes: Ints
    target_nodes: Ints
    bounds_s: Floats
    """[metric, road]: what the bounds count."""
    poi_nodes: Ints
    contraction: Contraction
    lb_s: Ints
    cell_boxes: Floats
    district_boxes: Floats


@dataclass(frozen=True)
class Derived:
    """The bounds as they are found in the database."""

    bounds_s: Floats
    """[metric, road]: what they count. It is 0 in a format that does not say."""
    lb_s: Ints
    """A row a junction."""
