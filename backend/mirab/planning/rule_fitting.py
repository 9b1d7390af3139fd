"""Fitting a rule's curves to a record, with any optimiser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.jit.callbacks import address_of, invoke
from mirab.model.case import Case
from mirab.model.rule import Guide, Rule, blank_rule
from mirab.network.breaches import breaches_of
from mirab.network.build import build_network
from mirab.network.plan import flood_excess, shortfalls
from mirab.network.spill import split_outflow
from mirab.network.table import ROUNDING, Network
from mirab.optimizers.optimiser import Optimiser
from mirab.simulation.cyclic import repeat_until_cyclic
from mirab.simulation.ensemble import fast_path
from mirab.simulation.operation import Operator
from mirab.simulation.policy import GUIDE_CURVES, HEDGING_CURVES, Policy, policy_of, usual_shares
from mirab.simulation.tree.operation import Fitting, Record, cost_of_point, follow_rule
from mirab.simulation.tree.river_tree import RiverTree
from mirab.simulation.tree.rules import column_of, operation_for

# A level and one wave over the year. Twelve free values would learn the few droughts of a record by heart.
_ANGLES = 2 * np.pi * np.arange(12) / 12
_SHAPES = np.array([np.ones(12), np.cos(_ANGLES), np.sin(_ANGLES)])
_SHAPE_BOX = np.array([[-0.2, -0.6, -0.6], [1.2, 0.6, 0.6]])
# For each MCM beyond a limit, in costs of a typical step's water; and how much more each priority counts than the next.
_PENALTY, _PRECEDENCE = 100.0, 100.0


class _Curve(NamedTuple):
    name: str
    owner: int
    """A node, or a group of demands."""
    lowest: Floats | float
    highest: Floats | float
    neutral: float
    """The share of its range at which it changes nothing."""

    def at(self, weights: Floats) -> Floats:
        values: Floats = self.lowest + np.clip(weights @ _SHAPES, 0.0, 1.0) * (self.highest - self.lowest)
        return values


class RuleFit:
    def __init__(self, case: Case) -> None:
        self._case, self._network, self._blank = case, build_network(case), blank_rule(case)
        network = self._network
        self._policy, self._tree = policy_of(network, self._blank), fast_path(network, approximate=True)
        self._curves = list(_free_curves(network, self._policy))
        if not self._curves:
            raise InputError("A rule has nothing to decide here. The system needs a reservoir that serves a demand.")
        self.box = np.tile(_SHAPE_BOX, len(self._curves))
        self.kernels = "rules" if self._tree else "rules-allocator"
        volume = max([network.scale, *(arc.most.max() for arc in network.arcs if arc.need)])
        self._volumes = np.full(len(network.arcs), volume)
        self._penalty = _PENALTY * max(network.objective.sizes(self._volumes)) / volume

    def pose(self, optimiser: Optimiser) -> None:
        """A cyclic reservoir starts where the standard policy would leave it."""
        if self._tree:
            optimiser.pose(cost_of_point, self._on_tree(self._tree))
        else:
            cost = self._on_allocator()
            optimiser.pose_in_python(lambda _: cost(optimiser.search.point))
        optimiser.value_at(self.box[0])

    def _on_tree(self, tree: RiverTree) -> Fitting:
        operation, record = operation_for(tree, self._policy), Record(np.zeros(tree.steps), np.zeros(tree.steps))
        address = address_of(follow_rule, operation, record)

        def lap() -> Floats:
            invoke(address, operation, record)
            return np.array(operation.system.nodes["storage"])

        first, tolerance = (
            operation.system.nodes["first_storage"],
            np.full(len(tree.nodes), ROUNDING / 100 * tree.scale),
        )
        repeat_until_cyclic(first, lap, tree.cyclic, tree.max_storage[-1], tolerance, tree.inflow.size)
        free = np.array([column_of(tree, curve.name, curve.owner) for curve in self._curves])
        lowest, highest = np.zeros((2, *operation.curves.shape))
        for column, curve in zip(free, self._curves, strict=True):
            unit = self._policy.release_unit[0] if curve.name == "release" else 1.0
            lowest[:, column], highest[:, column] = curve.lowest * unit, curve.highest * unit
        return Fitting(operation, record, address, free, _SHAPES, lowest, highest, self._penalty)

    def _on_allocator(self) -> Callable[[Floats], float]:
        network, policy = self._network, self._policy
        standard = Operator(network, policy_of(network, Rule()))
        standard.close_cycle()

        def set_curves(point: Floats) -> None:
            for curve, weights in zip(self._curves, point.reshape(-1, len(_SHAPES)), strict=True):
                table, names = (
                    (policy.guides, GUIDE_CURVES) if curve.name in GUIDE_CURVES else (policy.hedging, HEDGING_CURVES)
                )
                table[:, curve.owner, names.index(curve.name)] = curve.at(weights)

        # The allocator has columns only for the curves that are in use when it is laid out.
        set_curves(np.tile([0.5, 0.0, 0.0], len(self._curves)))
        operator, usual = Operator(network, policy), max(network.objective.sizes(self._volumes))
        operator.record.storage[0] = standard.record.storage[0]
        ranked = list(enumerate(reversed(network.priorities.values()), start=1))
        weighted = [
            (each, _PRECEDENCE ** min(rank, 4) * usual / max(each.sizes(self._volumes))) for rank, each in ranked
        ]
        penalty = self._penalty * _PRECEDENCE ** min(len(ranked), 4)
        counts_releases = any(network.arcs[arc].natural for arc in network.objective.arcs)

        def cost(point: Floats) -> float:
            set_curves(point)
            plan = operator.run()
            flow = split_outflow(self._case, network, plan, may_bypass=False).flow if counts_releases else plan.flow
            missed = [shortfalls(network, plan), flood_excess(network, plan)]
            missed += breaches_of(network, plan, operator.record.overflow).values()
            aims = sum(
                weight * each.total(flow, plan.storage) for each, weight in [(network.objective, 1.0), *weighted]
            )
            return float(aims + penalty * sum(volumes.sum() for volumes in missed))

        return cost

    def run(self, optimiser: Optimiser, evaluations: int, report: Callable[[], None]) -> Rule:
        """The first point is the standard policy, so on these steps the rule does no worse."""
        optimiser.prepare(self.box, evaluations, np.ravel([[curve.neutral, 0, 0] for curve in self._curves]))
        optimiser.run_watched(report)
        rule, mcm = self._blank.model_copy(deep=True), self._network.units.mcm
        for curve, weights in zip(self._curves, optimiser.search.best.reshape(-1, len(_SHAPES)), strict=True):
            unit = 1.0 if curve.name in ("cut", "release") else mcm
            values = _readable(curve.at(weights) / unit, float(np.max(curve.highest)) / unit)
            if curve.name in HEDGING_CURVES:
                setattr(rule.rationing[curve.owner], curve.name, values)
            else:
                guide = rule.reservoirs.setdefault(self._network.nodes[curve.owner].id, Guide())
                setattr(guide, curve.name, [max(each, 1e-9) for each in values] if curve.name == "share" else values)
        return rule


def _free_curves(network: Network, policy: Policy) -> Iterator[_Curve]:
    limits = network.stored(lambda each: each.floor), network.stored(lambda each: each.ceiling)
    # A step that is longer than a month may leave some months out.
    months = [policy.row == month if month in policy.row else policy.row >= 0 for month in range(12)]
    floor, ceiling = (np.array([limit[steps].max(axis=0) for steps in months]) for limit in limits)
    for index, watches in enumerate(policy.watches):
        yield _Curve("trigger", index, floor @ watches, (ceiling @ watches).max(), 0.5)
        yield _Curve("cut", index, 0.0, 1.0, 0.0)
    cost, reaches = network.objective, network.reaches
    sells = bool(cost.loads) or any(network.arcs[arc].natural for arc in cost.prices)
    for node in network.storages:
        arcs, outlet = [network.arcs[arc] for arc in network.course(node)], network.arcs[network.way_out[node]]
        basin = [other for other in network.storages if other != node and (reaches[other] & reaches[node]).any()]
        zone = floor[:, node], ceiling[:, node]
        if basin or sells or outlet.least.any() or any(arc.min_flow.any() for arc in arcs):
            yield _Curve("reserve", node, *zone, 0.0)
        may_flood = any(np.isfinite(arc.max_flow).any() for arc in arcs)
        if (
            sells
            or may_flood
            or not any(network.arcs[arc].takes_any_flow or network.arcs[arc].bypass for arc in network.leaving[node])
        ):
            yield _Curve("top", node, *zone, 1.0)
        if sells:
            most = min(outlet.most.max(), 3 * np.abs(network.inflow @ reaches[:, node]).mean())
            yield _Curve("release", node, 0.0, most / policy.release_unit.mean(), 0.0)
        if any(reaches[other, node] == reaches[node, other] for other in basin):
            usual = usual_shares(network)[node]
            yield _Curve("share", node, 0.01 * usual, 1.99 * usual, 0.5)


def _readable(values: Floats, largest: float) -> list[float]:
    """To about a thousandth of their range, and never beyond it."""
    decimals = 2 if largest == 1 else 3 - int(np.log10(max(largest, 1e-9)))
    rounded: list[float] = np.minimum(values.round(max(decimals, 0)), float(f"{largest:.12g}")).tolist()
    return rounded
