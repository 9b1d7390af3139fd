"""From a result's MCM for each step to what a person reads: the units, the steps and the periods of a system."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case, Link, Objective
from mirab.model.objective_unit import objective_unit
from mirab.model.timeline import Timeline
from mirab.model.units import Units, symbol
from mirab.words import count

Values = Sequence[float] | Floats

DAYS_A_YEAR = 365.2425

OBJECTIVE_NAMES: dict[Objective, str] = {
    "squared_deficit": "Squared deficit",
    "squared_deviation": "Squared deviation",
    "benefit": "Benefit",
    "power_deficit": "Power deficit",
    "proportional_deficit": "Proportional deficit",
    "net_benefit": "Net benefit",
}


class Measure:
    """An objective's name and unit."""

    def __init__(self, objective: Objective, units: Units) -> None:
        unit = objective_unit(objective, units)
        self.name, self.unit, self._size = OBJECTIVE_NAMES[objective], unit.label, unit.size
        self.title = f"{self.name} ({self.unit})"

    def of(self, value: float) -> float:
        return value / self._size


class Measures:
    def __init__(self, case: Case, units: Units | None = None) -> None:
        """In the case's own units, unless it is set beside another case."""
        self.timeline, self.units = case.timeline, units or case.units
        self.volume_unit = self.units.volume_label
        self.flow_unit = flow_unit(self.units)
        self.objective = Measure(case.objective, self.units)
        in_proportion = case.objective == "proportional_deficit"
        self.priority = Measure(case.objective if in_proportion else "squared_deficit", self.units)

    def volume(self, mcm: float) -> float:
        return float(mcm) / self.units.mcm

    def volumes(self, mcm: Values) -> Floats:
        volumes: Floats = np.asarray(mcm, dtype=float) / self.units.mcm
        return volumes

    def flows(self, mcm_by_step: Values) -> Floats:
        flows: Floats = np.asarray(mcm_by_step, dtype=float) / self._per_flow_unit
        return flows

    def mean_flow(self, mcm_by_step: Values) -> float:
        return float(np.sum(mcm_by_step) / self._per_flow_unit.sum())

    def a_year(self, mcm_by_step: Values) -> float:
        """The volume of a mean year."""
        return self.volume(np.sum(mcm_by_step)) / self.years

    @property
    def years(self) -> float:
        timeline = self.timeline
        return timeline.length / 12 if timeline.monthly else float(timeline.days.sum()) / DAYS_A_YEAR

    def steps(self, amount: int) -> str:
        return count(amount, self.timeline.noun)

    @cached_property
    def _per_flow_unit(self) -> Floats:
        return self.units.mcm_by_step(self.timeline)


def flow_unit(units: Units) -> str:
    """For an axis or a heading."""
    return symbol(units.flow_unit) + ("" if units.has_rate else " / month")


def step_words(timeline: Timeline) -> str:
    return f"{timeline.step} days" if timeline.noun == "step" else f"1 {timeline.noun}"


def link_noun(source: str | None, to: str | None) -> str:
    return "Outside source" if source is None else "Export" if to is None else "Link"


def route(case: Case, link: Link) -> str:
    names = {node.id: node.label for node in case.nodes}
    if link.source is None or link.to is None:
        return f"Outside source at {names[link.to]}" if link.to else f"Export from {names[link.source or '']}"
    return f"{names[link.source]} to {names[link.to]}"
