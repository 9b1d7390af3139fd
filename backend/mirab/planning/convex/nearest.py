"""The valid plan that is nearest to given storages and flows. This looks at no objective."""

from collections.abc import Mapping

from mirab.network.plan import Plan
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.water import Leeway, WaterProgram


def nearest_plan(attainable: Attainable, wanted: Plan, weights: Mapping[int, float]) -> Plan:
    """By the least volume moved in the storages, and in the arcs that have a weight."""
    network = attainable.network

    def attempt(pieces: Pieces) -> Solved:
        program = WaterProgram(network, attainable.limits, Leeway(), pieces)
        moved = [
            program.distance(each - wanted.storage[:, n], network.scales[n]) for n, each in program.storage.items()
        ]
        for arc, weight in weights.items():
            moved.append(program.distance(program.flow[arc] - wanted.flow[:, arc], network.arc_scales[arc]) * weight)
        return Solved(program, [program.minimise(program.terms(moved)).cost / network.scale])

    return solve(network, attempt, attainable.known, attainable.true_plans).plan
