"""Whether `uacor` beats `random` in the same windows, at equal evaluations."""

import numpy as np
from scipy.stats import wilcoxon

from benchmarks.networks import hydropower_basins, plain_basins
from mirab.network.build import build_network
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.start import Start, find_start
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch
from mirab.planning.search.scheme import MOST_COORDINATES
from mirab.planning.simulated import Simulated

# Results that agree to this share are a tie.
_TIE = 1e-7
_SEEDS = (11, 12, 13)


def cost_of(start: Start, algorithm: str, evaluations: int, seed: int) -> float:
    """Of the search alone, since a whole run would spend most of its time on the bound."""
    method = METHODS[algorithm]
    optimiser = Optimiser(method, method.settings({}, in_windows=True), MOST_COORDINATES, seed)
    plan = WindowSearch(start, optimiser, Budget(evaluations), lambda _: None).run()
    return start.network.objective.total(plan.flow, plan.storage)


def compare(name: str, starts: list[Start], evaluations: int) -> None:
    """Wilcoxon's signed-rank test, two-sided. Each network gives one pair: the means over the seeds."""
    colony, blind = (
        np.mean([[cost_of(start, each, evaluations, seed) for start in starts] for seed in _SEEDS], axis=0)
        for each in ("uacor", "random")
    )
    lead = (blind - colony) / np.maximum(np.maximum(np.abs(blind), np.abs(colony)), 1e-9)
    lead[np.abs(lead) < _TIE] = 0.0
    chance = wilcoxon(lead[lead != 0]).pvalue if lead.any() else 1.0
    print(
        f"{name}, {evaluations:,} evaluations: uacor wins {np.sum(lead > 0)}, ties {np.sum(lead == 0)}, "
        f"loses {np.sum(lead < 0)}; its median lead is {np.median(lead):.1e}; p = {chance:.2g}",
        flush=True,
    )


def main() -> None:
    for name, cases in (("Convex", plain_basins(30)), ("Hydropower", hydropower_basins(30))):
        starts = [find_start(network, Simulated(network)) for network in map(build_network, cases)]
        for evaluations in (48, 120, 1200):
            compare(name, starts, evaluations)
