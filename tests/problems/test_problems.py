from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from mirab.problems.catalogue import PROBLEMS
from mirab.problems.instance import instance_of
from tests.support.problems import solve, value_function
from tests.support.records import record


def without_noise(instance):
    instance.landscape.parts["noise"] = 0
    return replace(instance, landscape=instance.landscape._replace(noise=0.0))


def test_every_paper_s_problems_are_there():
    suites = Counter(name.partition("/")[0] for name in PROBLEMS)
    assert suites == {"cec05": 25, "caco": 8, "acde": 9, "life-cycle": 23, "shifted": 12}


@pytest.mark.parametrize("number", range(1, 26))
def test_the_organisers_check_values(number):
    numbers = np.array(record(f"cec05/test_data_func{number}.txt").read_text().split(), float)
    value = value_function(without_noise(instance_of(f"cec05/f{number}", 50)))
    assert [value(point) for point in numbers[:500].reshape(10, 50)] == pytest.approx(numbers[500:], rel=1e-9)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_optimum_is_at_its_known_point_and_nothing_near_is_better(name):
    instance = without_noise(instance_of(name, 30))
    value, problem, (lower, upper) = value_function(instance), instance.problem, instance.box
    assert value(instance.best_point) == pytest.approx(problem.optimum, rel=1e-8, abs=1e-9)
    assert not problem.bounded or ((lower <= instance.best_point) & (instance.best_point <= upper)).all()
    if name != "acde/pumping":
        moves = np.random.default_rng(1).normal(size=(20, len(lower))) * (upper - lower) * 0.01
        nearby = [
            problem.sign
            * value(
                np.clip(instance.best_point + move, lower, upper) if problem.bounded else instance.best_point + move
            )
            for move in moves
        ]
        assert min(nearby) > problem.sign * problem.optimum


@pytest.mark.parametrize(
    ("name", "point", "value"),
    [
        ("caco/sphere", [1, 2], 5),
        ("caco/schwefel", [0, 0], 837.9657745),
        ("caco/rosenbrock", [2, 1], 901),
        ("caco/rastrigin", [0.5, 1], 21.25),
        ("caco/ackley", [1, 1], 20 - 20 * np.exp(-0.2)),
        ("caco/griewank", [np.pi, 0], 2 + np.pi**2 / 4000),
        ("caco/schaffer", [np.pi, 0], 0.5 - 0.5 / (1 + np.pi**2 / 1000) ** 2),
        ("caco/freudenstein-roth", [0.5, -2], 400.5),
        ("acde/goldstein-price", [0, 0], 600),
        ("acde/colville", [0, 0, 0, 0], 42),
        ("acde/zakharov", [2, 1], 25),
        ("life-cycle/beale", [1, 1], 14.203125),
        ("life-cycle/de-jong", [0, 0], 3904.93),
        ("life-cycle/martin-gaddy", [1, 0], 10),
        ("life-cycle/powell-quartic", [3, -1, 0, 1], 215),
        ("life-cycle/schwefel-2.21", [1, -3], 3),
        ("life-cycle/schwefel-2.22", [2, -3], 11),
        ("life-cycle/step", [0.6, -1.6], 5),
        ("life-cycle/different-powers", [0.5, -0.5], 0.375),
        ("life-cycle/salomon", [3, 4], 0.5),
    ],
)
def test_a_value_by_hand(name, point, value):
    assert value_function(instance_of(name, len(point)))(point) == pytest.approx(value)


def test_a_shifted_problem_is_far_from_best_at_the_origin():
    assert value_function(instance_of("shifted/sphere", 30))(np.zeros(30)) > 10_000


@pytest.mark.parametrize("number", [4, 17, 24])
def test_noise_only_adds(number):
    noisy, quiet = instance_of(f"cec05/f{number}", 10), without_noise(instance_of(f"cec05/f{number}", 10))
    value, point = value_function(noisy), np.ones(10)
    values = {value(point) for _ in range(20)}
    assert len(values) == 20
    assert min(values) > value_function(quiet)(point)


def test_an_unbounded_problem_is_solved_outside_its_starting_range():
    assert solve("cec05/f7", "cma-es", 20_000, dimensions=10).distance < 0.1


@pytest.mark.parametrize("algorithm", ["de", "acde", "nlp"])
def test_the_pumping_system(algorithm):
    found = solve("acde/pumping", algorithm, 10_000, **({} if algorithm == "nlp" else {"scale": 0.8}))
    assert found.value == pytest.approx(201.159, abs=0.0005)
    assert found.point == pytest.approx([6.29343, 3.82184], abs=1e-4)


@pytest.mark.parametrize("algorithm", ["de", "acde"])
def test_the_water_quality_fit_recovers_its_parameters(algorithm):
    assert solve("acde/water-quality", algorithm, 6000).point == pytest.approx([0.53, 22, 0.065], rel=0.001)
