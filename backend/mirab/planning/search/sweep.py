"""Searching window after window, and keeping what the optimiser gains in each."""

from typing import Any

import numpy as np
from numpy.random import Generator

from mirab.kernels import inner, kernel
from mirab.optimizers.interface import minimise
from mirab.planning.search.drawing import draw_months, draw_moves
from mirab.planning.search.scheme import Scheme
from mirab.planning.search.window import Window, apply_point, copy_controls, month_at
from mirab.reference import by_reference

_MEMORY = 0.9


@kernel
def sweep(
    optimiser: Any, scheme: Scheme, whole: Window, highest_rank: int, budget: int, most_months: int, rng: Generator
) -> int:
    """Search until `budget` evaluations are used or `most_months` simulated. Returns the evaluations used."""
    window = by_reference(whole)
    frame, used = window.frame[0], 0
    frame["simulated"] = 0
    while used < budget and frame["simulated"] < most_months:
        draw_months(scheme, window, rng)
        box = draw_moves(scheme, window, highest_rank, rng)
        evaluations = min(scheme.evaluations, budget - used)
        point, change = minimise(optimiser, window, box, np.zeros(box.shape[1]), evaluations, rng)
        used += evaluations
        if change < 0.0:
            apply_point(window, point, True)
        copy_controls(window, window.controls, window.system.controls)
        _credit(window, max(-change, 0.0))
    return used


@inner
def _credit(window: Window, gain: float) -> None:
    """By the gain's root, so that one lucky window does not crowd out the rest."""
    frame = window.frame[0]
    for offset in range(frame["length"]):
        month = month_at(window, offset)
        window.promise[month] = _MEMORY * window.promise[month] + np.sqrt(gain / frame["length"])
    for move in range(frame["moves"]):
        lever = window.levers[window.moves[move]["lever"]]
        lever["gain"] = _MEMORY * lever["gain"] + np.sqrt(gain)
        lever["tries"] = _MEMORY * lever["tries"] + 1.0
