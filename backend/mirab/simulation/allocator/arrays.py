"""What the allocator's kernels work on. Every volume is in MCM for the step.

One step is the program

    Σ x over the columns that leave a node − Σ gain × x over those that enter it = the node's water,
    lower ≤ x ≤ upper,

whose costs are vectors with an entry for each level. A level counts only where all levels before it are equal.
The last row of `nodes` is the outside, which has no balance. The last row of `columns` is a spare that is never read.
"""

from typing import NamedTuple

from mirab.arrays import Floats, Ints, Records, record

# The step states the bounds `low` and `high`, and the solver works with `lower` and `upper`. `level` is the first at
# which the reduced cost is not zero, and `lead` is that cost. `source` is the column's place in the tables, and
# `offset` the number of steps by which it lies ahead. A shared cost is curvature × (x − aim)² / 2.
COLUMN = record(
    "tail head basic level kind arc source offset group mark slot loose",
    "gain low high lower upper x lead alpha curvature aim move",
)
# Each node owns one basic `column`, which leads to its `parent`. `own` is the column's coefficient here, and `passes`
# the share of the node's water that it hands to the parent. On a closed loop of such columns, `loop` is 1 over the
# share that one round loses; elsewhere it is 0.
NODE = record("column parent first_entry end_entry children", "water own passes loop left rho tolerance")
STATE = record("reordered repriced mark pivots", "largest")

# The kinds of column. An arc's flow is the sum of its columns.
PLAIN, NATURAL, NEEDED, ASKED, DRAWN, DEMAND, BYPASS, STORED, SLACK = range(9)

# A site is a node that stores water or can lose more than it has, once for each step of the window. The integers after
# `piece` are its columns. The `at_` fields are the water that it must keep, before evaporation, to end at each level.
SITE = record(
    "node place source offset stores piece reserve main above fill overflow surplus needed spare gate spills released",
    "start debt at_floor at_reserve at_top at_ceiling",
)
SITE_DATA = record("required", "floor ceiling depth")
# Losses have taken an ASKING or a SHUT site below its floor, so nothing leaves it. One that is ASKING calls for water.
OPEN, ASKING, TRYING, SHUT = range(4)
# A spillway that flows only when its site is full is FREE until it is seen to flow too early.
FREE, BARRED, FULL, BARRED_FOR_GOOD = range(4)
SPILLWAY = record("site offset column forced", "")
# A valve is an arc whose columns change with a rating, a rule's release, or an order from the window.
VALVE = record("first end asked site source offset piece ordered", "cap last_cap last_miss")
VALVE_DATA = record("", "most factor")
# A place is a node of the present step, as `drawdown` sees it.
PLACE = record("below way_out site first_feeder end_feeder", "water need asked kept share")
# A range of `members` that share what the levels before `level` leave open: demands, or zones of storages.
GROUP = record("level stores first end", "")
# An arc with a travel time. Most of its water has arrived `delay` steps later, but the share `at_once` of the flow that
# is `expected` arrives in the present step. It `feeds_orders` if its water can go on into another arc with a delay.
LAG = record("arc head delay feeds_orders", "initial at_once expected")


class Program(NamedTuple):
    columns: Records
    nodes: Records
    state: Records
    """One record."""
    costs: Floats
    """By column and level."""
    prices: Floats
    """By node and level."""
    entries: Ints
    """For each node, the columns that touch it."""
    order: Ints
    """The nodes, each before its parent."""
    branch: Ints
    """This and the rest are room for the work."""
    touched: Ints
    candidates: Ints
    rows: Ints
    alphas: Floats
    matrix: Floats
    slopes: Floats


class Window(NamedTuple):
    """The present step, and the `offsets` − 1 steps after it. The tables have last rows for steps beyond the end."""

    program: Program
    offsets: int
    present: int
    """How many columns the present step's arcs have. They come first. `arc_columns` counts those of all steps."""
    arc_columns: int
    value_level: int
    """The level of the costs that vary in time, or -1."""
    reserve: float
    """What the outside and the minimum flows can add to the flow in any arc."""
    high: Floats
    """This and the next two are by step and source, with a last axis for the present step and for later ones."""
    curvature: Floats
    gain: Floats
    """If it never changes, it has one row."""
    value: Floats
    """By step and source; or with one row too."""
    sites: Records
    site_data: Records
    spillways: Records
    valves: Records
    valve_data: Records
    demands: Ints
    groups: Records
    members: Ints
    places: Records
    feeders: Ints
    """For each place, the places with a storage above it on the river, the lowest first."""
    heights: Ints
    pieces: Records
    """The area curves and the ratings, one after another."""


class Operation(NamedTuple):
    """`row` to `gradual` are the policy's."""

    present: Window
    ahead: Window
    """It decides what enters the arcs that take a step or more, if there are any."""
    row: Ints
    guides: Floats
    release_unit: Floats
    hedging: Floats
    watches: Floats
    gradual: Ints
    cuts: Floats
    """By group, the share that is withheld in this step."""
    orders: Floats
    """By arc."""
    inflow: Floats
    demand_factor: Floats
    """One entry."""
    days: Floats
    """It goes on past the last step, as do `arriving` and `foreseen`."""
    lags: Records
    lag_first: Ints
    """By step and lag, as in `Travel`."""
    lag_shares: Floats
    """Likewise, times the arc's gain."""
    under_way: Floats
    """The next two, as they are before the first step."""
    arriving: Floats
    """By step and node, the water that is under way."""
    foreseen: Floats
    """The same as the window counts it: none arrives before its arc's `delay`."""


class Record(NamedTuple):
    """By step, and by node or arc. The first row of `storage` is given."""

    storage: Floats
    flow: Floats
    unmet_loss: Floats
    overflow: Floats
