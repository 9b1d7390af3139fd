"""The covariance matrix adaptation evolution strategy, in coordinates that run from 0 to 1 over the box.

It samples through a Cholesky factor, which is far cheaper than eigenvectors.
"""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, draw, evaluate, sort, spent
from mirab.optimizers.settings import Compiled

# Above this, only the variances are learnt: a full matrix would need more evaluations than anyone gives.
_MOST_FULL = 200
_LARGEST_POPULATION = 10_000


class Rates(NamedTuple):
    """Hansen's defaults."""

    effective: float
    step_path: float
    damping: float
    path: float
    rank_one: float
    rank_many: float


@routine
def run_cma(search: Search, strategy: Compiled) -> float:
    """IPOP: each restart has a larger population."""
    mean = np.empty(search.state[0]["dimensions"])
    population = float(max(strategy["population"] or _usual_population(len(mean)), 2))
    while not spent(search):
        draw(search, mean)
        evaluate(search, mean)
        _adapt(search, mean, strategy["step"], int(population))
        population = min(population * strategy["growth"], _LARGEST_POPULATION)
    return 0.0


@routine
def refine_by_cma(search: Search, _: int) -> float:
    mean = search.local[: search.state[0]["dimensions"]].copy()
    _adapt(search, mean, max(0.5 * search.state[0]["local_step"], 1e-12), _usual_population(len(mean)))
    return 0.0


@inner
def _usual_population(dimensions: int) -> int:
    return 4 + int(3 * np.log(dimensions))


@inner
def weigh(weights: Floats, population: int, n: int) -> Rates:
    """Fills in the weights of the better half."""
    total = squares = 0.0
    for rank in range(len(weights)):
        weights[rank] = np.log((population + 1) / 2) - np.log(rank + 1)
        total += weights[rank]
    for rank in range(len(weights)):
        weights[rank] /= total
        squares += weights[rank] ** 2
    effective = 1 / squares
    step_path = (effective + 2) / (n + effective + 5)
    damping = 1 + 2 * max(0.0, np.sqrt((effective - 1) / (n + 1)) - 1) + step_path
    haste = (n + 2) / 3 if n > _MOST_FULL else 1.0
    rank_one = haste * 2 / ((n + 1.3) ** 2 + effective)
    rank_many = min(1 - rank_one, haste * 2 * (effective - 2 + 1 / effective) / ((n + 2) ** 2 + effective))
    return Rates(effective, step_path, damping, (4 + effective / n) / (n + 4 + 2 * effective / n), rank_one, rank_many)


@routine
def _adapt(search: Search, mean: Floats, step: float, population: int) -> None:
    """Until the budget is spent or it has stalled. `mean` is in the problem's own coordinates."""
    n = len(mean)
    weights, values, order = np.empty(population // 2), np.empty(population), np.arange(population)
    rates = weigh(weights, population, n)
    # Lower triangles; or one column that holds the diagonal.
    covariance = np.zeros((n, n if n <= _MOST_FULL else 1))
    for i in range(n):
        covariance[i, min(i, covariance.shape[1] - 1)] = 1.0
    factor, normals, moves = covariance.copy(), np.empty((population, n)), np.empty((population, n))
    step_path, path, point = np.zeros(n), np.zeros(n), np.empty(n)
    outside = np.empty(population)
    expected_length = np.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))
    record, since, fading, widest = np.inf, 0, 1.0, 1.0
    while not spent(search):
        for child in range(population):
            _sample(search, factor, normals[child], moves[child])
            outside[child] = 0.0
            for j in range(n):
                width = search.box[1, j] - search.box[0, j]
                point[j] = mean[j] + step * moves[child, j] * width
                beyond = max(search.bounds[0, j] - point[j], point[j] - search.bounds[1, j])
                outside[child] += (beyond / (step * widest * width)) ** 2 if beyond > 0.0 else 0.0
            values[child] = evaluate(search, point)
        sort(order, values, population)
        best, spread = values[order[0]], values[order[3 * population // 4]] - values[order[population // 4]]
        flat = values[order[-1]] - best <= 1e-12 * abs(best)
        # A child beyond a bound was evaluated on it, and pays for the distance, so that no plateau hides the way back.
        for child in range(population):
            values[child] += 2 * outside[child] * (spread if 0.0 < spread < np.inf else abs(best) * 1e-9 + 1e-300)
        sort(order, values, population)

        _recombine(normals, order, weights, point)
        length = _cumulate(step_path, point, rates.step_path, rates.effective)
        fading *= (1 - rates.step_path) ** 2
        steady = length / np.sqrt(1 - fading) < (1.4 + 2 / (n + 1)) * expected_length
        _recombine(moves, order, weights, point)
        for j in range(n):
            mean[j] += step * point[j] * (search.box[1, j] - search.box[0, j])
        _cumulate(path, point, rates.path, rates.effective * steady)
        learn(covariance, path, moves, order, weights, rates, steady)
        step *= np.exp(min(rates.step_path / rates.damping * (length / expected_length - 1), 1.0))

        widest = _factorise(covariance, factor)
        since = 0 if best < record - 1e-12 * abs(best) else since + 1
        record = min(record, best)
        if not 1e-16 < step * widest < 1e4 or since > (10 if flat else 120) + 30 * n / population:
            return


@inner
def _sample(search: Search, factor: Floats, normal: Floats, move: Floats) -> None:
    for i in range(len(normal)):
        normal[i] = search.rng.standard_normal()
        if factor.shape[1] == 1:
            move[i] = factor[i, 0] * normal[i]
        else:
            total = 0.0
            for j in range(i + 1):
                total += factor[i, j] * normal[j]
            move[i] = total


@inner
def _recombine(rows: Floats, order: Ints, weights: Floats, total: Floats) -> None:
    for j in range(len(total)):
        total[j] = 0.0
    for rank in range(len(weights)):
        for j in range(len(total)):
            total[j] += weights[rank] * rows[order[rank], j]


@inner
def _cumulate(path: Floats, move: Floats, rate: float, effective: float) -> float:
    """Returns the path's length."""
    gain, squares = np.sqrt(rate * (2 - rate) * effective), 0.0
    for j in range(len(path)):
        path[j] = (1 - rate) * path[j] + gain * move[j]
        squares += path[j] ** 2
    return float(np.sqrt(squares))


@inner
def learn(
    covariance: Floats, path: Floats, moves: Floats, order: Ints, weights: Floats, rates: Rates, steady: bool
) -> None:
    kept = 1 - rates.rank_one - rates.rank_many + (not steady) * rates.rank_one * rates.path * (2 - rates.path)
    for i in range(len(path)):
        first, row = (i if covariance.shape[1] == 1 else 0), covariance[i]
        for j in range(i + 1 - first):
            row[j] = kept * row[j] + rates.rank_one * path[i] * path[first + j]
        for rank in range(len(weights)):
            move = moves[order[rank]]
            weight = rates.rank_many * weights[rank] * move[i]
            for j in range(i + 1 - first):
                row[j] += weight * move[first + j]


@inner
def _factorise(covariance: Floats, factor: Floats) -> float:
    """Returns the largest deviation of a coordinate, or 0 if the matrix has become singular."""
    widest = 0.0
    for i in range(len(covariance)):
        last = min(i, covariance.shape[1] - 1)
        widest = max(widest, covariance[i, last])
        for j in range(last + 1):
            rest = covariance[i, j]
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if j == last and not rest > 1e-15 * covariance[i, j]:
                return 0.0
            factor[i, j] = np.sqrt(rest) if j == last else rest / factor[j, j]
    return float(np.sqrt(widest))
