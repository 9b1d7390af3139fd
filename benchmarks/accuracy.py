"""How close `uacor` comes at its default budget."""

import statistics

import mirab
from benchmarks.timing import gap_of
from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.features import features_of
from tests.support.networks import random_network

# Far from the seeds on which the search was tuned.
FIRST_NETWORK = 5000


def report(name: str, results: list[mirab.Result]) -> None:
    gaps = list(map(gap_of, results))
    print(
        f"{name:28} {len(gaps):3} runs, median gap {statistics.median(gaps):7.3%}, worst {max(gaps):7.3%}", flush=True
    )


def main() -> None:
    for name in shipped_names():
        if not features_of(case := load_shipped(name)):
            report(name, [mirab.optimize(case, seed=seed) for seed in range(1, 6)])
    seeds = range(FIRST_NETWORK, FIRST_NETWORK + 40)
    report("random networks", [mirab.optimize(random_network(seed)) for seed in seeds])
