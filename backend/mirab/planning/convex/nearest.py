"""The valid plan that is nearest to given storages and supplies. This looks at no objective."""

from mirab.arrays import Floats
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.linearise import solve
from mirab.planning.convex.program import Solution
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.network import Network
from mirab.planning.plan import Plan


def nearest_plan(
    network: Network, attainable: Attainable, storage: Floats, supply: Floats, *, storage_first: bool
) -> Plan:
    """By the least volume moved. With `storage_first`, supplies give way."""

    def goal(program: WaterProgram) -> Solution:
        weight = 1e-3 if storage_first else 1.0
        moved = [program.distance(vector - storage[:, lake]) for lake, vector in program.storage.items()]
        moved += [program.distance(vector - supply[:, d]) * weight for d, vector in enumerate(program.supply)]
        return program.minimise(moved)

    return solve(network, attainable.limits, Leeway(), goal, attainable.known).plan
