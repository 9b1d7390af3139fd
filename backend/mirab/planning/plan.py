"""What a solver decides, and the releases, spills and evaporation that follow from it."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.planning.network import Network
from mirab.planning.objective import cost_of

# As a share of the network's scale: a volume below this is rounding.
ROUNDING = 1e-8


@dataclass(frozen=True)
class Plan:
    storage: Floats
    """One row more than there are months."""
    flow: Floats
    supply: Floats
    unmet_loss: Floats
    """Evaporation or negative inflow that found no water to take."""

    def without_noise(self, scale: float) -> "Plan":
        """With the solvers' last-digit traces of water set to zero."""
        arrays = (self.storage, self.flow, self.supply, self.unmet_loss)
        return Plan(*(np.where(volumes > ROUNDING * scale / 10, volumes, 0.0) for volumes in arrays))


@dataclass(frozen=True)
class Outflows:
    release: Floats
    spill: Floats
    bypassed: Flags
    """Where water is spilled from a lake that has room, past an outlet that has room."""


def split_outflow(network: Network, plan: Plan, *, may_bypass: bool) -> Outflows:
    """Call outflow spill only at a full lake or a full outlet, or, if allowed, where a release would cost."""
    cost, rounding = cost_of(network), ROUNDING * network.scale
    drawn = network.by_source(plan.supply)
    outflow = plan.flow + drawn
    most = np.where(network.spills, np.minimum(outflow, network.max_release), outflow)
    least = np.minimum(np.maximum(drawn, network.min_release), most)
    wanted = np.where(cost.deviation_weight > 0, cost.target, drawn + network.min_flow)
    wanted = np.select([cost.benefit > 0, cost.benefit < 0], [np.inf, 0.0], wanted)
    release_costs = (cost.deviation_weight > 0) | (cost.benefit < 0)
    # Nobody spills water that a turbine could take.
    wanted = np.where([plant is not None for plant in network.plants] & ~release_costs, np.inf, wanted)
    best = np.clip(wanted, least, most)

    full = plan.storage[1:] >= network.max_storage - rounding
    bypassed = may_bypass & network.spills & release_costs & ~full & (best < most - rounding)
    release = np.where(bypassed | (full & network.spills), best, most)
    return Outflows(release, outflow - release, bypassed)


def open_water_loss(network: Network, storage: Floats) -> Floats:
    """Evaporation by the model's formula, whether or not the lake holds that much."""
    mean = (storage[:-1] + storage[1:]) / 2
    return network.depth * np.column_stack([network.area(node).at(mean[:, node]) for node in network.nodes])
