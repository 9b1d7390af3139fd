"""Long daily records and large networks: the time and the memory of `exact` and of the allocator."""

import resource
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import mirab
from benchmarks.allocator import standard_operator
from benchmarks.bare_qp import bare_qp
from benchmarks.canal_basins import canal_basin, side_by_side
from benchmarks.timing import RECORDS, in_turn, require_same
from mirab.model.parse import parse_case

FOLSOM = RECORDS / "basins" / "folsom_daily.json"
SEED, DAYS, TIMES, FIFTY_YEARS = 201, 730, 10, 18_262


def against_the_bare_solve() -> None:
    case = mirab.load_case(FOLSOM)
    peer = bare_qp(case)
    require_same("the optimum", mirab.optimize(case, "exact").objective, peer.solve()[0], 1e-6)
    ours, theirs = in_turn(partial(mirab.optimize, case, "exact"), peer.solve, rounds=9)
    print(f"Daily Folsom: exact takes {1000 * ours:.0f} ms, {ours / theirs:.2f} times the bare solve")


def peak_of(algorithm: str) -> tuple[float, float]:
    """In a new process: its peak in MB, and the seconds."""
    result = mirab.optimize(parse_case(canal_basin(SEED, FIFTY_YEARS, 5)), algorithm)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000, result.seconds


def main() -> None:
    if FOLSOM.exists():
        against_the_bare_solve()
    else:
        print("Daily Folsom is left out, as ../shared/records is absent.")
    cases = [parse_case(canal_basin(SEED, days, 5)) for days in (DAYS, TIMES * DAYS)]
    cases.append(side_by_side([canal_basin(SEED + number, DAYS, 5) for number in range(TIMES)]))
    works: dict[str, tuple[list[Callable[[], object]], int]] = {
        "exact": ([partial(mirab.optimize, case, "exact") for case in cases], 2),
        "The allocator": ([standard_operator(case).run for case in cases], 25),
    }
    for name, (sides, rounds) in works.items():
        base, longer, wider = in_turn(*sides, rounds=rounds)
        print(
            f"{name}: {1000 * base:.1f} ms; {TIMES} times the days in {longer / base:.1f} times that, "
            f"and {TIMES} times the nodes in {wider / base:.1f} times",
            flush=True,
        )
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as fresh:
        for algorithm, (peak, seconds) in zip(("exact", "sop"), fresh.map(peak_of, ("exact", "sop")), strict=True):
            print(f"50 years of days with five reservoirs, {algorithm}: a peak of {peak:,.0f} MB, in {seconds:.0f} s")
