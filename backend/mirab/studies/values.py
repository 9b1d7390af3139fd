"""The value of water, from the exact solver's duals."""

from collections.abc import Iterable

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case, Node
from mirab.model.series import with_gaps
from mirab.model.timeline import extremes
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.program import Solution
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.progress import Listener
from mirab.planning.yardstick import Yardstick
from mirab.studies.orders import ValuesOrder
from mirab.studies.results import ValuesResult

# Minimum flows come first, so a missed one is priced at this many times what water is otherwise worth.
_PRIORITY = 1e4


def value_water(case: Case, _: ValuesOrder, listen: Listener) -> ValuesResult:
    yardstick = Yardstick(case, listen)
    network, short = yardstick.network, bool(yardstick.exact.least_missed[0])
    volume = max([network.scale, *(arc.most.max() for arc in network.arcs if arc.need)])
    usual = max(yardstick.cost.sizes(np.full(len(network.arcs), volume))) / volume
    cost, gains = _solve(yardstick, _PRIORITY * usual)
    if short:
        # A value that moves with that price is partly the minimum flow's, and not the objective's.
        gains[np.abs(_solve(yardstick, 2 * _PRIORITY * usual)[1] - gains) > 1e-3 * (usual + np.abs(gains))] = np.nan
    # An interior-point solver leaves a trace where there is no value.
    inflow, capacity, min_flow = np.where(np.abs(gains) <= 1e-5 * usual, 0.0, gains)

    def by_node(values: Floats, nodes: Iterable[Node]) -> dict[str, list[float | None]]:
        return {node.id: with_gaps(values[network.place[node.id]]) for node in nodes}

    unvalued = "Where no value is given, the water would go first to a minimum flow that is missed."
    return ValuesResult(
        months=network.timeline.labels,
        objective=yardstick.cost.sign * cost,
        inflow=by_node(inflow, case.nodes),
        capacity=by_node(capacity, case.reservoirs),
        min_flow=by_node(min_flow, [node for node in case.nodes if extremes(node.min_flow)[1]]),
        warnings=[unvalued] if np.isnan(gains).any() else [],
    )


def _solve(yardstick: Yardstick, shortfall_price: float) -> tuple[float, Floats]:
    """The least cost; and the gains from inflow, capacity and minimum flow, each by node and month."""
    network, leeway = yardstick.network, Leeway(flows=bool(yardstick.exact.least_missed[0]))
    solutions: dict[WaterProgram, Solution] = {}

    def attempt(pieces: Pieces) -> Solved:
        program = WaterProgram(network, yardstick.exact.order.limits, leeway, pieces)
        sums, squares = program.parts_of(yardstick.cost)
        sums += [missed * shortfall_price for missed in program.shortfall]
        solutions[program] = solution = program.minimise(program.terms(sums, squares))
        return Solved(program, [solution.cost / solution.unit])

    program = solve(network, attempt, yardstick.best_plan).program
    solution, gains = solutions[program], np.zeros((3, len(network.nodes), network.steps))
    for name, arc in network.by_role("reach").items():
        node = network.place[name]
        gains[0, node] = solution.row_prices[program.balance_rows[node]]
        gains[2, node] = np.maximum(solution.prices_of(program.flow[arc]), 0.0) * (network.arcs[arc].min_flow > 0)
    for node, storage in program.storage.items():
        gains[1, node] = np.maximum(-solution.prices_of(storage[1:]), 0.0)
    return solution.cost - shortfall_price * program.across(program.shortfall).sum(), gains
