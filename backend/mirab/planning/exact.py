"""The optimum, and the bound that every other plan is measured against."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mirab.arrays import Floats
from mirab.planning.convex.attainable import Attainable, find_attainable
from mirab.planning.convex.linearise import Goal, solve
from mirab.planning.convex.program import Linear, Solution
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, Limits, Surfaces, WaterProgram
from mirab.planning.holding import TRACE, hold_back
from mirab.planning.network import Network
from mirab.planning.objective import Cost, cost_of
from mirab.planning.plan import ROUNDING, Plan, split_outflow

# A cost that keeps a difference at zero, yet lets it absorb the last solver's rounding.
_HOLD = 1e4


@dataclass(frozen=True)
class Bound:
    cost: float
    attained: bool
    """False where curved lakes had to be relaxed: the best plan then costs somewhat more."""


class ExactSolver:
    @classmethod
    def of(cls, network: Network) -> Self:
        """Raises InfeasibleError where a hard limit cannot hold."""
        # Usually every limit can hold. Finding the optimum then shows that they do, at no further cost.
        if all(network.area(lake, network.min_storage[:, lake].min()).straight for lake in network.lakes):
            with suppress(NoSolutionError):
                return cls(Attainable.as_declared(network))
        return cls(find_attainable(network))

    def __init__(self, attainable: Attainable) -> None:
        network = attainable.network
        self._network, self.attainable, self._cost = network, attainable, cost_of(network)
        # Any way of sharing out the least total shortfall will do.
        self._limits: Limits = replace(attainable.limits, min_flow=network.min_flow)
        self._leeway = Leeway(shortfall=np.inf if attainable.shortfall else 0.0)
        relaxed = WaterProgram(network, self._limits, self._leeway, Surfaces())
        relaxed.tentative = attainable.known is None
        solution = self._least_cost(relaxed)
        self._relaxed_plan = relaxed.plan(solution.x)
        lowest = -np.inf if self._cost.benefit.any() else 0.0
        self.bound = Bound(max(solution.bound, lowest), attained=not relaxed.relaxed)

    def plan(self) -> Plan:
        plan = self._relaxed_plan
        if not self.bound.attained:
            plan = self._solve(self._least_cost, self.attainable.witness)
        elif not self._cost.on_releases and (fuller := hold_back(self._network, self.attainable.limits, plan)):
            return fuller
        try:
            plan = self._fullest(plan)
            if self._cost.on_releases and self._network.demand_ids:
                plan = self._solve(lambda program: self._share_out(program, plan), plan)
        except NoSolutionError:
            pass  # The plan in hand is optimal already; these steps only choose among equals.
        return plan

    def _fullest(self, optimum: Plan) -> Plan:
        def without(trace: Floats | float) -> Plan:
            return self._solve(lambda program: self._keep_water(program, optimum, trace), optimum)

        def cost(plan: Plan) -> float:
            return float((self._cost.deficit_weight * (self._network.demand - plan.supply) ** 2).sum())

        if cost(plan := without(TRACE)) <= (1 + 1e-7) * cost(optimum):
            return plan
        # A heavy demand's deficit is slight even where water is dear. So this time, a trace is told by its price.
        return without(TRACE * self._network.weight.min() / self._network.weight)

    def _solve(self, goal: Goal, known: Plan) -> Plan:
        return solve(self._network, self._limits, self._leeway, goal, known).plan

    def _cap_shortfall(self, program: WaterProgram) -> None:
        if self.attainable.shortfall and program.relaxed:
            # A relaxed lake can do better than any true plan, so its own least shortfall would prove nothing.
            program.cap_total(program.shortfall, self.attainable.shortfall + 10 * ROUNDING * self._network.scale)
        elif self.attainable.shortfall:
            program.keep_least(program.shortfall)

    def _least_cost(self, program: WaterProgram) -> Solution:
        self._cap_shortfall(program)
        return minimise_cost(program, self._cost)

    def _keep_water(self, program: WaterProgram, optimum: Plan, trace: Floats | float) -> Solution:
        """Of the plans as good as `optimum`, the one with the fullest lakes, as an operator would keep them."""
        network = self._network
        self._cap_shortfall(program)
        sums = [storage * (-1 / network.months) for storage in program.storage.values()]
        if self._cost.on_releases:
            release = self._release(optimum)
            for lake in _valued_lakes(network, self._cost):
                sums.append(program.distance(program.add_release(lake, release[:, lake])) * _HOLD)
        else:
            deficit = network.demand - optimum.supply
            deficit = np.where(deficit > trace * network.scale, deficit, 0.0)
            sums += [program.distance(vector - deficit[:, d]) * _HOLD for d, vector in enumerate(program.deficit)]
        return program.minimise(sums)

    def _share_out(self, program: WaterProgram, optimum: Plan) -> Solution:
        """Where the objective is blind to supplies, serve demands fairly from the water on its way out."""
        network = self._network
        self._cap_shortfall(program)
        for lake, storage in program.storage.items():
            program.require(storage - optimum.storage[:, lake], 0.0, 0.0)
        release = self._release(optimum)
        for lake in _valued_lakes(network, self._cost):
            program.require(program.add_release(lake, release[:, lake]), 0.0, 0.0)
        weights = network.weight / network.weight.max() / network.scale
        squares = [deficit * np.sqrt(w) for deficit, w in zip(program.deficit, weights, strict=True)]
        return program.minimise([deficit * 1e-3 for deficit in program.deficit], squares)

    def _release(self, plan: Plan) -> Floats:
        return split_outflow(self._network, plan, may_bypass=True).release


def _valued_lakes(network: Network, cost: Cost) -> list[int]:
    return [lake for lake in network.lakes if cost.deviation_weight[lake] or cost.benefit[:, lake].any()]


def minimise_cost(program: WaterProgram, cost: Cost, besides: Sequence[Linear] = ()) -> Solution:
    sums = list(besides)
    squares = [deficit * np.sqrt(w) for deficit, w in zip(program.deficit, cost.deficit_weight, strict=True)]
    for lake in _valued_lakes(program.network, cost):
        excess = program.add_release(lake, cost.target[:, lake])
        squares.append(excess * np.sqrt(cost.deviation_weight[lake]))
        sums.append((excess + cost.target[:, lake]) * -cost.benefit[:, lake])
    return program.minimise(sums, squares, unit=cost.typical(program.network.scale))
