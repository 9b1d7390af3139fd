"""`exact` and `uacor` on Karkheh, against the bare QP solve and against other optimisers in the same time."""

import statistics
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import Bounds, differential_evolution

import mirab
from benchmarks.bare_qp import bare_qp
from benchmarks.timing import distance_of, gap_of, in_turn, karkheh, require_same, seconds_of
from mirab.arrays import Floats
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.describe import Making, audited_result
from mirab.planning.search.direct import DirectSearch
from mirab.planning.yardstick import Yardstick

# SciPy's own would be 59,220, whose first generation alone outlasts the time.
POPULATION = 63


class TimeIsUpError(Exception):
    pass


class PapersFormulation:
    """Mirab's own compiled cost, so that a peer is not slowed by one in Python. It has pygmo's interface."""

    def __init__(self, yardstick: Yardstick) -> None:
        self._yardstick, self._search = yardstick, DirectSearch(yardstick.exact.attainable)
        self.box = self._search.box
        self._costing = Optimiser(METHODS["de"], METHODS["de"].defaults, self.box.shape[1], 0)
        self._search.pose(self._costing)
        self._deadline, self._least, self._best, self.evaluations = 0.0, np.inf, self.box[0], 0

    def __deepcopy__(self, _: object) -> "PapersFormulation":
        return self

    def get_bounds(self) -> tuple[Floats, Floats]:
        return self.box[0], self.box[1]

    def fitness(self, point: Floats) -> list[float]:
        return [self.cost(point)]

    def cost(self, point: Floats) -> float:
        if time.perf_counter() > self._deadline:
            raise TimeIsUpError
        if (cost := self._costing.value_at(point)) < self._least:
            self._least, self._best = cost, point.copy()
        self.evaluations += 1
        return cost

    def gap_after(self, seconds: float, search: Callable[[], object]) -> float:
        """Of the best point, once it is repaired to a valid plan, for which the peer is charged no time."""
        self._deadline, self._least, self.evaluations = time.perf_counter() + seconds, np.inf, 0
        with suppress(TimeIsUpError):
            search()
        self._costing.value_at(self._best)
        return gap_of(audited_result(self._yardstick, self._search.repaired(), Making("peer")))


def peers(problem: PapersFormulation, seed: int) -> dict[str, Callable[[], object]]:
    import pygmo

    def evolution() -> object:
        first = np.random.default_rng(seed).uniform(problem.box[0], problem.box[1], (POPULATION, problem.box.shape[1]))
        bounds = Bounds(problem.box[0], problem.box[1])
        return differential_evolution(problem.cost, bounds, init=first, maxiter=10**6, tol=0, rng=seed)

    def colony() -> object:
        population = pygmo.population(problem, POPULATION, seed=seed)
        return pygmo.algorithm(pygmo.gaco(gen=10**4, seed=seed)).evolve(population)

    return {"SciPy's differential evolution": evolution, "pygmo's gaco": colony}


def main() -> None:
    case = karkheh()
    bare, problem = bare_qp(case), PapersFormulation(Yardstick(case))
    require_same("the optimum", mirab.optimize(case, "exact").objective, bare.solve()[0], 1e-6)
    exact, solve = in_turn(lambda: mirab.optimize(case, "exact"), bare.solve, rounds=31)
    print(f"exact: {1000 * exact:.0f} ms, {exact / solve:.1f} times the bare solve's {1000 * solve:.0f} ms")

    mirab.optimize(case, evaluations=1)
    for seed in range(11, 16):
        solves = [seconds_of(bare.solve) for _ in range(9)]
        started = time.perf_counter()
        gap = distance_of(mirab.optimize(case, seed=seed))
        seconds = time.perf_counter() - started
        solve = statistics.median(solves + [seconds_of(bare.solve) for _ in range(9)])
        print(f"uacor, seed {seed}: gap {gap:.1e} in {seconds:.2f} s, {seconds / solve:.0f} times the bare solve")
        for name, search in peers(problem, seed).items():
            theirs = problem.gap_after(seconds, search)
            print(f"    {name}: {theirs:.1%} after {problem.evaluations:,} evaluations")
