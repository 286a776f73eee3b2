"""Every route of a small network, tried one by one. It shares no code with the product."""

from itertools import combinations, pairwise, permutations

DAY_S = 86_400
CLOSE_S = 1e-6


class BruteForce:
    """For networks in UTC whose slots cut up a day."""

    def __init__(self, tables, preferred, depart):
        columns = sorted(name for name in tables.roads if name.startswith("cost_"))
        self.starts = [int(name[5:7]) * 3600 + int(name[7:9]) * 60 for name in columns]
        rows = tables.roads[["source", "target", *columns]].itertuples(index=False)
        self.roads = [(source, target, costs) for source, target, *costs in rows]
        self.pois = set(zip(tables.pois["category"], tables.pois["junction"], strict=True))
        self.depart_s = depart.hour * 3600 + depart.minute * 60 + depart.second
        self.preferred = preferred
        self.preferred_roads = set()
        self.preferred_s = 0.0
        for step in pairwise(preferred):
            parallel = [number for number, road in enumerate(self.roads) if road[:2] == step]
            best = min(parallel, key=lambda number: self.seconds(number, self.preferred_s))
            self.preferred_roads.add(best)
            self.preferred_s += self.seconds(best, self.preferred_s)

    def seconds(self, road, elapsed_s):
        """How long a road takes, slot by slot, when it is entered that long after the departure."""
        costs = self.roads[road][2]
        now, left, spent = (self.depart_s + elapsed_s) % DAY_S, 1.0, 0.0
        while True:
            slot = sum(start <= now for start in self.starts) - 1
            end = min(start for start in [*self.starts, self.starts[0] + DAY_S] if start > now)
            if left * costs[slot] <= end - now:
                return spent + left * costs[slot]
            left, spent, now = left - (end - now) / costs[slot], spent + end - now, end % DAY_S

    def cost(self, moves):
        """(travel, detour) of moves that are each ("road", number) or ("stop", dwell)."""
        elapsed = travel = detour = 0.0
        for kind, value in moves:
            seconds = value if kind == "stop" else self.seconds(value, elapsed)
            elapsed += seconds
            if kind == "road":
                travel += seconds
                detour += 0 if value in self.preferred_roads else seconds
        return travel, detour

    def leaves_only_for_stops(self, moves):
        """Whether each stretch between two roads of the preferred path that drives also stops."""
        marks = "".join(
            "s" if kind == "stop" else "|" if value in self.preferred_roads else "r"
            for kind, value in moves
        )
        return all("s" in stretch for stretch in marks.split("|") if stretch)

    def points(self, visits, any_order=False, shortcuts=False):
        """The costs of all routes. A visit is (categories, dwell)."""
        orders = permutations(visits) if any_order else [visits]
        start = self.preferred[0]
        return {
            self.cost(moves)
            for order in orders
            for moves in self._routes(start, list(order), [], {start}, shortcuts)
            if shortcuts or self.leaves_only_for_stops(moves)
        }

    def _routes(self, at, visits, moves, seen, shortcuts):
        """No junction comes twice between two stops, nor, by default, twice on or off the path."""
        if not visits and at == self.preferred[-1]:
            yield moves
            return
        if visits and any((category, at) in self.pois for category in visits[0][0]):
            yield from self._routes(
                at, visits[1:], [*moves, ("stop", visits[0][1])], {at}, shortcuts
            )
        was_on = not moves or (moves[-1][0] == "road" and moves[-1][1] in self.preferred_roads)
        for number, (source, target, _) in enumerate(self.roads):
            if source != at:
                continue
            on, further = number in self.preferred_roads, [*moves, ("road", number)]
            if not shortcuts and (on or not visits) and not self.leaves_only_for_stops(further):
                continue
            behind = {at} if on != was_on and not shortcuts else seen
            if target not in behind:
                yield from self._routes(target, visits, further, behind | {target}, shortcuts)

    def costs_of(self, junctions, stops):
        """All that a route may cost, by any parallel roads. A stop is (position, dwell)."""
        ways = [[]]
        for position, junction in enumerate(junctions):
            dwells = [("stop", dwell) for at, dwell in stops if at == position]
            ways = [way + dwells for way in ways]
            if position + 1 < len(junctions):
                step = (junction, junctions[position + 1])
                parallel = [n for n, road in enumerate(self.roads) if road[:2] == step]
                ways = [[*way, ("road", number)] for way in ways for number in parallel]
        return [(self.cost(way), self.leaves_only_for_stops(way)) for way in ways]


def pareto_front(points):
    rounded = sorted({(round(detour, 7), round(travel, 7)) for travel, detour in points})
    front = []
    for detour, travel in rounded:
        if not any(t <= travel + CLOSE_S for t, _ in front):
            front = [(t, d) for t, d in front if d < detour - CLOSE_S] + [(travel, detour)]
    return front


def hull_corners(points):
    """The points of the front that lie under every line between two others."""
    front = pareto_front(points)
    covered = {
        middle
        for left, middle, right in combinations(front, 3)
        if middle[0] + 10 * CLOSE_S
        > left[0] + (right[0] - left[0]) * (middle[1] - left[1]) / (right[1] - left[1])
    }
    return [point for point in front if point not in covered]
