"""The records that the kernel works on. Costs named `best` are in the unit of the stored bounds."""

from stacy_neo.cells.cell import CellRow
from stacy_neo.cells.records import Int32, Record, Rows

MAX_AIMS = 4
"""How many weights the label search can be bounded by."""

MAX_MISSES = 1024

STATES_A_MARK = 4
"""Each aim has room for so many times fewer marks than there is for states."""

# `Search.trouble`
FULL = 1
"""The workspace is too small."""
LATE = 2
"""A route has outlasted the spans."""

BROKEN = 3
"""The map makes no sense: a road or its end is not there, or a time is not finite."""

# `State.flags`
STARTING = 1
"""No road has been driven yet."""
STOPPED = 2
"""The last move was a stop."""
ENTITLED = 4
"""Local roads from here on touch the start or a stop."""
OWING = 8
"""On local roads that have touched neither."""


class SpanRow(Record):
    end_s: float
    column: int
    """Its slot's place among the fetched ones."""


class SlotRow(Record):
    """A slot within the horizon."""

    column: int
    per_scale: float


class PaceRow(Record):
    end_s: float
    factor: float
    least: float
    """The least factor from here on."""


class PathRow(Record):
    """A place on P*, with the road that follows it."""

    node: int
    road: int
    delay_s: float
    best_s: float
    """Of the road. The kernel fills in this and what follows."""
    rest_best_s: float
    cell: Int32
    same_node: Int32
    """An earlier place at the same junction."""


class StageRow(Record):
    dwelt_s: float
    along: Int32
    away: Int32
    rival: Int32
    """The stage on P* that can do all that this one can."""
    first_stop: Int32
    end_stop: Int32
    end_pending: Int32
    """From `end_stop` to here are stops that must come, but not next."""
    following: bool
    last_stretch: bool


class StopRow(Record):
    visit: int
    stage: int


class VisitRow(Record):
    dwell_s: float
    last_s: float
    """The last moment at which it can begin anywhere."""
    first_category: Int32
    end_category: Int32
    first_gate: Int32
    end_gate: Int32
    """A visit with no categories can be made at its gates alone."""
    first_target: Int32
    end_target: Int32
    targeted: bool
    """Whether the targets are all the junctions at which it can be made."""
    first_lb: Int32
    end_lb: Int32
    passing: bool
    """A via: the car does not stop."""


class GateRow(Record):
    """A junction at which a visit may begin within these times."""

    node: int
    opens_s: float
    last_s: float


class HullTest(Record):
    """A route is a new corner if it costs less at this weight, which lies between two aims."""

    weight: float
    limit_s: float
    low: int
    high_share: float


class Stair(Record):
    travel_s: float
    detour_s: float


class State(Record):
    """A junction in a stage, and all that the rules of the road remember of the way there."""

    cost_s: float
    bound_s: float
    stamp: Int32
    """The probe that last reached it. The two costs and `previous` are that probe's."""
    previous: Int32
    first_arc: Int32
    end_arc: Int32
    node: Int32
    cell: Int32
    stage: Int32
    road_cell: Int32
    road: Int32
    """The last road, if it restricts the next."""
    watch: Int32
    position: Int32
    flags: Int32
    sibling: Int32
    """Another state of this junction and stage."""
    kept: Int32
    """The last label that was followed from here."""
    goal: bool


class Arc(Record):
    best_s: float
    delay_s: float
    tail: Int32
    head: Int32
    move: Int32
    """A road of the tail's cell, or a visit."""
    along: bool
    stop: bool


class Watch(Record):
    """A turn of three or more roads, of which a route has driven the first ones."""

    cell: Int32
    turn: Int32
    then: Int32
    next: Int32


class Label(Record):
    time_s: float
    """Since the departure, dwell included."""
    detour_s: float
    state: Int32
    arc: Int32
    parent: Int32
    kept_before: Int32


class Aim(Record):
    weight: float
    stamp: int
    """That of its sketch."""
    limit_s: float
    """The sketch has all the ways that cost less."""
    first_mark: int


class Vertex(Record):
    """A junction of the sketch."""

    node: Int32
    cell: Int32
    position: Int32
    """Its last place on P*."""
    first_link: Int32
    end_link: Int32
    last_in: Int32
    is_end: bool
    has_stop: bool


class Link(Record):
    """A road of the sketch with the least delay after it: the seconds on P*, and those off it."""

    along_s: float
    away_s: float
    tail: Int32
    head: Int32
    next_in: Int32


class Mark(Record):
    cost_s: float
    bound_s: float
    left_s: float
    stamp: int


class Entry(Record):
    key: float
    item: int


class Step(Record):
    """Where and when a move ends. The first step is the start."""

    node: int
    junction: int
    road: int
    visit: int
    """Or -1 after a road."""
    time_s: float


class Search(Record):
    # The map
    cells: Rows[CellRow]
    cell_places: Rows[Int32]
    first_cell: int
    end_cell: int
    cell_count: int
    slot_count: int
    lb_count: int
    closed: Rows[int]
    closed_count: int
    conditions: Rows[int]
    condition_count: int
    most_delay_s: float
    leeway_s: float
    """By how much the stored bounds may be too high."""

    # The time
    spans: Rows[SpanRow]
    span_count: int
    slots: Rows[SlotRow]
    horizon_slots: int
    per_most_scale: float
    paces: Rows[PaceRow]
    first_paces: Rows[int]
    last_easing_s: float

    # The problem
    starts: Rows[int]
    start_count: int
    goals: Rows[int]
    goal_count: int
    path: Rows[PathRow]
    path_size: int
    stages: Rows[StageRow]
    stage_count: int
    stops: Rows[StopRow]
    visits: Rows[VisitRow]
    categories: Rows[int]
    lb_columns: Rows[int]
    gates: Rows[GateRow]
    targets: Rows[Int32]
    """[target, landmark]"""
    target_rests_s: Rows[float]
    target_count: int

    # The frontier
    hull: Rows[HullTest]
    hull_count: int
    stairs: Rows[Stair]
    stair_count: int
    max_detour_s: float

    # The bounds, for each aim
    aims: Rows[Aim]
    aim_count: int
    end: Rows[Int32]
    reach: Rows[Int32]
    """[aim, whether on the last stretch, landmark]"""
    onward_s: Rows[float]
    """[aim, whether on the last stretch, target]"""
    left_s: Rows[float]
    """[state, aim]"""
    bounded: int
    """How many states have that filled in."""

    # The sketch
    layered: bool
    one_stretch: bool
    """Whether a route leaves P* at most once."""
    vertices: Rows[Vertex]
    vertex_count: int
    links: Rows[Link]
    link_count: int
    marks: Rows[Mark]
    """[aim, vertex, whether after the stop]"""
    sketches: int
    """Counts on from query to query, so that marks need no clearing."""

    # The workspace
    capacity: int
    first_heads: Rows[Int32]
    """By cell: where its junctions begin in `heads`."""
    heads: Rows[Int32]
    """For each junction: its last place on P*, its vertex, then a state for each stage."""
    head_count: int
    states: Rows[State]
    state_count: int
    arcs: Rows[Arc]
    arc_count: int
    watches: Rows[Watch]
    watch_count: int
    labels: Rows[Label]
    label_count: int
    queue: Rows[Entry]
    queue_size: int
    stamp: int

    # The results
    trouble: int
    work: int
    misses: Rows[int]
    """The cells that were needed and are not at hand."""
    miss_origins: Rows[int]
    miss_count: int
    least_s: float
    steps: Rows[Step]
    step_count: int
    travel_s: float
    detour_s: float
