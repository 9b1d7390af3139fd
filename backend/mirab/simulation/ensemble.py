"""Many scenarios under one policy. This is the one place that chooses between the allocator and the tree kernel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import relative_deficit
from mirab.jit.cache import ALLOCATOR
from mirab.network.table import OUTSIDE, ROUNDING, Network
from mirab.simulation.operation import Operator
from mirab.simulation.policy import Policy
from mirab.simulation.tree.river_tree import RiverTree, is_river_tree
from mirab.simulation.tree.rules import operation_for
from mirab.simulation.tree.scenarios import SERIES, Scenarios

Report = Callable[[float], None]
"""It gets the share that is done."""


def fast_path(network: Network, *, approximate: bool = False) -> RiverTree | None:
    """The network as the tree kernel takes it, if that gives the allocator's answer.

    The kernel shares a shortage node by node, and so misses what a return flow is worth further down. That will do
    only as an `approximate` guide, for fitting a rule.
    """
    is_monthly = network.timeline.monthly and not network.units.has_rate
    returns = any(arc.need and arc.head != OUTSIDE and arc.gain.any() for arc in network.arcs)
    has_plain_plants = all(turbines.is_plain for turbines, _ in network.objective.loads)
    fits = is_monthly and has_plain_plants and is_river_tree(network) and (approximate or not returns)
    return RiverTree(network) if fits else None


@dataclass(frozen=True)
class Tallies:
    """The last axis is the scenario. The counts are of steps."""

    supplied: Floats
    short: Floats
    flow_missed: Floats
    release_missed: Floats
    """By node."""


class Ensemble(Protocol):
    kernels: str
    """The name under which what it needs is compiled."""

    def tally(self, inflow: Floats, factors: Floats, report: Report) -> Tallies:
        """One record, by step and node, with each pair of factors on inflow and on demand."""

    def follow(self, traces: Floats, report: Report) -> tuple[Floats, Floats]:
        """For inflows by trace, step and node: the storages at the end of each step, and the flows by arc."""


def ensemble_for(network: Network, policy: Policy) -> Ensemble:
    tree = fast_path(network)
    return InLanes(tree, policy) if tree else OneByOne(network, policy)


class InLanes:
    kernels = "ensemble"

    def __init__(self, tree: RiverTree, policy: Policy) -> None:
        self._tree, self._operation = tree, operation_for(tree, policy)

    def tally(self, inflow: Floats, factors: Floats, report: Report) -> Tallies:
        counts = Scenarios(self._operation, inflow[:, self._tree.places], factors).simulate(report)
        return Tallies(counts[0], counts[1], counts[2], self._tree.by_node(counts[3:].T).T)

    def follow(self, traces: Floats, report: Report) -> tuple[Floats, Floats]:
        scenarios = Scenarios(self._operation, traces[..., self._tree.places], np.ones((len(traces), 2)), SERIES)
        scenarios.simulate(report)
        storage, flow, supply = (np.maximum(scenarios.series(name), 0.0) for name in SERIES)
        return self._tree.by_node(storage), self._tree.by_arc(flow, supply)


class OneByOne:
    kernels = ALLOCATOR

    def __init__(self, network: Network, policy: Policy) -> None:
        self._network, self._policy = network, policy

    def tally(self, inflow: Floats, factors: Floats, report: Report) -> Tallies:
        network, found = self._network, []
        operator, needs = self._operator(inflow), [index for index, arc in enumerate(network.arcs) if arc.need]
        demand, min_flow = network.across(lambda arc: arc.most)[:, needs], network.across(lambda arc: arc.min_flow)
        least, rounding = network.across(lambda arc: arc.least)[:, network.way_out], 100 * ROUNDING * network.scale
        for done, (wetter, thirstier) in enumerate(factors, start=1):
            operator.arrays.inflow[:], operator.arrays.demand_factor[:] = wetter * inflow, thirstier
            flow = operator.run().flow
            short = relative_deficit(thirstier * demand, flow[:, needs]).any(axis=1).sum()
            unreleased = (flow[:, network.way_out] < least - rounding).sum(axis=0)
            found.append([flow[:, needs].sum(), short, (flow < min_flow - rounding).any(axis=1).sum(), *unreleased])
            report(done / len(factors))
        counts = np.array(found, float).T
        return Tallies(counts[0], counts[1], counts[2], counts[3:])

    def follow(self, traces: Floats, report: Report) -> tuple[Floats, Floats]:
        operator, storages, flows = self._operator(traces), [], []
        for done, trace in enumerate(traces, start=1):
            operator.arrays.inflow[:] = trace
            plan = operator.run()
            storages.append(plan.storage[1:].copy())
            flows.append(plan.flow.copy())
            report(done / len(traces))
        return np.array(storages), np.array(flows)

    def _operator(self, inflows: Floats) -> Operator:
        return Operator(self._network, self._policy, any_inflow=bool(inflows.min() < 0))
