"""All that an optimiser knows of its problem. Every evaluation goes through here, to be counted and kept in bounds."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mirab.arrays import Floats, Ints, Records, record
from mirab.jit.callbacks import call_at
from mirab.jit.kernels import inlined, inner

# Deb's rules as one number: a point that breaks a constraint is worse than any that does not, and is ranked by
# its violation alone, which is multiplied by this.
INFEASIBLE = 1e150
MOST_CONSTRAINTS = 200

# The first five are addresses: the problem's function and its data, the optimiser, its settings and its local search.
# `limit` is the budget, or less during a local search, whose best is `local_value`.
# A raw value is the function's own, whether or not the constraints hold.
STATE = record(
    "function data optimiser settings local_search dimensions constraints has_start budget limit used mark stopped",
    "best_value target local_value local_step raw_value best_raw_value violation",
)


class Search(NamedTuple):
    """Vectors may be longer than the problem's dimensions."""

    state: Records
    """One record."""
    rng: Generator
    bounds: Floats
    """The lower ones and the upper ones. They may be infinite."""
    box: Floats
    """Where first points are drawn."""
    start: Floats
    point: Floats
    """The one being evaluated."""
    margins: Floats
    """By constraint, what the problem says of that point. It holds at zero and above."""
    best: Floats
    local: Floats
    """Where a local search starts, and then the best that it has found."""
    marks: Ints
    trace: Floats
    """The best value after each mark's evaluations."""


@inlined
def spent(search: Search) -> bool:
    state = search.state[0]
    return bool(state["used"] >= state["limit"] or state["stopped"] or state["best_value"] <= state["target"])


@inner
def evaluate(search: Search, point: Floats) -> float:
    """Brings `point` inside the bounds first. Past the budget, or where there is no number, the value is infinite."""
    if spent(search):
        return np.inf
    state, lower, upper = search.state[0], search.bounds[0], search.bounds[1]
    for j in range(state["dimensions"]):
        inside = min(max(point[j], lower[j], -1e100), upper[j], 1e100) if point[j] == point[j] else search.box[0, j]
        search.point[j] = point[j] = inside
    value = state["raw_value"] = call_at(state["function"], search, state["data"])
    violation = 0.0
    for index in range(state["constraints"]):
        margin = search.margins[index]
        violation += max(-margin, 0.0) if margin == margin else np.inf
    if violation > 0.0:
        value = INFEASIBLE * (violation + 1e-20)
    value = value if value == value else np.inf

    if value < state["best_value"] or state["used"] == 0:
        state["best_value"], state["best_raw_value"], state["violation"] = value, state["raw_value"], violation
        copy(search, search.point, search.best)
    if value < state["local_value"]:
        state["local_value"] = value
        copy(search, search.point, search.local)
    state["used"] += 1
    if state["used"] == search.marks[state["mark"]]:
        search.trace[state["mark"]] = state["best_value"]
        state["mark"] += 1
    return value


@inner
def copy(search: Search, source: Floats, target: Floats) -> None:
    for j in range(search.state[0]["dimensions"]):
        target[j] = source[j]


@inlined
def uniform(search: Search, j: int) -> float:
    return float(search.box[0, j] + search.rng.random() * (search.box[1, j] - search.box[0, j]))


@inlined
def pick(search: Search, count: int) -> int:
    return int(search.rng.random() * count)


@inner
def draw(search: Search, point: Floats) -> None:
    """Uniformly; but the first point of a search that has a start is that."""
    state = search.state[0]
    for j in range(state["dimensions"]):
        point[j] = search.start[j] if state["has_start"] and state["used"] == 0 else uniform(search, j)


@inner
def populate(search: Search, points: Floats, values: Floats, count: int) -> None:
    for row in range(count):
        draw(search, points[row])
        values[row] = evaluate(search, points[row])


@inner
def sort(order: Ints, values: Floats, count: int) -> None:
    """Rows by their value, by insertion, as they are mostly in order already."""
    for place in range(1, count):
        row = order[place]
        while place > 0 and values[row] < values[order[place - 1]]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row


@inner
def evaluate_start(search: Search, _: int) -> float:
    """The way in from Python."""
    return evaluate(search, search.start)
