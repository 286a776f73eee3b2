"""The records that the kernel works on.

A cost named `best_s` is in the unit of the stored bounds: seconds, divided by the factor by which
the slot slows a typical road.
"""

from stacy_neo.cells.block import BlockRow
from stacy_neo.cells.cell import Approach, CellRow
from stacy_neo.cells.records import Int32, Record, Rows

MAX_WEIGHTINGS = 4
"""For how many weightings of travel and detour the label search can have lower bounds."""

MAX_MISSES = 1024
"""How many missing cells one run can note."""

MAX_TRACED = 4096
"""How many arcs of the hierarchy it can note, whose cells are likely to be next."""

# The entries of one junction in `Search.lookup`, counted from its `lookup_row`
PATH_POSITION = 0
"""Its last position on P*."""
FIRST_STAGE = 1
"""Its newest state in stage 0. An entry for each further stage follows."""

# `Search.status`
OK = 0
WORKSPACE_FULL = 1
"""The workspace is too small."""
OUT_OF_SPANS = 2
"""A route ends after the last span of time that the kernel was given."""
BROKEN_MAP = 3
"""The map makes no sense: a road or its end is not there, or a time is not finite."""
LACKS_BLOCK = 4
"""`Search.missed_block` is not at hand."""
LACKS_CELLS = 5
"""The search has gone on for long enough since it came to a missing cell."""

# `State.flags`
STARTING = 1
"""No road has been driven yet."""
STOPPED = 2
"""The last move was a stop."""
LOCAL_ALLOWED = 4
"""The car may go on by local roads, since that run of them touches the start or a stop."""
NEEDS_STOP = 8
"""The car has entered local roads in mid-trip, and may leave them only after a stop."""


class SpanRow(Record):
    """A stretch of the trip's time in which one slot holds."""

    end_s: float
    column: int
    """Its slot's place among the fetched ones."""


class SlotRow(Record):
    """A slot within the horizon."""

    column: int
    inverse_scale: float


class PaceRow(Record):
    """Until `end_s`, roads take at least `factor` times as long as the stored bounds count."""

    end_s: float
    factor: float
    least: float
    """The least factor from here on."""


class PathRow(Record):
    """A position on P*, with the road that follows it."""

    node: int
    road: int
    delay_s: float
    best_s: float
    """The least cost of the road. The kernel fills in this field and those below."""
    rest_best_s: float
    """The least cost of following P* from here to its end."""
    cell: Int32
    same_node: Int32
    """An earlier position at the same junction."""


class StageRow(Record):
    """What a partial route may do next. `search.stages` makes these."""

    dwelt_s: float
    """The time spent at the stops so far."""
    on_path: Int32
    """The stage after a road of P*, or -1 if none may be driven."""
    off_path: Int32
    """The stage after any other road, or -1 likewise."""
    dominated_by: Int32
    """The stage on P* that can do all that this one can."""
    first_stop: Int32
    end_stop: Int32
    end_pending: Int32
    """From `end_stop` to here are stops that must come, but not next."""
    following: bool
    """Whether the route is on P*, and must keep to its order."""
    last_stretch: bool
    """Whether it is off P* for the last time."""


class StopRow(Record):
    """A visit that is pending, and the stage after it."""

    visit: int
    stage: int


class VisitRow(Record):
    """Where and when a stop can be made. `search.visits` makes these."""

    dwell_s: float
    last_s: float
    """The last moment at which it can begin anywhere."""
    first_category: Int32
    end_category: Int32
    first_window: Int32
    end_window: Int32
    """A visit with no categories can be made only in its time windows."""
    first_target: Int32
    end_target: Int32
    next_visit: Int32
    """The next with targets that must come after it."""
    targeted: bool
    """Whether the targets are all the junctions at which it can be made."""
    first_lb: Int32
    end_lb: Int32
    is_via: bool
    """The car passes, and does not stop."""
    needs_poi: bool
    """Whether it can be made only at a junction that has a POI."""


class TimeWindow(Record):
    """A junction at which a visit may begin within these times."""

    node: int
    opens_s: float
    last_s: float


class KerbRow(Record):
    """Where a car stops for a site: at this junction, or on a road that leaves it."""

    node: int
    road: int
    is_mid_road: bool


class HullTest(Record):
    """A route is a new corner of the hull if it costs less than `limit_s` at this weight.

    The weight lies `high_share` of the way from weighting `low` to the next one.
    """

    weight: float
    limit_s: float
    low: int
    high_share: float


class Stair(Record):
    """An outer corner of the Pareto staircase. A new route must beat one in both costs."""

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
    long_turn: Int32
    """The first of a list of the long turns that are under way."""
    position: Int32
    """Its position on P*, if that decides how it may go on."""
    flags: Int32
    sibling: Int32
    """Another state of this junction and stage."""
    settled: Int32
    """The last label that was settled here. `Label.settled_before` leads to the others."""
    goal: bool


