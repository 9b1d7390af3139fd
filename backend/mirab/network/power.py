"""What a plant makes of the water that passes it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Plant
from mirab.model.timeline import Timeline
from mirab.network.curve import Curve

# MW for each m³/s that falls one metre.
_WATER_POWER = 0.00981


@dataclass(frozen=True)
class Turbines:
    node: int
    """Whose storage gives the head."""
    arc: int
    capacity: float
    head: Curve
    """Metres against storage; negative where the reservoir is below the tailwater."""
    load_rate: Floats
    """By step, the share of the capacity for each MCM and metre."""
    full_energy: Floats
    """By step, the GWh at full load. It runs for its plant factor's share of the hours."""

    @classmethod
    def of(cls, plant: Plant, node: int, arc: int, head: Curve, timeline: Timeline) -> Self:
        hours = 24.0 * timeline.days
        megawatts = _WATER_POWER * plant.efficiency * 1e6 / (3600 * hours) / plant.plant_factor
        energy = plant.capacity_mw * plant.plant_factor * hours / 1000
        return cls(node, arc, plant.capacity_mw, head, megawatts / plant.capacity_mw, energy)

    def load(self, release: Floats, mean_storage: Floats, steps: slice | int = slice(None)) -> Floats:
        """Power over capacity."""
        return np.clip(self.load_rate[steps] * release * self.head.at(mean_storage), 0.0, 1.0)

    def load_in(self, flow: Floats, storage: Floats) -> Floats:
        """Of a whole plan's flows and storages."""
        return self.load(flow[:, self.arc], (storage[:-1, self.node] + storage[1:, self.node]) / 2)
