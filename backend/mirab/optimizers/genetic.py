"""The genetic algorithm that the UACOR paper compares with."""

import numpy as np

from mirab.jit.kernels import routine
from mirab.optimizers.search import Search, evaluate, pick, populate, sort, spent, uniform
from mirab.optimizers.settings import Compiled


@routine
def run_genetic(search: Search, ga: Compiled) -> float:
    size, dimensions = ga["population"], search.state[0]["dimensions"]
    points, values, order = np.empty((2 * size, dimensions)), np.empty(2 * size), np.arange(2 * size)
    populate(search, points, values, size)
    while not spent(search):
        for row in order[size:]:
            mother = pick(search, size)
            father = (mother + 1 + pick(search, size - 1)) % size
            cut = 1 + pick(search, dimensions - 1)
            for j in range(dimensions):
                points[row, j] = points[order[mother if j < cut else father], j]
            if search.rng.random() < ga["mutation"]:
                gene = pick(search, dimensions)
                points[row, gene] = uniform(search, gene)
            values[row] = evaluate(search, points[row])
        sort(order, values, 2 * size)
    return 0.0
