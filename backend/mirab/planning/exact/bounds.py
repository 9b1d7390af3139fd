"""Bounds where the relaxed program meets an earlier aim better than any true plan is known to.

Its later optima then prove nothing. So each earlier aim is only held to what the best true plan reaches: a sum by a
cap, and a sum of squares P by a multiplier, since min (cost + λ (P − reached)) is a lower bound for every λ ≥ 0.
"""

from contextlib import suppress

import numpy as np

from mirab.network.cost import Cost
from mirab.network.table import ROUNDING
from mirab.planning.convex.linearise import Solved, is_better
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import WaterProgram
from mirab.planning.exact.order import Order, unit_of

_MULTIPLIERS = (1.0, 8.0, 64.0, 512.0)


def relaxed_bounds(order: Order, relaxed: Solved, found: Solved) -> list[float]:
    """For each of the order's costs."""
    network, best = order.network, found.plan
    program = _with_flows_held(order, relaxed, found)
    bounds, earlier = [], list[tuple[Cost, float]]()
    for cost in order.costs:
        reached, unit = cost.total(best.flow, best.storage), unit_of(network, cost)
        if cost is not network.objective and not is_better([0.0], [reached / unit]):
            for arc in cost.squares:
                program.require(program.flow[arc], best.flow[:, arc], best.flow[:, arc])
            bounds.append(0.0)
            continue
        bounds.append(min(_bound(program, cost, earlier), reached))
        earlier.append((cost, reached))
    return bounds


def with_aims_held(order: Order, relaxed: Solved, found: Solved) -> WaterProgram:
    """It admits every plan that meets the order's aims as well as `found`. A sum of squares lies above its tangent."""
    if found is relaxed:
        program = relaxed.program.fork()
        program.remove_traces()
        return program
    network, best, program = order.network, found.plan, _with_flows_held(order, relaxed, found)
    for cost in order.costs:
        reached = cost.total(best.flow, best.storage)
        if not is_better([0.0], [reached / unit_of(network, cost)]):
            for arc in cost.squares:
                program.require(program.flow[arc], lower=best.flow[:, arc] - ROUNDING * network.arc_scales[arc])
            continue
        slopes = {arc: 2 * weight * (best.flow[:, arc] - aim) for arc, (weight, aim) in cost.squares.items()}
        program.cap_total([(program.flow[arc] - best.flow[:, arc]) * slopes[arc] for arc in slopes], 1e-6 * reached)
    return program


def _with_flows_held(order: Order, relaxed: Solved, found: Solved) -> WaterProgram:
    program = WaterProgram(order.network, order.limits, order.leeway, Pieces())
    for aims, vectors in enumerate((program.shortfall, program.excess), start=1):
        # A cap at the least total would leave only a sliver, in which the solver is very slow.
        if (total := found.rank[aims - 1]) and is_better(relaxed.rank[:aims], found.rank[:aims]):
            program.cap_total(vectors, (total * (1 + 1e-7) + 10 * ROUNDING) * order.network.scale)
        elif order.leeway.flows:
            program.settle(vectors)
    return program


def _bound(program: WaterProgram, cost: Cost, earlier: list[tuple[Cost, float]]) -> float:
    scales, bound = program.network.arc_scales, -np.inf
    for multiplier in _MULTIPLIERS if earlier else (0.0,):
        (sums, squares), allowed = program.parts_of(cost), 0.0
        for other, reached in earlier:
            times = multiplier * max(cost.sizes(scales)) / max(other.sizes(scales))
            squares, allowed = squares + program.parts_of(other, times)[1], allowed + times * reached
        with suppress(NoSolutionError):
            if (found := program.minimise(program.terms(sums, squares)).bound - allowed) <= bound:
                break
            bound = found
    return bound
