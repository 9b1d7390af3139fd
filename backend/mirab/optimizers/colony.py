"""The unified ant colony for continuous domains (UACOR): one engine, whose switches give the family."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.jit.callbacks import call_at
from mirab.jit.kernels import inner, routine
from mirab.jit.reference import by_reference
from mirab.optimizers import chaos
from mirab.optimizers.search import Search, copy, draw, evaluate, pick, sort, spent, uniform
from mirab.optimizers.settings import Compiled

# In the order of the settings' choices.
KEEP_BEST, MEET_GUIDE, MEET_OWN = range(3)
NO_RESTART, RESTART_UNIFORM, RESTART_NEAR_BEST = range(3)
NO_LOCAL_SEARCH, NEIGHBOUR = range(2)


class Archive(NamedTuple):
    points: Floats
    values: Floats
    failures: Ints
    """Of the local search, by row."""
    order: Ints
    """The rows of the members, best first; then those of new points, until they have met their rivals."""


@routine
def run_colony(search: Search, colony: Compiled) -> float:
    size, interval = colony["archive_size"], colony["growth_interval"]
    largest = max(size, min(colony["largest_archive"], search.state[0]["budget"])) if interval else size
    rows = largest + max(largest, colony["ants"])
    whole = Archive(
        np.empty((rows, search.state[0]["dimensions"])), np.empty(rows), np.zeros(rows, np.int64), np.arange(rows)
    )
    archive = by_reference(whole)
    _evolve(search, colony, archive, np.empty(rows, np.int64), largest)
    return float(whole.values[whole.order[0]])


@inner
def _evolve(search: Search, colony: Compiled, archive: Archive, rivals: Ints, largest: int) -> None:
    size, values, order = colony["archive_size"], archive.values, archive.order
    _start(search, archive, size, colony["chaotic_map"])
    iteration = stagnant = 0
    while not spent(search):
        iteration += 1
        before = values[order[0]]
        _send_ants(search, colony, archive, rivals, size)
        if colony["local_search"] == NEIGHBOUR:
            _move_to_neighbours(search, archive, size)
        elif colony["local_search"] != NO_LOCAL_SEARCH:
            _refine(search, colony, archive, size)
        sort(order, values, size)
        if size < largest and iteration % colony["growth_interval"] == 0:
            _add_toward_best(search, archive, size, search.rng.random())
            size += 1
            sort(order, values, size)

        stagnant = 0 if before - values[order[0]] > 1e-12 * abs(values[order[0]]) else stagnant + 1
        if colony["restart"] != NO_RESTART and stagnant >= colony["stagnation"]:
            size, stagnant = colony["archive_size"], 0
            for rank in range(1, size):
                _add_toward_best(search, archive, rank, 0.99 if colony["restart"] == RESTART_NEAR_BEST else 0.0)
            sort(order, values, size)


@inner
def _start(search: Search, archive: Archive, size: int, chaotic_map: int) -> None:
    x, y = search.rng.random(), search.rng.random()
    for row in range(size):
        point = archive.points[row]
        if row == 0 and search.state[0]["has_start"]:
            draw(search, point)
        else:
            for j in range(len(point)):
                x, y = chaos.follow(chaotic_map, x, y, search.rng)
                point[j] = search.box[0, j] + x * (search.box[1, j] - search.box[0, j])
        _score(search, archive, row)
    sort(archive.order, archive.values, size)


@inner
def _score(search: Search, archive: Archive, rank: int) -> None:
    row = archive.order[rank]
    archive.values[row], archive.failures[row] = evaluate(search, archive.points[row]), 0


@inner
def _keep_better(archive: Archive, member: int, challenger: int) -> None:
    order = archive.order
    if archive.values[order[challenger]] < archive.values[order[member]]:
        order[member], order[challenger] = order[challenger], order[member]


@inner
def _send_ants(search: Search, colony: Compiled, archive: Archive, rivals: Ints, size: int) -> None:
    elite = search.rng.random() < colony["elite_chance"]
    ants = 1 if elite else (colony["ants"] or size)
    for ant in range(ants):
        guide = 0 if elite else _choose_guide(search, colony, size, ant % size)
        points, order = archive.points, archive.order
        centre, point = points[order[guide]], points[order[size + ant]]
        mean_distance(points, order, size, centre, point)
        for j in range(len(point)):
            point[j] = centre[j] + search.rng.standard_normal() * colony["spread"] * point[j]
        _score(search, archive, size + ant)
        rivals[ant] = guide if elite or colony["update"] == MEET_GUIDE else ant % size
    if colony["update"] == KEEP_BEST:
        sort(archive.order, archive.values, size + ants)
    else:
        for ant in range(ants):
            _keep_better(archive, rivals[ant], size + ant)


@inner
def _choose_guide(search: Search, colony: Compiled, size: int, own: int) -> int:
    if search.rng.random() < colony["best_chance"]:
        return 0
    if not colony["weighted_guide"]:
        return own
    width = colony["locality"] * size
    while True:
        # Ranks beyond nine widths have no weight that a draw could meet.
        rank = pick(search, min(size, int(9 * width) + 1))
        if search.rng.random() < np.exp(-0.5 * (rank / width) ** 2):
            return rank


@inner
def mean_distance(points: Floats, order: Ints, size: int, centre: Floats, distance: Floats) -> None:
    """From a member to the others, by coordinate."""
    for j in range(len(centre)):
        distance[j] = 0.0
    for rank in range(size):
        member = points[order[rank]]
        for j in range(len(centre)):
            distance[j] += abs(member[j] - centre[j])
    for j in range(len(centre)):
        distance[j] /= size - 1


@inner
def _add_toward_best(search: Search, archive: Archive, rank: int, pull: float) -> None:
    point, best = archive.points[archive.order[rank]], archive.points[archive.order[0]]
    for j in range(len(point)):
        anywhere = uniform(search, j)
        point[j] = anywhere + pull * (best[j] - anywhere)
    _score(search, archive, rank)


@inner
def _move_to_neighbours(search: Search, archive: Archive, size: int) -> None:
    """The paper's Algorithm 2: each member moves one coordinate part of the way to another member's."""
    points, order = archive.points, archive.order
    for member in range(size):
        other, point = points[order[(member + 1 + pick(search, size - 1)) % size]], points[order[size]]
        copy(search, points[order[member]], point)
        j = pick(search, len(point))
        point[j] += search.rng.random() * (other[j] - point[j])
        _score(search, archive, size)
        _keep_better(archive, member, size)


@inner
def _refine(search: Search, colony: Compiled, archive: Archive, size: int) -> None:
    """The best member, until it has failed too often; then any other. The first step reaches another member."""
    state, order = search.state[0], archive.order
    sort(order, archive.values, size)
    rank = 0
    if archive.failures[order[0]] >= colony["local_failures"]:
        rank = 1 + pick(search, size - 1)
    row = order[rank]
    if archive.failures[row] >= colony["local_failures"]:
        return
    point, other = archive.points[row], archive.points[order[(rank + 1 + pick(search, size - 1)) % size]]
    state["local_step"] = 0.0
    for j in range(len(point)):
        if search.box[1, j] > search.box[0, j]:
            share = abs(other[j] - point[j]) / (search.box[1, j] - search.box[0, j])
            state["local_step"] = max(state["local_step"], min(share, 1.0))
    copy(search, point, search.local)
    state["local_value"] = archive.values[row]
    state["limit"] = min(state["budget"], state["used"] + 2 * len(point) * colony["local_iterations"])
    call_at(state["local_search"], search, 0)
    archive.failures[row] += state["local_value"] >= archive.values[row]
    copy(search, search.local, point)
    archive.values[row] = state["local_value"]
    state["limit"], state["local_value"] = state["budget"], -np.inf
