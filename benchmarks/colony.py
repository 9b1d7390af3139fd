"""Whether `uacor` beats `random` in the same windows, at equal evaluations."""

import numpy as np
from scipy.stats import wilcoxon

import mirab
from benchmarks.networks import hydropower_basins, plain_basins
from mirab import Case

# Results that agree to this share are a tie.
_TIE = 1e-7
_SEEDS = (11, 12, 13)


def costs(case: Case, algorithm: str, evaluations: int) -> float:
    """The mean over the seeds. Less is better."""
    sign = -1 if case.objective in ("benefit", "net_benefit") else 1
    return sign * float(np.mean([mirab.optimize(case, algorithm, seed, evaluations).objective for seed in _SEEDS]))


def compare(name: str, cases: list[Case], evaluations: int) -> None:
    """Wilcoxon's signed-rank test, two-sided, with one pair for each network."""
    colony, blind = (np.array([costs(case, each, evaluations) for case in cases]) for each in ("uacor", "random"))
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
        for evaluations in (120, 1200):
            compare(name, cases, evaluations)
