"""Test problems, evaluated and solved."""

import numpy as np

from mirab.comparing.problem_trial import run_problem
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.algorithms import parse_settings


def value_function(instance):
    optimiser = Optimiser(METHODS["de"], METHODS["de"].defaults, len(instance.best_point), 1)
    instance.pose(optimiser)
    return lambda point: instance.problem.value(optimiser.value_at(np.array(point, float)))


def solve(problem, algorithm, evaluations, seed=1, dimensions=30, tolerance=None, **settings):
    chosen = parse_settings(
        algorithm=algorithm, seed=seed, evaluations=evaluations, formulation="direct", settings=settings
    )
    return run_problem({"problem": problem, "dimensions": dimensions, "tolerance": tolerance}, chosen, lambda _: None)
