"""How close `uacor` comes at its default budget."""

import statistics
from functools import partial

import mirab
from benchmarks.networks import basin, ordered_basins, plain_basins, some
from benchmarks.timing import RECORDS, gap_of
from mirab.files.shipped import load_shipped, shipped_names
from tests.support.basins import first_difference

SEEDS = range(11, 16)


def report(name: str, results: list[mirab.Result]) -> None:
    gaps, seconds = list(map(gap_of, results)), statistics.median(result.seconds for result in results)
    figures = f"median gap {statistics.median(gaps):8.4%}, worst {max(gaps):8.4%}, median {seconds:.2f} s"
    print(f"{name:44} {len(gaps):3} runs, {figures}", flush=True)


def not_convex() -> None:
    """Here the bound may be out of reach, so the plan is set beside that of `exact`."""
    cases = some(partial(basin, convex=False), 40, lambda case, best: True)
    outcomes = []
    for case in cases:
        difference = first_difference(case.document(), mirab.optimize(case, seed=11), mirab.optimize(case, "exact"))
        _, ours, theirs = difference or (0, 1.0, 1.0)
        outcomes.append((ours - theirs) / max(abs(ours), abs(theirs)))
    better, worse = (sum(sign * each > 0 for each in outcomes) for sign in (-1, 1))
    print(f"Not convex: of 40, {better} better than exact, {worse} worse, by at most {max(outcomes):.2%}")


def main() -> None:
    for name in shipped_names():
        report(name, [mirab.optimize(load_shipped(name), seed=seed) for seed in SEEDS])
    for name, cases in (("one aim", plain_basins(40)), ("several aims", ordered_basins(40))):
        report(f"Random networks, {name}", [mirab.optimize(case, seed=11) for case in cases])
    not_convex()
    for path in sorted(RECORDS.glob("basins/*.json")):
        case = mirab.load_case(path)
        report(path.stem, [mirab.optimize(case, seed=seed) for seed in SEEDS[:3]])
        report(f"{path.stem}, exact", [mirab.optimize(case, "exact") for _ in range(3)])
