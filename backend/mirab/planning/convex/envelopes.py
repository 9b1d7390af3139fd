"""How low and how high each storage can stand, and still keep every later limit. This looks at no objective."""

from collections.abc import Callable

import numpy as np

from mirab.arrays import Floats
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.water import Leeway, WaterProgram


def least_storage(attainable: Attainable) -> Floats:
    """Enough water for all later minimum flows, losses and end conditions, at the end of each step."""
    network = attainable.network

    def sums(program: WaterProgram) -> list[Linear]:
        # Where there is a choice, the reserve lies downstream: water higher up can serve more demands.
        storages = [storage * (1.2 + 0.2 * network.height[node]) for node, storage in program.storage.items()]
        return storages + [flow * 100.0 for flow, arc in zip(program.flow, network.arcs, strict=True) if arc.need]

    return _envelope(attainable, Leeway(overflow=np.inf, start="lower"), sums)


def most_storage(attainable: Attainable) -> Floats:
    """Enough room for all later floods at the dams with no spillway."""
    network = attainable.network
    bypassed = {arc.tail for arc in network.arcs if arc.bypass}
    tight = [
        n for n in network.storages if n not in bypassed and np.isfinite(network.arcs[network.way_out[n]].most).any()
    ]
    if not tight:
        return network.stored(lambda each: each.ceiling)

    def sums(program: WaterProgram) -> list[Linear]:
        return [storage * (-1.0 if node in tight else -2.0) for node, storage in program.storage.items()]

    return _envelope(attainable, Leeway(unmet_loss=np.inf, start="higher"), sums)


def _envelope(attainable: Attainable, leeway: Leeway, sums: Callable[[WaterProgram], list[Linear]]) -> Floats:
    def attempt(pieces: Pieces) -> Solved:
        program = WaterProgram(attainable.network, attainable.limits, leeway, pieces)
        return Solved(program, [program.minimise(program.terms(sums(program))).cost / attainable.network.scale])

    return solve(attainable.network, attempt, attainable.known, attainable.true_plans).plan.storage[1:]
