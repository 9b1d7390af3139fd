"""The unified ant colony for continuous domains (UACOR): one engine, whose switches give the family."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from mirab.arrays import Floats
from mirab.kernels import implements, routine
from mirab.optimizers.archive import Archive, keep_better, new_archive, score, sort
from mirab.optimizers.chaos import logistic
from mirab.optimizers.interface import minimise

KEEP_BEST, MEET_GUIDE, MEET_OWN = range(3)
NO_RESTART, RESTART_UNIFORM, RESTART_NEAR_BEST = range(3)


class Colony(NamedTuple):
    """The switches. The defaults are the proposed UACOR, sized for the short budgets of the window search."""

    archive_size: int = 4
    chaotic_start: bool = True
    ants: int = 2
    """0 sends one ant for each member of the archive."""
    elite_chance: float = 0.0
    """The chance that an iteration is a single ant around the best point. Above 0, this is the elite mode."""
    best_chance: float = 0.7
    """The chance that an ant follows the best point."""
    weighted_guide: bool = False
    """Whether the other ants pick a guide by rank, or follow their own member."""
    locality: float = 0.2
    """q: the smaller, the more a pick by rank favours the best."""
    spread: float = 0.9
    """ξ: an ant's deviation, over the mean distance from its guide to the other members."""
    update: int = MEET_GUIDE
    growth_interval: int = 5
    """Iterations between new members; 0 for none."""
    largest_archive: int = 1000
    local_search: bool = True
    restart: int = RESTART_UNIFORM
    stagnation: int = 13
    """Iterations without gain before a restart."""


@implements(minimise, Colony)
@routine
def run_colony(
    colony: Colony, problem: Any, box: Floats, start: Floats, budget: int, rng: Generator
) -> tuple[Floats, float]:
    size = colony.archive_size
    largest = max(size, min(colony.largest_archive, budget)) if colony.growth_interval else size
    # The rows after the members hold new points until they have met their rivals.
    archive = new_archive(largest + max(largest, colony.ants), box, budget)
    rivals = np.empty(len(archive.values), np.int64)
    for j in range(len(start)):
        archive.points[0, j] = start[j]
    score(archive, problem, 0)
    _scatter(archive, problem, size, colony.chaotic_start, 0.0, rng)

    iteration = stagnant = 0
    while archive.evaluations_left[0] > 0:
        iteration += 1
        before = archive.values[0]
        elite = rng.random() < colony.elite_chance
        ants = 1 if elite else (colony.ants or size)
        for ant in range(ants):
            guide = 0 if elite else _choose_guide(colony, size, ant % size, rng)
            _sample(archive, size, guide, size + ant, colony.spread, rng)
            score(archive, problem, size + ant)
            rivals[ant] = guide if elite or colony.update == MEET_GUIDE else ant % size
        if colony.update == KEEP_BEST:
            sort(archive, size + ants)
        else:
            for ant in range(ants):
                keep_better(archive, rivals[ant], size + ant)
        if colony.local_search:
            _local_search(archive, problem, size, rng)
        sort(archive, size)
        if size < largest and iteration % colony.growth_interval == 0:
            _draw_toward_best(archive, size, rng.random(), rng)
            score(archive, problem, size)
            size += 1
            sort(archive, size)

        stagnant = 0 if before - archive.values[0] > 1e-12 * abs(archive.values[0]) else stagnant + 1
        if colony.restart != NO_RESTART and stagnant >= colony.stagnation:
            size, stagnant = colony.archive_size, 0
            _scatter(archive, problem, size, False, 0.99 if colony.restart == RESTART_NEAR_BEST else 0.0, rng)
    return archive.points[0], archive.values[0]


@routine
def _scatter(archive: Archive, problem: Any, size: int, chaotic: bool, pull: float, rng: Generator) -> None:
    """Replace every member but the first."""
    lower, upper = archive.box[0], archive.box[1]
    share = rng.random()
    for row in range(1, size):
        if chaotic:
            for j in range(len(lower)):
                share = logistic(share, rng)
                archive.points[row, j] = lower[j] + share * (upper[j] - lower[j])
        else:
            _draw_toward_best(archive, row, pull, rng)
        score(archive, problem, row)
    sort(archive, size)


@routine
def _draw_toward_best(archive: Archive, row: int, pull: float, rng: Generator) -> None:
    lower, upper = archive.box[0], archive.box[1]
    for j in range(len(lower)):
        uniform = lower[j] + rng.random() * (upper[j] - lower[j])
        archive.points[row, j] = uniform + pull * (archive.points[0, j] - uniform)


@routine
def _choose_guide(colony: Colony, size: int, own: int, rng: Generator) -> int:
    if rng.random() < colony.best_chance:
        return 0
    if not colony.weighted_guide:
        return own
    while True:
        rank = int(rng.random() * size)
        if rng.random() < np.exp(-0.5 * (rank / (colony.locality * size)) ** 2):
            return rank


@routine
def _sample(archive: Archive, size: int, guide: int, row: int, spread: float, rng: Generator) -> None:
    points = archive.points
    for j in range(points.shape[1]):
        distance = 0.0
        for member in range(size):
            distance += abs(points[member, j] - points[guide, j])
        points[row, j] = points[guide, j] + rng.standard_normal() * spread * distance / (size - 1)


@routine
def _local_search(archive: Archive, problem: Any, size: int, rng: Generator) -> None:
    """The paper's Algorithm 2: each member moves one coordinate part of the way to another member's."""
    points = archive.points
    for member in range(size):
        other = (member + 1 + int(rng.random() * (size - 1))) % size
        for j in range(points.shape[1]):
            points[size, j] = points[member, j]
        j = int(rng.random() * points.shape[1])
        points[size, j] += rng.random() * (points[other, j] - points[member, j])
        score(archive, problem, size)
        keep_better(archive, member, size)