class Arc(Record):
    """A move from the state `tail` to the state `head`: a road or a stop."""

    best_s: float
    delay_s: float
    tail: Int32
    head: Int32
    move: Int32
    """A road of the tail's cell, or a visit."""
    on_path: bool
    stop: bool


class LongTurn(Record):
    """A turn of three or more roads, of which a route has driven the first ones."""

    cell: Int32
    turn: Int32
    then: Int32
    """Where in the cell's `then` the road is that would continue it."""
    next: Int32


class Label(Record):
    """A partial route: its parent, and one more arc."""

    time_s: float
    """Since the departure, dwell included."""
    detour_s: float
    state: Int32
    arc: Int32
    parent: Int32
    settled_before: Int32


class Weighting(Record):
    """A weight of travel against detour, and where its bounds are."""

    weight: float
    first_column: int
    """Of the potentials for the last stretch."""


class Chunk(Record):
    """The potentials of one block in one column."""

    first_row: Int32
    stamp: Int32
    """They are out of date unless it is the column's."""


class Potential(Record):
    """What a column knows of a hub."""

    down_ticks: float
    """The least by arcs that come down alone."""
    ticks: float
    """The least by any way, or -1 until that is asked for."""
    next_hub: Int32
    next_arc: Int32
    """The first arc of that way, in the block of the lower hub."""


class TracedArc(Record):
    block: int
    arc: int


class Entry(Record):
    """An item in the priority queue."""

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
    """All that the kernel reads and writes."""

    # The map
    cells: Rows[CellRow]
    cell_places: Rows[Int32]
    first_cell: int
    end_cell: int
    cell_count: int
    blocks: Rows[BlockRow]
    block_places: Rows[Int32]
    end_block: int
    block_count: int
    """In the whole hierarchy."""
    slot_count: int
    lb_count: int
    closed: Rows[int]
    closed_count: int
    conditions: Rows[int]
    condition_count: int
    is_reluctant: bool
    is_avoiding: bool
    avoided_kinds: int
    height_m: float
    """This and the next three are the lowest limits that the vehicle passes."""
    width_m: float
    length_m: float
    weight_t: float
    believed: Rows[int]
    believed_count: int
    leeway_s: float
    """By how much the stored bounds may be too high."""

    # The time
    spans: Rows[SpanRow]
    span_count: int
    slots: Rows[SlotRow]
    horizon_slots: int
    inverse_max_scale: float
    first_hub: int
    end_hub: int
    """The hubs of the horizon's metric lie between these two."""
    lb_share: float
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
    visit_count: int
    has_last_stretch: bool
    categories: Rows[int]
    lb_columns: Rows[int]
    time_windows: Rows[TimeWindow]
    first_approaches: Rows[Int32]
    """By target."""
    approaches: Rows[Approach]

    # The site that is being searched from
    kerbs: Rows[KerbRow]
    kerb_count: int
    kerb_shares: Rows[float]
    """[kerb, column]: the share of its road's time that lies before it."""
    piece_costs_s: Rows[float]
    shared_label_count: int
    """So many labels serve all sites."""

    # The frontier
    hull: Rows[HullTest]
    hull_count: int
    stairs: Rows[Stair]
    stair_count: int
    max_detour_s: float
    minds_detour: bool
    """If not, time is the only cost by which labels are compared."""

    # The bounds, for each weighting
    weightings: Rows[Weighting]
    weighting_count: int
    left_s: Rows[float]
    """[state, weighting]: the bound from there to the end."""
    bounded_count: int
    """How many states have that filled in."""

    # The potentials
    column_count: int
    column_stamps: Rows[int]
    first_chunks: Rows[Int32]
    """By block: where its chunks begin, one for each column."""
    chunks: Rows[Chunk]
    chunk_count: int
    potentials: Rows[Potential]
    potential_count: int
    stack: Rows[Int32]

    # The workspace
    capacity: int
    first_lookups: Rows[Int32]
    """By cell: where its junctions begin in `lookup`."""
    lookup: Rows[Int32]
    """For each junction: its last position on P*, then a state for each stage."""
    lookup_count: int
    states: Rows[State]
    state_count: int
    arcs: Rows[Arc]
    arc_count: int
    long_turns: Rows[LongTurn]
    long_turn_count: int
    labels: Rows[Label]
    label_count: int
    queue: Rows[Entry]
    queue_size: int
    stamp: int

    # The results
    status: int
    work: int
    misses: Rows[int]
    """The cells that were needed and are not at hand."""
    miss_origins: Rows[int]
    miss_count: int
    missed_block: int
    has_gap: bool
    """Whether one was met since `note_gap`."""
    first_key: float
    """The bound with which the running search began."""
    last_key: float
    """The key at which it stops, having met a gap."""
    traced: Rows[TracedArc]
    traced_count: int
    least_s: float
    steps: Rows[Step]
    step_count: int
    travel_s: float
    detour_s: float
