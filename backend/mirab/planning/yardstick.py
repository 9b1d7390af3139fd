"""What a case's plans are measured against: a proven bound, or where power counts, a reference."""

from functools import cached_property

import numpy as np

from mirab.model.case import Case
from mirab.planning.convex.attainable import find_attainable
from mirab.planning.convex.nearest import nearest_plan
from mirab.planning.exact import Bound, ExactSolver
from mirab.planning.hydropower import best_storages, improve_locally, loads
from mirab.planning.network import build_network
from mirab.planning.objective import cost_of
from mirab.planning.plan import Plan


class Yardstick:
    def __init__(self, case: Case) -> None:
        self.case, self.network = case, build_network(case)
        self.cost = cost_of(self.network)
        self._exact = None if self.cost.turbines else ExactSolver.of(self.network)
        self.attainable = self._exact.attainable if self._exact else find_attainable(self.network)
        self.bound: Bound | None = self._exact.bound if self._exact else None

    @cached_property
    def reference(self) -> float | None:
        """By dynamic programming, for a single reservoir's power."""
        if self._exact or len(self.network.lakes) > 1:
            return None
        return float(sum((1 - load).sum() for load in loads(self.network, self.cost.turbines, self.best_plan)))

    @cached_property
    def best_plan(self) -> Plan:
        if self._exact:
            return self._exact.plan()
        network, attainable = self.network, self.attainable
        worth, no_weights = [np.ones(network.months) for _ in self.cost.turbines], np.zeros_like(network.weight)
        plan = improve_locally(network, attainable, attainable.witness, worth, no_weights)
        storage = plan.storage.copy()
        if len(network.lakes) == 1:
            storage[:, network.lakes[0]] = best_storages(network, attainable, plan)
        # Water that has passed every turbine may as well serve the demands.
        plants = [each.lake for each in self.cost.turbines]
        above = [
            [source != lake and network.drains_through[source, lake] for lake in plants] for source in network.source
        ]
        supply = np.where([any(row) for row in above], plan.supply, network.demand)
        return nearest_plan(network, attainable, storage, supply, storage_first=True)

    def gap(self, cost: float) -> float | None:
        if self.bound is None:
            return None
        distance, size = abs(cost - self.bound.cost), max(abs(cost), abs(self.bound.cost))
        return 0.0 if distance <= 1e-7 * size + 1e-9 * self.cost.typical(self.network.scale) else distance / size
