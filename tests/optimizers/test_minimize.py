import _thread
import statistics

import numpy as np
import pytest
from scipy.optimize import Bounds, differential_evolution, rosen

import mirab
from mirab.optimizers.methods import METHODS

BOUNDS = [(-1, 2), (5, 5), (100, 300), (-0.001, 0)]
VARIANTS = [(name, {}) for name in METHODS] + [("iacor-ls", {"local_search": name}) for name in ("powell", "bobyqa")]
every_variant = pytest.mark.parametrize(("algorithm", "settings"), VARIANTS)


def slope(x):
    return (x[0] - 0.3) ** 2 + x[2] / 200 - 1000 * x[3]


def recorded(function, *arguments, **keywords):
    points = []
    return mirab.minimize(lambda x: points.append(x) or function(x), *arguments, **keywords), np.array(points)


@every_variant
@pytest.mark.parametrize("budget", [1, 7, 3001])
def test_it_spends_exactly_its_budget_within_the_bounds_and_returns_the_best(algorithm, settings, budget):
    result, points = recorded(slope, BOUNDS, algorithm, evaluations=budget, settings=settings)
    assert len(points) == result.nfev == budget
    assert ((points >= np.array(BOUNDS)[:, 0]) & (points <= np.array(BOUNDS)[:, 1])).all()
    assert result.fun == slope(result.x) == min(map(slope, points))
    # Of 3,001 blind draws, about ten fall below 0.7.
    assert budget < 3000 or result.fun < (0.7 if algorithm == "random" else 0.55)


def test_a_seed_fixes_the_search_and_no_two_names_hide_one_method():
    def path(algorithm, settings, seed):
        return recorded(rosen, [(-2, 2)] * 3, algorithm, seed, 400, settings=settings)[1].tobytes()

    paths = [path(*variant, 1) for variant in VARIANTS]
    assert paths == [path(*variant, 1) for variant in VARIANTS]
    assert len({*paths, *(path(*variant, 2) for variant in VARIANTS)}) == 2 * len(VARIANTS)


@every_variant
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 0, -1e308])
def test_odd_values_do_not_derail_it(algorithm, settings, value):
    result, points = recorded(
        lambda x: value if x[0] > 0 else x[0] ** 2, [(-1, 1)] * 2, algorithm, evaluations=700, settings=settings
    )
    assert (np.abs(points) <= 1).all()
    assert result.fun <= 1
    assert result.nfev == len(points) == 700


@every_variant
def test_the_function_s_own_error_comes_out_and_ends_the_search(algorithm, settings):
    calls = []

    def failing(x):
        calls.append(x)
        return 1 / (len(calls) - 40)

    with pytest.raises(ZeroDivisionError):
        mirab.minimize(failing, [(0, 1)] * 2, algorithm, settings=settings)
    assert len(calls) == 40


def test_ctrl_c_ends_it():
    with pytest.raises(KeyboardInterrupt):
        mirab.minimize(lambda _: _thread.interrupt_main() or 0.0, [(0, 1)], evaluations=10**12)


@pytest.mark.parametrize("algorithm", ["de", "acde", "uacor", "cma-es", "nlp"])
def test_constraints_come_first_by_deb_s_rules(algorithm):
    result = mirab.minimize(sum, Bounds([-2, -2], [2, 2]), algorithm, constraints=lambda x: [2 - x @ x])
    assert (result.fun, result.maxcv, result.success) == (pytest.approx(-2, abs=1e-3), 0, True)
    result = mirab.minimize(sum, [(0, 1)], algorithm, evaluations=2000, constraints=lambda x: x - 3)
    assert (result.fun, result.maxcv, result.success) == (pytest.approx(1, abs=1e-3), pytest.approx(2, abs=1e-3), False)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"bounds": [(1, 0)]}, "variable 0 are \\(1, 0\\)"),
        ({"bounds": [(0, np.inf)]}, "finite"),
        ({"bounds": [0, 1]}, "pair for each variable"),
        ({"bounds": []}, "pair for each variable"),
        ({"algorithm": "exact"}, "cannot minimise a function"),
        ({"algorithm": "cmaes"}, "Did you mean 'cma-es'"),
        ({"evaluations": 0}, "whole number, 1 or more"),
        ({"seed": 1.5}, "whole number"),
        ({"settings": {"spred": 1}}, "Did you mean 'spread'"),
        ({"settings": {"archive_size": 1}}, "'archive_size' is 1"),
        ({"algorithm": "de", "settings": {"population": 3}}, "at least 4"),
        ({"algorithm": "random", "settings": {"ants": 3}}, "has no settings"),
        ({"x0": [2]}, "within its bounds"),
        ({"function": lambda x: [1, 2]}, "must return one number"),
        ({"function": lambda x: None}, "returned None"),
    ],
)
def test_bad_input_names_the_cause(arguments, words):
    with pytest.raises(mirab.InputError, match=words):
        mirab.minimize(**{"function": sum, "bounds": [(0, 1)]} | arguments)


def test_de_needs_as_many_evaluations_as_scipy_s():
    def needed(search, seed):
        values = []
        search(lambda x: values.append(float((x - 1) @ (x - 1))) or values[-1], seed)
        return next(used for used, value in enumerate(values) if value < 1e-6)

    def ours(function, seed):
        mirab.minimize(function, bounds, "de", seed, 4000, settings={"population": 30, "scale": 0.5, "crossover": 0.5})

    def theirs(function, seed):
        equal = {"popsize": 6, "mutation": 0.5, "recombination": 0.5, "init": "random", "updating": "deferred"}
        differential_evolution(
            function, bounds, strategy="rand1bin", maxiter=130, tol=0, polish=False, seed=seed, **equal
        )

    bounds = [(-5, 5)] * 5
    means = [statistics.mean(needed(search, seed) for seed in range(20)) for search in (ours, theirs)]
    assert means[0] == pytest.approx(means[1], rel=0.05)
