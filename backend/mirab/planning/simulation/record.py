"""The whole horizon, simulated and written down."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.jit.kernels import inner, kernel
from mirab.jit.reference import by_reference
from mirab.planning.network import Network
from mirab.planning.plan import Plan
from mirab.planning.simulation.cost import month_cost
from mirab.planning.simulation.evaporation import water_to_end_at
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, YIELD, System
from mirab.planning.simulation.month import call_month, link_month

_MOST_LAPS = 20_000
_MARGIN = record("", "kept less more")


class Record(NamedTuple):
    storage: Floats
    outflow: Floats
    flow: Floats
    supply: Floats
    unmet_loss: Floats
    cost: Floats
    missed: Floats
    margins: Records
    """By month and node: `kept`, and how much less or more a lake could have begun with, and nothing else change."""

    def plan(self) -> Plan:
        flow, supply = np.maximum(self.flow, 0.0), np.maximum(self.supply, 0.0)
        return Plan(self.storage.copy(), flow, supply, self.unmet_loss.copy())


def new_record(network: Network) -> Record:
    months, nodes = network.inflow.shape
    return Record(
        storage=np.zeros((months + 1, nodes)),
        outflow=np.zeros((months, nodes)),
        flow=np.zeros((months, nodes)),
        supply=np.zeros_like(network.demand),
        unmet_loss=np.zeros((months, nodes)),
        cost=np.zeros(months),
        missed=np.zeros(months),
        margins=np.zeros((months, nodes), _MARGIN),
    )


def simulate(network: Network, system: System, *, close_cycle: bool) -> Record:
    link_month(system)
    record = new_record(network)
    _simulate(system, record, close_cycle)
    return record


def repeat_until_cyclic(network: Network, system: System, one_lap: Callable[[], Record]) -> bool:
    """Start each lap where the last one ended. False if the ends never agree."""
    first = system.nodes["first_storage"]
    for lap in range(min(_MOST_LAPS, 5_000_000 // network.inflow.size + 100) if network.cyclic.any() else 1):
        last = one_lap().storage[-1]
        change = np.where(network.cyclic, last - first, 0.0)
        if np.abs(change).max() <= system.policy[0]["rounding"]:
            return True
        # Half steps later on, in case lakes swing against each other.
        first += change if lap < 50 or lap % 2 else change / 2
    return False


@inner
def write_month(system: System, record: Record, month: int, missed: float) -> None:
    """Write down the month that `run_month` has just worked out."""
    record.cost[month], record.missed[month] = month_cost(system, month), missed
    rerouted = False
    for demand in range(len(system.uses)):
        record.supply[month, demand] = system.uses[demand]["supply"]
        rerouted |= system.uses[demand]["cap"] < np.inf
    for at in range(len(system.nodes)):
        node, depth = system.nodes[at], system.cells[month, at]["depth"]
        record.storage[month + 1, at], record.flow[month, at] = node["storage"], node["flow"]
        record.outflow[month, at] = node["outflow"]
        to_end_empty = water_to_end_at(system.pieces, node["first_piece"], depth, record.storage[month, at], 0.0)
        record.unmet_loss[month, at] = max(to_end_empty - node["kept"], 0.0)
        margin = record.margins[month, at]
        less = min(node["least"], node["kept"]) - node["at_reserve"]
        more = node["at_top"] - node["most"] - system.controls[month, CONTROLS_PER_NODE * at + YIELD]
        # Power depends on the storage itself. Halves, since rain can move a lake's levels as much again.
        is_free = min(less, more) > 4 * system.policy[0]["rounding"] and system.cells[month, at]["load_rate"] == 0.0
        margin["kept"], margin["less"], margin["more"] = node["kept"], less / 2, more / 2
        if rerouted or not is_free:
            margin["less"] = margin["more"] = 0.0


@kernel
def _simulate(whole_system: System, whole_record: Record, close_cycle: bool) -> None:
    system, record = by_reference(whole_system), by_reference(whole_record)
    months = len(record.cost)
    for at in range(len(system.nodes)):
        record.storage[0, at] = system.nodes[at]["storage"] = system.nodes[at]["first_storage"]
    for month in range(months):
        write_month(system, record, month, call_month(system, month, close_cycle and month == months - 1))
