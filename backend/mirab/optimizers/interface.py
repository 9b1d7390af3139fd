"""What a compiled problem and a compiled optimiser know of each other."""

from typing import Any

from numpy.random import Generator

from mirab.arrays import Floats


def evaluate(problem: Any, point: Floats) -> float:
    """The value of `problem` at `point`. Each kind of problem supplies it, with `kernels.implements`."""
    raise NotImplementedError("only kernels can call this")


def minimise(
    settings: Any, problem: Any, box: Floats, start: Floats, budget: int, rng: Generator
) -> tuple[Floats, float]:
    """The best point and value after exactly `budget` evaluations, the first of them at `start`.

    `box` holds the lower bounds and the upper ones. The type of `settings` chooses the optimiser.
    """
    raise NotImplementedError("only kernels can call this")
