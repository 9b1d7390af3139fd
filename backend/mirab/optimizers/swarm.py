"""Particle swarm optimisation with one best place for the whole swarm."""

import numpy as np

from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, copy, evaluate, populate, spent
from mirab.optimizers.settings import Compiled


@routine
def run_swarm(search: Search, swarm: Compiled) -> float:
    size, dimensions = swarm["particles"], search.state[0]["dimensions"]
    places, velocities, values = np.empty((size, dimensions)), np.zeros((size, dimensions)), np.empty(size)
    populate(search, places, values, size)
    own_best, rng = places.copy(), search.rng
    while not spent(search):
        for particle in range(size):
            place, velocity = places[particle], velocities[particle]
            for j in range(dimensions):
                to_own, to_best = own_best[particle, j] - place[j], search.best[j] - place[j]
                velocity[j] = new_velocity(swarm, velocity[j], rng.random() * to_own, rng.random() * to_best)
                place[j] += velocity[j]
                # A particle stops at a wall.
                if not search.bounds[0, j] <= place[j] <= search.bounds[1, j]:
                    velocity[j] = 0.0
            value = evaluate(search, place)
            if value < values[particle]:
                values[particle] = value
                copy(search, place, own_best[particle])
    return 0.0


@inner
def new_velocity(swarm: Compiled, velocity: float, to_own: float, to_best: float) -> float:
    return float(swarm["inertia"] * velocity + swarm["own_pull"] * to_own + swarm["swarm_pull"] * to_best)
