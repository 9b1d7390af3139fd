"""The horizon under an operating rule, which sees only the storages of its step."""

from typing import NamedTuple

from mirab.arrays import Floats, Ints
from mirab.jit.callbacks import call_at
from mirab.jit.kernels import inner
from mirab.jit.lanes import where
from mirab.optimizers.search import Search
from mirab.simulation.tree.cost import step_cost
from mirab.simulation.tree.layout import System
from mirab.simulation.tree.step import run_step

# The columns of the curves: these for each node, and then those for each group of demands.
RESERVE_CURVE, TOP_CURVE, RELEASE_CURVE, SHARE_CURVE = range(4)
CURVES_PER_NODE = 4
TRIGGER_CURVE, CUT_CURVE = range(2)
CURVES_PER_GROUP = 2


class Operation(NamedTuple):
    system: System
    first_month: int
    curves: Floats
    """By calendar month."""
    watches: Floats
    """By group and node, 1 where the group's rationing looks at that storage."""
    gradual: Ints
    group_of: Ints
    """By demand; -1 for none."""


class Record(NamedTuple):
    """By step."""

    cost: Floats
    missed: Floats
    """The volume by which limits are missed."""


class Fitting(NamedTuple):
    """A point holds, for each free curve, the weights of a few shapes over the year."""

    operation: Operation
    record: Record
    follow: int
    """The address of `follow_rule`."""
    free: Ints
    shapes: Floats
    lowest: Floats
    highest: Floats
    penalty: float


@inner
def follow_rule(operation: Operation, record: Record) -> float:
    """Leaves the last storages in the nodes."""
    system = operation.system
    for at in range(len(system.nodes)):
        system.nodes[at]["storage"] = system.nodes[at]["first_storage"]
    for step in range(len(record.cost)):
        apply_rule(operation, step)
        record.missed[step] = run_step(system, step)
        record.cost[step] = step_cost(system, step)
    return 0.0


@inner
def apply_rule(operation: Operation, step: int) -> None:
    system, curves = operation.system, operation.curves[(operation.first_month + step) % 12]
    nodes = system.nodes
    for at in range(len(nodes)):
        if not nodes[at]["is_reservoir"]:
            continue
        cell, own = system.cells[step, at], curves[CURVES_PER_NODE * at :]
        nodes[at]["buffer"] = own[RESERVE_CURVE] - cell["floor"]
        nodes[at]["headroom"] = cell["ceiling"] - min(own[TOP_CURVE], cell["ceiling"])
        nodes[at]["asked"], nodes[at]["share"] = own[RELEASE_CURVE], own[SHARE_CURVE]
    for demand in range(len(system.uses)):
        group, cut = operation.group_of[demand], 0.0
        if group >= 0:
            own, storage, lowest = curves[CURVES_PER_NODE * len(nodes) + CURVES_PER_GROUP * group :], 0.0, 0.0
            for at in range(len(nodes)):
                storage += operation.watches[group, at] * nodes[at]["storage"]
                lowest += operation.watches[group, at] * system.cells[step, at]["floor"]
            trigger = own[TRIGGER_CURVE]
            cut = where(storage < trigger, own[CUT_CURVE], 0.0)
            if operation.gradual[group]:
                cut *= where((storage > lowest) & (storage < trigger), (trigger - storage) / (trigger - lowest), 1.0)
        system.uses[demand]["withheld"] = cut * system.demand[step, demand]


@inner
def cost_of_point(search: Search, fitting: Fitting) -> float:
    """Leaves the point's curves in the operation."""
    shapes, curves = fitting.shapes, fitting.operation.curves
    for index in range(len(fitting.free)):
        column = fitting.free[index]
        for month in range(12):
            share = 0.0
            for shape in range(len(shapes)):
                share += shapes[shape, month] * search.point[index * len(shapes) + shape]
            low, high = fitting.lowest[month, column], fitting.highest[month, column]
            curves[month, column] = low + min(max(share, 0.0), 1.0) * (high - low)
    call_at(fitting.follow, fitting.operation, fitting.record)
    total = 0.0
    for step in range(len(fitting.record.cost)):
        total += fitting.record.cost[step] + fitting.penalty * fitting.record.missed[step]
    return total
