"""What a plant makes of the water that passes it, and what a pump uses."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.model.case import Plant, Pump
from mirab.model.quantities import Quantities
from mirab.model.units import Units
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
    """Metres above the lowest tailwater, against storage; negative where the reservoir is below it."""
    load_rate: Floats
    """By step, the share of the capacity for each MCM and metre."""
    full_energy: Floats
    """By step, the GWh at full load. It runs for its plant factor's share of the hours."""
    most_flow: Floats
    """By step, the MCM above which a release makes no more power."""
    outflow_arcs: tuple[int, ...]
    """The release, and the spill if it has an arc. Together they raise the tailwater."""
    rise: Curve
    """Metres of tailwater above the lowest, against the outflow in the flow unit. It is flat outside its knots."""
    per_flow_unit: Floats
    """By step, the MCM that one flow unit carries."""

    @classmethod
    def of(cls, plant: Plant, node: int, outflow_arcs: tuple[int, ...], head: Curve, given: Quantities) -> Self:
        hours, tailwater = 24.0 * given.timeline.days, given.tailwater(plant)
        megawatts = _WATER_POWER * plant.efficiency * 1e6 / (3600 * hours) / plant.plant_factor
        rises = [(outflow, level - tailwater[0][1]) for outflow, level in tailwater]
        return cls(
            node,
            outflow_arcs[0],
            plant.capacity_mw,
            head,
            load_rate=megawatts / plant.capacity_mw,
            full_energy=plant.capacity_mw * plant.plant_factor * hours / 1000,
            most_flow=given.flow(plant.max_turbine_flow),
            outflow_arcs=outflow_arcs,
            rise=Curve.between(rises, 0.0, rises[-1][0]),
            per_flow_unit=given.per_flow_unit,
        )

    @property
    def is_plain(self) -> bool:
        """Whether it has neither a flow limit nor a tailwater that rises."""
        return bool(np.isinf(self.most_flow).all()) and not self.rise.values.any()

    def load(
        self, release: Floats, outflow: Floats, mean_storage: Floats, steps: Ints | slice | int = slice(None)
    ) -> Floats:
        """Power over capacity."""
        return np.minimum(self.unlimited_load(release, outflow, mean_storage, steps), 1.0)

    def unlimited_load(
        self, release: Floats, outflow: Floats, mean_storage: Floats, steps: Ints | slice | int = slice(None)
    ) -> Floats:
        """As if the plant could run above its capacity."""
        head = self.head.at(mean_storage) - self.rise.at(outflow / self.per_flow_unit[steps])
        return np.maximum(self.load_rate[steps] * np.minimum(release, self.most_flow[steps]) * head, 0.0)

    def outflow_in(self, flow: Floats) -> Floats:
        outflow: Floats = flow[:, self.outflow_arcs].sum(axis=1)
        return outflow

    def load_in(self, flow: Floats, storage: Floats) -> Floats:
        """Of a whole plan's flows and storages."""
        mean_storage = (storage[:-1, self.node] + storage[1:, self.node]) / 2
        return self.load(flow[:, self.arc], self.outflow_in(flow), mean_storage)


def pumping_energy(pump: Pump, units: Units) -> float:
    """GWh for each MCM."""
    return _WATER_POWER * 1e6 / 3600 / 1000 * pump.lift * units.level_metres / pump.efficiency
