"""A test problem as compiled code: one moved and turned function, or a blend of several."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.jit.callbacks import call_at
from mirab.jit.kernels import inlined, inner, kernel
from mirab.jit.reference import by_reference
from mirab.optimizers.search import Search

# A function sees (x − its centre) / stretch, turned, plus `lift`, and with `stepped` rounded to halves.
# In a blend it counts `height` times, within about `width` of its centre.
PART = record("function turned stepped", "stretch lift noise height width weight")


class Landscape(NamedTuple):
    parts: Records
    centres: Floats
    matrices: Floats
    work: Floats
    """Two vectors."""
    noise: float
    stepped: bool


@inner
def single(search: Search, landscape: Landscape) -> float:
    return _noisy(search, _part(landscape, 0, search.point), landscape.noise)


@inner
def blend(search: Search, landscape: Landscape) -> float:
    """CEC 2005's composition: the nearest centre's function rules, and each lies 100 above the one before."""
    parts, point = landscape.parts, landscape.work[1]
    for j in range(len(point)):
        near = abs(search.point[j] - landscape.centres[0, j]) < 0.5
        point[j] = _to_halves(search.point[j]) if landscape.stepped and not near else search.point[j]
    largest = 0.0
    for index in range(len(parts)):
        squares = 0.0
        for j in range(len(point)):
            squares += (point[j] - landscape.centres[index, j]) ** 2
        parts[index]["weight"] = np.exp(-squares / (2 * len(point) * parts[index]["width"] ** 2))
        largest = max(largest, parts[index]["weight"])
    total = weights = 0.0
    for index in range(len(parts)):
        part = parts[index]
        # Far from every centre all weights underflow, and are then equal.
        weight = part["weight"] / largest if largest > 0.0 else 1.0
        weight *= 1.0 if part["weight"] == largest else 1 - largest**10
        if weight > 0.0:
            value = _noisy(search, _part(landscape, index, point), part["noise"])
            total, weights = total + weight * (part["height"] * value + 100 * index), weights + weight
    return _noisy(search, total / weights, landscape.noise)


@inner
def _part(landscape: Landscape, index: int, point: Floats) -> float:
    part, centre, z = landscape.parts[index], landscape.centres[index], landscape.work[0]
    if part["turned"]:
        for j in range(len(z)):
            z[j] = part["lift"]
        for i in range(len(z)):
            moved, row = (point[i] - centre[i]) / part["stretch"], landscape.matrices[index, i]
            for j in range(len(z)):
                z[j] += moved * row[j]
    else:
        for j in range(len(z)):
            z[j] = (point[j] - centre[j]) / part["stretch"] + part["lift"]
    for j in range(len(z) if part["stepped"] else 0):
        z[j] = z[j] if abs(z[j]) < 0.5 else _to_halves(z[j])
    return call_at(part["function"], z, 0)


@inlined
def _to_halves(x: float) -> float:
    return float(np.copysign(np.floor(2 * abs(x) + 0.5) / 2, x))


@inner
def _noisy(search: Search, value: float, noise: float) -> float:
    return value * (1 + noise * abs(search.rng.standard_normal())) if noise else value


@inner
def sums_of_waves(search: Search, landscape: Landscape) -> float:
    """Schwefel's problem 2.13, whose two matrices weigh the sines and the cosines."""
    sines, cosines, best = landscape.work[0], landscape.work[1], landscape.centres
    for j in range(len(sines)):
        sines[j], cosines[j] = np.sin(search.point[j]) - best[1, j], np.cos(search.point[j]) - best[2, j]
    total = 0.0
    for i in range(len(sines)):
        miss = 0.0
        for j in range(len(sines)):
            miss += landscape.matrices[0, i, j] * sines[j] + landscape.matrices[1, i, j] * cosines[j]
        total += miss * miss
    return total


@inner
def pumping(search: Search, _: Landscape) -> float:
    """The ACDE paper's two parallel pumps: the least pressure that is no lower than either pump's at its flow."""
    one, other = search.point[0], search.point[1]
    pressure = 150 + 0.5 * (one + other) ** 2
    search.margins[0] = pressure - (249.9999999 + 30 * one - 6 * one * one)
    search.margins[1] = pressure - (299.9999999 + 20 * other - 12 * other * other)
    search.state[0]["constraints"] = 2
    return float(pressure)


@kernel
def part_at(landscape: Landscape, index: int, point: Floats) -> float:
    return _part(by_reference(landscape), index, point)
