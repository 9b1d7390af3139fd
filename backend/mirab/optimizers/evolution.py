"""Differential evolution, plain and with an ant."""

import numpy as np

from mirab.arrays import Floats
from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, copy, evaluate, pick, populate, sort, spent, uniform
from mirab.optimizers.settings import Compiled


@routine
def run_de(search: Search, de: Compiled) -> float:
    size, dimensions = _population(search, de), search.state[0]["dimensions"]
    points, trials, values = np.empty((size, dimensions)), np.empty((size, dimensions)), np.empty(size)
    populate(search, points, values, size)
    while not spent(search):
        for member in range(size):
            base, plus, minus = _three_others(search, size, member)
            _cross(search, de, points, member, base, plus, minus, trials[member])
        for member in range(size):
            value = evaluate(search, trials[member])
            if value <= values[member]:
                values[member] = value
                copy(search, trials[member], points[member])
    return 0.0


@routine
def run_acde(search: Search, acde: Compiled) -> float:
    size, dimensions = _population(search, acde), search.state[0]["dimensions"]
    points, values, trial = np.empty((size, dimensions)), np.empty(size), np.empty(dimensions)
    _start_with_opposites(search, points, values)
    deviation = acde["deviation"]
    while not spent(search):
        for member in range(size):
            base, plus, minus = _three_others(search, size, member)
            if values[plus] < values[base]:
                base, plus = plus, base
            if values[minus] < values[base]:
                base, minus = minus, base
            _cross(search, acde, points, member, base, plus, minus, trial)
            _replace_if_better(search, points, values, member, trial)
        best = worst = 0
        for member in range(size):
            best = member if values[member] < values[best] else best
            worst = member if values[member] > values[worst] else worst
        for j in range(dimensions):
            trial[j] = points[best, j] + deviation * search.rng.standard_normal()
        _replace_if_better(search, points, values, worst, trial)
        deviation = max(deviation * acde["shrink"], acde["least_deviation"])
    return 0.0


@inner
def _population(search: Search, de: Compiled) -> int:
    return int(de["population"] or min(10 * search.state[0]["dimensions"], 300))


@inner
def _three_others(search: Search, size: int, member: int) -> tuple[int, int, int]:
    a = b = c = member
    while a == member:
        a = pick(search, size)
    while b in (member, a):
        b = pick(search, size)
    while c in (member, a, b):
        c = pick(search, size)
    return a, b, c


@inner
def _cross(
    search: Search, de: Compiled, points: Floats, member: int, base: int, plus: int, minus: int, trial: Floats
) -> None:
    """A coordinate that leaves its bounds is drawn anew."""
    forced = pick(search, len(trial))
    for j in range(len(trial)):
        trial[j] = points[member, j]
        if search.rng.random() < de["crossover"] or j == forced:
            mutant = points[base, j] + de["scale"] * (points[plus, j] - points[minus, j])
            trial[j] = mutant if search.bounds[0, j] <= mutant <= search.bounds[1, j] else uniform(search, j)


@inner
def _replace_if_better(search: Search, points: Floats, values: Floats, member: int, trial: Floats) -> None:
    value = evaluate(search, trial)
    if value < values[member]:
        values[member] = value
        copy(search, trial, points[member])


@routine
def _start_with_opposites(search: Search, points: Floats, values: Floats) -> None:
    size, dimensions = points.shape
    both, their_values, order = np.empty((2 * size, dimensions)), np.empty(2 * size), np.arange(2 * size)
    populate(search, both, their_values, size)
    for member in range(size):
        for j in range(dimensions):
            both[size + member, j] = search.box[0, j] + search.box[1, j] - both[member, j]
        their_values[size + member] = evaluate(search, both[size + member])
    sort(order, their_values, 2 * size)
    for member in range(size):
        values[member] = their_values[order[member]]
        copy(search, both[order[member]], points[member])
