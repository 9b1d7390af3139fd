"""A discrete ant colony, with pheromone on a few levels of each variable."""

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, draw, evaluate, spent
from mirab.optimizers.settings import Compiled


@routine
def run_daco(search: Search, daco: Compiled) -> float:
    levels, dimensions = daco["levels"], search.state[0]["dimensions"]
    pheromone, point = np.full((dimensions, levels), 1.0 / levels), np.empty(dimensions)
    path, best_path, best_value = np.zeros(dimensions, np.int64), np.zeros(dimensions, np.int64), np.inf
    if search.state[0]["has_start"]:
        # It need not lie on the levels, so it lays no trail.
        draw(search, point)
        evaluate(search, point)
    while not spent(search):
        for _ in range(daco["ants"]):
            for j in range(dimensions):
                level, rest = 0, search.rng.random() - pheromone[j, 0]
                while rest > 0.0 and level < levels - 1:
                    level += 1
                    rest -= pheromone[j, level]
                path[j] = level
                point[j] = search.box[0, j] + level / (levels - 1) * (search.box[1, j] - search.box[0, j])
            value = evaluate(search, point)
            if value <= best_value:
                best_value = value
                for j in range(dimensions):
                    best_path[j] = path[j]
        lay_trail(pheromone, best_path, daco["evaporation"])
    return 0.0


@inner
def lay_trail(pheromone: Floats, path: Ints, evaporation: float) -> None:
    """Each variable's pheromone sums to 1. A little goes to every level, so that an ant still strays about once."""
    dimensions, levels = pheromone.shape
    stray = 1.0 / (dimensions + 1)
    for j in range(dimensions):
        for level in range(levels):
            pheromone[j, level] += evaporation * (stray / levels - pheromone[j, level])
        pheromone[j, path[j]] += evaporation * (1.0 - stray)
