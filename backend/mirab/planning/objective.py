"""Each objective as one cost to minimise, so that no solver needs to know it by name."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.planning.network import Network


@dataclass(frozen=True)
class Cost:
    """Σ deficit_weight × deficit² + Σ deviation_weight × (release − target)² − Σ benefit × release."""

    deficit_weight: Floats
    deviation_weight: Floats
    target: Floats
    benefit: Floats
    sign: int
    """The objective is the cost times this."""
    on_releases: bool
    """Whether releases count, rather than supplies."""

    def total(self, deficit: Floats, release: Floats) -> float:
        squares = (self.deficit_weight * deficit**2).sum()
        deviations = (self.deviation_weight * (release - self.target) ** 2).sum()
        return float(squares + deviations - (self.benefit * release).sum())

    def typical(self, volume: float) -> float:
        """The cost of misplacing `volume` once: the unit in which costs are compared with tolerances."""
        weight = max(self.deficit_weight.max(initial=0.0), self.deviation_weight.max())
        return float(weight * volume**2 + np.abs(self.benefit).max() * volume) or 1.0


def cost_of(network: Network) -> Cost:
    target = network.by_source(network.demand) * network.is_lake * (network.objective == "squared_deviation")
    peak = target.max(axis=0)
    deviation_weight = np.divide(1.0, peak**2, out=np.zeros_like(peak), where=peak > 0)
    objective = network.objective
    return Cost(
        deficit_weight=network.weight * (objective == "squared_deficit"),
        deviation_weight=deviation_weight * (objective == "squared_deviation"),
        target=target,
        benefit=network.benefit * (objective == "benefit"),
        sign=-1 if objective == "benefit" else 1,
        on_releases=objective != "squared_deficit",
    )
