"""Each objective as one cost to minimise, so that no solver needs to know it by name."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.planning.network import Network
from mirab.planning.power import Turbines, turbines_of


@dataclass(frozen=True)
class Cost:
    """Σ deficit_weight × deficit² + Σ deviation_weight × (release − target)² − Σ benefit × release
    + Σ (1 − load) over `turbines`.
    """

    deficit_weight: Floats
    deviation_weight: Floats
    target: Floats
    benefit: Floats
    turbines: list[Turbines]
    sign: int
    """The objective is the cost times this."""
    on_releases: bool
    """Whether releases count, rather than supplies."""

    def total(self, deficit: Floats, release: Floats, storage: Floats) -> float:
        squares = (self.deficit_weight * deficit**2).sum()
        deviations = (self.deviation_weight * (release - self.target) ** 2).sum()
        idle = sum((1 - each.load_in(release, storage)).sum() for each in self.turbines)
        return float(squares + deviations + idle - (self.benefit * release).sum())

    def typical(self, volume: float) -> float:
        """The cost of misplacing `volume` once: the unit in which costs are compared with tolerances."""
        weight = max(self.deficit_weight.max(initial=0.0), self.deviation_weight.max())
        load = max((each.load_rate.max() * each.head.areas.max() for each in self.turbines), default=0.0)
        return float(weight * volume**2 + (np.abs(self.benefit).max() + load) * volume) or 1.0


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
        turbines=turbines_of(network) if objective == "power_deficit" else [],
        sign=-1 if objective == "benefit" else 1,
        on_releases=objective != "squared_deficit",
    )
