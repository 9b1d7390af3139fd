"""A network's balances and limits as the rows of a program."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.network.cost import Cost
from mirab.network.plan import Limits, Plan
from mirab.network.power import Turbines
from mirab.network.table import OUTSIDE, Arc, Network, Storage
from mirab.planning.convex.linear import Linear, Values
from mirab.planning.convex.ordered import OrderedProgram
from mirab.planning.convex.pieces import Linearisation, Pieces
from mirab.planning.convex.program import FAR
from mirab.planning.convex.solvers import NoSolutionError

_SPILL_ROUNDS = 4


@dataclass(frozen=True)
class Leeway:
    """Which limits may give way."""

    flows: bool = False
    """Minimum flows and flood limits."""
    floors: bool = False
    ends: bool = False
    """Least flows and final storages."""
    unmet_loss: Values = 0.0
    """By step and node, how much water may come from nowhere."""
    overflow: Values = 0.0
    """And how much may vanish from a storage. It never helps downstream, so it stands only for a flood."""


class WaterProgram(OrderedProgram):
    """Its lists of vectors are by arc or by node, and each vector is by step."""

    def __init__(self, network: Network, limits: Limits, leeway: Leeway, pieces: Pieces) -> None:
        super().__init__()
        self.network, self.limits, self.leeway = network, limits, leeway
        self.curves = Linearisation(self, network, pieces)
        self._ceiling, self._none = limits.ceiling(network), Linear(np.zeros(network.steps))
        self.flow, self.shortfall, self.excess, self.under_least = ([self._none] * len(network.arcs) for _ in range(4))
        self.unmet_loss = self._by_node(leeway.unmet_loss)
        self.overflow = self._by_node(np.where([bool(node.storage) for node in network.nodes], leeway.overflow, 0.0))
        self.under_floor = self._by_node(limits.floor * leeway.floors)
        self.under_final: list[Linear] = []
        self.storage = {node: self._add_storage(node, storage) for node, storage in network.storages.items()}
        passed = {index for index, arc in enumerate(network.arcs) if self._only_passes_on(index, arc)}
        for index, arc in enumerate(network.arcs):
            if index not in passed:
                self._add_arc(index, arc)
        for index in sorted(passed, reverse=True):
            self.flow[index] = self.outflow(network.arcs[index].head)
        merged = {network.arcs[index].head for index in passed}
        self.balance_rows = {node: self._add_balance(node) for node in range(len(network.nodes)) if node not in merged}

    def fork(self) -> Self:
        """A copy that can take more rows and variables, while this one stays as it is."""
        return deepcopy(self, {id(each): each for each in (self.network, self.limits)})

    def by_step(self, lower: Values, upper: Values, node: int) -> Linear:
        """Variables that are about as large as the volumes at a node."""
        return self.variables(self.network.steps, lower, upper, self.network.scales[node])

    def outflow(self, node: int) -> Linear:
        return sum((self.flow[arc] for arc in self.network.leaving[node]), self._none)

    def outflow_of(self, turbines: Turbines) -> Linear:
        """Its dam's release and spill."""
        return sum((self.flow[arc] for arc in turbines.outflow_arcs), self._none)

    def mean_storage(self, node: int) -> Linear:
        return (self.storage[node][:-1] + self.storage[node][1:]) * 0.5

    def _by_node(self, most: Values) -> list[Linear]:
        if not np.any(most):
            return [self._none] * len(self.network.nodes)
        return [self.by_step(0.0, each, node) for node, each in enumerate(np.broadcast_to(most, self._ceiling.shape).T)]

    def _only_passes_on(self, index: int, arc: Arc) -> bool:
        """Whether an arc carries just what leaves its head, with no limit or cost. It then needs no variables."""
        network = self.network
        if arc.head == OUTSIDE or not network.nodes[arc.head].internal or network.entering[arc.head] != [index]:
            return False
        counts = index in network.objective.arcs or any(each.arc == index for each in network.turbines)
        return not (counts or arc.rating or arc.least.any() or np.isfinite(arc.most).any())

    def _add_storage(self, node: int, given: Storage) -> Linear:
        steps, scale = self.network.steps, self.network.scales[node]
        floor, ceiling, under = self.limits.floor[:, node], self._ceiling[:, node], self.under_floor[node]
        if given.cyclic:
            storage = (self.by_step(floor, ceiling, node) - under)[np.arange(-1, steps)]
        else:
            lower, upper = np.append(given.initial, floor), np.append(given.initial, ceiling)
            storage = self.variables(steps + 1, lower, upper, scale)
            storage -= under[np.arange(-1, steps)] * np.append(0.0, np.ones(steps))
        if (least := self.limits.final[node]) > 0:
            self.under_final.append(self.variables(1, 0.0, least * self.leeway.ends, scale))
            self.require(storage[-1:] + self.under_final[-1], lower=least)
        return storage

    def _add_arc(self, index: int, arc: Arc) -> None:
        network, limits, node = self.network, self.limits, arc.head if arc.tail == OUTSIDE else arc.tail
        least, min_flow, max_flow = limits.least(network, index), limits.min_flow[:, index], limits.max_flow[:, index]
        most = self.curves.most_flow(index, arc)
        if self.leeway.flows:
            # Beyond all the water there is, more of a minimum flow is only more shortfall.
            min_flow = np.minimum(min_flow, max(2 * network.water[node], FAR * network.scales[node] / 100))
            self.shortfall[index] = self.by_step(0.0, min_flow, node)
            self.excess[index] = self.by_step(0.0, np.where(max_flow < most, np.inf, 0.0), node)
        if self.leeway.ends:
            self.under_least[index] = self.by_step(0.0, least, node)
        lower = np.maximum(least, min_flow)
        flow = self.by_step(lower, np.maximum(np.minimum(most, max_flow), lower), node)
        self.flow[index] = flow + self.excess[index] - self.shortfall[index] - self.under_least[index]
        if arc.rating:
            self.curves.add_rating(index, arc.rating, self.flow[index], self.mean_storage(node), self._lowest(node))
        if arc.only_when_full:
            ceiling = self._ceiling[:, node]
            depth = ceiling - limits.floor[:, node] * (not self.leeway.floors)
            self.curves.add_fullness(index, self.flow[index], self.storage[node][1:] * -1.0 + ceiling, depth)

    def _add_balance(self, node: int) -> Ints:
        network, closed = self.network, self.limits.closed[:, node]
        balance = self.unmet_loss[node] + network.inflow[:, node] + self.limits.unmet_loss[:, node]
        balance = sum((self.arriving(arc) for arc in network.entering[node]), balance)
        balance -= self.outflow(node) + self.overflow[node]
        if storage := network.storages.get(node):
            area = self.curves.area(node, self.mean_storage(node), self._lowest(node))
            balance += self.storage[node][:-1] - self.storage[node][1:] - area * storage.depth
        if closed.any():
            self.require(self.outflow(node)[closed], upper=0.0)
        return self.require(balance, 0.0, 0.0)

    def _lowest(self, node: int) -> float:
        return 0.0 if self.leeway.floors else float(self.limits.floor[:, node].min())

    def arriving(self, index: int) -> Linear:
        arc, steps = self.network.arcs[index], np.arange(self.network.steps)
        kept = self.flow[index] * arc.gain
        if arc.travel is None:
            return kept
        parts = [(kept * share)[np.maximum(steps - by, 0)] * (steps >= by) for by, share in arc.travel.by_delay()]
        return sum(parts, Linear(arc.travel.under_way * arc.gain[0]))

    def parts_of(self, cost: Cost, times: float = 1.0) -> tuple[list[Linear], list[Linear]]:
        """Its sums and its squares, without its loads."""
        squares = [(self.flow[arc] - aim) * np.sqrt(times * weight) for arc, (weight, aim) in cost.squares.items()]
        return [self.flow[arc] * (times * price) for arc, price in cost.prices.items()], squares

    def settle_flows(self) -> None:
        """The least shortfall of minimum flows, and then the least flow above the flood limits."""
        if self.leeway.flows:
            self.settle(self.shortfall)
            self.settle(self.excess)

    def settle_ties(self) -> None:
        """Of the plans that are left: little water through links, and then the most in store, high up if possible."""
        network, self.any_optimum = self.network, True
        self.settle(flow * arc.reluctance for flow, arc in zip(self.flow, network.arcs, strict=True) if arc.reluctance)
        kept = [storage * -(1 + 1e-3 * network.height[node]) for node, storage in self.storage.items()]
        self.settle(kept + [flow * 0.1 for flow, arc in zip(self.flow, network.arcs, strict=True) if arc.bypass])
        self.remove_traces()

    def avoid_early_spill(self) -> bool:
        """Among the plans that are left, it looks for one that spills only from full storages. True if it finds one.

        Σ spill × room has to be zero. Each round minimises its tangent at the last plan, and the first only the spill.
        """
        spillways = [(self.flow[index], arc.tail) for index, arc in enumerate(self.network.arcs) if arc.only_when_full]
        pairs = [(spill, self.storage[node][1:] * -1.0 + self._ceiling[:, node]) for spill, node in spillways]
        terms, before = [spill for spill, _ in pairs], np.inf
        for _ in range(_SPILL_ROUNDS):
            if not self.curves.spills_early(self.plan()):
                return True
            try:
                self.minimise(self.terms(terms))
            except NoSolutionError:
                return False
            values = [
                (np.maximum(spill.value(self.x), 0.0), np.maximum(room.value(self.x), 0.0)) for spill, room in pairs
            ]
            if (left := sum(float(spill @ room) for spill, room in values)) > 0.99 * before:
                break
            before, terms = left, []
            for (spill, room), (spilled, lacking) in zip(pairs, values, strict=True):
                terms += [spill * (lacking + 1e-2 * lacking.max()), room * spilled]
        return not self.curves.spills_early(self.plan())

    def begin_at(self, plan: Plan) -> None:
        """Takes a true plan as the last solution. The program must have no leeway, and pieces near some plan."""
        x = self.bounds[0].copy()
        given = [(self.flow[arc], plan.flow[:, arc]) for arc in range(len(self.flow))]
        for vector, values in given + [(each, plan.storage[:, node]) for node, each in self.storage.items()]:
            if len(vector.terms) == 1:
                x[vector.terms[0][0]] = values - vector.constant
        self.x = np.clip(x, *self.bounds)
        # On other pieces of a curve, what a row lacks is more than rounding.
        if not self.curves.causes:
            self.move_to(self.x)

    def across(self, vectors: list[Linear]) -> Floats:
        """The vectors' values in the last solution, as columns."""
        return np.column_stack([vector.value(self.x) for vector in vectors])

    def plan(self) -> Plan:
        storage = np.zeros((self.network.steps + 1, len(self.network.nodes)))
        for node, vector in self.storage.items():
            storage[:, node] = vector.value(self.x)
        return Plan(storage, self.across(self.flow), self.limits.unmet_loss + self.across(self.unmet_loss))
