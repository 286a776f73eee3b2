"""Where on the way: gives each visit its part of P*, and says so if no POI lies there."""

from collections.abc import Sequence
from dataclasses import replace

from stacy_neo.cells.drawing import shortened
from stacy_neo.cells.graph import Graph
from stacy_neo.cells.line import Line
from stacy_neo.model.graph import CELL_SIZE, Street
from stacy_neo.model.routes import Remark
from stacy_neo.query.errands import Errand
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.narrowing import Narrowing
from stacy_neo.search.part import Part
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.walks import Walk


def with_parts(
    visits: list[Visit], errands: Sequence[Errand], cuts: Cuts, preferred: Walk
) -> list[Visit]:
    if not any(errand.range for errand in errands):
        return visits
    line = Line(_streets(cuts, preferred))
    return [
        replace(visit, part=Part(line, *own.range.limits_m(line.length_m))) if own.range else visit
        for visit, own in zip(visits, errands, strict=True)
    ]


def bare_parts(
    graph: Graph, problem: SearchProblem, errands: Sequence[Errand], places: Sequence[str]
) -> list[str]:
    """A note for each stop whose part of the trip has no POI. `places` says what each is for."""
    notes: list[str] = []
    for number, (visit, errand) in enumerate(zip(problem.visits, errands, strict=True)):
        if visit.part and errand.range and not Narrowing(graph, problem, number).pois:
            said = f"No {places[number]} lies {errand.range.words}"
            notes.append(Remark(said + _why_bare(visit.part, problem.preferred)))
    return notes


def _why_bare(part: Part, preferred: Walk) -> str:
    """The end of that note."""
    if part.is_empty:
        return f": the trip is {part.line.length_m / 1000:,.2f} km long."
    if part.first_m and len(set(preferred.nodes)) < len(preferred.nodes):
        return ". A place that the way passes twice counts only the first time."
    return "."


def _streets(cuts: Cuts, walk: Walk) -> list[Street]:
    """What is driven of each road, or of each piece of one that is cut."""
    numbers = list({node // CELL_SIZE for node in walk.nodes[:-1] if node >= 0})
    drawings = dict(zip(numbers, cuts.graph.drawings(numbers), strict=True))
    return [
        shortened(cuts.streets[road.id], *cuts.shares_of(node, road))
        if road.id in cuts.streets
        else drawings[node // CELL_SIZE].by_road[road.id]
        for node, road in zip(walk.nodes, walk.roads, strict=False)
    ]
