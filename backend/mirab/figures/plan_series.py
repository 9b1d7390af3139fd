"""A plan's series as arrays, with the totals that several figures need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import relative_deficit
from mirab.model.case import Case, Node
from mirab.planning.result import Result

ById = dict[str, Floats]


@dataclass
class PlanSeries:
    case: Case
    result: Result

    def monthly(self, values: float | Sequence[float]) -> Floats:
        return np.array(self.case.horizon.expand(values), dtype=float)

    def total(self, series: Iterable[Sequence[float] | Floats], length: int = 0) -> Floats:
        total: Floats = sum((np.asarray(each) for each in series), np.zeros(length or self.case.months))
        return total

    @cached_property
    def inflow(self) -> ById:
        return {each.id: self.monthly(self.case.tables.inflow[each.id]) for each in self.case.inflows}

    @cached_property
    def demand(self) -> ById:
        return {each.id: self.monthly(self.case.tables.demand[each.id]) for each in self.case.demands}

    @cached_property
    def shortage(self) -> ById:
        return {name: _shortfall(wanted, self.result.supply[name]) for name, wanted in self.demand.items()}

    @cached_property
    def missed_flow(self) -> ById:
        return {each.id: _shortfall(self.monthly(each.min_flow), self.result.flow[each.id]) for each in self.case.nodes}

    @cached_property
    def returned(self) -> ById:
        returning = [each for each in self.case.demands if each.return_to is not None]
        return {each.id: np.array(self.result.supply[each.id]) * (each.return_fraction or 0) for each in returning}

    @cached_property
    def storage(self) -> Floats:
        """Of all reservoirs, with one value more than there are months."""
        return self.total(self.result.storage.values(), self.case.months + 1)

    @cached_property
    def outflow(self) -> Floats:
        """What leaves the system by its rivers."""
        return self.total(self.result.flow[node.id] for node in self.case.nodes if node.to is None)

    @property
    def reaches(self) -> list[Node]:
        """Those with a minimum flow, and those that leave the system."""
        return [node for node in self.case.nodes if np.any(node.min_flow) or node.to is None]


@dataclass
class NamedPlan:
    name: str
    case: Case
    result: Result

    @cached_property
    def series(self) -> PlanSeries:
        return PlanSeries(self.case, self.result)


def _shortfall(wanted: Floats, given: Sequence[float]) -> Floats:
    return relative_deficit(wanted, np.array(given)) * wanted
