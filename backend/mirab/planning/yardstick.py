"""What a case's plans are measured against: proven bounds, and for one reservoir's power a reference too."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from mirab.model.case import Case
from mirab.network.breaches import refuse_endless_loop
from mirab.network.build import build_network
from mirab.network.cost import Cost
from mirab.network.plan import Plan
from mirab.planning.bounding.bound import PowerBound, power_bound
from mirab.planning.convex.linearise import is_better
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.exact.dynamic import best_storages, has_one_state
from mirab.planning.exact.hydropower import LocalSearch, through_turbines
from mirab.planning.exact.optimum import ExactSolver
from mirab.planning.exact.order import rank_of, unit_of
from mirab.planning.progress import Listener
from mirab.planning.simulated import Simulated


class Yardstick:
    def __init__(self, case: Case, listen: Listener = lambda _: None) -> None:
        self.case, self.network = case, build_network(case)
        self.cost, self.simulated = self.network.objective, Simulated(self.network, listen)
        self._exact: ExactSolver | None = None
        # A policy needs no program, so it still gives a plan where the solvers find none.
        try:
            self._exact = ExactSolver(self.network, self.simulated)
        except NoSolutionError:
            refuse_endless_loop(self.network)
        bounds = self._exact.bounds if self._exact else [0.0] * len(self.network.priorities) + [-np.inf]
        least = [max(bound, 0.0) for bound in bounds]
        self.priority_bounds = dict(zip(self.network.priorities, least, strict=False))
        self.bound: float | None = None
        """Of the objective's cost."""
        if self._exact and not self.cost.loads and (bound := (bounds if self.cost.prices else least)[-1]) > -np.inf:
            self.bound = bound
        self._power = PowerBound(-np.inf, None, is_reached=False)
        if self._exact and self.cost.loads:
            with suppress(NoSolutionError):
                self._power = power_bound(self._exact)
                self.bound = self._power.cost

    @property
    def causes(self) -> list[str]:
        """Why the bound may be out of reach."""
        is_loose = self.cost.loads and not self._power.is_reached
        return ["power is flow times head, which is not convex"] * bool(is_loose) + self.exact.causes

    @property
    def is_solved(self) -> bool:
        return self._exact is not None

    @property
    def exact(self) -> ExactSolver:
        if self._exact is None:
            raise NoSolutionError
        return self._exact

    @cached_property
    def reference(self) -> float | None:
        """By dynamic programming, for a single reservoir's power."""
        if not (self.is_solved and self.cost.loads and has_one_state(self.network)):
            return None
        plan = through_turbines(self.network, self.cost, self.best_plan)
        return self.cost.sign * self.cost.total(plan.flow, plan.storage)

    @cached_property
    def best_plan(self) -> Plan:
        if not self.cost.loads:
            return self.exact.plan
        network, limits = self.network, self.exact.order.limits
        search = LocalSearch(network, limits, self.cost, self.exact.plan)
        plan = search.improved()
        if has_one_state(network):
            return search.finished(plan, best_storages(network, limits.with_flows_of(network, plan), plan))
        if self._power.plan:
            other = LocalSearch(network, limits, self.cost, self._power.plan)
            if is_better(rank_of(network, found := other.improved()), rank_of(network, plan)):
                search, plan = other, found
        standard = through_turbines(network, self.cost, self.simulated.standard)
        if is_better(rank_of(network, standard), rank_of(network, plan)) and self.simulated.keeps(limits):
            with suppress(NoSolutionError):
                search = LocalSearch(network, limits, self.cost, standard)
                plan = search.improved()
        return search.finished(plan, plan.storage)

    def gap(self, cost: Cost, value: float, bound: float) -> float:
        """Zero where the two agree within the solvers' tolerance."""
        distance, size = abs(value - bound), max(abs(value), abs(bound))
        # A valid plan that is a little beyond the bound shows only that the bound has that much noise.
        if value < bound:
            noise = 1e-5 * size + 1e-9 * max(cost.sizes(self.network.arc_scales))
        else:
            noise = 1e-7 * size + 1e-9 * unit_of(self.network, cost)
        return 0.0 if distance <= noise else distance / size
