"""Checks a finished result against its case. It shares no code with any solver, on purpose."""

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.errors import SolverError
from mirab.model.calendars import month_lengths
from mirab.model.case import Case, Node, Reservoir
from mirab.planning.result import Result

# As a share of the case's largest monthly inflow or storage.
TOLERANCE = 1e-7


class AuditError(SolverError):
    """A plan breaks the water model."""


def audit(case: Case, result: Result) -> None:
    """Raise AuditError unless every balance and limit holds, and the totals are the plan's own."""
    try:
        _Audit(case, result).run()
    except (KeyError, ValueError) as error:
        raise AuditError(f"The plan failed its audit: a series is missing or of the wrong length ({error}).") from error


class _Audit:
    def __init__(self, case: Case, result: Result) -> None:
        self.case, self.result = case, result
        self.inflow = {river.id: self._monthly(case.tables.inflow[river.id]) for river in case.inflows}
        self.demand = {demand.id: self._monthly(case.tables.demand[demand.id]) for demand in case.demands}
        self.supply = {demand.id: np.array(result.supply[demand.id]) for demand in case.demands}
        sizes = [np.abs(series).max() for series in self.inflow.values()]
        sizes += [min(np.max(lake.max_storage), 10 * np.nanmax(result.storage[lake.id])) for lake in case.reservoirs]
        self.tolerance = TOLERANCE * (max(sizes, default=0.0) or 1.0)

    def run(self) -> None:
        for name, supply in self.supply.items():
            self._within(name, "supply", supply, 0.0, self.demand[name])
        shortfall = 0.0
        for node in self.case.nodes:
            self._check_node(node)
            shortfall += np.maximum(self._monthly(node.min_flow) - self.result.flow[node.id], 0).sum()
        if not abs(shortfall - self.result.min_flow_shortfall) <= self.tolerance * self.case.months:
            raise AuditError(f"The plan failed its audit: it misses minimum flows by {shortfall:.10g} MCM.")
        objective = self._objective()
        if not np.isclose(objective, self.result.objective, rtol=1e-9, atol=1e-12):
            raise AuditError(f"The plan failed its audit: its objective is {objective:.10g}, not as reported.")
        sign = -1 if self.case.objective == "benefit" else 1
        if self.result.gap is not None and sign * self.result.objective < sign * (self.result.bound or 0.0):
            raise AuditError("The plan failed its audit: it is better than its own bound.")

    def _check_node(self, node: Node) -> None:
        case, result = self.case, self.result
        flow = np.array(result.flow[node.id])
        local = self._sum([self.inflow[river.id] for river in case.inflows if river.to == node.id])
        upstream = self._sum([np.array(result.flow[n.id]) for n in case.nodes if n.to == node.id])
        returns = self._sum(
            [self.supply[d.id] * (d.return_fraction or 0) for d in case.demands if d.return_to == node.id]
        )
        drawn = self._sum([self.supply[d.id] for d in case.demands if d.source == node.id])
        unmet = np.array(result.unmet_loss.get(node.id, np.zeros(case.months)))
        arriving = local + upstream + returns + unmet

        self._within(node.id, "flow", flow, 0.0, np.inf)
        self._within(node.id, "unmet loss", unmet, 0.0, np.maximum(-local, 0))
        self._within(node.id, "outflow beside an unmet loss", (flow + drawn) * (unmet > self.tolerance), 0.0, 0.0)
        if isinstance(node, Reservoir):
            self._check_lake(node, arriving, drawn, unmet > self.tolerance)
            passing = np.add(result.release[node.id], result.spill[node.id])
        else:
            passing = arriving
        self._within(node.id, "error in the river's balance", passing - drawn - flow, 0.0, 0.0)

    def _check_lake(self, lake: Reservoir, arriving: Floats, drawn: Floats, has_unmet_loss: Flags) -> None:
        result, name = self.result, lake.id
        storage, release, spill, evaporation = (
            np.array(series[name]) for series in (result.storage, result.release, result.spill, result.evaporation)
        )
        start, end = storage[:-1], storage[1:]
        balance = start + arriving - release - spill - evaporation - end
        self._within(name, "error in the lake's balance", balance, 0.0, 0.0)

        area = np.interp((start + end) / 2, *np.array(lake.area or [(0, 0)]).T)
        formula = self._monthly(self.case.tables.evaporation.get(name, 0.0)) * area
        empty, closed = end <= self.tolerance, release + spill <= self.tolerance
        self._within(
            name, "evaporation", evaporation, np.where(empty & closed, np.minimum(formula, 0), formula), formula
        )

        # Only losses may take a lake below its minimum, and it then lets nothing out.
        minimum = self._monthly(lake.min_storage)
        ceiling = np.where(has_unmet_loss, 0.0, self._monthly(lake.max_storage))
        self._within(name, "storage", end, np.where(closed, 0.0, minimum), ceiling)
        least = np.where((end < minimum) | (empty & closed), 0.0, self._monthly(lake.min_release))
        most = np.inf if lake.max_release is None else self._monthly(lake.max_release)
        self._within(name, "release", release, np.maximum(least, drawn), most)
        self._within(name, "spill", spill, 0.0, np.inf if lake.spill else 0.0)
        if self.case.objective == "squared_deficit":
            has_room = (end < self._monthly(lake.max_storage) - self.tolerance) & (release < most - self.tolerance)
            self._within(name, "spill past an outlet with room", spill * has_room, 0.0, 0.0)

        if lake.plant:
            hours = 24 * month_lengths(np.array(self.case.horizon.months), self.case.calendar)
            head = np.interp((start + end) / 2, *np.array(lake.level).T) - lake.plant.tailwater
            running = 0.00981 * lake.plant.efficiency * release * 1e6 / (3600 * hours) * head / lake.plant.plant_factor
            power = np.clip(running, 0, lake.plant.capacity_mw)
            stated = [result.power[name], result.energy[name]]
            if not np.allclose(
                stated, [power, power * lake.plant.plant_factor * hours / 1000], 1e-9, 1e-9 * power.max()
            ):
                raise AuditError(f"The plan failed its audit: the power of '{name}' is not that of its releases.")

        first = end[-1] if lake.initial_storage == "cyclic" else lake.initial_storage
        self._within(name, "first storage", start[:1], first, first)
        self._within(name, "last storage", end[-1:], lake.final_storage or 0.0, np.inf, month=-1)

    def _objective(self) -> float:
        case, release = self.case, self.result.release
        if case.objective == "squared_deficit":
            return float(sum(d.weight * ((self.demand[d.id] - self.supply[d.id]) ** 2).sum() for d in case.demands))
        if case.objective == "benefit":
            return float(sum(self._monthly(row) @ release[name] for name, row in case.tables.benefit.items()))
        if case.objective == "power_deficit":
            plants = [(lake.id, lake.plant.capacity_mw) for lake in case.reservoirs if lake.plant]
            return float(sum((1 - np.array(self.result.power[name]) / capacity).sum() for name, capacity in plants))
        total = 0.0
        for lake in case.reservoirs:
            wanted = self._sum([self.demand[d.id] for d in case.demands if d.source == lake.id])
            if wanted.any():
                total += (((release[lake.id] - wanted) / wanted.max()) ** 2).sum()
        return float(total)

    def _monthly(self, values: float | list[float]) -> Floats:
        return np.array(self.case.horizon.expand(values), dtype=float)

    def _sum(self, series: list[Floats]) -> Floats:
        return sum(series, np.zeros(self.case.months))

    def _within(
        self, name: str, what: str, values: Floats, low: Floats | float, high: Floats | float, month: int = 0
    ) -> None:
        # Written so that NaN fails.
        sound = (values >= low - self.tolerance) & (values <= high + self.tolerance)
        if not sound.all():
            index = int(np.argmin(sound))
            raise AuditError(
                f"The plan failed its audit: the {what} of '{name}' in {self.result.months[month + index]} is "
                f"{values[index]:.10g} MCM. This is a fault in Mirab, not in the case; please report it."
            )
