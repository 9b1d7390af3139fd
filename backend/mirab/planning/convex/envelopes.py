"""How low and how high each lake can stand, and still keep every later limit. This looks at no objective."""

import numpy as np

from mirab.arrays import Floats
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.linearise import solve
from mirab.planning.convex.program import Solution
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.network import Network


def least_storage(network: Network, attainable: Attainable) -> Floats:
    """Enough water for all later minimum flows, losses and end conditions, at the end of each month."""
    # Where there is a choice, the reserve lies downstream: water higher up can serve more demands.
    height = (network.drains_through & network.is_lake).sum(axis=1)

    def goal(program: WaterProgram) -> Solution:
        storages = [storage * (1 + 0.2 * height[lake]) for lake, storage in program.storage.items()]
        return program.minimise(storages + [supply * 100.0 for supply in program.supply])

    leeway = Leeway(overflow=np.inf, start="lower")
    return solve(network, attainable.limits, leeway, goal, attainable.known).plan.storage[1:]


def most_storage(network: Network, attainable: Attainable) -> Floats:
    """Enough room for all later floods at the dams with no spillway."""
    if not np.isfinite(network.max_release[:, ~network.spills]).any():
        return network.max_storage

    def goal(program: WaterProgram) -> Solution:
        return program.minimise(storage * (-1.0 - network.spills[lake]) for lake, storage in program.storage.items())

    leeway = Leeway(unmet_loss=np.inf, start="higher")
    return solve(network, attainable.limits, leeway, goal, attainable.known).plan.storage[1:]
