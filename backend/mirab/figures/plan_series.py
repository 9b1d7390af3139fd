"""A plan's series as arrays in MCM for each step, with the totals that several figures need."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mirab.arrays import Floats
from mirab.figures.measures import Measures, Values
from mirab.hydrology.reliability import relative_deficit
from mirab.model.case import Case, Channel, Link, Node, Reservoir
from mirab.model.quantities import Quantities
from mirab.model.timeline import extremes
from mirab.model.units import Units
from mirab.planning.result import Result

ById = dict[str, Floats]


class PlanSeries:
    def __init__(self, case: Case, result: Result, units: Units | None = None) -> None:
        self.case, self.result, self.timeline = case, result, case.timeline
        self.given, self.shown = Quantities(case), Measures(case, units)

    def total(self, series: Iterable[Values], length: int = 0) -> Floats:
        total: Floats = sum((np.asarray(each) for each in series), np.zeros(length or self.timeline.length))
        return total

    @cached_property
    def inflow(self) -> ById:
        return {each.id: self.given.flow(self.case.tables.inflow[each.id]) for each in self.case.inflows}

    @cached_property
    def demand(self) -> ById:
        return {each.id: self.given.flow(self.case.tables.demand[each.id]) for each in self.case.demands}

    @cached_property
    def shortage(self) -> ById:
        return {name: _shortfall(wanted, self.result.supply[name]) for name, wanted in self.demand.items()}

    @cached_property
    def returned(self) -> ById:
        return {
            each.id: self.timeline.mean(each.return_fraction or 0.0) * self.result.supply[each.id]
            for each in self.case.demands
            if each.return_to is not None
        }

    @cached_property
    def storage(self) -> Floats:
        """Of all reservoirs, with one value more than there are steps."""
        return self.total(self.result.storage.values(), self.timeline.length + 1)

    @cached_property
    def outflow(self) -> Floats:
        """What leaves the system by its rivers."""
        return self.total(self.result.flow[node.id] for node in self.case.nodes if node.to is None)

    @cached_property
    def imported(self) -> Floats:
        """From outside sources."""
        return self.total(self.flow(link) for link in self.case.links if link.source is None)

    @cached_property
    def exported(self) -> Floats:
        return self.total(self.flow(link) for link in self.case.links if link.to is None)

    @cached_property
    def lost(self) -> Floats:
        """On the way between nodes, in the step in which the water set out."""
        return self.total(self.flow(each) * self.timeline.mean(each.loss) for each in self.channels if each.to)

    @property
    def channels(self) -> list[Node | Link]:
        return [*self.case.nodes, *self.case.links]

    @property
    def reaches(self) -> list[Node]:
        """Those with a limit on their flow, and those that leave the system."""
        return [node for node in self.case.nodes if has_min_flow(node) or node.max_flow is not None or node.to is None]

    def flow(self, channel: Channel) -> Floats:
        """Where the water enters."""
        return np.array((self.result.link_flow if isinstance(channel, Link) else self.result.flow)[channel.id])

    def missed(self, channel: Channel) -> Floats:
        """Of its minimum flow."""
        return _shortfall(self.given.flow(channel.min_flow), self.flow(channel))

    def excess(self, node: Node) -> Floats:
        """Above its flood limit."""
        flow = self.flow(node)
        return _shortfall(flow, np.minimum(flow, self.given.flow(node.max_flow)))

    def outlet_limit(self, reservoir: Reservoir) -> Floats:
        """Infinite where there is none."""
        limit = self.given.flow(reservoir.max_release)
        if reservoir.outlet:
            storage = np.array(self.result.storage[reservoir.id])
            storages, flows = zip(*self.given.outlet(reservoir), strict=True)
            by_curve = np.interp((storage[:-1] + storage[1:]) / 2, storages, flows)
            limit = np.minimum(limit, by_curve * self.given.per_flow_unit)
        return limit


@dataclass
class NamedPlan:
    name: str
    case: Case
    result: Result


def has_min_flow(channel: Channel) -> bool:
    return extremes(channel.min_flow)[1] > 0


def _shortfall(wanted: Floats, given: Values) -> Floats:
    return relative_deficit(wanted, np.asarray(given)) * wanted
