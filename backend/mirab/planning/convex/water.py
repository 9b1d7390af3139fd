"""The water model's balances and limits as rows of a program."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.planning.area import AreaCurve
from mirab.planning.convex.program import Linear, Program, Values
from mirab.planning.network import Network
from mirab.planning.plan import Plan


@dataclass(frozen=True)
class Limits:
    """The limits that a plan is held to: the case's own, less what losses and drought make impossible."""

    floor: Floats
    min_release: Floats
    min_flow: Floats
    unmet_loss: Floats
    final_storage: Floats

    @classmethod
    def declared(cls, network: Network) -> Self:
        return cls(
            network.min_storage,
            network.min_release,
            network.min_flow,
            np.zeros_like(network.inflow),
            network.final_storage,
        )

    def ceiling(self, network: Network) -> Floats:
        """A lake whose losses find no water is empty."""
        return np.where(self.unmet_loss > 0, self.floor, network.max_storage)


@dataclass(frozen=True)
class Leeway:
    """How far each kind of limit may give, by month and node."""

    under_floor: Values = 0.0
    unmet_loss: Values = 0.0
    shortfall: Values = 0.0
    under_release: Values = 0.0
    under_final: Values = 0.0
    overflow: Values = 0.0
    """Water that vanishes from a lake. It never helps downstream, so it stands only for a flood."""
    start: Literal["fixed", "lower", "higher"] = "fixed"


@dataclass(frozen=True)
class Surfaces:
    """How curved lake surfaces are made linear.

    Each month uses the straight piece of the curve that holds the mean storage in `near`, and if `pinned`
    must stay on it. A lake not in `near` may take any area within its curve's hull: a true relaxation.
    """

    near: Mapping[int, Floats] = field(default_factory=dict)
    pinned: bool = False


