"""Which limits can be kept at all. This looks at no objective.

In order: losses are covered, minimum storages kept, hard limits held, minimum flows met, and flood limits kept.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mirab.arrays import Flags
from mirab.network.breaches import breaches_of, refuse_breaches
from mirab.network.plan import Limits, Plan, flood_excess, outflows, shortfalls
from mirab.network.table import ROUNDING, Network
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.linearise import Solved, descend, is_better, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.simulated import Simulated

_MOST_CLOSINGS = 30


@dataclass(frozen=True)
class Attainable:
    network: Network
    limits: Limits
    """With the minimum flows and flood limits that `witness` keeps."""
    known: Plan | None = None
    """The witness, if it had to be found already."""

    @classmethod
    def as_declared(cls, network: Network) -> Self:
        """The case's own limits, which are known to hold."""
        return cls(network, Limits.declared(network))

    @classmethod
    def shown_by(cls, network: Network, plan: Plan) -> Self:
        return cls(network, Limits.declared(network).after_losses(network, plan).with_flows_of(network, plan), plan)

    @cached_property
    def witness(self) -> Plan:
        """A plan that keeps the limits, and is good for nothing else."""
        return self.known or find_attainable(self.network, Simulated(self.network)).witness

    def true_plans(self, last: Plan | None) -> Iterator[Plan]:
        """Where pinned programs may begin, if free ones have ended in `last`."""
        if last:
            yield last
        yield self.witness


def find_attainable(network: Network, simulated: Simulated) -> Attainable:
    """Raises InfeasibleError where a hard limit cannot hold."""
    settlement = _Settlement(network)

    def true_plans(last: Plan | None) -> Iterator[Plan]:
        if last:
            yield simulated.following(last)
        yield simulated.standard

    try:
        best = solve(network, settlement.attempt, None, true_plans)
    except NoSolutionError:
        if not simulated.standard_outcome.is_valid:
            raise
        return Attainable.shown_by(network, simulated.standard)
    if max(best.rank) > ROUNDING and best.program.curves.causes:
        # The best is then only a local one.
        try:
            other = descend(network, settlement.attempt, simulated.standard)
        except NoSolutionError:
            other = best
        best = other if is_better(other.rank, best.rank) else best
    witness = best.plan
    breaches = breaches_of(network, witness, best.program.across(best.program.overflow))
    # A link may have taken the water of a least release to cover a loss elsewhere, which no plan is made to do.
    has_links = any(arc.reluctance for arc in network.arcs)
    if has_links and breaches["under_release"].any() and simulated.standard_outcome.is_valid:
        return Attainable.shown_by(network, simulated.standard)
    refuse_breaches(network, breaches, "Under any plan")
    return Attainable.shown_by(network, witness)


def loss_stages(network: Network) -> list[list[int]]:
    """Nodes from upstream down. Those that can send each other water by links are in one stage."""
    reaches = network.reaches
    above, depth = reaches & ~reaches.T, np.zeros(len(network.nodes), np.int64)
    for node in np.argsort(reaches.sum(axis=0), kind="stable"):
        # A dam's own further nodes do not count.
        depth[node] = depth[above[:, node]].max(initial=0) + (not network.nodes[node].internal)
    return [np.flatnonzero(depth == each).tolist() for each in np.unique(depth)]


class _Pins(NamedTuple):
    """By step and node, what the next program has to keep to."""

    shut: Flags
    """Nothing leaves."""
    covered: Flags
    """No loss stays unmet."""
    above_floor: Flags
    empty: Flags


