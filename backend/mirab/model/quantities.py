"""A case's numbers for each step, in MCM, km² and metres."""

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case, Plant, Reservoir
from mirab.model.timeline import Varying

Points = list[tuple[float, float]]


class Quantities:
    def __init__(self, case: Case) -> None:
        self.timeline, self.units = case.timeline, case.units
        self.per_flow_unit = self.units.mcm_by_step(self.timeline)
        """By step, the MCM that one flow unit carries."""

    def flow(self, values: Varying | None) -> Floats:
        """MCM in each step. None is no limit."""
        return self.timeline.mean(np.inf if values is None else values) * self.per_flow_unit

    def storage(self, values: Varying) -> Floats:
        """MCM at the end of each step."""
        return self.timeline.at_end(values) * self.units.mcm

    def depth(self, values: Varying) -> Floats:
        """Metres in each step."""
        return self.timeline.total(values) * self.units.depth_metres

    def value(self, values: Varying) -> Floats:
        """Money for each MCM."""
        return self.timeline.mean(values) / self.units.mcm

    def area(self, reservoir: Reservoir) -> Points:
        return self._curve(reservoir.area, self.units.km2)

    def level(self, reservoir: Reservoir) -> Points:
        return self._curve(reservoir.level, self.units.level_metres)

    def outlet(self, reservoir: Reservoir) -> Points:
        """The flows stay in the flow unit, as their volume differs from step to step."""
        return self._curve(reservoir.outlet, 1.0)

    def tailwater(self, plant: Plant) -> Points:
        """Metres against the outflow, which stays in the flow unit."""
        return [(outflow, level * self.units.level_metres) for outflow, level in plant.tailwater_points]

    def _curve(self, points: Points | None, factor: float) -> Points:
        return [(storage * self.units.mcm, value * factor) for storage, value in points or [(0.0, 0.0)]]