class WaterProgram(Program):
    def __init__(self, network: Network, limits: Limits, leeway: Leeway, surfaces: Surfaces) -> None:
        super().__init__(network.scale)
        self.network, self._limits, self._leeway, self._surfaces = network, limits, leeway, surfaces
        self.deficit = [self.monthly(0.0, demand) for demand in network.demand.T]
        self.supply = [Linear(network.demand[:, d]) - deficit for d, deficit in enumerate(self.deficit)]
        self.shortfall = self._slack(leeway.shortfall, limits.min_flow)
        self.under_floor = self._slack(leeway.under_floor, limits.floor)
        self.under_release = self._slack(leeway.under_release, limits.min_release)
        self.unmet_loss = self._slack(leeway.unmet_loss, np.inf)
        self.overflow = self._slack(leeway.overflow, np.where(network.is_lake, np.inf, 0.0))
        self.under_final = [self.variables(1, 0.0, np.minimum(leeway.under_final, v)) for v in network.final_storage]
        self.flow = [self.monthly(limits.min_flow[:, n], np.inf) - self.shortfall[n] for n in network.nodes]
        self.drawn = [sum((self.supply[d] for d in network.demands_at(n)), self._none) for n in network.nodes]
        self.storage: dict[int, Linear] = {}
        self.balance_rows: list[Ints] = []
        self.curves: dict[int, AreaCurve] = {}
        for node in network.nodes:
            self._add_node(node)

    @property
    def relaxed(self) -> bool:
        return any(lake not in self._surfaces.near for lake in self.curves)

    @property
    def _none(self) -> Linear:
        return Linear(np.zeros(self.network.months))

    def monthly(self, lower: Values, upper: Values) -> Linear:
        return self.variables(self.network.months, lower, upper)

    def _slack(self, allowed: Values, most: Values) -> list[Linear]:
        upper = np.broadcast_to(np.minimum(allowed, most), self.network.inflow.shape)
        return [self.monthly(0.0, column) for column in upper.T]

    def _add_node(self, node: int) -> None:
        network = self.network
        arriving = self.unmet_loss[node] + network.inflow[:, node] + self._limits.unmet_loss[:, node]
        for upstream in np.flatnonzero(network.to == node):
            arriving += self.flow[upstream]
        for demand in np.flatnonzero(network.return_to == node):
            arriving += self.supply[demand] * network.return_fraction[demand]
        balance = arriving - self.flow[node] - self.drawn[node] - self.overflow[node]
        if network.is_lake[node]:
            storage = self.storage[node] = self._add_storage(node)
            area = self._add_area(node, (storage[:-1] + storage[1:]) * 0.5)
            balance += storage[:-1] - storage[1:] - area * network.depth[:, node]
            self._add_outlet(node)
        self.balance_rows.append(self.require(balance, 0.0, 0.0))

    def _add_storage(self, lake: int) -> Linear:
        network, months = self.network, self.network.months
        floor, ceiling = self._limits.floor[:, lake], self._limits.ceiling(network)[:, lake]
        if network.cyclic[lake]:
            storage = (self.monthly(floor, ceiling) - self.under_floor[lake])[np.arange(-1, months)]
        else:
            first = network.initial_storage[lake]
            low = min(first, floor.min()) if self._leeway.start == "lower" else first
            high = max(first, ceiling.max()) if self._leeway.start == "higher" else first
            storage = self.variables(months + 1, np.append(low, floor), np.append(high, ceiling))
            storage -= self.under_floor[lake][np.arange(-1, months)] * np.append(0.0, np.ones(months))
        if (least := self._limits.final_storage[lake]) > 0:
            self.require(storage[-1:] + self.under_final[lake], lower=least)
        return storage

    def _add_area(self, lake: int, mean_storage: Linear) -> Linear:
        may_sink = np.broadcast_to(self._leeway.under_floor, self.network.inflow.shape)[:, lake].any()
        curve = self.network.area(lake, 0.0 if may_sink else self._limits.floor[:, lake].min())
        if curve.straight:
            return mean_storage * float(curve.slopes[0]) + float(curve.intercepts[0])
        self.curves[lake] = curve
        if (near := self._surfaces.near.get(lake)) is not None:
            piece = curve.piece(near)
            if self._surfaces.pinned:
                self.require(mean_storage, curve.knots[piece], curve.knots[piece + 1])
            return mean_storage * curve.slopes[piece] + curve.intercepts[piece]
        area = self.monthly(0.0, np.inf)
        for side in (1, -1):
            hull = curve.hull(side)
            for slope, intercept in zip(hull.slopes, hull.intercepts, strict=True):
                self.require((area - mean_storage * slope - intercept) * side, lower=0.0)
        return area

    def _add_outlet(self, lake: int) -> None:
        outflow, least = self.flow[lake] + self.drawn[lake], self._limits.min_release[:, lake]
        if least.any():
            self.require(outflow + self.under_release[lake], lower=least)
        limited = self.drawn[lake] if self.network.spills[lake] else outflow
        if np.isfinite(most := self.network.max_release[:, lake]).any():
            self.require(limited, upper=most)

    def add_release(self, lake: int, target: Floats) -> Linear:
        """Release less `target`, as a variable of its own: only some objectives tell release from spill."""
        network = self.network
        excess = self.monthly(self._limits.min_release[:, lake] - target, network.max_release[:, lake] - target)
        spill = self.flow[lake] + self.drawn[lake] - excess - target
        self.require(spill, 0.0, np.inf if network.spills[lake] else 0.0)
        if network.spills[lake] and self.drawn[lake].terms:
            self.require(excess + target - self.drawn[lake], lower=0.0)
        return excess

    def across(self, vectors: list[Linear], x: Floats) -> Floats:
        """The vectors' values, as columns."""
        return np.array([vector.value(x) for vector in vectors]).reshape(len(vectors), self.network.months).T

    def plan(self, x: Floats) -> Plan:
        storage = np.zeros((self.network.months + 1, len(self.network.nodes)))
        for lake, vector in self.storage.items():
            storage[:, lake] = vector.value(x)
        unmet_loss = self._limits.unmet_loss + self.across(self.unmet_loss, x)
        return Plan(storage, self.across(self.flow, x), self.across(self.supply, x), unmet_loss)
