"""The peer for a hydropower cascade: SciPy's SLSQP, on a program that is written with nothing of Mirab's solvers.

It gets what helps it most: variables near 1, exact gradients, and the turbine limits as constraints instead of kinks.
It covers reservoirs with free spillways, minimum flows that can be met, and pumps, under `net_benefit`.
"""

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize

from mirab import Case
from mirab.arrays import Floats
from mirab.model.features import PLANT_FEATURES, TIME_AND_UNITS, refuse_features
from mirab.model.quantities import Points, Quantities

# Of the largest storage, or of a plant's capacity: by how much a result may break a limit and still count.
_TOLERANCE = 1e-7


def best_of_starts(case: Case, starts: int = 10, seed: int = 1) -> float:
    """The greatest net benefit among the feasible results from so many random points."""
    cascade, rng = _Cascade(case), np.random.default_rng(seed)
    results = [cascade.solve(rng.random(len(cascade.upper)) * np.minimum(cascade.upper, 1.0)) for _ in range(starts)]
    if not (feasible := [each for each in results if each is not None]):
        raise RuntimeError(f"SLSQP found no feasible plan from {starts} starts")
    return max(feasible)


class _Cascade:
    """A point holds each dam's turbine flows, each dam's other outflows, and each link's flows, in typical volumes."""

    def __init__(self, case: Case) -> None:
        _check_covered(case)
        given, dams, steps = Quantities(case), case.reservoirs, case.timeline.length
        self._case, self._given = case, given
        inflow = {dam.id: np.zeros(steps) for dam in dams}
        for river in case.inflows:
            inflow[river.to] += given.flow(case.tables.inflow[river.id])
        volume = float(sum(inflow.values(), np.zeros(steps)).mean())
        parts = np.split(volume * np.eye(steps * (2 * len(dams) + len(case.links))), 2 * len(dams) + len(case.links))
        self._turbined, links = parts[: len(dams)], list(zip(case.links, parts[2 * len(dams) :], strict=True))
        self._outflow = [parts[index] + parts[len(dams) + index] for index in range(len(dams))]
        limits = [given.flow(dam.plant.max_turbine_flow if dam.plant else 0.0) for dam in dams]
        limits += [given.flow(None)] * len(dams) + [given.flow(link.capacity) for link in case.links]
        self.upper = np.concatenate(limits) / volume

        # Storages are linear in the flows: an offset, plus a matrix times the point.
        self._mean: list[tuple[Floats, Floats]] = []
        rows: list[tuple[Floats, Floats]] = []
        for dam, outflow in zip(dams, self._outflow, strict=True):
            gained = sum(
                (each for above, each in zip(dams, self._outflow, strict=True) if above.to == dam.id), -outflow
            )
            gained = sum((((link.to == dam.id) - (link.source == dam.id)) * flow for link, flow in links), gained)
            offset, matrix = (
                float(dam.initial_storage) * case.units.mcm + inflow[dam.id].cumsum(),
                gained.cumsum(axis=0),
            )
            self._mean.append((offset - inflow[dam.id] / 2, matrix - gained / 2))
            floor = given.storage(dam.min_storage).copy()
            floor[-1] = max(floor[-1], (dam.final_storage or 0.0) * case.units.mcm)
            rows += [(offset - floor, matrix), (given.storage(dam.max_storage) - offset, -matrix)]
            rows += [(-given.flow(dam.min_flow), outflow)] if dam.min_flow else []
        largest = max(given.storage(dam.max_storage).max() for dam in dams)
        self._offsets, self._rows = (np.concatenate(each) / largest for each in zip(*rows, strict=True))

        self._paid = np.zeros(len(self.upper))
        for link, flow in links:
            lift = link.pump.lift * case.units.level_metres / link.pump.efficiency if link.pump else 0.0
            self._paid += (given.value(link.cost) + self._price(link.id) * 9.81 * lift / 3.6) @ flow
        hours = 24 * case.timeline.days
        self._worth = np.concatenate(
            [self._price(dam.id) * dam.plant.capacity_mw * dam.plant.plant_factor * hours for dam in dams if dam.plant]
        )

    def _price(self, name: str) -> Floats:
        return self._case.timeline.mean(self._case.tables.price.get(name, 0.0))

    def _loads(self, point: Floats) -> tuple[Floats, Floats]:
        """Power over capacity, by plant and step, and its derivatives."""
        given, loads, slopes = self._given, [], []
        for dam, turbined, outflow, (offset, mean) in zip(
            self._case.reservoirs, self._turbined, self._outflow, self._mean, strict=True
        ):
            if (plant := dam.plant) is None:
                continue
            rate = 9810 * plant.efficiency / (86_400 * given.timeline.days * plant.plant_factor * plant.capacity_mw)
            level, rises = _on_curve(offset + mean @ point, given.level(dam))
            tailwater, falls = _on_curve(outflow @ point / given.per_flow_unit, given.tailwater(plant))
            flow, head = rate * (turbined @ point), level - tailwater
            loads.append(flow * head)
            head_slope = rises[:, None] * mean - (falls / given.per_flow_unit)[:, None] * outflow
            slopes.append((rate * head)[:, None] * turbined + flow[:, None] * head_slope)
        return np.concatenate(loads), np.concatenate(slopes)

    def solve(self, start: Floats) -> float | None:
        """The net benefit where SLSQP ends; None if that point breaks a limit."""
        unit = float(np.abs(self._worth).mean())

        def cost(point: Floats) -> tuple[float, Floats]:
            loads, slopes = self._loads(point)
            return float(self._paid @ point - self._worth @ loads) / unit, (self._paid - self._worth @ slopes) / unit

        def room(point: Floats) -> Floats:
            return np.append(self._offsets + self._rows @ point, 1 - self._loads(point)[0])

        def room_slopes(point: Floats) -> Floats:
            return np.vstack([self._rows, -self._loads(point)[1]])

        found = minimize(
            cost,
            start,
            jac=True,
            method="SLSQP",
            bounds=[(0.0, float(most)) for most in self.upper],
            constraints=NonlinearConstraint(room, 0.0, np.inf, jac=room_slopes),
            options={"maxiter": 1000, "ftol": 1e-10},
        )
        point = np.clip(found.x, 0.0, self.upper)
        if not room(point).min() >= -_TOLERANCE:
            return None
        return float(self._worth @ np.clip(self._loads(point)[0], 0.0, 1.0) - self._paid @ point)


def _on_curve(at: Floats, points: Points) -> tuple[Floats, Floats]:
    """The values and the slopes. On a knot at either end, the slope is that within the curve."""
    knots, values = np.array(points).T
    slopes = np.append(np.diff(values) / np.diff(knots), 0.0)
    is_within = (at >= knots[0] - 1e-6) & (at <= knots[-1] + 1e-6)
    return np.interp(at, knots, values), slopes[np.searchsorted(knots[1:-1], at)] * is_within


def _check_covered(case: Case) -> None:
    takes = (*TIME_AND_UNITS, *PLANT_FEATURES, "links", "the objective net_benefit")
    refuse_features(case, takes, "The SLSQP peer", "Use a cascade like velmar/cascade.")
    if (
        case.objective != "net_benefit"
        or any((case.junctions, case.demands, case.tables.evaporation, case.tables.benefit))
        or any(link.min_flow or link.loss or link.lag_days for link in case.links)
        or any(dam.spill is not True or dam.initial_storage == "cyclic" for dam in case.reservoirs)
        or any(dam.min_release or dam.max_release is not None for dam in case.reservoirs)
    ):
        raise ValueError("The SLSQP peer takes only reservoirs with free spillways, and plain links, under net_benefit")