class _Settlement:
    def __init__(self, network: Network) -> None:
        self.network, self.limits, self.stages = network, Limits.declared(network), loss_stages(network)
        evaporation = network.stored(lambda each: np.maximum(each.depth, 0) * each.surface().values.max())
        always_open = [any(network.arcs[arc].takes_any_flow for arc in arcs) for arcs in network.leaving[:-1]]
        losses, overflow = np.maximum(-network.inflow, 0) + evaporation, np.where(always_open, 0.0, np.inf)
        self.leeway = Leeway(flows=True, floors=True, ends=True, unmet_loss=losses, overflow=overflow)

    def attempt(self, pieces: Pieces) -> Solved:
        try:
            return self._settle(pieces, may_keep_open=True)
        except NoSolutionError:
            return self._settle(pieces, may_keep_open=False)

    def _settle(self, pieces: Pieces, *, may_keep_open: bool) -> Solved:
        """With links, a program may leave one node's loss unmet for another's sake. Each round forbids more of that."""
        network, floor = self.network, self.limits.floor
        pins = _Pins(*np.zeros((4, *floor.shape), bool))
        for closing in range(_MOST_CLOSINGS):
            program = self._program(pieces, pins)
            program.minimise(program.terms(_every_slack(program)))
            # Upstream first: no storage goes below its own floor for the sake of one further down.
            rank = [volume for nodes in self.stages for volume in self._cover_losses(program, nodes)]
            rank.append(self._hold_hard_limits(program))
            program.settle_flows()
            closed = self._closed(program)
            self._close(program, closed)
            plan = program.plan()
            left, leaving = plan.storage[1:] - plan.unmet_loss, outflows(network, plan)
            if (saving := np.minimum(plan.unmet_loss, plan.storage[1:]) > ROUNDING / 10 * network.scales).any():
                first = saving & (saving.cumsum(axis=0) == 1)
                pins.covered[first & (left >= 0)] = pins.empty[first & (left < 0)] = True
            elif (leaks := closed & (leaving > ROUNDING / 100 * network.scales)).any():
                has_enough = leaks & (left + leaving >= floor) & may_keep_open
                pins.covered[has_enough] = pins.above_floor[has_enough] = True
                wider = leaks if closing < 3 else closed if closing < 8 else np.logical_or.accumulate(leaks[::-1])[::-1]
                pins.shut[wider & ~pins.above_floor] = True
            else:
                rank += [shortfalls(network, plan).sum(), flood_excess(network, plan).sum()]
                return Solved(program, [each / network.scale for each in rank])
        raise NoSolutionError

    def _program(self, pieces: Pieces, pins: _Pins) -> WaterProgram:
        leeway = replace(self.leeway, unmet_loss=np.where(pins.covered, 0.0, self.leeway.unmet_loss))
        program = WaterProgram(self.network, self.limits, leeway, pieces)
        for node in np.flatnonzero((pins.shut | pins.above_floor | pins.empty).any(axis=0)).tolist():
            program.require(program.outflow(node)[pins.shut[:, node]], upper=0.0)
            program.require(program.under_floor[node][pins.above_floor[:, node]], upper=0.0)
            if node in program.storage:
                program.require(program.storage[node][1:][pins.empty[:, node]], upper=0.0)
        return program

    def _closed(self, program: WaterProgram) -> Flags:
        return self.limits.after_losses(self.network, program.plan()).closed

    @staticmethod
    def _close(program: WaterProgram, closed: Flags) -> None:
        program.settle(program.outflow(node) * closed[:, node] for node in np.flatnonzero(closed.any(axis=0)).tolist())

    def _cover_losses(self, program: WaterProgram, nodes: list[int]) -> tuple[float, float]:
        """Returns the losses that stay unmet, and the volume below the floors."""
        unmet, under = ([vectors[node] for node in nodes] for vectors in (program.unmet_loss, program.under_floor))
        stores = [node for node in nodes if node in program.storage]
        if stores and program.across(unmet).any():
            # Of two losses that one volume could cover, it covers the earlier.
            program.minimise(program.terms(each * np.linspace(1.0001, 1, self.network.steps) for each in unmet))
            if any(program.unmet_loss[node].value(program.x).any() for node in stores):
                self._unmet_only_when_empty(program, stores)
        total, below = program.settle(unmet).cost, program.settle(under).cost
        program.hold(under)
        return total, below

    def _unmet_only_when_empty(self, program: WaterProgram, stores: list[int]) -> None:
        """With the flows as they are, the lowest storages are the true ones: they take no water from nowhere early."""
        bounds = program.bounds.copy()
        program.hold(program.flow + program.overflow)
        program.minimise(program.terms(program.storage[node] for node in stores))
        program.bounds[:] = bounds
        for node in stores:
            is_dry = program.unmet_loss[node].value(program.x) > ROUNDING / 1000 * self.network.scales[node]
            program.hold([program.unmet_loss[node], program.storage[node][1:][is_dry]])

    def _hold_hard_limits(self, program: WaterProgram) -> float:
        network = self.network
        closed = self._closed(program) & [bool(node.storage) for node in network.nodes]
        self._close(program, closed)
        # Earlier steps cost more, so that a breach is named in the step in which it becomes unavoidable.
        cost = np.linspace(3, 2, network.steps)
        hard = [each * cost * ~closed[:, arc.tail] for each, arc in zip(program.under_least, network.arcs, strict=True)]
        return program.settle(hard + [each * cost for each in program.overflow] + program.under_final).cost


def _every_slack(program: WaterProgram) -> list[Linear]:
    """Zero where every limit can hold. The weights make it likely to be the final answer where not."""
    hard = program.under_floor + program.overflow + program.under_least + program.under_final
    weighted = ((program.unmet_loss, 1e4), (hard, 1e2), (program.shortfall, 1.0), (program.excess, 1e-2))
    return [vector * weight for vectors, weight in weighted for vector in vectors]


def with_declared_flows(network: Network, limits: Limits) -> Limits:
    """So that any way of sharing out the least shortfall will do."""
    declared = Limits.declared(network)
    return replace(limits, min_flow=declared.min_flow, max_flow=declared.max_flow)
