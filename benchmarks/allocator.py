"""The step allocator on daily networks with canals, against Pywr: the same answers, and the time."""

import sys
from functools import partial

import numpy as np

from benchmarks.canal_basins import canal_basin, in_pywr
from benchmarks.timing import in_turn
from mirab import Case
from mirab.arrays import Floats
from mirab.model.parse import parse_case
from mirab.network.build import build_network
from mirab.simulation.operation import Operator
from mirab.simulation.policy import standard_policy

DAYS, SCENARIOS, REPEATS = 1461, 20, 400
TOLERANCE = 1e-6


def standard_operator(case: Case) -> Operator:
    network = build_network(case)
    return Operator(network, standard_policy(network))


def difference(case: Case) -> tuple[float, int, int]:
    """The largest, as a share of the largest supply or storage; the days that were compared, and those with a shortage.

    Pywr is run twice, with opposite slight preferences among the reservoirs. From the first day on which those two
    differ, the answer is not unique.
    """
    operator = standard_operator(case)
    plan, network = operator.run(), operator.network
    supplies = [network.by_role("supply")[each.id] for each in case.demands]
    ours = plan.storage[1:, [network.place[each.id] for each in case.reservoirs]], plan.flow[:, supplies]

    def apart(one: tuple[Floats, ...], other: tuple[Floats, ...]) -> Floats:
        found: Floats = np.max([np.abs(a - b).max(axis=1) / b.max() for a, b in zip(one, other, strict=True)], axis=0)
        return found

    theirs = []
    for lean in (3e-3, -3e-3):
        model, *recorded = in_pywr(case, "glpk", lean=lean)
        model.run()
        theirs.append(tuple(np.column_stack([each.data[:, 0] for each in kind.values()]) for kind in recorded))
    is_unique = ~np.logical_or.accumulate(apart(theirs[0], theirs[1]) > TOLERANCE / 10)
    is_short = (ours[1] < network.across(lambda arc: arc.most)[:, supplies] - 1e-6).any(axis=1)
    return apart(ours, theirs[0])[is_unique].max(initial=0.0), int(is_unique.sum()), int((is_short & is_unique).sum())


def _often(operator: Operator) -> None:
    for _ in range(REPEATS):
        operator.run()


def main() -> None:
    found = np.array([difference(parse_case(canal_basin(seed, DAYS, 2 + seed % 4))) for seed in range(201, 221)])
    print(
        f"{len(found)} networks: the largest difference is {found[:, 0].max():.1e} of the largest value, over "
        f"{found[:, 1].sum():,.0f} of {DAYS * len(found):,} days, {found[:, 2].sum():,.0f} of them with a shortage"
    )
    if found[:, 0].max() > TOLERANCE:
        sys.exit("The two sides do different work.")
    for seed in (201, 202, 203):
        case = parse_case(canal_basin(seed, DAYS, 5))
        operator, solvers = standard_operator(case), ("glpk", "glpk-edge")
        peers = [in_pywr(case, solver, scenarios=SCENARIOS)[0].run for solver in solvers]
        *theirs, ours = in_turn(*peers, partial(_often, operator), rounds=3)
        peer, own = min(theirs) / SCENARIOS / DAYS, ours / REPEATS / DAYS
        print(f"Network {seed}: {1e6 * own:.2f} µs a day, Pywr {1e6 * peer:.0f} µs: {peer / own:.0f} times as fast")
