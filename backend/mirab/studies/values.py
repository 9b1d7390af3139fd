"""The value of water, from the exact solver's duals."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case, Node
from mirab.model.series import with_gaps
from mirab.planning.convex.linearise import solve
from mirab.planning.convex.program import Solution
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.exact import minimise_cost
from mirab.planning.progress import Listener
from mirab.planning.yardstick import Yardstick
from mirab.studies.orders import ValuesOrder
from mirab.studies.results import ValuesResult

# Minimum flows come first, so a missed one is priced at this many times what water is otherwise worth.
_PRIORITY = 1e4


def value_water(case: Case, _: ValuesOrder, __: Listener) -> ValuesResult:
    yardstick = Yardstick(case)
    network, short = yardstick.network, bool(yardstick.attainable.shortfall)
    volume = max(network.scale, network.demand.max(initial=0.0))
    usual = yardstick.cost.typical(volume) / volume
    cost, gains = _solve(yardstick, _PRIORITY * usual)
    if short:
        # A value that moves with that price is partly the minimum flow's, and not the objective's.
        gains[np.abs(_solve(yardstick, 2 * _PRIORITY * usual)[1] - gains) > 1e-3 * (usual + np.abs(gains))] = np.nan
    # An interior-point solver leaves a trace where there is no value.
    inflow, capacity, min_flow = np.where(np.abs(gains) <= 1e-5 * usual, 0.0, gains)

    def by_node(values: Floats, nodes: Iterable[Node]) -> dict[str, list[float | None]]:
        return {node.id: with_gaps(values[network.node_ids.index(node.id)]) for node in nodes}

    unvalued = "Where no value is given, the water would go first to a minimum flow that is missed."
    return ValuesResult(
        months=network.horizon.labels,
        objective=yardstick.cost.sign * cost,
        inflow=by_node(inflow, case.nodes),
        capacity=by_node(capacity, case.reservoirs),
        min_flow=by_node(min_flow, [node for node in case.nodes if np.any(node.min_flow)]),
        warnings=[unvalued] if np.isnan(gains).any() else [],
    )


def _solve(yardstick: Yardstick, shortfall_price: float) -> tuple[float, Floats]:
    """The least cost; and the gains from inflow, capacity and minimum flow, each by node and month."""
    network, attainable = yardstick.network, yardstick.attainable

    def goal(program: WaterProgram) -> Solution:
        return minimise_cost(program, yardstick.cost, [missed * shortfall_price for missed in program.shortfall])

    limits = replace(attainable.limits, min_flow=network.min_flow)
    solved = solve(network, limits, Leeway(shortfall=np.inf if attainable.shortfall else 0.0), goal, attainable.known)
    program, solution = solved.program, solved.solution
    gains = np.zeros((3, len(network.nodes), network.months))
    gains[0] = solution.row_prices[np.array(program.balance_rows)]
    for lake, storage in program.storage.items():
        gains[1, lake] = np.maximum(-solution.prices_of(storage[1:]), 0.0)
    gains[2] = np.maximum([solution.prices_of(flow) for flow in program.flow], 0.0) * (network.min_flow.T > 0)
    return solution.cost - shortfall_price * program.across(program.shortfall, solution.x).sum(), gains
