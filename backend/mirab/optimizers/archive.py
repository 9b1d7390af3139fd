"""The colony's memory: its best points so far, best first."""

from typing import Any, NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.kernels import inlined, inner, routine
from mirab.optimizers.interface import evaluate


class Archive(NamedTuple):
    points: Floats
    values: Floats
    box: Floats
    evaluations_left: Ints
    """One entry: a tuple's fields cannot change, but an array's can."""


@routine
def new_archive(capacity: int, box: Floats, budget: int) -> Archive:
    return Archive(np.empty((capacity, box.shape[1])), np.empty(capacity), box, np.full(1, budget, np.int64))


@routine
def score(archive: Archive, problem: Any, row: int) -> None:
    """Bring a row inside the box and evaluate it. Past the budget, it is worse than any other."""
    archive.values[row] = np.inf
    if archive.evaluations_left[0] <= 0:
        return
    archive.evaluations_left[0] -= 1
    point = archive.points[row]
    for j in range(len(point)):
        point[j] = min(max(point[j], archive.box[0, j]), archive.box[1, j])
    value = evaluate(problem, point)
    if not np.isnan(value):
        archive.values[row] = value


@inlined
def swap(archive: Archive, a: int, b: int) -> None:
    points, values = archive.points, archive.values
    values[a], values[b] = values[b], values[a]
    for j in range(points.shape[1]):
        points[a, j], points[b, j] = points[b, j], points[a, j]


@inlined
def keep_better(archive: Archive, member: int, challenger: int) -> None:
    if archive.values[challenger] < archive.values[member]:
        swap(archive, member, challenger)


@inner
def sort(archive: Archive, size: int) -> None:
    """By insertion, as the rows are nearly in order already."""
    for row in range(1, size):
        while row > 0 and archive.values[row] < archive.values[row - 1]:
            swap(archive, row, row - 1)
            row -= 1
