"""The ant colony life cycle: queens mate and found nests, and workers forage towards landmarks."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.jit.kernels import inner, routine
from mirab.optimizers.search import Search, copy, evaluate, pick, populate, sort, spent
from mirab.optimizers.settings import Compiled


class Nest(NamedTuple):
    """Row 0 is the queen's, whose place is the nest's."""

    points: Floats
    values: Floats
    ages: Ints
    order: Ints
    """The rows of the queen, the males and the workers, and then the free ones."""
    landmarks: Floats
    idle: Ints
    """By group, the iterations since it last gained."""


@routine
def run_life_cycle(search: Search, life: Compiled) -> float:
    most, dimensions = life["most_nests"], search.state[0]["dimensions"]
    rows, groups = life["ants"] + life["offspring"] * life["lifespan"] + 2, life["groups"]
    points, values, landmarks = (
        np.empty((most, rows, dimensions)),
        np.empty((most, rows)),
        np.empty((most, groups, dimensions)),
    )
    ages, orders, idle = (
        np.zeros((most, rows), np.int64),
        np.empty((most, rows), np.int64),
        np.zeros((most, groups), np.int64),
    )
    sizes, nests = np.zeros(most, np.int64), life["nests"]
    _choose_sites(search, life, points, values)
    while not spent(search):
        for at in range(nests):
            nest = Nest(points[at], values[at], ages[at], orders[at], landmarks[at], idle[at])
            radius = _radius(search, points, nests, at)
            if sizes[at] == 0:
                _settle(search, life, nest, radius)
                sizes[at] = life["ants"]
            fertile = _thrives(search, life, nest, sizes[at])
            for _ in range(life["offspring"]):
                young = _breed(search, life, nest, sizes[at])
                if fertile:
                    _feed(search, life, nest, sizes[at], young)
                    nests = _fly(search, points, values, nests, nest.points[young], nest.values[young])
                else:
                    sizes[at] += 1
            _forage(search, life, nest, sizes[at], radius)
            sizes[at] = _age(life, nest, sizes[at])
    return 0.0


@inner
def _distance(search: Search, one: Floats, other: Floats) -> float:
    """In shares of each variable's range, so that their units do not matter."""
    squares = 0.0
    for j in range(len(one)):
        if one[j] != other[j]:
            squares += ((one[j] - other[j]) / (search.box[1, j] - search.box[0, j])) ** 2
    return float(np.sqrt(squares))


@routine
def _choose_sites(search: Search, life: Compiled, points: Floats, values: Floats) -> None:
    """The best candidate, and then each time the one farthest from all nests so far."""
    count = life["candidates"]
    sites, their_values, apart = np.empty((count, points.shape[2])), np.empty(count), np.full(count, np.inf)
    populate(search, sites, their_values, count)
    chosen = 0
    for site in range(count):
        chosen = site if their_values[site] < their_values[chosen] else chosen
    for at in range(life["nests"]):
        copy(search, sites[chosen], points[at, 0])
        values[at, 0] = their_values[chosen]
        for site in range(count):
            apart[site] = min(apart[site], _distance(search, sites[site], points[at, 0]))
        for site in range(count):
            chosen = site if apart[site] > apart[chosen] else chosen


@inner
def _radius(search: Search, points: Floats, nests: int, at: int) -> float:
    """Half the way to the nearest nest, or across the box."""
    nearest = _distance(search, search.box[0, : points.shape[2]], search.box[1])
    for other in range(nests):
        if other != at:
            nearest = min(nearest, _distance(search, points[at, 0], points[other, 0]))
    return nearest / 2


@inner
def _draw_near(search: Search, centre: Floats, radius: float, point: Floats) -> None:
    squares = 0.0
    for j in range(len(point)):
        point[j] = search.rng.standard_normal()
        squares += point[j] ** 2
    reach = radius * search.rng.random() / np.sqrt(squares)
    for j in range(len(point)):
        point[j] = centre[j] + reach * point[j] * (search.box[1, j] - search.box[0, j])


@inner
def _settle(search: Search, life: Compiled, nest: Nest, radius: float) -> None:
    """The best ant becomes the queen. The farther another is from her, the likelier it is a male."""
    points, values, order = nest.points, nest.values, nest.order
    best = 0
    for row in range(len(order)):
        order[row] = row
    for row in range(1, life["ants"]):
        _draw_near(search, points[0], radius, points[row])
        values[row] = evaluate(search, points[row])
        best = row if values[row] < values[best] else best
    values[0], values[best] = values[best], values[0]
    for j in range(points.shape[1]):
        points[0, j], points[best, j] = points[best, j], points[0, j]
    for male in range(1, life["males"] + 1):
        chosen, total = male, 0.0
        for place in range(male, life["ants"]):
            slot = _distance(search, points[order[place]], points[0])
            total += slot
            chosen = place if search.rng.random() * total < slot else chosen
        order[male], order[chosen] = order[chosen], order[male]
    for group in range(len(nest.idle)):
        nest.idle[group] = life["patience"]


