"""A track as a preferred path, with an account of how the two differ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from stacy_neo.cells.drawing import part_of, pieces_of
from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.read import read_track
from stacy_neo.matching.match import Drive, count_standing, follow_track
from stacy_neo.matching.side_trips import Call, call_at
from stacy_neo.matching.streets import Link, StreetMap
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.notes import Note
from stacy_neo.model.path import MidRoad
from stacy_neo.model.places import Pin
from stacy_neo.model.routes import MatchedPath
from stacy_neo.parsing.times import Departure
from stacy_neo.profiles.named import PROFILES, words_for
from stacy_neo.profiles.words import Words
from stacy_neo.query.fixed_stops import spots_of
from stacy_neo.query.local_time import run_from
from stacy_neo.query.route_builder import RouteBuilder
from stacy_neo.query.window import Window
from stacy_neo.search.anchors import FixedStop
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.ends import AT_JUNCTION_M, Spot
from stacy_neo.search.preferred import believed, cut_at_ends, has_lost_loop, without_loops
from stacy_neo.search.problem import Candidate
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import Walk, arrivals_s, walk_through
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

_GAP_M = 600.0
_NOTABLE_WAY_ROUND_M = 500.0
_ROUND_TRIP_M = 200.0
_NOTABLE_LEAD_M = 100.0


class _Fitted(NamedTuple):
    """A drive without its needless loops, on a map with junctions at its ends and stops."""

    drive: Drive
    stops: list[FixedStop]
    cuts: Cuts
    walk: Walk
    length_m: float
    loops_m: float


def match_track(
    view: View, track: Any, depart: Departure, stops: Sequence[int | Pin]
) -> MatchedPath:
    notes: list[str] = []
    path = match_fixes(view, read_fixes(view, track, notes), depart, stops)
    return replace(path, notes=(*notes, *path.notes))


def read_fixes(view: View, track: Any, notes: list[str]) -> list[Point]:
    info = view.current()
    return read_track(track, info.box, ZoneInfo(info.timezone), notes, PROFILES[info.profile])


def match_fixes(
    view: View, fixes: list[Point], depart: Departure, stops: Sequence[int | Pin]
) -> MatchedPath:
    """A side trip that comes near one of the fixed stops is kept, and led to the stop."""
    return run_from(view, Pin(fixes[0]), depart, partial(_match, view, fixes, stops))


def _match(
    view: View, fixes: list[Point], stops: Sequence[int | Pin], graph: LazyGraph, clock: Clock
) -> MatchedPath:
    rules, streets = Window(graph.info, clock).rules, StreetMap(graph)
    fitted = _fit(graph, clock, rules, follow_track(streets, fixes), stops)
    if calls := list(_calls(fixes, fitted, stops)):
        fitted = _fit(graph, clock, rules, follow_track(streets, fixes, calls), stops)
    drive, _, cuts, walk, length_m, loops_m = fitted
    breaches: list[str] = []
    nodes, roads, *_ = believed(cuts.graph, rules, walk, breaches)[1]
    travel_s = arrivals_s(clock, roads, rules.delays_s(roads, walk.dwells_s))[-1]
    found = Candidate.from_walk(cuts.graph, walk, travel_s)
    ends = zip((fixes[drive.used[0]], fixes[drive.used[-1]]), (nodes[0], nodes[-1]), strict=True)
    moved_m = tuple(distance_m(fix, cuts.graph.junction(node)[1:3]) for fix, node in ends)
    path = RouteBuilder(view, cuts, clock, found, moved_m, walk.anchors).preferred
    steps_m = [distance_m(fixes[a], fixes[b]) for a, b in pairwise(drive.used)]
    drives = zip(drive.drives_m, steps_m, strict=True)
    matched = MatchedPath(
        **vars(path),
        length_m=length_m,
        fixes=len(fixes),
        fixes_used=len(drive.used),
        standing=count_standing(fixes),
        outliers=drive.outliers,
        gaps_m=[step_m for step_m in steps_m if step_m > _GAP_M],
        ways_round_m=sum(
            (way for way, step in drives if way > 2 * step + _NOTABLE_WAY_ROUND_M), 0.0
        ),
        loops_m=loops_m,
        cut_start_m=_track_m(fixes[: drive.used[0] + 1]),
        cut_end_m=_track_m(fixes[drive.used[-1] :]),
    )
    words = words_for(graph.info)
    notes = [*_round_trip(matched, fixes), *_losses(matched, words), *_repairs(matched, words)]
    return replace(matched, notes=(*notes, *_leads(fixes, drive, calls), *breaches))


def _fit(
    graph: LazyGraph, clock: Clock, rules: Rules, drive: Drive, stops: Sequence[int | Pin]
) -> _Fitted:
    given = _given(graph, clock, drive)
    fixed = [FixedStop(spots_of(graph, rules, given, stop, []), 0.0) for stop in stops]
    cuts, whole = cut_at_ends(graph, given, stops=fixed)
    walk = without_loops(rules, whole)
    length_m = _length_m(cuts, drive, walk)
    has_loops = not walk.anchors or has_lost_loop(whole, walk)
    loops_m = _length_m(cuts, drive, whole) - length_m if has_loops else 0.0
    return _Fitted(drive, fixed, cuts, walk, length_m, loops_m)


def _calls(fixes: Sequence[Point], fitted: _Fitted, stops: Sequence[int | Pin]) -> Iterator[Call]:
    """The side trips to the stops that the path misses."""
    if not stops:
        return
    graph = fitted.cuts.graph
    parts = [
        link.street._replace(points=part_of(link.street, start, end))
        for link, start, end in _parts(fitted.cuts, fitted.drive, fitted.walk)
    ]
    # Of a round trip, no road may be left.
    only_start = fitted.drive.links[0].street._replace(
        points=[graph.junction(fitted.walk.nodes[0])[1:3]] * 2
    )
    path = pieces_of(parts or [only_start])
    for stop, (spots, _) in zip(stops, fitted.stops, strict=True):
        if any(fitted.cuts.node_at(spot) in fitted.walk.nodes for spot in spots):
            continue
        on_roads = [s.point if isinstance(s, Spot) else graph.junction(s)[1:3] for s in spots]
        place = stop.point if isinstance(stop, Pin) else on_roads[0]
        if call := call_at(fixes, path, on_roads, place):
            yield call


def _leads(fixes: Sequence[Point], drive: Drive, calls: Sequence[Call]) -> Iterator[str]:
    for call in calls:
        away_m = min(distance_m(fixes[call.nearest], point) for point in call.points)
        if away_m > _NOTABLE_LEAD_M and call.nearest in drive.used:
            yield f"Led the path to a fixed stop that lies {_metres(away_m)} off the track."


def _round_trip(path: MatchedPath, fixes: Sequence[Point]) -> Iterator[str]:
    """Refuses a track of which little is left. A ring that stops short of its start is fine."""
    apart_m, driven_m = distance_m(fixes[0], fixes[-1]), path.length_m + path.loops_m
    if path.length_m and apart_m > min(_ROUND_TRIP_M, driven_m / 4):
        return
    said = (
        f"The track is a round trip: after {_metres(driven_m)} "
        f"it ends {_metres(apart_m)} from its start."
    )
    if path.loops_m < path.length_m:
        yield from () if path._waypoints else [said]
        return
    far = max(range(len(fixes)), key=lambda fix: distance_m(fixes[0], fixes[fix]))
    raise InputError(
        Note(
            f"{said} A preferred path has no loops, so split the track in two, "
            f"say at its far point {fixes[far][0]:.5f},{fixes[far][1]:.5f} (fix {far + 1}), "
            "or give a fixed stop on it.",
            f"{said} Record the way there by itself.",
        )
    )


def _losses(path: MatchedPath, words: Words) -> Iterator[str]:
    for which, cut_m in (("first", path.cut_start_m), ("last", path.cut_end_m)):
        if cut_m:
            yield f"The track's {which} {_metres(cut_m)} fit no {words.verb} on the map: left out."
    if path.loops_m:
        yield (
            f"Cut {_metres(path.loops_m)} of loops out of the track, "
            f"which leaves {_metres(path.length_m)}."
        )


def _repairs(path: MatchedPath, words: Words) -> Iterator[str]:
    if path.outliers:
        listed = ", ".join(str(fix + 1) for fix in path.outliers[:5])
        listed += ", ..." if len(path.outliers) > 5 else ""
        yield Note(
            f"Left out {len(path.outliers)} of {path.fixes:,} fixes as outliers (no. {listed}).",
            f"Left out {len(path.outliers)} of the track's points, which lie far off the way.",
        )
    if path.gaps_m:
        gaps = "a gap of" if len(path.gaps_m) == 1 else f"{len(path.gaps_m)} gaps of up to"
        bridged = f"Bridged {gaps} {_metres(max(path.gaps_m))}"
        yield Note(
            f"{bridged} between fixes by the shortest way.",
            f"{bridged} in the track by the shortest way.",
        )
    if path.ways_round_m:
        went = f"Went {_metres(path.ways_round_m)} round"
        yield f"{went} where the map has no direct road for {words.traveller}."
    if path.standing:
        merged = f"Merged {path.standing:,} of {path.fixes:,} fixes as repeated or standing still."
        yield Note(merged, "")


def _given(graph: Graph, clock: Clock, drive: Drive) -> Walk:
    first, last = drive.links[0], drive.links[-1]
    nodes = [first.street.source, *(link.street.target for link in drive.links)]
    walk = walk_through(graph, clock, Rules(), nodes, [link.street.road for link in drive.links])
    before_m, after_m = drive.overhang_m
    start, end = _mid_road(first, before_m), _mid_road(last, last.length_m - after_m)
    return walk._replace(start=start, end=end)


def _mid_road(link: Link, along_m: float) -> MidRoad | None:
    if not AT_JUNCTION_M < along_m < link.length_m - AT_JUNCTION_M:
        return None
    share = along_m / link.length_m
    return MidRoad(share, part_of(link.street, share, 1.0)[0])


def _parts(cuts: Cuts, drive: Drive, walk: Walk) -> Iterator[tuple[Link, float, float]]:
    """The walk's roads, each with the shares of its length between which it is driven."""
    links = {link.street.road: link for link in drive.links}
    for node, road in zip(walk.nodes, walk.roads, strict=False):
        yield links[road.id], *cuts.shares_of(node, road)


def _length_m(cuts: Cuts, drive: Drive, walk: Walk) -> float:
    total_m = 0.0
    for link, start, end in _parts(cuts, drive, walk):
        total_m += link.length_m * (end - start)
    return total_m


def _track_m(fixes: Sequence[Point]) -> float:
    return sum((distance_m(*step) for step in pairwise(fixes)), 0.0)


def _metres(length_m: float) -> str:
    return f"{length_m:,.0f} m"
