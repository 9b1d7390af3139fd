"""The order of the aims: minimum flows, flood limits, each priority, and the objective."""

from collections.abc import Sequence
from dataclasses import replace

from mirab.network.cost import Cost
from mirab.network.plan import Limits, Plan, flood_excess, shortfalls
from mirab.network.table import Network
from mirab.planning.convex.linearise import Solved
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, WaterProgram


def costs_of(network: Network) -> list[Cost]:
    return [*network.priorities.values(), network.objective]


def unit_of(network: Network, cost: Cost) -> float:
    """A cost that is far above the solvers' noise, and by which that is told."""
    return min(cost.sizes(network.arc_scales))


def rank_of(network: Network, plan: Plan) -> list[float]:
    flows = [volumes(network, plan).sum() / network.scale for volumes in (shortfalls, flood_excess)]
    return flows + [cost.total(plan.flow, plan.storage) / unit_of(network, cost) for cost in costs_of(network)]


class Order:
    """Settles the aims in turn, in one program after another. An objective with power in it is left out."""

    def __init__(self, network: Network, limits: Limits) -> None:
        self.network, self.limits = network, limits
        self.leeway = Leeway()
        self.costs = [cost for cost in costs_of(network) if not cost.loads]
        self.bounds: list[float] = []
        """For each of the costs, in the last program."""

    def costs_at(self, rank: Sequence[float]) -> list[float]:
        """A rank's value of each of the costs."""
        return [share * unit_of(self.network, cost) for share, cost in zip(rank[2:], self.costs, strict=False)]

    def attempt(self, pieces: Pieces) -> Solved:
        program = WaterProgram(self.network, self.limits, self.leeway, pieces)
        # Usually every minimum flow and flood limit can hold. Finding the optimum then shows that at no further cost.
        program.tentative = not self.leeway.flows
        try:
            program.settle_flows()
            self.bounds = [program.settle(*program.parts_of(cost)).bound for cost in self.costs]
            if not program.solved:
                program.settle([])
        except NoSolutionError:
            if self.leeway.flows:
                raise
            self.leeway = replace(self.leeway, flows=True)
            return self.attempt(pieces)
        return Solved(program, rank_of(self.network, program.plan()))
