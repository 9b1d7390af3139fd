"""What the plants of a network make of their releases."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.planning.area import AreaCurve
from mirab.planning.network import Network

# MW for each m³/s that falls one metre.
_WATER_POWER = 0.00981


@dataclass(frozen=True)
class Turbines:
    lake: int
    capacity: float
    head: AreaCurve
    """Metres against storage; negative where the lake is below the tailwater."""
    load_rate: Floats
    """By month, the share of the capacity for each MCM and metre."""
    full_energy: Floats
    """By month, the GWh at full load. It runs for its plant factor's share of the hours."""

    def load(self, release: Floats, mean_storage: Floats, months: slice | int = slice(None)) -> Floats:
        """Power over capacity."""
        return np.clip(self.load_rate[months] * release * self.head.at(mean_storage), 0.0, 1.0)

    def load_in(self, release: Floats, storage: Floats) -> Floats:
        """Of a whole plan's releases and storages."""
        return self.load(release[:, self.lake], (storage[:-1, self.lake] + storage[1:, self.lake]) / 2)


def turbines_of(network: Network) -> list[Turbines]:
    hours = 24.0 * network.horizon.days
    found = []
    for lake, plant in enumerate(network.plants):
        if plant:
            heads = [(storage, level - plant.tailwater) for storage, level in network.level_points[lake]]
            curve = AreaCurve.between(
                heads, 0.0, max(network.max_storage[:, lake].max(), network.initial_storage[lake])
            )
            megawatts = _WATER_POWER * plant.efficiency * 1e6 / (3600 * hours) / plant.plant_factor
            energy = plant.capacity_mw * plant.plant_factor * hours / 1000
            found.append(Turbines(lake, plant.capacity_mw, curve, megawatts / plant.capacity_mw, energy))
    return found
