"""Searching window after window, and keeping what the optimiser gains in each."""

import numpy as np

from mirab.jit.callbacks import call_at, place_of
from mirab.jit.kernels import inlined, kernel
from mirab.jit.reference import by_reference
from mirab.optimizers.search import Search, copy
from mirab.planning.search.directions import find_direction, typical_value
from mirab.planning.search.scheme import MOST_AMOUNTS, MOST_COORDINATES, Scheme
from mirab.planning.search.window import Window, step_at

# Volumes handled between reports: some tens of milliseconds.
_WORK_PER_REPORT = 10_000_000
_MOST_PENALTY = 1e4


@kernel
def sweep(whole_search: Search, scheme: Scheme, whole: Window, windows: int, budget: int) -> tuple[int, int]:
    """Searches so many windows in turn, unless the budget ends or a report is due. Returns windows and evaluations."""
    search, window = by_reference(whole_search), by_reference(whole)
    state, frame, searched, used = search.state[0], window.frame[0], 0, 0
    state["data"], state["has_start"], frame["work"] = place_of(window), True, 0
    for j in range(MOST_COORDINATES):
        search.box[0, j] = search.bounds[0, j] = 0.0
        search.box[1, j] = search.bounds[1, j] = MOST_AMOUNTS[j]
    while searched < windows and used < budget and frame["work"] < _WORK_PER_REPORT and not state["stopped"]:
        state["budget"] = state["limit"] = min(scheme.evaluations, budget - used)
        value = typical_value(window)
        # Where no cost can fall, the present plan is all that there is to evaluate.
        used += _search(search, scheme, window, value) if value > 0.0 else 1
        searched += 1
        frame["first"] = step_at(window, frame["stride"])
    return searched, used


@inlined
def _search(search: Search, scheme: Scheme, window: Window, value: float) -> int:
    state, frame, rng = search.state[0], window.frame[0], search.rng
    pull = max(value, scheme.least_value) * frame["pull"] * 10.0 ** (rng.random() - 0.5)
    bonus = scheme.bonus * value * (2.0 * rng.random() - 1.0) * 10.0 ** (-2.0 * rng.random())
    frame["rounds"], holds = 0, True
    for direction in range(MOST_COORDINATES):
        holds &= find_direction(window, direction, value, pull, bonus * direction, rng)
        search.start[direction] = 1.0
    misses = window.table.misses[0]
    state["used"], state["best_value"], misses["missed"], misses["flooded"] = 0, np.inf, 0.0, 0.0
    call_at(state["optimiser"], search, state["settings"])
    gains = state["best_value"] < 0.0
    if gains:
        copy(search, search.best, search.point)
        _keep(window, call_at(state["function"], search, state["data"]))
    elif holds and max(misses["missed"], misses["flooded"]) > 1e3 * misses["rounding"]:
        misses["penalty"] = min(max(10.0 * misses["penalty"], 10.0), _MOST_PENALTY)
    is_easy = holds and gains and frame["rounds"] < scheme.easy_rounds and search.best[0] + search.best[1] > 0.7
    frame["pull"] = min(max(frame["pull"] * (0.4 if is_easy else 1.5), scheme.least_pull), scheme.most_pull)
    return max(int(state["used"]), 1)


@inlined
def _keep(window: Window, change: float) -> None:
    table, misses = window.table, window.table.misses[0]
    if change < 0.0:
        misses["may_miss"] -= misses["missed"]
        misses["may_flood"] -= misses["flooded"]
        for offset in range(len(window.changes)):
            for index in range(len(table.kinds)):
                table.volumes[step_at(window, offset), index]["value"] += window.changes[offset, index]["change"]
