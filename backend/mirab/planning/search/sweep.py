"""Searching window after window, and keeping what the optimiser gains in each."""

import numpy as np

from mirab.jit.callbacks import call_at, place_of
from mirab.jit.kernels import inner, kernel
from mirab.jit.reference import by_reference
from mirab.optimizers.search import Search, copy
from mirab.planning.search.drawing import draw_moves, draw_steps
from mirab.planning.search.scheme import Scheme
from mirab.planning.search.window import Window, copy_controls, step_at

_MEMORY = 0.9


@kernel
def sweep(whole_search: Search, scheme: Scheme, whole: Window, highest_rank: int, budget: int, most_steps: int) -> int:
    """Search until `budget` evaluations are used or `most_steps` simulated. Returns the evaluations used."""
    search, window = by_reference(whole_search), by_reference(whole)
    state, frame, used = search.state[0], window.frame[0], 0
    state["data"], state["has_start"], frame["simulated"] = place_of(window), True, 0
    while used < budget and frame["simulated"] < most_steps and not state["stopped"]:
        draw_steps(scheme, window, search.rng)
        state["dimensions"] = draw_moves(scheme, window, highest_rank, search.rng, search.box)
        for j in range(state["dimensions"]):
            search.bounds[0, j], search.bounds[1, j], search.start[j] = search.box[0, j], search.box[1, j], 0.0
        state["budget"] = state["limit"] = min(scheme.evaluations, budget - used)
        state["used"], state["best_value"] = 0, np.inf
        call_at(state["optimiser"], search, state["settings"])
        used += state["used"]
        change = state["best_value"]
        if change < 0.0:
            frame["keep"] = True
            copy(search, search.best, search.point)
            call_at(state["function"], search, state["data"])
            frame["keep"] = False
        copy_controls(window, window.controls, window.system.controls)
        _credit(window, max(-change, 0.0))
    return used


@inner
def _credit(window: Window, gain: float) -> None:
    """By the gain's root, so that one lucky window does not crowd out the rest."""
    frame = window.frame[0]
    for offset in range(frame["length"]):
        step = step_at(window, offset)
        window.promise[step] = _MEMORY * window.promise[step] + np.sqrt(gain / frame["length"])
    for move in range(frame["moves"]):
        lever = window.levers[window.moves[move]["lever"]]
        lever["gain"] = _MEMORY * lever["gain"] + np.sqrt(gain)
        lever["tries"] = _MEMORY * lever["tries"] + 1.0
