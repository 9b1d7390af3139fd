"""The continuous ant colony of the Dez paper: one normal distribution for each variable."""

import numpy as np

from mirab.arrays import Floats
from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, copy, draw, evaluate, spent
from mirab.optimizers.settings import Compiled


@routine
def run_caco(search: Search, caco: Compiled) -> float:
    ants, dimensions = caco["ants"], search.state[0]["dimensions"]
    points, values = np.empty((ants, dimensions)), np.empty(ants)
    mean, deviation = np.empty(dimensions), np.empty(dimensions)
    for j in range(dimensions):
        deviation[j] = search.box[1, j] - search.box[0, j]
    draw(search, mean)
    best_value = evaluate(search, mean)
    while not spent(search):
        copy(search, mean, points[0])
        values[0], best = best_value, 0
        for ant in range(caco["elitist"], ants):
            for j in range(dimensions):
                points[ant, j] = _within_bounds(search, j, mean[j], deviation[j])
            values[ant] = evaluate(search, points[ant])
            best = ant if values[ant] < values[best] else best
        weighted_deviation(points, values, best, deviation)
        copy(search, points[best], mean)
        best_value = values[best]
    return 0.0


@inner
def _within_bounds(search: Search, j: int, mean: float, deviation: float) -> float:
    """The paper normalises the distribution within the bounds, which drawing again does."""
    for _ in range(100):
        value = mean + deviation * search.rng.standard_normal()
        if search.bounds[0, j] <= value <= search.bounds[1, j]:
            return value
    return mean


@inner
def weighted_deviation(points: Floats, values: Floats, best: int, deviation: Floats) -> None:
    """Equation 3: about the best ant, with weights 1 / (f − best f). It stays if no ant is worse."""
    nearest = np.inf
    for value in values:
        if value > values[best]:
            nearest = min(nearest, value - values[best])
    if nearest == np.inf:
        return
    total = 0.0
    for j in range(len(deviation)):
        deviation[j] = 0.0
    for ant in range(len(values)):
        if values[ant] > values[best]:
            # Over the largest weight, which could overflow.
            weight = nearest / (values[ant] - values[best])
            total += weight
            for j in range(len(deviation)):
                deviation[j] += weight * (points[ant, j] - points[best, j]) ** 2
    for j in range(len(deviation)):
        deviation[j] = np.sqrt(deviation[j] / total)
