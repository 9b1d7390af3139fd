"""Choosing among plans that are equally good. This changes nothing that has a cost."""

from contextlib import suppress

import numpy as np

from mirab.network.cost import Cost, Square
from mirab.network.plan import Limits, Plan
from mirab.network.table import ROUNDING, Network
from mirab.planning.convex.holding import hold_back
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, WaterProgram


def break_ties(program: WaterProgram) -> None:
    """Where the objective is blind to a demand, it is then served fairly from the water on its way out."""
    network = program.network
    program.settle_ties()
    blind = [index for index, arc in enumerate(network.arcs) if arc.need and index not in network.objective.squares]
    if blind:
        program.hold(program.storage.values())
        needs = [(index, arc, arc.need) for index in blind if (arc := network.arcs[index]).need]
        squares = {index: Square(np.full(network.steps, need.weight), arc.most) for index, arc, need in needs}
        program.settle(*program.parts_of(Cost(squares)))
        program.settle(flow for flow, arc in zip(program.flow, network.arcs, strict=True) if arc.bypass)
        program.remove_traces()


def with_ties_broken(network: Network, limits: Limits, plan: Plan) -> Plan:
    """A plan with the same costs. It is the same plan if the solvers find none."""
    limits = limits.with_flows_of(network, plan)

    def program_at(pieces: Pieces) -> WaterProgram:
        program = WaterProgram(network, limits, Leeway(), pieces)
        program.begin_at(plan)
        for cost in (*network.priorities.values(), network.objective):
            program.hold(program.flow[arc] for arc in cost.squares)
            program.hold(program.flow[arc][price != 0] for arc, price in cost.prices.items())
            for turbines, _ in cost.loads:
                program.hold([program.storage[turbines.node], *(program.flow[arc] for arc in turbines.outflow_arcs)])
        return program

    def attempt(pieces: Pieces) -> Solved:
        asked = (program := program_at(pieces)).ranges.copy()
        break_ties(program)
        # On other pieces of a curve the held flows may be just out of reach, which a solver lets pass.
        for node, rows in program.balance_rows.items():
            if np.abs(program.ranges[0, rows] - asked[0, rows]).max() > ROUNDING * network.scales[node]:
                raise NoSolutionError
        return Solved(program, [stored_rank(network, program.plan())])

    if fuller := hold_back(program_at(Pieces(plan.mean_storage))):
        return fuller
    with suppress(NoSolutionError):
        return solve(network, attempt, plan).plan
    return plan


def stored_rank(network: Network, plan: Plan) -> float:
    """Lower for a fuller plan, in steps of a thousandth, since less is not worth another round."""
    return -float(np.log1p(plan.storage.sum() / network.scale).round(3))
