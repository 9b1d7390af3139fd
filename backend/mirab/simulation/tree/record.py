"""The whole horizon, simulated and written down."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.jit.kernels import inner, kernel
from mirab.jit.reference import by_reference
from mirab.simulation.tree.cost import step_cost
from mirab.simulation.tree.layout import CONTROLS_PER_NODE, YIELD, System
from mirab.simulation.tree.river_tree import RiverTree
from mirab.simulation.tree.step import call_step, link_step

_MARGIN = record("", "kept less more")


class Record(NamedTuple):
    storage: Floats
    outflow: Floats
    flow: Floats
    supply: Floats
    cost: Floats
    missed: Floats
    margins: Records
    """By step and node: `kept`, and how much less or more a reservoir could have begun with to no other effect."""


def new_record(tree: RiverTree) -> Record:
    steps, nodes = tree.inflow.shape
    return Record(
        storage=np.zeros((steps + 1, nodes)),
        outflow=np.zeros((steps, nodes)),
        flow=np.zeros((steps, nodes)),
        supply=np.zeros_like(tree.demand),
        cost=np.zeros(steps),
        missed=np.zeros(steps),
        margins=np.zeros((steps, nodes), _MARGIN),
    )


def simulate(tree: RiverTree, system: System, *, close_cycle: bool) -> Record:
    link_step(system)
    record = new_record(tree)
    _simulate(system, record, close_cycle)
    return record


@inner
def write_step(system: System, record: Record, step: int, missed: float) -> None:
    """Write down the step that `run_step` has just worked out."""
    record.cost[step], record.missed[step] = step_cost(system, step), missed
    rerouted = False
    for demand in range(len(system.uses)):
        record.supply[step, demand] = system.uses[demand]["supply"]
        rerouted |= system.uses[demand]["cap"] < np.inf
    for at in range(len(system.nodes)):
        node = system.nodes[at]
        record.storage[step + 1, at], record.flow[step, at] = node["storage"], node["flow"]
        record.outflow[step, at] = node["outflow"]
        margin = record.margins[step, at]
        less = min(node["least"], node["kept"]) - node["at_reserve"]
        more = node["at_top"] - node["most"] - system.controls[step, CONTROLS_PER_NODE * at + YIELD]
        # Power depends on the storage itself. Halves, since rain can move a reservoir's levels as much again.
        is_free = min(less, more) > 4 * system.policy[0]["rounding"] and system.cells[step, at]["load_rate"] == 0.0
        margin["kept"], margin["less"], margin["more"] = node["kept"], less / 2, more / 2
        if rerouted or not is_free:
            margin["less"] = margin["more"] = 0.0


@kernel
def _simulate(whole_system: System, whole_record: Record, close_cycle: bool) -> None:
    system, record = by_reference(whole_system), by_reference(whole_record)
    steps = len(record.cost)
    for at in range(len(system.nodes)):
        record.storage[0, at] = system.nodes[at]["storage"] = system.nodes[at]["first_storage"]
    for step in range(steps):
        write_step(system, record, step, call_step(system, step, close_cycle and step == steps - 1))
