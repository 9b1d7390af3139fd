"""The papers' own formulation: every storage and allocation is a variable, and broken limits are penalised."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats
from mirab.jit.kernels import inner
from mirab.optimizers.optimiser import Optimiser
from mirab.optimizers.search import Search
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.nearest import nearest_plan
from mirab.planning.network import Network
from mirab.planning.objective import cost_of
from mirab.planning.plan import ROUNDING, Plan
from mirab.planning.simulation.cost import month_cost
from mirab.planning.simulation.evaporation import water_to_end_at
from mirab.planning.simulation.layout import System, lay_out

DEFAULT_EVALUATIONS = 300_000
# For each MCM beyond a limit, in costs of a typical month's water. That is more than the water can gain.
_PENALTY = 10.0


class Variables(NamedTuple):
    """A point holds, month by month, each lake's last storage and then each demand's supply.

    Where the objective is blind to supplies they are no variables, and take what is there.
    """

    system: System
    lakes: int
    width: int
    penalty: float
    storage: Floats
    """With `supply`, the plan of the point that was last tried."""
    supply: Floats
    violation: Floats
    """One entry: the MCM by which that plan breaks limits."""


class DirectSearch:
    def __init__(self, network: Network, attainable: Attainable) -> None:
        self._network, self._attainable = network, attainable
        cost, system = cost_of(network), lay_out(network, attainable.limits)
        system.policy["by_release"] = cost.on_releases
        cells, demand = system.cells[:, network.lakes], network.demand[:, : 0 if cost.on_releases else None]
        lower, upper = np.hstack([cells["floor"], 0 * demand]), np.hstack([cells["ceiling"], demand])
        self.box = np.array([lower.ravel(), np.maximum(upper, lower).ravel()])
        volume = max(network.scale, network.demand.max(initial=0.0))
        self.variables = Variables(
            system,
            len(network.lakes),
            lower.shape[1],
            _PENALTY * cost.typical(volume) / volume,
            np.zeros((network.months + 1, len(network.nodes))),
            np.zeros_like(network.demand),
            np.zeros(1),
        )

    def pose(self, optimiser: Optimiser) -> None:
        optimiser.pose(penalised_cost, self.variables)
        # This compiles the rest, so that the run is timed without it.
        optimiser.value_at(self.box[0])

    def run(self, optimiser: Optimiser, evaluations: int, report: Callable[[], None]) -> tuple[Plan, float]:
        """The valid plan nearest to the best point, and the MCM by which that point broke limits."""
        optimiser.prepare(self.box, evaluations)
        optimiser.run_watched(report)
        optimiser.value_at(optimiser.search.best)
        found = self.variables
        violation, no_supplies = float(found.violation[0]), found.width == found.lakes
        plan = nearest_plan(self._network, self._attainable, found.storage, found.supply, storage_first=no_supplies)
        return plan, violation if violation > 100 * ROUNDING * self._network.scale else 0.0


@inner
def penalised_cost(search: Search, variables: Variables) -> float:
    system, storage, point = variables.system, variables.storage, search.point
    nodes, months = system.nodes, len(variables.supply)
    lake = 0
    for at in range(len(nodes)):
        if nodes[at]["is_lake"]:
            for month in range(months):
                storage[month + 1, at] = point[month * variables.width + lake]
            storage[0, at] = storage[months, at] if nodes[at]["cyclic"] else nodes[at]["first_storage"]
            lake += 1
    cost = violation = 0.0
    for month in range(months):
        violation += _balance(variables, point, month)
        cost += month_cost(system, month)
    variables.violation[0] = violation
    return cost + variables.penalty * violation


@inner
def _balance(variables: Variables, point: Floats, month: int) -> float:
    """Each outflow is what the balance leaves. Returns the volume by which limits are broken."""
    system, storage, violation = variables.system, variables.storage, 0.0
    nodes, allocates = system.nodes, variables.width > variables.lakes
    for at in range(len(nodes)):
        nodes[at]["arriving"] = system.inflow[month, at]
    for at in range(len(nodes)):
        node, cell, start = nodes[at], system.cells[month, at], storage[month, at]
        kept = water_to_end_at(system.pieces, node["first_piece"], cell["depth"], start, storage[month + 1, at])
        outflow, drawn = start + node["arriving"] - kept, 0.0
        for user in system.users[node["first_user"] : node["end_own_user"]]:
            demand = user["demand"]
            use = system.uses[demand]
            if allocates:
                use["supply"] = point[month * variables.width + variables.lakes + demand]
            else:
                left = min(outflow - cell["min_flow"], cell["max_release"]) - drawn
                use["supply"] = min(max(left, 0.0), system.demand[month, demand])
            variables.supply[month, demand] = use["supply"]
            drawn += use["supply"]
            if use["return_to"] >= 0:
                nodes[use["return_to"]]["arriving"] += use["supply"] * use["return_fraction"]
        node["outflow"], node["drawn"], node["start"], node["storage"] = outflow, drawn, start, storage[month + 1, at]
        violation += max(cell["min_release"] - outflow, cell["min_flow"] + drawn - outflow, 0.0)
        violation += max((drawn if node["spills"] else outflow) - cell["max_release"], 0.0)
        if node["to"] >= 0:
            nodes[node["to"]]["arriving"] += outflow - drawn
    return violation
