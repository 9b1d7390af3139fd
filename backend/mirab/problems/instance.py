"""A test problem in so many dimensions, ready for an optimiser."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mirab.arrays import Floats
from mirab.jit.callbacks import address_of
from mirab.optimizers.optimiser import Optimiser
from mirab.problems import functions, landscape
from mirab.problems.catalogue import PROBLEMS, Problem, dimensions_of
from mirab.problems.landscape import PART, Landscape

_CEC_SINGLES = {
    1: "sphere",
    2: "schwefel_1_2",
    3: "elliptic",
    4: "schwefel_1_2",
    5: "schwefel_2_21",
    6: "rosenbrock",
    7: "griewank",
    8: "ackley",
    9: "rastrigin",
    10: "rastrigin",
    11: "weierstrass",
    13: "griewank_of_rosenbrock",
    14: "expanded_schaffer",
}
# From each number on. Five names stand for two parts each.
_CEC_BLENDS = {
    15: "rastrigin weierstrass griewank ackley sphere",
    18: "ackley rastrigin sphere weierstrass griewank",
    21: "expanded_schaffer rastrigin griewank_of_rosenbrock weierstrass griewank",
    24: "weierstrass expanded_schaffer griewank_of_rosenbrock ackley rastrigin "
    "griewank expanded_schaffer rastrigin elliptic sphere",
}


@dataclass(frozen=True)
class Instance:
    problem: Problem
    function: Callable[..., float]
    landscape: Landscape
    best_point: Floats

    @property
    def box(self) -> Floats:
        return np.array(
            [np.broadcast_to(end, len(self.best_point)) for end in (self.problem.lower, self.problem.upper)], float
        )

    def pose(self, optimiser: Optimiser) -> None:
        optimiser.pose(self.function, self.landscape)


def instance_of(name: str, dimensions: int) -> Instance:
    problem, size = PROBLEMS[name], dimensions_of(name, dimensions)
    if problem.function == "cec":
        return _cec(problem, int(name.rpartition("f")[2]), size)
    centre = np.zeros(size)
    if problem.shifted:
        # Evenly and without a pattern, within four fifths of the way to the nearer bound.
        reach = 0.8 * np.minimum(np.abs(problem.lower), np.abs(problem.upper))
        centre = reach * (2 * (np.arange(1, size + 1) * (1 + 5**0.5) / 2 % 1) - 1)
    if problem.function == "pumping":
        return Instance(problem, landscape.pumping, _landscape([], [centre]), centre + problem.at)
    return Instance(problem, landscape.single, _landscape([problem.function], [centre]), centre + problem.at)


def _landscape(names: Sequence[str], centres: Any, matrices: Any = None) -> Landscape:
    centres, parts = np.array(centres, float), np.zeros(len(names), PART)
    work = np.zeros((2, centres.shape[1]))
    parts["function"] = [address_of(getattr(functions, name), work[0], 0) for name in names]
    parts["stretch"], parts["turned"] = 1.0, matrices is not None
    turns = np.zeros((0, 0, 0)) if matrices is None else np.ascontiguousarray(matrices, float)
    return Landscape(parts, centres, turns, work, 0.0, False)


def _cec(problem: Problem, number: int, size: int) -> Instance:
    """The organisers' offsets and matrices come from the package optproblems."""
    from optproblems import cec2005

    data = getattr(cec2005, f"F{number}")
    if number == 12:
        best = np.array(data.alpha[:size])
        matrices = np.array([data.a, data.b])[:, :size, :size]
        return Instance(
            problem, landscape.sums_of_waves, _landscape([], [best, np.sin(best), np.cos(best)], matrices), best
        )
    if number >= 15:
        blend = _cec_blend(data, number, size)
        return Instance(problem, landscape.blend, blend, blend.centres[0])
    centre, matrix = np.array(data.offsets[:size]), getattr(data, f"matrix{size}D", None)
    if number == 8:
        centre[::2] = -32
    if number == 5:
        centre[: -(-size // 4)], centre[3 * size // 4 - 1 :] = -100, 100
        matrix = np.array(data.A)[:size, :size].T
    single = _landscape([_CEC_SINGLES[number]], [centre], None if matrix is None else [matrix])
    single.parts["lift"] = number in (6, 13)
    return Instance(problem, landscape.single, single._replace(noise=0.4 * (number == 4)), centre)


def _cec_blend(data: Any, number: int, size: int) -> Landscape:
    names = _CEC_BLENDS[max(first for first in _CEC_BLENDS if first <= number)].split()
    centres = np.array(data.offsets)[:, :size]
    matrices = None if number == 15 else getattr(data, f"matrices{size}D")
    blend = _landscape([name for name in names for _ in range(10 // len(names))], centres, matrices)
    parts = blend.parts
    parts["stretch"], parts["width"] = data.lambdas, data.sigmas
    if number >= 24:
        parts["stepped"][6:8], parts["noise"][9] = True, 0.1
    parts["height"] = [2000 / landscape.part_at(blend, index, centre + 5) for index, centre in enumerate(centres)]
    return blend._replace(noise=0.2 * (number == 17), stepped=number == 23)
