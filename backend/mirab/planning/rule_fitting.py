"""Fitting a rule's curves to a record, with any optimiser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.model.rule import Guide, Rule
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.network import Network
from mirab.planning.objective import cost_of
from mirab.planning.progress import Listener
from mirab.planning.rules import GROUP_CURVES, Operator, column_of
from mirab.planning.simulation.operation import Fitting, cost_of_point
from mirab.planning.simulation.record import repeat_until_cyclic

# A level and one wave over the year. Twelve free values would learn the few droughts of a record by heart.
_ANGLES = 2 * np.pi * np.arange(12) / 12
_SHAPES = np.array([np.ones(12), np.cos(_ANGLES), np.sin(_ANGLES)])
_SHAPE_BOX = np.array([[-0.2, -0.6, -0.6], [1.2, 0.6, 0.6]])
# For each MCM beyond a limit, in costs of a typical month's water.
_PENALTY = 100.0


class _Curve(NamedTuple):
    name: str
    owner: int
    lowest: Floats | float
    highest: Floats | float
    neutral: float
    """The share of its range at which it changes nothing."""


class RuleFit:
    def __init__(self, network: Network, blank: Rule, listen: Listener) -> None:
        self._network, self._operator, cost = network, Operator(network, blank, listen), cost_of(network)
        operator = self._operator
        # A cyclic lake starts where the standard policy would leave it.
        repeat_until_cyclic(network, operator.system, operator.simulate)
        self._curves = list(self._free_curves())
        if not self._curves:
            raise InputError("A rule has nothing to decide here. The system needs a reservoir that serves a demand.")
        free = np.array([column_of(network, curve.name, curve.owner) for curve in self._curves])
        lowest, highest = np.zeros((2, *operator.operation.curves.shape))
        for column, curve in zip(free, self._curves, strict=True):
            lowest[:, column], highest[:, column] = curve.lowest, curve.highest
        volume = max(network.scale, network.demand.max(initial=0.0))
        penalty = _PENALTY * cost.typical(volume) / volume
        self._fitting = Fitting(
            operator.operation, operator.record, operator.address, free, _SHAPES, lowest, highest, penalty
        )
        self.box = np.tile(_SHAPE_BOX, len(free))

    def pose(self, optimiser: Optimiser) -> None:
        optimiser.pose(cost_of_point, self._fitting)
        optimiser.value_at(self.box[0])

    def run(self, optimiser: Optimiser, evaluations: int, report: Callable[[], None]) -> Rule:
        """The first point is the standard policy, so on these months the rule does no worse."""
        optimiser.prepare(self.box, evaluations, np.ravel([[curve.neutral, 0, 0] for curve in self._curves]))
        optimiser.run_watched(report)
        optimiser.value_at(optimiser.search.best)
        rule = self._operator.rule.model_copy(deep=True)
        for curve, column in zip(self._curves, self._fitting.free, strict=True):
            values = _readable(self._operator.operation.curves[:, column], float(np.max(curve.highest)))
            if curve.name in GROUP_CURVES:
                setattr(rule.rationing[curve.owner], curve.name, values)
            else:
                setattr(rule.reservoirs.setdefault(self._network.node_ids[curve.owner], Guide()), curve.name, values)
        return rule

    def _free_curves(self) -> Iterator[_Curve]:
        network, cost, passes = self._network, cost_of(self._network), self._network.drains_through
        months = np.array(network.horizon.months) % 12
        floor, ceiling = (
            np.array([limit[months == m].max(axis=0) for m in range(12)])
            for limit in (network.min_storage, network.max_storage)
        )
        for index, watches in enumerate(self._operator.operation.watches):
            yield _Curve("trigger", index, floor @ watches, (ceiling @ watches).max(), 0.5)
            yield _Curve("cut", index, 0.0, 1.0, 0.0)
        sells = cost.benefit.any() or bool(cost.turbines)
        for lake in network.lakes:
            basin = [other for other in network.lakes if other != lake and (passes[other] & passes[lake]).any()]
            limits = floor[:, lake], ceiling[:, lake]
            if basin or sells or network.min_flow[:, passes[lake]].any() or network.min_release[:, lake].any():
                yield _Curve("reserve", lake, *limits, 0.0)
            if sells or not network.spills[lake]:
                yield _Curve("top", lake, *limits, 1.0)
            if sells:
                most = min(network.max_release[:, lake].max(), 3 * np.abs(network.natural_flow()[:, lake]).mean())
                yield _Curve("release", lake, 0.0, most, 0.0)
            if any(not passes[other, lake] and not passes[lake, other] for other in basin):
                usual = self._operator.system.nodes[lake]["share"]
                yield _Curve("share", lake, 0.01 * usual, 1.99 * usual, 0.5)


def _readable(values: Floats, largest: float) -> list[float]:
    """To about a thousandth of their range, and never beyond it."""
    decimals = 2 if largest == 1 else 3 - int(np.log10(max(largest, 1e-9)))
    rounded: list[float] = np.minimum(values.round(max(decimals, 0)), largest).tolist()
    return rounded
