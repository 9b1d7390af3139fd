"""Evaluations a second, against pygmo, SciPy and optproblems."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, differential_evolution

import mirab
from benchmarks.timing import in_turn, require_same
from mirab.arrays import Floats
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.problems.instance import Instance, instance_of

DIMENSIONS = 30
# ACOR's archive and gaco's kernel are both of this size, as are both populations of DE.
POPULATION = 50
GENERATIONS = 2000


def posed(instance: Instance, algorithm: str, **settings: Any) -> Optimiser:
    optimiser = Optimiser(METHODS[algorithm], METHODS[algorithm].settings(settings), DIMENSIONS, 1)
    instance.pose(optimiser)
    return optimiser


def points_of(instance: Instance, count: int) -> Floats:
    return np.random.default_rng(1).uniform(instance.box[0], instance.box[1], (count, DIMENSIONS))


def compiled_search(instance: Instance, algorithm: str, budget: int, **settings: Any) -> int:
    optimiser = posed(instance, algorithm, **settings)
    optimiser.prepare(instance.box, budget)
    optimiser.run()
    return int(optimiser.state["used"])


def race(name: str, peer: str, ours: Callable[[], int], theirs: Callable[[], int]) -> None:
    """Each side returns its evaluations."""
    own, other = (side() / seconds for side, seconds in zip((ours, theirs), in_turn(ours, theirs), strict=True))
    print(f"{name}: {own:,.0f} a second, {own / other:,.2f} times the {other:,.0f} of {peer}", flush=True)


def on_rastrigin() -> None:
    import pygmo

    instance, theirs = instance_of("caco/rastrigin", DIMENSIONS), pygmo.problem(pygmo.rastrigin(DIMENSIONS))
    [point] = points_of(instance, 1)
    require_same("a value", posed(instance, "de").value_at(point), theirs.fitness(point)[0], 1e-12)
    require_same("a bound", instance.box[1, 0], theirs.get_bounds()[1][0], 0)

    def evolve(algorithm: Any) -> int:
        return int(pygmo.algorithm(algorithm).evolve(pygmo.population(theirs, POPULATION, seed=1)).problem.get_fevals())

    budget, settings = POPULATION * (GENERATIONS + 1), METHODS["de"].defaults.model_dump()
    # Variant 7 is rand/1/bin.
    de = pygmo.de(GENERATIONS, F=settings["scale"], CR=settings["crossover"], variant=7, ftol=0, xtol=0, seed=1)
    race(
        "de", "pygmo's de", partial(compiled_search, instance, "de", budget, population=POPULATION), partial(evolve, de)
    )
    colony = partial(compiled_search, instance, "acor", budget, archive_size=POPULATION)
    race("acor", "pygmo's gaco", colony, partial(evolve, pygmo.gaco(GENERATIONS, ker=POPULATION, seed=1)))


def on_a_python_function() -> None:
    def rastrigin(x: Floats) -> float:
        return float(np.sum(x * x - 10 * np.cos(2 * np.pi * x) + 10))

    def sphere(x: Floats) -> float:
        return float(x @ x)

    def theirs(function: Callable[[Floats], float]) -> int:
        return differential_evolution(function, bounds, maxiter=49, tol=0, polish=False, rng=1).nfev

    def ours(function: Callable[[Floats], float], algorithm: str) -> int:
        return int(mirab.minimize(function, bounds, algorithm, evaluations=50 * 15 * DIMENSIONS).nfev)

    def alone(function: Callable[[Floats], float]) -> int:
        return len([function(bounds.ub) for _ in range(20_000)])

    bounds = Bounds(np.full(DIMENSIONS, -5.12), np.full(DIMENSIONS, 5.12))
    for function in (rastrigin, sphere):
        race(f"{function.__name__} alone", "SciPy's", partial(alone, function), partial(theirs, function))
        for algorithm in ("uacor", "de"):
            name = f"minimize, {algorithm} on {function.__name__} in NumPy"
            race(name, "SciPy's", partial(ours, function, algorithm), partial(theirs, function))


def on_cec() -> None:
    from optproblems import cec2005

    def evaluate(function: Callable[[Any], float], points: list[Any]) -> int:
        return len([function(point) for point in points])

    for number in (15, 21):
        instance, theirs = instance_of(f"cec05/f{number}", DIMENSIONS), getattr(cec2005, f"F{number}")(DIMENSIONS)
        points, ours = points_of(instance, 200), posed(instance, "de")
        for point in points[:5]:
            require_same("a value", instance.problem.value(ours.value_at(point)), theirs(point.tolist()), 1e-9)
        search = partial(compiled_search, instance, "de", 5000)
        race(f"F{number}, within de", "optproblems alone", search, partial(evaluate, theirs, points.tolist()))


def main() -> None:
    on_rastrigin()
    on_a_python_function()
    on_cec()
