"""A valid plan for a search to begin from, and the room that it has to move. This looks at no objective."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.network.plan import Limits, Plan
from mirab.network.table import Network
from mirab.planning.convex.attainable import find_attainable, with_declared_flows
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.simulated import Simulated


@dataclass(frozen=True)
class Start:
    """Within these ranges, a plan misses as much of the minimum flows and flood limits as it must, in any steps."""

    network: Network
    limits: Limits
    plan: Plan
    flows: Floats
    """The lowest and the highest, by step and arc."""
    storages: Floats
    """The lowest and the highest, by step and node, at the step's end."""
    at_capacity: dict[int, Flags]
    """For each arc with a rating, the steps in which it has to carry all that it can."""
    is_convex: bool


def find_start(network: Network, simulated: Simulated) -> Start:
    """Raises InfeasibleError where a hard limit cannot hold."""
    try:
        return _start(network, Limits.declared(network), None)
    except NoSolutionError:
        found = find_attainable(network, simulated)
    try:
        return _start(network, with_declared_flows(network, found.limits), found.witness)
    except NoSolutionError:
        return _within(WaterProgram(network, found.limits, Leeway(), Pieces()), found.witness)


def _start(network: Network, limits: Limits, known: Plan | None) -> Start:
    def attempt(pieces: Pieces) -> Solved:
        program = WaterProgram(network, limits, Leeway(flows=known is not None), pieces)
        program.tentative, program.any_optimum = known is None, known is None
        program.settle_flows()
        if not program.solved:
            program.settle([])
        missed = (program.across(each).sum() / network.scale for each in (program.shortfall, program.excess))
        return Solved(program, list(missed))

    solved = solve(network, attempt, known)
    return _within(solved.program, solved.plan)


def _within(program: WaterProgram, plan: Plan) -> Start:
    network = program.network
    flows = np.stack([program.range_of(flow) for flow in program.flow], axis=-1)
    storages = np.zeros((2, network.steps, len(network.nodes)))
    for node, storage in program.storage.items():
        storages[:, :, node] = program.range_of(storage[1:])
    storages[0, -1] = np.maximum(storages[0, -1], program.limits.final)
    for index, arc in enumerate(network.arcs):
        if arc.only_when_full:
            # Whether a step spills is the search's choice, and not that of this one program.
            flows[1, :, index] = np.where(flows[1, :, index] > 0, flows[1, :, index], arc.most)
        if arc.tail >= 0:
            flows[1, program.limits.closed[:, arc.tail], index] = 0.0
    return Start(
        network, program.limits, plan, flows, storages, program.curves.at_capacity(), not program.curves.causes
    )
