"""Plans and proven bounds for hydropower, and SciPy's SLSQP on the synthetic cascade."""

import time

import mirab
from benchmarks.slsqp import best_of_starts
from benchmarks.timing import RECORDS, gap_of
from mirab.files.shipped import load_shipped
from mirab.planning.algorithms import ALGORITHMS

DEZ = RECORDS / "dez" / "hydropower_60.json"


def report(result: mirab.Result) -> None:
    print(
        f"    {result.algorithm:10} seed {result.seed:2}: {result.objective:.11g}, bound {result.bound:.9g}, "
        f"gap {gap_of(result):.3%}, in {result.seconds:.1f} s",
        flush=True,
    )


def main() -> None:
    cascade = load_shipped("velmar/cascade")
    cases = {"velmar/cascade": cascade} | ({"Dez, the papers' inflow": mirab.load_case(DEZ)} if DEZ.exists() else {})
    for name, case in cases.items():
        print(name)
        report(mirab.optimize(case, "exact"))
        for seed in range(11, 16):
            report(mirab.optimize(case, seed=seed))
    started = time.perf_counter()
    best = best_of_starts(cascade)
    print(f"SLSQP on the cascade, from ten starts: {best:.11g} in {time.perf_counter() - started:.1f} s")
    print("Every algorithm on the cascade")
    for algorithm in ALGORITHMS:
        report(mirab.optimize(cascade, algorithm, seed=11))