@inner
def relative_fitness(value: float, better: float, best: float) -> float:
    """Fitness is 1 / value. Once the best value is below zero, values are counted from twice that."""
    floor = 2 * min(best, 0.0)
    return 1.0 if value <= better else (better - floor) / (value - floor)


@inner
def _thrives(search: Search, life: Compiled, nest: Nest, size: int) -> bool:
    total, first = 0.0, life["males"] + 1
    for row in nest.order[first:size]:
        total += relative_fitness(nest.values[row], nest.values[0], search.state[0]["best_value"])
    return bool(size > first and total / (size - first) >= life["threshold"])


@inner
def _breed(search: Search, life: Compiled, nest: Nest, size: int) -> int:
    points, young = nest.points, nest.order[size]
    male, share = nest.order[1 + pick(search, life["males"])], search.rng.random()
    for j in range(points.shape[1]):
        points[young, j] = share * points[0, j] + (1 - share) * points[male, j]
    nest.values[young], nest.ages[young] = evaluate(search, points[young]), 0
    return int(young)


@inner
def _feed(search: Search, life: Compiled, nest: Nest, size: int, young: int) -> None:
    """A worker is drawn by its fitness. If it is the better, the young one moves towards it."""
    points, values = nest.points, nest.values
    nurse, total = nest.order[size - 1], 0.0
    for row in nest.order[life["males"] + 1 : size]:
        slot = relative_fitness(values[row], values[0], search.state[0]["best_value"])
        total += slot
        nurse = row if search.rng.random() * total < slot else nurse
    if values[nurse] < values[young]:
        share = search.rng.random()
        for j in range(points.shape[1]):
            points[young, j] += share * (points[nurse, j] - points[young, j])
        values[young] = evaluate(search, points[young])


@inner
def _fly(search: Search, points: Floats, values: Floats, nests: int, place: Floats, value: float) -> int:
    """Within a nest it challenges the queen, and elsewhere it founds one. Returns the number of nests."""
    home = 0
    for at in range(nests):
        home = at if _distance(search, place, points[at, 0]) < _distance(search, place, points[home, 0]) else home
    if nests < len(points) and _distance(search, place, points[home, 0]) > _radius(search, points, nests, home):
        home, nests = nests, nests + 1
    elif not value < values[home, 0]:
        return nests
    copy(search, place, points[home, 0])
    values[home, 0] = value
    return nests


@inner
def _forage(search: Search, life: Compiled, nest: Nest, size: int, radius: float) -> None:
    """Workers are dealt into groups by rank. The nest moves to one that finds better than the queen has."""
    points, values, workers = nest.points, nest.values, nest.order[life["males"] + 1 : size]
    if len(workers) == 0:
        return
    sort(workers, values, len(workers))
    # Two free rows hold the best worker as it was, and the mean place of those ahead.
    best, ahead, best_value = points[nest.order[-1]], points[nest.order[-2]], values[workers[0]]
    copy(search, points[workers[0]], best)
    for group in range(min(life["groups"], len(workers))):
        if nest.idle[group] >= life["patience"]:
            _draw_near(search, points[0], radius, nest.landmarks[group])
            nest.idle[group] = 0
        nest.idle[group] += 1
        leader_value = values[workers[group]]
        copy(search, nest.landmarks[group], ahead)
        for place, row in enumerate(workers[group :: life["groups"]]):
            step(points[row], ahead, best, relative_fitness(values[row], best_value, search.state[0]["best_value"]))
            values[row] = evaluate(search, points[row])
            for j in range(points.shape[1]):
                ahead[j] += (points[row, j] - ahead[j]) / (place + 1)
            if values[row] < leader_value:
                nest.idle[group] = 0
            if values[row] < values[0]:
                values[0] = values[row]
                copy(search, points[row], points[0])


@inner
def step(worker: Floats, target: Floats, best: Floats, fitness: float) -> None:
    """Equation 5, where `fitness` is over the best worker's."""
    for j in range(len(worker)):
        worker[j] += fitness * (target[j] - worker[j]) + (1 - fitness) * (best[j] - worker[j])


@inner
def _age(life: Compiled, nest: Nest, size: int) -> int:
    """Returns the ants that are left."""
    order = nest.order
    for place in range(size - 1, life["males"], -1):
        nest.ages[order[place]] += 1
        if nest.ages[order[place]] >= life["lifespan"]:
            size -= 1
            order[place], order[size] = order[size], order[place]
    return size
