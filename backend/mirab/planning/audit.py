"""Checks a finished result against its case. It states the water model a second time, and shares no solver's code."""

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.errors import SolverError
from mirab.model.case import Case, Channel, Demand, Link, Node, Reservoir
from mirab.model.quantities import Quantities
from mirab.planning.result import Result

# As a share of the case's largest inflow or storage.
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
    """Every volume is in MCM for each step."""

    def __init__(self, case: Case, result: Result) -> None:
        self.case, self.result, self.timeline, self.given = case, result, case.timeline, Quantities(case)
        self.inflow = {river.id: self.given.flow(case.tables.inflow[river.id]) for river in case.inflows}
        self.demand = {demand.id: self.given.flow(case.tables.demand[demand.id]) for demand in case.demands}
        self.supply = {demand.id: np.array(result.supply[demand.id]) for demand in case.demands}
        self.channels: list[tuple[Channel, Floats]] = [(node, np.array(result.flow[node.id])) for node in case.nodes]
        self.links = [(link, np.array(result.link_flow[link.id])) for link in case.links]
        self.channels += self.links
        sizes = [np.abs(series).max() for series in self.inflow.values()]
        sizes += [flow.max() for link, flow in self.links if link.source is None]
        sizes += [self.given.flow(each.initial_flow).max() for each, _ in self.channels if each.lag_days]
        for each in case.reservoirs:
            sizes.append(min(self.given.storage(each.max_storage).max(), 10 * np.nanmax(result.storage[each.id])))
            sizes.append(result.storage[each.id][0])
        # Water that is pumped round a loop can be far more than all of these, and a float holds only so many digits.
        last_digits = 1e-14 * max((flow.max() for _, flow in self.links), default=0.0)
        self.tolerance = TOLERANCE * (max(sizes, default=0.0) or 1.0) + last_digits

    def run(self) -> None:
        for name, supply in self.supply.items():
            self._within(name, "supply", supply, 0.0, self.demand[name])
        for link, flow in self.links:
            self._within(link.id, "link flow", flow, 0.0, self.given.flow(link.capacity))
            self._check_pump(link, flow)
        for node, flow in self.channels:
            if isinstance(node, Node):
                self._check_node(node, flow)
        self._check_totals()

    def _check_totals(self) -> None:
        case, result = self.case, self.result
        missed = [self.given.flow(each.min_flow) - flow for each, flow in self.channels]
        above = [flow - self.given.flow(each.max_flow) for each, flow in self.channels if isinstance(each, Node)]
        for volumes, stated, words in (
            (missed, result.min_flow_shortfall, "misses minimum flows"),
            (above, result.flood_excess, "exceeds flood limits"),
        ):
            if not abs((total := np.maximum(volumes, 0).sum()) - stated) <= self.tolerance * self.timeline.length:
                raise AuditError(f"The plan failed its audit: it {words} by {total:.10g} MCM.")
        if not np.isclose(objective := self._objective(), result.objective, rtol=1e-9, atol=1e-12):
            raise AuditError(f"The plan failed its audit: its objective is {objective:.10g}, not as reported.")
        for priority in {demand.priority for demand in case.demands if demand.priority}:
            total = self._deficits([demand for demand in case.demands if demand.priority == priority])
            if not np.isclose(total, result.by_priority[str(priority)], rtol=1e-9, atol=1e-12):
                raise AuditError(f"The plan failed its audit: priority {priority} has {total:.10g}, not as reported.")
        # A plan may beat the objective's bound only at the expense of a priority.
        sign = -1 if case.objective in ("benefit", "net_benefit") else 1
        beats_bound = sign * result.objective < sign * (result.bound or 0.0)
        pays = any(result.by_priority[priority] > least for priority, least in result.bound_by_priority.items())
        if result.gap is not None and beats_bound and not pays:
            raise AuditError("The plan failed its audit: it is better than its own bound.")

    def _check_node(self, node: Node, flow: Floats) -> None:
        case, result = self.case, self.result
        local = self._sum([self.inflow[river.id] for river in case.inflows if river.to == node.id])
        upstream = self._sum(
            [self._delivered(each, entering) for each, entering in self.channels if each.to == node.id]
        )
        returning = [demand for demand in case.demands if demand.return_to == node.id]
        returns = self._sum([self.supply[d.id] * self.timeline.mean(d.return_fraction or 0.0) for d in returning])
        drawn = self._sum([self.supply[d.id] for d in case.demands if d.source == node.id])
        diverted = self._sum([entering for link, entering in self.links if link.source == node.id])
        unmet = np.array(result.unmet_loss.get(node.id, np.zeros(self.timeline.length)))
        arriving = local + upstream + returns + unmet

        self._within(node.id, "flow", flow, 0.0, np.inf)
        self._within(node.id, "unmet loss", unmet, 0.0, np.maximum(-local, 0))
        is_dry = unmet > self.tolerance
        self._within(node.id, "outflow beside an unmet loss", (flow + drawn + diverted) * is_dry, 0.0, 0.0)
        if isinstance(node, Reservoir):
            self._check_reservoir(node, arriving, drawn, diverted, is_dry)
            passing = np.add(result.release[node.id], result.spill[node.id])
        else:
            passing = arriving - diverted
        self._within(node.id, "error in the river's balance", passing - drawn - flow, 0.0, 0.0)

    def _delivered(self, channel: Channel, entering: Floats) -> Floats:
        """By each day, as much has arrived as had entered one travel time before, less the loss."""
        kept = 1 - self.timeline.mean(channel.loss)
        if not channel.lag_days:
            return entering * kept
        days = self.timeline.edges - self.timeline.edges[0]
        before = self.given.flow(channel.initial_flow)[0] * kept[0] * channel.lag_days / days[1]
        entered = np.cumsum(np.concatenate([[0.0, before], entering * kept]))
        arrived: Floats = np.interp(days - channel.lag_days, np.append(-channel.lag_days, days), entered)
        return np.diff(arrived)

    def _check_reservoir(self, dam: Reservoir, arriving: Floats, drawn: Floats, diverted: Floats, dry: Flags) -> None:
        result, given, name = self.result, self.given, dam.id
        storage, release, spill, evaporation = (
            np.array(series[name]) for series in (result.storage, result.release, result.spill, result.evaporation)
        )
        start, end, mean = storage[:-1], storage[1:], (storage[:-1] + storage[1:]) / 2
        balance = start + arriving - release - spill - diverted - evaporation - end
        self._within(name, "error in the reservoir's balance", balance, 0.0, 0.0)

        formula = given.depth(self.case.tables.evaporation.get(name, 0.0)) * _on_curve(mean, given.area(dam))
        empty, closed = end <= self.tolerance, release + spill + diverted <= self.tolerance
        least = np.where(empty & closed, np.minimum(formula, 0), formula)
        self._within(name, "evaporation", evaporation, least, formula)

        # Only losses may take a reservoir below its minimum, and it then lets nothing out.
        minimum, maximum = given.storage(dam.min_storage), given.storage(dam.max_storage)
        self._within(name, "storage", end, np.where(closed, 0.0, minimum), np.where(dry, 0.0, maximum))
        least = np.where((end < minimum) | (empty & closed), 0.0, given.flow(dam.min_release))
        most = given.flow(dam.max_release)
        if dam.outlet:
            most = np.minimum(most, _on_curve(mean, given.outlet(dam)) * given.per_flow_unit)
        self._within(name, "release", release, np.maximum(least, drawn), most)
        self._within(name, "spill", spill, 0.0, np.inf if dam.spill else 0.0)
        has_room = end < maximum - self.tolerance
        if dam.spill == "when_full":
            self._within(name, "spill from a reservoir with room", spill * has_room, 0.0, 0.0)
        if self.case.objective in ("squared_deficit", "proportional_deficit"):
            needless = has_room & (release < most - self.tolerance)
            self._within(name, "spill past an outlet with room", spill * needless, 0.0, 0.0)
        self._check_power(dam, release, spill, mean)

        first = end[-1] if dam.initial_storage == "cyclic" else dam.initial_storage * given.units.mcm
        self._within(name, "initial storage", start[:1], first, first)
        self._within(name, "final storage", end[-1:], (dam.final_storage or 0.0) * given.units.mcm, np.inf, step=-1)

    def _check_power(self, dam: Reservoir, release: Floats, spill: Floats, mean_storage: Floats) -> None:
        if (plant := dam.plant) is None:
            return
        hours = 24 * self.timeline.days
        tailwater = _on_curve((release + spill) / self.given.per_flow_unit, self.given.tailwater(plant))
        head = _on_curve(mean_storage, self.given.level(dam)) - tailwater
        turbined = np.minimum(release, self.given.flow(plant.max_turbine_flow))
        running = 0.00981 * plant.efficiency * turbined * 1e6 / (3600 * hours) * head / plant.plant_factor
        power = np.clip(running, 0, plant.capacity_mw)
        stated = [self.result.power[dam.id], self.result.energy[dam.id]]
        if not np.allclose(stated, [power, power * plant.plant_factor * hours / 1000], 1e-9, 1e-9 * power.max()):
            raise AuditError(f"The plan failed its audit: the power of '{dam.id}' is not that of its releases.")

    def _check_pump(self, link: Link, flow: Floats) -> None:
        if link.pump is None:
            return
        joules = 9810 * flow * 1e6 * link.pump.lift * self.given.units.level_metres / link.pump.efficiency
        if not np.allclose(self.result.pump_energy[link.id], joules / 3.6e12, 1e-9, 0.0):
            raise AuditError(f"The plan failed its audit: the pumping energy of '{link.id}' is not that of its flow.")

    def _deficits(self, demands: list[Demand]) -> float:
        total = 0.0
        for demand in demands:
            wanted = self.demand[demand.id]
            squares = (wanted - self.supply[demand.id]) ** 2
            if self.case.objective == "proportional_deficit":
                squares = squares[wanted > 0] / wanted[wanted > 0]
            total += demand.weight * squares.sum()
        return float(total)

    def _objective(self) -> float:
        case, result, value = self.case, self.result, self.given.value
        if case.objective in ("squared_deficit", "proportional_deficit"):
            return self._deficits(case.demands)
        if case.objective == "power_deficit":
            plants = [(each.id, each.plant.capacity_mw) for each in case.reservoirs if each.plant]
            return float(sum((1 - np.array(result.power[name]) / capacity).sum() for name, capacity in plants))
        if case.objective == "squared_deviation":
            total = 0.0
            for each in case.reservoirs:
                wanted = self._sum([self.demand[d.id] for d in case.demands if d.source == each.id])
                if wanted.any():
                    total += (((result.release[each.id] - wanted) / wanted.max()) ** 2).sum()
            return float(total)
        earned = [value(row) @ result.release[name] for name, row in case.tables.benefit.items()]
        if case.objective == "net_benefit":
            earned += [value(demand.value) @ self.supply[demand.id] for demand in case.demands]
            earned += [-value(link.cost) @ flow for link, flow in self.links]
            for name, row in case.tables.price.items():
                sold = np.subtract(result.energy.get(name, 0.0), result.pump_energy.get(name, 0.0))
                earned.append(1000 * self.timeline.mean(row) @ sold)
        return float(sum(earned))

    def _sum(self, series: list[Floats]) -> Floats:
        return sum(series, np.zeros(self.timeline.length))

    def _within(
        self, name: str, what: str, values: Floats, low: Floats | float, high: Floats | float, step: int = 0
    ) -> None:
        # Written so that NaN fails.
        sound = (values >= low - self.tolerance) & (values <= high + self.tolerance)
        if not sound.all():
            index = int(np.argmin(sound))
            when = self.timeline.when((step + index) % self.timeline.length)
            raise AuditError(
                f"The plan failed its audit: the {what} of '{name}' {when} is "
                f"{values[index]:.10g} MCM. This is an error in Mirab, not in the case; please report it."
            )


def _on_curve(at: Floats, points: list[tuple[float, float]]) -> Floats:
    knots, values = np.array(points).T
    found: Floats = np.interp(at, knots, values)
    return found
