"""A plant and its reservoir, with the range of everything that its power depends on."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.network.power import Turbines
from mirab.network.table import Storage
from mirab.planning.bounding.ranges import Ranges
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.water import WaterProgram


@dataclass(frozen=True)
class Site:
    """Each range holds the least and the greatest value, by step."""

    turbines: Turbines
    worth: Floats
    reservoir: Storage
    scale: float
    inflow: Floats
    storage: Floats
    """It has one entry more, for the initial storage."""
    release: Floats
    spill: Floats
    outflow: Floats
    exchange: Floats
    """What the network brings to the reservoir, less what its links take."""

    @classmethod
    def all_in(cls, program: WaterProgram) -> list[Self]:
        network, loads = program.network, program.network.objective.loads
        outflows = [program.by_step(0.0, np.inf, turbines.node) for turbines, _ in loads]
        rows = [
            row for outflow, (each, _) in zip(outflows, loads, strict=True) for row in _state(program, each, outflow)
        ]
        ranges = Ranges(program)
        # Those rows add nothing to the program, and would only take a share of the balances' prices.
        program.ranges[:, np.concatenate(rows)] = [[-np.inf], [np.inf]]
        found = []
        for outflow, (turbines, worth) in zip(outflows, loads, strict=True):
            node, release = turbines.node, program.flow[turbines.arc]
            spill = sum((program.flow[arc] for arc in turbines.outflow_arcs[1:]), Linear(np.zeros(network.steps)))
            vectors = program.storage[node], release, spill, outflow, exchange_of(program, turbines)
            inflow = network.inflow[:, node] + program.limits.unmet_loss[:, node]
            reservoir, scale = network.storages[node], float(network.scales[node])
            found.append(cls(turbines, worth, reservoir, scale, inflow, *map(ranges.of, vectors)))
        return found

    @property
    def mean_storage(self) -> Floats:
        return (self.storage[:, :-1] + self.storage[:, 1:]) / 2

    @property
    def most_turbined(self) -> Floats:
        most: Floats = np.minimum(self.release[1], self.turbines.most_flow)
        return most


def exchange_of(program: WaterProgram, turbines: Turbines) -> Linear:
    arriving = map(program.arriving, program.network.entering[turbines.node])
    links = (arc for arc in program.network.leaving[turbines.node] if arc not in turbines.outflow_arcs)
    return sum([*arriving, *(program.flow[arc] * -1.0 for arc in links)], Linear(np.zeros(program.network.steps)))


def _state(program: WaterProgram, turbines: Turbines, outflow: Linear) -> list[Ints]:
    """Rows about a dam's whole outflow, whose range is narrower than those of its release and spill together."""
    network, node = program.network, turbines.node
    own = [each for each, other in enumerate(network.nodes) if other.internal and other.id == network.nodes[node].id]
    onward = [program.flow[arc] for each in own for arc in network.leaving[each] if network.arcs[arc].head not in own]
    reservoir, storage = network.storages[node], program.storage[node]
    losses = np.sort(np.outer(reservoir.surface().values[[0, -1]], reservoir.depth), axis=0)
    kept = exchange_of(program, turbines) + network.inflow[:, node] + program.limits.unmet_loss[:, node] - outflow
    return [
        program.require(program.outflow_of(turbines) - outflow, 0.0, 0.0),
        program.require(sum(onward, outflow * -1.0), 0.0, 0.0),
        program.require(kept + storage[:-1] - storage[1:], *losses),
    ]
