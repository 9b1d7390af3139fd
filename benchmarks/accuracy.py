"""How close `uacor` comes at its default budget."""

import statistics

import mirab
from benchmarks.networks import ordered_basins, plain_basins
from benchmarks.timing import RECORDS, gap_of
from mirab.files.shipped import load_shipped, shipped_names

SEEDS = range(11, 16)


def report(name: str, results: list[mirab.Result]) -> None:
    gaps, seconds = list(map(gap_of, results)), statistics.median(result.seconds for result in results)
    figures = f"median gap {statistics.median(gaps):8.4%}, worst {max(gaps):8.4%}, median {seconds:.2f} s"
    print(f"{name:44} {len(gaps):3} runs, {figures}", flush=True)


def main() -> None:
    for name in shipped_names():
        report(name, [mirab.optimize(load_shipped(name), seed=seed) for seed in SEEDS])
    for name, cases in (("one aim", plain_basins(40)), ("several aims", ordered_basins(40))):
        report(f"Random networks, {name}", [mirab.optimize(case, seed=11) for case in cases])
    for path in sorted(RECORDS.glob("basins/*.json")):
        case = mirab.load_case(path)
        report(path.stem, [mirab.optimize(case, seed=seed) for seed in SEEDS[:3]])
        report(f"{path.stem}, exact", [mirab.optimize(case, "exact") for _ in range(3)])
